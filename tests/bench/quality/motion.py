"""How steady the world stays for recorded viewers who look around a still panorama."""

from collections import defaultdict
from pathlib import Path

import numpy as np

import panorama as pano
from panorama import Array
from programs import PRODUCT, Options, Scores, ffmpeg

FPS, SIZE, FOV = 15, 96, 100
TONE_FLAGS: dict[str, list[str]] = {PRODUCT: [], "floor: no adaptation": ["--tone", "none"]}


def stops_on_sphere(picture: Array, yaw: float, pitch: float) -> Array:
    """The shown light in each of 36x18 cells of the sphere, or NaN where too little is in view."""
    u, v = pano.view_uv(yaw, pitch, FOV, SIZE)
    cell = ((v * 18).astype(int) * 36 + (u * 36).astype(int) % 36).ravel()
    stops = np.log2(pano.srgb_decode(picture) @ pano.BT709_LUMA + 1e-3).ravel()
    counts = np.bincount(cell, minlength=648)
    return np.where(counts >= 24, np.bincount(cell, stops, 648) / np.maximum(counts, 1), np.nan)


def score(options: Options, folder: Path) -> Scores:
    """mean and p99: stops a second by which things that stay in view change their brightness."""
    tracks = sorted(options.head_tracks.glob("*.csv")) if options.head_tracks else []
    if not tracks:
        raise SystemExit("motion needs --head-tracks, a folder of CSV files (docs/test-media.md)")
    rates: dict[str, list[float]] = defaultdict(list)
    for index, source in enumerate(options.files):
        track = tracks[(options.seed + index) % len(tracks)]
        time, yaw, pitch = np.loadtxt(track, delimiter=",", skiprows=1).T
        film, seen = folder / "film.mp4", folder / "seen.y4m"
        options.run("vdmeta", "encode", source, "-y", "-o", film, "--crf", 12, "--fps", FPS)
        view = ["--head-track", track, "--fov", FOV, "--size", f"{SIZE}x{SIZE}"]
        for name, flags in TONE_FLAGS.items():
            options.run("vdplay", "render", film, "-y", "-o", seen, *view, *flags)
            ffmpeg("-i", seen, "-f", "rawvideo", "-pix_fmt", "rgb24", folder / "seen.rgb")
            frames = np.fromfile(folder / "seen.rgb", np.uint8).reshape(-1, SIZE, SIZE, 3) / 255
            at = np.arange(len(frames)) / FPS
            poses = np.interp(at, time, np.unwrap(yaw, period=360)), np.interp(at, time, pitch)
            cells = np.array([stops_on_sphere(*shot) for shot in zip(frames, *poses)])
            rates[name].extend(abs(np.nanmedian(np.diff(cells, axis=0), axis=1)) * FPS)
    return {
        name: {"mean": float(np.mean(values)), "p99": float(np.percentile(values, 99))}
        for name, values in rates.items()
    }
