"""How good the SDR views of an ungraded panorama are, beside those of other tone mappers."""

from collections import defaultdict
from pathlib import Path

import numpy as np

import panorama as pano
import peers
from highlights import kept_contrast
from programs import PRODUCT, Options, Scores, encode_still, write_views
from tmqi import tmqi

SIZE, FOV = 256, 100


def score(options: Options, folder: Path) -> Scores:
    """TMQI, the percentage of pixels burnt out or darker than code 24, and highlight contrast."""
    rows = defaultdict(list)
    for index, source in enumerate(options.files):
        nits = pano.read_nits(source)
        plane = pano.max_rgb(nits)
        views = pano.random_views(options.views or 8, options.seed + index)
        if options.bin:
            video = encode_still(options, source, folder)
            table = write_views(folder / "views.csv", views)
            flags = ["--views", table, "--fov", FOV, "--size", f"{SIZE}x{SIZE}"]
            options.run("vdplay", "render", video, "-y", "-o", folder / "%03d.png", *flags)
        for number, direction in enumerate(views):
            uv = pano.view_uv(*direction, FOV, SIZE)
            view = pano.sample_bilinear(nits, *uv)
            pictures = {
                "whole frame, linear": peers.linear(view, float(np.percentile(plane, 99))),
                "tile average, linear": peers.linear(view, pano.tile_average(plane, *uv)),
                "photographic": peers.photographic(view),
                "global and view": peers.global_and_view(view, nits),
            }
            if options.libplacebo:
                pictures["libplacebo"] = peers.libplacebo(view)
            if options.pfstmo:
                pictures |= {name: peers.pfstmo(view, name) for name in peers.PFSTMO}
            if options.bin:
                pictures[PRODUCT] = pano.read_rgb(folder / f"{number:03d}.png")
            for name, picture in pictures.items():
                codes = np.round(picture * 255)
                lost = (codes.min(axis=-1) >= 254) | (codes.max(axis=-1) < 24)
                quality = tmqi(view @ pano.BT709_LUMA, codes @ pano.BT709_LUMA)
                rows[name].append((quality, 100 * lost.mean(), kept_contrast(view, picture)))
    columns = ("tmqi", "lost_percent", "highlights")
    return {n: dict(zip(columns, np.nanmean(r, axis=0))) for n, r in rows.items()}
