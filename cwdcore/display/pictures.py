"""Small maps as SVG, of a bounded size whatever they show."""

import base64
import math
import struct
import zlib
from html import escape

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.display.parts import Raster, Sketch
from cwdcore.units import figure, quantity

_SIDE = 240
"""Pixels along a map's longer side."""
_MARGIN, _LINE = 4, 16
_MOST_POINTS = 4000
_INK = "#3b8ad9"
_RAMP = np.array([(59, 138, 217), (38, 176, 150), (232, 176, 30), (226, 74, 51)])
"""From the least to the greatest. Each of these colours shows on both white and black."""


def as_svg(picture: Sketch | Raster) -> str:
    """The picture with north up and equal scales, over a line that gives its size."""
    return _sketch(picture) if isinstance(picture, Sketch) else _raster(picture)


def _sketch(sketch: Sketch) -> str:
    if not len(sketch.lines):
        return ""
    points = (
        np.concatenate(list(sketch.lines)) if sketch.filled else np.reshape(sketch.lines, (-1, 2))
    )
    low, high = points.min(axis=0), points.max(axis=0)
    scale = _SIDE / max((high - low).max(), 1e-9)
    step, captions = math.ceil(len(points) / _MOST_POINTS), [_size(*(high - low))]
    if sketch.filled:
        lines = [ring[::step] for ring in sketch.lines]
        paint = f'fill="{_INK}" fill-opacity="0.3" fill-rule="evenodd" stroke-width="1.5"'
    else:
        lines = list(sketch.lines[::step])
        captions += [f"1 in {step:,} drawn"] if step > 1 else []
        are_dots = not np.ptp(sketch.lines, axis=1).any()
        paint = f'fill="none" stroke-linecap="round" stroke-width="{3.5 if are_dots else 1.5}"'
    path = ""
    for line in lines:
        pixels = (line - [low[0], high[1]]) * [scale, -scale]
        path += "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels.tolist())
        path += "Z" if sketch.filled else ""
    drawing = f'<path d="{path}" stroke="{_INK}" {paint}/>'
    return _svg(drawing, (high - low)[1] * scale, ", ".join(captions))


def _raster(raster: Raster) -> str:
    west, south, east, north = raster.bounds
    scale = _SIDE / max(east - west, north - south)
    width, height = (max(side * scale, 1) for side in (east - west, north - south))
    # A pixel shows the greatest of its cells, so that no small zone is lost.
    values, step = raster.values, math.ceil(max(raster.values.shape) / _SIDE)
    for axis in (1, 0):
        values = np.maximum.reduceat(values, np.arange(0, values.shape[axis], step), axis)
    top = float(values.max())
    colours = _coloured(values[::-1] / (top or 1))
    colours[values[::-1] == 0] = 0
    drawing = _image(colours, 0, width, height) + (
        f'<rect width="{width:.1f}" height="{height:.1f}" fill="none" stroke="currentColor" '
        'stroke-opacity="0.4"/>'
    )
    if top:
        drawing += _image(_coloured(np.linspace(0, 1, 60)[None]), height + 6, _SIDE, 6)
        height += 12 + _LINE
        drawing += _text("above 0", height) + _text(quantity(top, raster.unit), height, end=True)
    shows = "blank where 0" if step == 1 else f"peaks of {step}² cells"
    return _svg(drawing, height, f"{_size(east - west, north - south)}, {shows}")


def _size(width: float, height: float) -> str:
    return f"{figure(width, 3)} × {figure(height, 3)} m"


def _svg(drawing: str, height: float, caption: str) -> str:
    """A `drawing` that is `height` pixels high, with a `caption` under it."""
    wide, high = _SIDE + 2 * _MARGIN, math.ceil(height) + _LINE + 3 * _MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" height="{high}" role="img" '
        f'viewBox="{-_MARGIN} {-_MARGIN} {wide} {high}" aria-label="A map, {escape(caption)}" '
        f'font-size="12">{drawing}{_text(caption, height + _LINE + 2)}</svg>'
    )


def _text(text: str, y: float, end: bool = False) -> str:
    place = f'x="{_SIDE}" text-anchor="end"' if end else 'x="0"'
    return f'<text {place} y="{y - 2:.1f}" fill="currentColor">{escape(text)}</text>'


def _coloured(shares: Floats) -> Floats:
    """Red, green, blue and opacity for each share of the greatest value."""
    stops = np.linspace(0, 1, len(_RAMP))
    channels = [np.interp(shares, stops, channel) for channel in _RAMP.T]
    return np.stack([*channels, np.full(shares.shape, 255)], axis=-1).astype(np.uint8)


def _image(colours: Floats, y: float, width: float, height: float) -> str:
    data = base64.b64encode(_png(colours)).decode()
    return (
        f'<image y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" preserveAspectRatio="none" '
        f'style="image-rendering:pixelated" href="data:image/png;base64,{data}"/>'
    )


def _png(colours: Floats) -> bytes:
    """A PNG file of 8-bit RGBA pixels, whose rows each start with the byte for no filter."""
    rows, columns, _ = colours.shape
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", columns, rows, 8, 6, 0, 0, 0),
        b"IDAT" + zlib.compress(b"".join(b"\0" + row.tobytes() for row in colours)),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
