"""The map of a cruise, as SVG. It shows no zone and names no stem, so it settles no call."""

from markupsafe import Markup

from cwdcore.homework.sheet import Sheet
from dashboard.ui.markup import tag

_SIDE = 300
"""The block's longer side, in the picture's own units."""
_PAD, _FOOT = 12, 24
_BAR_METRES = (10, 20, 50, 100, 200, 500, 1000)


def stand_map(sheet: Sheet) -> Markup:
    """The block with its stems and numbered points, a scale bar and north."""
    stand, noun = sheet.stand, sheet.rule.noun
    scale = _SIDE / max(stand.width, stand.height)
    width, height = round(scale * stand.width), round(scale * stand.height)

    def place(x: float, y: float) -> tuple[int, int]:
        return round(scale * x), round(height - scale * y)

    # A tree's two ends are the same place, which a round cap makes a dot.
    ends = ((*place(*stem[:2]), *place(*stem[-2:])) for stem in stand.stems)
    stems = tag(f"path.{noun}s", d="".join("M{} {}L{} {}".format(*each) for each in ends))
    points = (_point(number, *place(*at)) for number, at in enumerate(stand.points, 1))
    picture = tag(
        "svg",
        tag("svg", stems, width=width, height=height),
        tag("rect", width=width, height=height),
        points,
        _scale_bar(scale, width, height + _FOOT),
        viewBox=f"{-_PAD} {-_PAD} {width + 2 * _PAD} {height + _FOOT + 2 * _PAD}",
        role="img",
        aria_label=f"A map of the block, with its {len(stand.points)} points",
    )
    caption = f"The block, its {noun}s and your points. Take no readings from the map."
    return tag("figure.map", picture, tag("figcaption", caption))


def _point(number: int, x: int, y: int) -> Markup:
    return tag("g.point", tag("circle", cx=x, cy=y, r=9), tag("text", number, x=x, y=y + 4))


def _scale_bar(scale: float, width: int, y: int) -> Markup:
    fitting = [metres for metres in _BAR_METRES if scale * metres <= width / 2]
    metres = max(fitting, default=_BAR_METRES[0])
    length = round(scale * metres)
    return tag(
        "g.scale",
        tag("path", d=f"M0 {y - 5}v5h{length}v-5"),
        tag("text", f"{metres} m", x=length + 6, y=y),
        tag("text", "North ↑", x=width, y=y, text_anchor="end"),
    )
