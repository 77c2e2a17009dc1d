"""How much texture survives in the bright parts of a view, such as the street beyond a doorway."""

import numpy as np
from scipy.ndimage import gaussian_filter, minimum_filter  # type: ignore[import]

import panorama as pano
from panorama import Array


def kept_contrast(view_nits: Array, picture: Array) -> float:
    """The shown contrast over the scene's, well inside areas two stops over the view's average.

    1 keeps it all, and 0 is a flat patch. NaN if the view has no such area.
    """
    scene = np.log2(view_nits @ pano.BT709_LUMA)
    shown = np.log2(pano.srgb_decode(picture) @ pano.BT709_LUMA + 1e-3)
    inside = minimum_filter(gaussian_filter(scene, 1), 5) > scene.mean() + 2
    if inside.mean() < 0.01:
        return float("nan")
    x, y = (gaussian_filter(p, 0.7) - gaussian_filter(p, 1.5) for p in (scene, shown))
    # Every neighbourhood counts alike, or the rim of one lamp would outweigh a whole wall.
    weight = inside / (gaussian_filter(x * x, 2) + 0.02**2)
    return float((weight * x * y).sum() / (weight * x * x).sum())
