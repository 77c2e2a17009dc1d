#!/usr/bin/python3 -B
"""Runs one scorer on some panoramas, and prints all its figures, with those of other methods.

`scripts/setup.sh build figures` installs what it needs, except pfstools and pfstmo for --pfstmo.
"""

import argparse
import json
import tempfile
from pathlib import Path

import grade
import metering
import motion
import pictures
import rate
import sdr
from programs import Options, Scores, run

SCORERS = {
    "metering": metering.score,
    "grade": grade.score,
    "sdr": sdr.score,
    "pictures": pictures.score,
    "motion": motion.score,
    "rate": rate.score,
}


def measure(scorer: str, options: Options) -> Scores:
    with tempfile.TemporaryDirectory() as folder:
        return SCORERS[scorer](options, Path(folder))


def the_eight() -> list[Path]:
    folder = run(Path(__file__).resolve().parents[3] / "scripts/panoramas.sh")
    return sorted(Path(folder.strip()).glob("*.exr"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("scorer", choices=SCORERS)
    add("files", nargs="*", type=Path, help="panoramas (default: those of scripts/panoramas.sh)")
    add("--bin", type=Path, help="the folder of vdmeta and vdplay; omit it for other methods only")
    add("--views", type=int, help="views of each panorama")
    add("--seed", type=int, default=Options.seed, help="chooses the views")
    add("--head-tracks", type=Path, help="motion: a folder of head tracks, as CSV")
    add("--pipeline", default=Options.pipeline, help="metering, pictures: the pipeline to encode")
    add("--encode-flags", default="", help="metering, pictures: more flags for `vdmeta encode`")
    add("--libplacebo", action="store_true", help="pictures: add libplacebo, which is slow")
    add("--pfstmo", action="store_true", help="pictures: add four of pfstmo's operators")
    add("--json", action="store_true", help="print JSON")
    arguments = vars(parser.parse_intermixed_args())
    scorer, wants_json = arguments.pop("scorer"), arguments.pop("json")
    if scorer not in ("metering", "pictures") and not arguments["bin"]:
        parser.error(f"{scorer} needs --bin")
    arguments["files"] = arguments["files"] or the_eight()
    scores = measure(scorer, Options(**arguments))
    if wants_json:
        print(json.dumps(scores))
        return
    for name, figures in scores.items():
        print(f"{name:22}", "  ".join(f"{key} {value:.3f}" for key, value in figures.items()))


if __name__ == "__main__":
    main()
