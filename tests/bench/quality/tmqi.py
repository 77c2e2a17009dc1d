"""Tone-mapped image quality index, after Yeganeh and Wang (2013).

It gives the published values of a third-party port (dvolgyes/TMQI) on one of its two test pairs; on
the other it is 0.009 lower, because it drops partial 11x11 blocks where the port pads them.
"""

import numpy as np
from scipy.ndimage import gaussian_filter, uniform_filter  # type: ignore[import]
from scipy.special import ndtr  # type: ignore[import]
from scipy.stats import beta  # type: ignore[import]

from panorama import Array

SCALE_WEIGHTS = (0.0448, 0.2856, 0.3001, 0.2363, 0.1333)


def _local_mean(plane: Array) -> Array:
    blurred: Array = gaussian_filter(plane, 1.5, radius=5)
    return blurred[5:-5, 5:-5]


def _fidelity_at(hdr: Array, sdr: Array, frequency: float) -> float:
    mean_h, mean_s = _local_mean(hdr), _local_mean(sdr)
    std_h = np.sqrt(np.maximum(_local_mean(hdr * hdr) - mean_h**2, 0))
    std_s = np.sqrt(np.maximum(_local_mean(sdr * sdr) - mean_s**2, 0))
    covariance = _local_mean(hdr * sdr) - mean_h * mean_s
    sensitivity = 260 * (0.0192 + 0.114 * frequency) * np.exp(-((0.114 * frequency) ** 1.1))
    threshold = 128 / (1.4 * sensitivity)
    seen_h, seen_s = (ndtr((std - threshold) / (threshold / 3)) for std in (std_h, std_s))
    strength = (2 * seen_h * seen_s + 0.01) / (seen_h**2 + seen_s**2 + 0.01)
    structure = np.clip((covariance + 10) / (std_h * std_s + 10), -1, 1)
    return float((strength * structure).mean())


def _fidelity(hdr: Array, sdr: Array) -> float:
    hdr = (hdr - hdr.min()) * (2.0**32 - 1) / max(float(np.ptp(hdr)), 1e-9)
    score = 1.0
    for level, weight in enumerate(SCALE_WEIGHTS):
        score *= max(_fidelity_at(hdr, sdr, 16 / 2**level), 1e-6) ** weight
        hdr, sdr = (uniform_filter(plane, 2)[1::2, 1::2] for plane in (hdr, sdr))
    return score


def _naturalness(sdr: Array) -> float:
    rows, columns = sdr.shape[0] // 11, sdr.shape[1] // 11
    contrast = sdr[: rows * 11, : columns * 11].reshape(rows, 11, columns, 11).std(axis=(1, 3))
    likely_contrast = beta.pdf(contrast.mean() / 64.29, 4.4, 10.1) / beta.pdf(3.4 / 12.5, 4.4, 10.1)
    likely_brightness = np.exp(-0.5 * ((sdr.mean() - 115.94) / 27.99) ** 2)
    return float(likely_contrast * likely_brightness)


def tmqi(hdr_luminance: Array, sdr_luma: Array) -> float:
    """Score in [0, 1]; `sdr_luma` is in 8-bit code values, at least 176 pixels a side."""
    hdr, sdr = hdr_luminance.astype(np.float64), sdr_luma.astype(np.float64)
    return float(0.8012 * _fidelity(hdr, sdr) ** 0.3046 + 0.1988 * _naturalness(sdr) ** 0.7088)
