"""Runs the programs under test, and FFmpeg."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from panorama import Direction

# For each method, its figures by name.
Scores = dict[str, dict[str, float]]
PRODUCT = "vdmeta"


@dataclass(frozen=True)
class Options:
    """What a scorer measures. The defaults are those of docs/performance.md."""

    files: list[Path]
    bin: Path | None  # the folder of vdmeta and vdplay; None scores only the other methods
    head_tracks: Path | None = None
    pipeline: str = "hdr10"
    encode_flags: str = ""
    views: int | None = None  # for each panorama; None leaves it to the scorer
    seed: int = 1
    libplacebo: bool = False
    pfstmo: bool = False

    def run(self, program: str, *arguments: object) -> str:
        if self.bin is None:
            raise SystemExit(f"this scorer runs {program}, so it needs --bin")
        return run(self.bin.resolve() / program, *arguments)


def run(program: Path, *arguments: object) -> str:
    try:
        done = subprocess.run([str(program), *map(str, arguments)], capture_output=True, text=True)
    except FileNotFoundError:
        raise SystemExit(f"cannot find {program}") from None
    if done.returncode:
        command = " ".join([program.name, *map(str, arguments[:1])])
        raise SystemExit(f"{command} failed: {done.stderr.strip()}")
    return done.stdout


def ffmpeg(*arguments: object) -> str:
    return run(Path("ffmpeg"), "-nostdin", "-v", "error", "-y", *arguments)


def write_views(path: Path, views: list[Direction]) -> Path:
    path.write_text("yaw,pitch\n" + "".join(f"{yaw},{pitch}\n" for yaw, pitch in views))
    return path


def encode_still(options: Options, source: Path, folder: Path) -> Path:
    video = folder / f"{source.stem}.mp4"
    flags = ["--crf", "12", "--pipeline", options.pipeline, *options.encode_flags.split()]
    options.run("vdmeta", "encode", source, "-y", "-o", video, *flags)
    return video
