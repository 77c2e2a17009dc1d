"""Rate control on four minutes of shots that differ in grain and motion, with black between some.

The film is 512x256, so the rates are small, and the metadata is kept small with coarse tiles.
"""

import re
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import grade
import panorama as pano
from panorama import Array
from programs import PRODUCT, Options, Scores, ffmpeg, run

WIDTH, HEIGHT, FPS, SECONDS = 512, 256, 24, 240
RATE, CAP, METADATA = 600_000, 900_000, 54_000
WINDOW = 2 * FPS
PQ = "-color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc".split()

Plane = NDArray[np.uint16]


def planes(source: Path, average: float, folder: Path) -> tuple[Plane, Plane]:
    master = grade.graded(pano.read_nits(source), average)
    pano.write_exr(folder / "shot.exr", master / pano.NITS_PER_UNIT)
    filters = f"zscale={WIDTH}:{HEIGHT}:f=spline16,{grade.TO_PQ}"
    ffmpeg("-i", folder / "shot.exr", "-vf", filters, "-f", "rawvideo", folder / "shot.yuv")
    luma, chroma = np.split(np.fromfile(folder / "shot.yuv", "<u2"), [WIDTH * HEIGHT])
    return luma.reshape(HEIGHT, WIDTH), chroma.reshape(2, HEIGHT // 2, WIDTH // 2)


def write_film(options: Options, film: Path, is_grainy: bool) -> None:
    rng = np.random.default_rng(options.seed)
    scenes = [planes(f, (48, 10, 3)[n % 3], film.parent) for n, f in enumerate(options.files)]
    noise = is_grainy * rng.normal(0, 1, (4 * HEIGHT, 2 * WIDTH)).astype("f4")
    raw = ["-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", f"{WIDTH}x{HEIGHT}", "-r", str(FPS)]
    command = ["ffmpeg", "-v", "error", *raw, *PQ, "-i", "-", "-c:v", "ffvhuff", *PQ, str(film)]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as writer:
        assert writer.stdin is not None
        left, shot = SECONDS * FPS, 0
        while left > 0:
            (luma, chroma), length = scenes[shot % len(scenes)], int(rng.uniform(5, 14) * FPS)
            grain, speed = (1, 2, 6, 0.5)[shot % 4], (0, 2, 0, 4, 2)[shot % 5]
            if shot % 7 == 6:
                luma, chroma = np.full_like(luma, 64), np.full_like(chroma, 512)
                grain, length = 0, 3 * FPS
            for n in range(min(length, left)):
                y, x = rng.integers(0, 3 * HEIGHT), rng.integers(0, WIDTH)
                moved = np.roll(luma, speed * n, 1) + grain * noise[y:y + HEIGHT, x:x + WIDTH]
                writer.stdin.write(moved.round().clip(64, 940).astype("<u2").tobytes())
                writer.stdin.write(np.roll(chroma, speed * n // 2, 2).tobytes())
            left, shot = left - length, shot + 1


def measure(video: Path, film: Path) -> tuple[Array, Array]:
    """Luma PSNR and kbit/s, for each two seconds."""
    graph = f"[0]settb=1/{FPS},setpts=N[a];[1]settb=1/{FPS},setpts=N[b];[a][b]psnr=stats_file=-"
    log = ffmpeg("-i", video, "-i", film, "-lavfi", graph, "-f", "null", "-")
    errors = np.array(re.findall(r"mse_y:([\d.]+)", log), float).reshape(-1, WINDOW).mean(axis=1)
    sizes = run(Path("ffprobe"), "-show_entries", "packet=size", "-of", "default=nw=1:nk=1", video)
    rates = np.array(sizes.split(), float).reshape(-1, WINDOW).sum(axis=1) * 8 / 2 / 1000
    return 10 * np.log10(1023**2 / np.maximum(errors, 0.01)), rates


def score(options: Options, folder: Path) -> Scores:
    """For --bitrate 600k --max-bitrate 900k in AV1, beside SVT-AV1's own two ways.

    worst_db: the PSNR of the worst two seconds, against the film without its grain.
    starved: how many spans of two seconds get under half the rate, and are more than 2 dB worse
        than by capped CRF, which takes far fewer bits in all.
    """
    film, clean, video = folder / "film.mkv", folder / "clean.mkv", folder / "video.mp4"
    write_film(options, film, True)
    write_film(options, clean, False)
    svt = ["-i", film, "-c:v", "libsvtav1", "-preset", 12, "-g", WINDOW, *PQ]
    ours = [film, "-y", "-o", video, "--codec", "av1", "--preset", "ultrafast", "--tiles", "8x4"]
    ours += ["--bitrate", RATE, "--max-bitrate", CAP]
    ways: dict[str, Callable[[], str]] = {
        "svt capped crf": lambda: ffmpeg(*svt, "-crf", 10, "-maxrate", CAP - METADATA, video),
        "svt vbr": lambda: ffmpeg(*svt, "-b:v", RATE - METADATA, video),
        PRODUCT: lambda: options.run("vdmeta", "encode", *ours),
    }
    scores: Scores = {}
    baseline: Array | None = None
    for name, encode in ways.items():
        start = time.monotonic()
        encode()
        seconds = time.monotonic() - start
        decibels, rates = measure(video, clean)
        baseline = decibels if baseline is None else baseline
        scores[name] = {
            "mean_kbps": rates.mean(),
            "most_kbps": rates.max(),
            "worst_db": decibels.min(),
            "starved": float(((decibels < baseline - 2) & (rates < RATE / 2000)).sum()),
            "seconds": seconds,
        }
    return scores
