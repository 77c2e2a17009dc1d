#!/usr/bin/python3 -B
"""Prints the quality tables of docs/performance.md, as Markdown. tests/bench/figures.sh runs it.

The labels here and on that page are the same, so change them together.
"""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from programs import PRODUCT, Options
from score import measure, the_eight

EIGHT, TWELVE = "The eight", "The twelve"
# A panorama's place in its set chooses its random views, so the order is part of the method.
TWELVE_NAMES = """
    adams_place_bridge aerodynamics_workshop autoshop_01 brown_photostudio_02
    christmas_photo_studio_07 hilly_terrain_01 modern_buildings_2 peppermint_powerplant
    rainforest_trail st_peters_square_night thatch_chapel vestibule
""".split()

# The sets of panoramas that are at hand, by name, in the order of the columns.
Sets = dict[str, Options]


def print_table(title: str, header: list[str], rows: Iterable[list[str]]) -> None:
    lines = ["| " + " | ".join(cells) + " |" for cells in (header, *rows)]
    lines.insert(1, "|---" * len(header) + "|")
    print(f"## {title}\n", *lines, "", sep="\n", flush=True)


def print_metering(sets: Sets) -> None:
    scores = measure("metering", sets[EIGHT])
    methods = {
        "One value for the whole frame": scores["whole frame"],
        "The mean of the percentiles of the tiles in view, on a 16×8 grid": scores["tile average"],
        "`distribution` (the default)": scores[PRODUCT],
    }
    rows = ([label, f"{s['mean']:.2f}", f"{s['p95']:.2f}"] for label, s in methods.items())
    print_table("Metering", ["Method", "Mean error", "95th percentile of the error"], rows)


def print_grade(sets: Sets) -> None:
    scores = [measure("grade", options)[PRODUCT] for options in sets.values()]
    columns = [s | {"lost": s["burnt"] + s["crushed"]} for s in scores]
    cells = {
        "Error against the master on a 1,000-nit display, in stops": "{reference:.3f}",
        "Stops that SDR keeps, of the five between day and night": "{mood:.2f}",
        "Stops that SDR keeps, of a four-stop fade in a PQ master": "{fade:.2f}",
        "Stops that SDR keeps, of the same fade in an OpenEXR sequence": "{fade_exr:.2f}",
        "Stops between two views in SDR, for each stop between them in the master":
            "{view_slope:.2f}",
        "Pixels of the day that are lost in SDR": "{lost:.1f}%",
    }
    rows = ([label, *map(cell.format_map, columns)] for label, cell in cells.items())
    print_table("Keeping the grade", ["Measure", *sets], rows)


def print_sdr(sets: Sets) -> None:
    scores = [measure("sdr", options) for options in sets.values()]
    columns = [s[PRODUCT] | {f"peer_{k}": v for k, v in s["ffmpeg hable"].items()} for s in scores]
    cells = {
        "Stops that an ordinary player keeps, of the five between day and night":
            "{mood:.2f} ({peer_mood:.2f})",
        "Pixels of the day that have a clipped channel in an ordinary player":
            "{burnt:.2f}% ({peer_burnt:.2f}%)",
        "Stops between an ordinary player's view and `vdplay`'s SDR view of the master":
            "{apart:.2f} ({peer_apart:.2f})",
        "Stops between the SDR film and its master, both in `vdplay` at 1,000 nits":
            "{rebuilt:.3f}",
        "Size of the video as a share of `dual8`'s, when their views have equal PSNR": "{bits:.2f}",
    }
    rows = ([label, *map(cell.format_map, columns)] for label, cell in cells.items())
    print_table("One SDR film", ["Measure", *sets], rows)


def print_pictures(sets: Sets) -> None:
    rows = []
    for name, options in sets.items():
        scores = measure("pictures", options)
        mappers = {
            "Reinhard's photographic operator, on the view's own pixels": scores["photographic"],
            "`--intent auto`": scores[PRODUCT],
        }
        if name == TWELVE:
            dual8 = measure("pictures", replace(options, pipeline="dual8"))
            mappers = {
                "Linear, with one exposure for the whole frame": scores["whole frame, linear"],
                "Linear, exposed by the mean of the tiles in view": scores["tile average, linear"],
                **mappers,
                "`--intent auto`, from a `dual8` film": dual8[PRODUCT],
            }
        cells = ("{tmqi:.3f}", "{lost_percent:.1f}%", "{highlights:.2f}")
        rows += [[name, label, *(c.format_map(s) for c in cells)] for label, s in mappers.items()]
    print_table("Pictures", ["Panoramas", "Tone mapper", "TMQI", "Lost", "Highlights"], rows)


def print_motion(sets: Sets) -> None:
    name = TWELVE if TWELVE in sets else EIGHT
    folder = sets[name].head_tracks
    if folder is None or not any(folder.glob("*.csv")):
        print("The motion figure is skipped, because $VDMETA_TEST_MEDIA/head-tracks has no head")
        print("tracks. docs/test-media.md says how to get them.\n")
        return
    rates = measure("motion", sets[name])[PRODUCT]
    header = ["Panoramas", "Mean change, in stops a second", "99th percentile"]
    print_table("Looking around", header, [[name, f"{rates['mean']:.2f}", f"{rates['p99']:.2f}"]])


TABLES: dict[str, Callable[[Sets], None]] = {
    "metering": print_metering,
    "grade": print_grade,
    "sdr": print_sdr,
    "pictures": print_pictures,
    "motion": print_motion,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=TABLES)
    parser.add_argument("--bin", type=Path, required=True, help="the folder of vdmeta and vdplay")
    parser.add_argument("--media", type=Path, required=True, help="see docs/test-media.md")
    arguments = parser.parse_args()

    eight = Options(the_eight(), arguments.bin, head_tracks=arguments.media / "head-tracks")
    twelve = [arguments.media / "polyhaven" / f"{name}.hdr" for name in TWELVE_NAMES]
    missing = [file.name for file in twelve if not file.is_file()]
    if missing:
        sets = {EIGHT: eight}
        lacking = "the twelve" if len(missing) == len(twelve) else ", ".join(missing)
        print("These figures are for the eight only, because $VDMETA_TEST_MEDIA/polyhaven lacks")
        print(f"{lacking}. docs/test-media.md says how to get the twelve.\n", flush=True)
    else:
        sets = {TWELVE: replace(eight, files=twelve), EIGHT: eight}
    for table in arguments.tables:
        TABLES[table](sets)


if __name__ == "__main__":
    main()
