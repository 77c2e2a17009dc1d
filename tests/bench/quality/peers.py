"""Other ways to tone-map a view. Each returns sRGB values in [0, 1] for a 100-nit display."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from panorama import BT709_LUMA, BT709_TO_BT2020, Array, srgb_encode


def linear(view: Array, peak_nits: float) -> Array:
    """Najaf-Zadeh et al. (2017), equation 3."""
    return srgb_encode(view / max(peak_nits, 100.0))


def _photographic_luminance(luminance: Array) -> Array:
    scaled = 0.18 * luminance / np.exp(np.log(luminance).mean())
    return np.asarray(scaled * (1 + scaled / scaled.max() ** 2) / (1 + scaled))


def photographic(view: Array) -> Array:
    """Reinhard's operator metered on the view's own pixels, as in Yu (2015)."""
    luminance = view @ BT709_LUMA
    return srgb_encode(view * (_photographic_luminance(luminance) / luminance)[..., None])


def global_and_view(view: Array, panorama: Array) -> Array:
    """Geometric mean of the panorama's histogram curve and the view's photographic curve.

    An approximation of Goude et al. (2019), written from a description of the method.
    """
    luminance = view @ BT709_LUMA
    counts, edges = np.histogram(np.log(panorama @ BT709_LUMA), bins=500)
    rank = np.interp(np.log(luminance), edges[1:], np.cumsum(counts) / counts.sum())
    mapped = np.sqrt(rank * _photographic_luminance(luminance))
    return srgb_encode((view / luminance[..., None]) ** 0.7 * mapped[..., None])


def libplacebo(view: Array) -> Array:
    """libplacebo through FFmpeg, its peak detection settled on this view. Needs Vulkan."""
    size = view.shape[0]
    y = (view @ BT709_TO_BT2020.T / 10000) ** 0.1593017578125
    pq = ((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y)) ** 78.84375
    frame = np.round(pq * 65535).astype("<u2").tobytes()
    graph = (
        "scale=out_color_matrix=bt2020:out_range=tv,format=yuv444p16le,"
        "setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc:range=tv,"
        "hwupload,libplacebo=format=yuv444p:colorspace=bt709:color_primaries=bt709:"
        "color_trc=iec61966-2-1:range=pc,hwdownload,format=yuv444p,"
        "scale=in_color_matrix=bt709:in_range=pc,format=rgb24"
    )
    command = ["ffmpeg", "-v", "error", "-init_hw_device", "vulkan", "-f", "rawvideo"]
    command += ["-pix_fmt", "rgb48le", "-s", f"{size}x{size}", "-i", "-"]
    command += ["-vf", graph, "-f", "rawvideo", "-"]
    output = subprocess.run(command, input=frame * 4, capture_output=True, check=True).stdout
    return np.asarray(np.frombuffer(output, np.uint8).reshape(-1, size, size, 3)[-1] / 255)


# Each operator's own defaults, and whether its result is linear light.
PFSTMO = {"mantiuk08": False, "mai11": False, "durand02": True, "reinhard02 --scales": True}


def pfstmo(view: Array, operator: str) -> Array:
    """An operator of Debian's pfstmo, on this view's pixels."""
    size = view.shape[0]
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.pfm"), Path(folder, "out.pfm")
        header = f"PF\n{size} {size}\n-1\n".encode()
        source.write_bytes(header + view[::-1].astype("<f4").tobytes())
        stream = b""
        tone_map = f"pfstmo_{operator}".split()
        for command in (["pfsinpfm", str(source)], tone_map, ["pfsoutpfm", str(result)]):
            stream = subprocess.run(command, input=stream, capture_output=True, check=True).stdout
        samples = result.read_bytes()[-size * size * 12:]
    rgb = np.frombuffer(samples, "<f4").reshape(size, size, 3)[::-1]
    return srgb_encode(rgb) if PFSTMO[operator] else np.clip(rgb, 0, 1)
