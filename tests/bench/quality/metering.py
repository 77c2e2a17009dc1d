"""How well the light in a view is estimated, against the source's own pixels."""

import json
from collections import defaultdict
from pathlib import Path

import numpy as np

import panorama as pano
from programs import PRODUCT, Options, Scores, encode_still, write_views


def score(options: Options, folder: Path) -> Scores:
    """mean and p95: the error in stops of the 99th percentile of max(R, G, B) in the view."""
    errors: dict[str, list[float]] = defaultdict(list)
    for index, source in enumerate(options.files):
        plane = pano.max_rgb(pano.read_nits(source))
        views = pano.random_views(options.views or 60, options.seed + index)
        table = write_views(folder / "views.csv", views)
        video = encode_still(options, source, folder) if options.bin else None
        for fov in (60, 100):
            uvs = [pano.view_uv(*view, fov, 160) for view in views]
            truth = np.array([np.percentile(pano.sample_nearest(plane, *uv), 99) for uv in uvs])
            estimates = {
                "whole frame": [float(np.percentile(plane, 99))] * len(views),
                "tile average": [pano.tile_average(plane, *uv) for uv in uvs],
            }
            if video:
                flags = ["--views", table, "--fov", fov, "--json"]
                rows = json.loads(options.run("vdmeta", "meter", video, *flags))["views"]
                estimates[PRODUCT] = [max(row["percentile_nits"], 1e-4) for row in rows]
            for name, nits in estimates.items():
                errors[name].extend(abs(np.log2(np.array(nits) / truth)))
    return {
        name: {"mean": float(np.mean(stops)), "p95": float(np.percentile(stops, 95))}
        for name, stops in errors.items()
    }
