"""Equirectangular HDR panoramas and the views into them, computed from the pixels.

Angles are degrees: yaw turns right, pitch turns up, (0, 0) is the picture's centre.
"""

from pathlib import Path
from typing import Any

import numpy as np
import OpenImageIO as oiio  # type: ignore[import]
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates  # type: ignore[import]

Array = NDArray[np.floating[Any]]
Direction = tuple[float, float]  # yaw and pitch
Coordinates = tuple[Array, Array]  # u and v, for each pixel of a view

NITS_PER_UNIT = 203.0
BT709_TO_BT2020 = np.array(
    [[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]]
)
BT709_LUMA = np.array([0.2126, 0.7152, 0.0722])
BT2020_LUMA = np.array([0.2627, 0.6780, 0.0593])


def read_rgb(path: Path) -> Array:
    # Not ImageBuf, whose cache gives the old pixels of a file that was rewritten within a second.
    image = oiio.ImageInput.open(str(path))
    pixels: Array | None = image.read_image(oiio.FLOAT) if image else None
    if pixels is None or pixels.size == 0:
        raise SystemExit(f"cannot read {path}")
    return pixels[..., :3]


def read_nits(path: Path) -> Array:
    """Linear BT.709 light in nits, limited to what PQ can carry."""
    return np.clip(read_rgb(path) * NITS_PER_UNIT, 0.005, 10000.0)


def max_rgb(nits: Array) -> Array:
    return np.asarray((nits @ BT709_TO_BT2020.T).max(axis=-1))


def random_views(count: int, seed: int) -> list[Direction]:
    rng = np.random.default_rng(seed)
    yaws = rng.uniform(-180, 180, count)
    pitches = np.degrees(np.arcsin(rng.uniform(-0.9, 0.9, count)))
    return [(round(y, 2), round(p, 2)) for y, p in zip(yaws, pitches)]


def view_uv(yaw: float, pitch: float, fov: float, size: int) -> Coordinates:
    """Panorama coordinates in [0, 1) of each pixel of a square view."""
    axis = ((np.arange(size) + 0.5) / size * 2 - 1) * np.tan(np.radians(fov) / 2)
    right, up = np.meshgrid(axis, -axis)
    tilt = np.radians(pitch)
    ahead = np.cos(tilt) - up * np.sin(tilt)
    above = np.sin(tilt) + up * np.cos(tilt)
    u = (0.5 + yaw / 360 + np.arctan2(right, ahead) / (2 * np.pi)) % 1
    v = 0.5 - np.arctan2(above, np.hypot(right, ahead)) / np.pi
    return u, np.clip(v, 0, 1 - 1e-9)


def sample_nearest(plane: Array, u: Array, v: Array) -> Array:
    height, width = plane.shape[:2]
    return np.asarray(plane[(v * height).astype(int), (u * width).astype(int) % width])


def sample_bilinear(rgb: Array, u: Array, v: Array) -> Array:
    height, width = rgb.shape[:2]
    at = [np.clip(v * height - 0.5, 0, height - 1), u * width - 0.5]
    planes = [map_coordinates(rgb[..., c], at, order=1, mode="grid-wrap") for c in range(3)]
    return np.stack(planes, axis=-1)


def tile_average(plane: Array, u: Array, v: Array) -> float:
    """Coverage-weighted mean of the 99th percentiles of 16x8 tiles."""
    height, width = plane.shape
    tiles = plane[: height // 8 * 8, : width // 16 * 16].reshape(8, height // 8, 16, width // 16)
    return float(sample_nearest(np.percentile(tiles, 99, axis=(1, 3)), u, v).mean())


def srgb_encode(linear: Array) -> Array:
    x = np.clip(linear, 0, 1)
    return np.where(x <= 0.0031308, 12.92 * x, 1.055 * x ** (1 / 2.4) - 0.055)


def srgb_decode(encoded: Array) -> Array:
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def pq_decode(encoded: Array) -> Array:
    root = np.maximum(encoded, 0) ** (1 / 78.84375)
    ratio: Array = np.maximum(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root)
    return 10000 * ratio ** (1 / 0.1593017578125)


def write_exr(path: Path, pixels: Array) -> None:
    oiio.ImageBuf(np.ascontiguousarray(pixels, dtype="f4")).write(str(path), oiio.HALF)
