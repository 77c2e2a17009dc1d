#!/usr/bin/python3
"""Prints what spec 11 gives for each record of a binary sidecar, as NAME.sdr.expected.json.

It is written from the specification alone, and shares nothing with the library.
Usage: sdr_values.py NAME.vdm
"""

import json
import math
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

Triple = tuple[float, float, float]
Fields = dict[int, bytes]

# Yaw and pitch on the picture's sphere, with both sides of the seam and both poles.
PLACES = [(0, 0), (61, 19), (-180, -30), (180, -30), (-100, 90), (33, -90), (-137, 48)]
PIXELS: list[Triple] = [
    (0, 0, 0), (0.002, 0.001, 0.004), (0.18, 0.18, 0.18), (0.5, 0.3, 0.1), (0.2, 0.8, 0.4),
    (0.95, 0.9, 0.02), (1, 1, 1),
]


def varint(data: bytes, at: int) -> tuple[int, int]:
    """The number, and where it ends."""
    value = shift = 0
    while True:
        value |= (data[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
        if data[at - 1] < 0x80:
            return value, at


def packed(data: bytes) -> list[int]:
    values, at = [], 0
    while at < len(data):
        value, at = varint(data, at)
        values.append(value)
    return values


def fields_of(message: bytes) -> Fields:
    """The bytes of each field's last value."""
    fields, at = {}, 0
    while at < len(message):
        key, at = varint(message, at)
        if key & 7 == 2:
            length, at = varint(message, at)
        else:
            length = varint(message, at)[1] - at if key & 7 == 0 else {1: 8, 5: 4}[key & 7]
        fields[key >> 3] = message[at:at + length]
        at += length
    return fields


def number(fields: Fields, field: int, default: float) -> float:
    return float(struct.unpack("<f", fields[field])[0]) if field in fields else default


def mappings_in(sidecar: bytes) -> Iterator[Fields]:
    at = 8
    while (length := int.from_bytes(sidecar[at:at + 4], "big")) != 0xFFFFFFFF:
        payload = sidecar[at + 4:at + 4 + length]
        yield fields_of(fields_of(payload[17:-4])[7])
        at += 4 + length


def direction(yaw: float, pitch: float) -> Triple:
    y, p = math.radians(yaw), math.radians(pitch)
    return math.cos(p) * math.sin(y), math.sin(p), math.cos(p) * math.cos(y)


def gain(mapping: Fields, toward: Triple) -> float:
    rings = packed(fields_of(mapping[1])[1])
    nodes = [
        direction(-180 + 360 * (i + 0.5) / count, 90 - 180 * (n + 0.5) / len(rings))
        for n, count in enumerate(rings)
        for i in range(count)
    ]
    spread = math.radians(number(mapping, 2, 20))
    weights = [math.exp(-math.dist(node, toward) ** 2 / (2 * spread**2)) for node in nodes]
    stops = [(code - 4096) / 256 for code in packed(mapping[3])]
    return sum(w * s for w, s in zip(weights, stops, strict=True)) / sum(weights)


def light(mapping: Fields, stops: float, pixel: Triple) -> list[float]:
    white, contrast = number(mapping, 4, 0), number(mapping, 5, 1)
    excess = max(0, stops + contrast * math.log2(white / 203))
    gentle = min(excess, number(mapping, 6, 0))
    y = max(*pixel, 1e-6)
    x = y * 2 ** (gentle * y**1.5 + (excess - gentle) * y**9)
    most = min(203 * (x / 2**stops) ** (1 / contrast), white)
    return [most * component / y for component in pixel]


def main() -> None:
    rows = []
    for frame, mapping in enumerate(mappings_in(Path(sys.argv[1]).read_bytes())):
        for index, place in enumerate(PLACES):
            stops = gain(mapping, direction(*place))
            pixel = PIXELS[(frame + index) % len(PIXELS)]
            nits = [float(f"{value:.7g}") for value in light(mapping, stops, pixel)]
            rows.append(json.dumps({"frame": frame, "toward": place, "gain": round(stops, 6),
                                    "pixel": pixel, "nits": nits}))
    print('{"samples": [\n  ' + ",\n  ".join(rows) + "\n]}")


if __name__ == "__main__":
    main()
