"""Colours by meaning, and sizes for a desk or a projector. Style sheets get them as variables."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from dashboard.paths import ASSETS
from dashboard.ui.specs import Spec

FONT = '"Segoe UI", Roboto, "Helvetica Neue", "Liberation Sans", Arial, sans-serif'

# Light, then dark. The hues are those of Okabe and Ito, which colour-blind eyes can tell apart.
COLOURS = {
    "paper": ("#ffffff", "#1a2128"),
    "ink": ("#18222c", "#eef2f5"),
    "muted": ("#53616e", "#aab6c1"),
    "grid": ("#e3e8ec", "#2f3a45"),
    "ghost": ("#8e99a4", "#808d99"),
    "truth": ("#18222c", "#eef2f5"),
    "estimate": ("#0068a8", "#62b8f0"),
    "zone": ("#007f5f", "#3ccfa0"),
    "limited": ("#a8487f", "#e79cc6"),
    "stem": ("#7a4a1d", "#dcb183"),
    "sawn": ("#ecd3a8", "#5c4022"),
    "probe": ("#c84b00", "#ff9248"),
    "folded": ("#6a3fc8", "#c3a8ff"),
    "miss": ("#b3261e", "#ff8078"),
    "series0": ("#0068a8", "#62b8f0"),
    "series1": ("#c97f00", "#f2b233"),
    "series2": ("#007f5f", "#3ccfa0"),
    "series3": ("#a8487f", "#e79cc6"),
    "series4": ("#c84b00", "#ff9248"),
    "series5": ("#5b4fc4", "#aaa2ff"),
}
"""`probe` is what the crew lays out or tallies; `limited` is where a distance limit holds;
`folded` is what an edge rule gives back; `series0` and on tell methods apart."""

# How light each role is without colour, from 0 to 255. Roles that meet in one chart are far apart.
_GREYS = {
    "paper": 255,
    "ink": 0,
    "muted": 80,
    "grid": 228,
    "ghost": 165,
    "truth": 0,
    "estimate": 95,
    "zone": 130,
    "limited": 0,
    "stem": 60,
    "sawn": 215,
    "probe": 30,
    "folded": 110,
    "miss": 0,
    "series0": 0,
    "series1": 125,
    "series2": 60,
    "series3": 125,
    "series4": 0,
    "series5": 90,
}

# Cynthia Brewer's YlGnBu, and Smith and van der Walt's viridis, less the end nearest the paper.
_RAMPS = (
    "#edf8b1 #c7e9b4 #7fcdbb #41b6c4 #1d91c0 #225ea8 #253494 #081d58",
    "#414286 #38578c #2f698d #287b8e #218d8c #1e9e88 #2ab07e #45bf6f #6dce58 "
    "#9dd93a #cde01d #fde724",
)
_GREY_RAMP = "#dcdcdc #000000"


def blend(colours: Sequence[str], count: int) -> tuple[str, ...]:
    """`count` colours that pass evenly through `colours`.

    >>> blend(["#000000", "#ff0080"], 3)
    ('#000000', '#800040', '#ff0080')
    """
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]).T
    places = np.linspace(0, len(colours) - 1, count)
    mixed = np.array([np.interp(places, range(len(colours)), channel) for channel in channels])
    return tuple(f"#{colour.tobytes().hex()}" for colour in mixed.T.round().astype(np.uint8))


@cache
def _ramp(colours: str) -> tuple[str, ...]:
    return blend(colours.split(), 206)


@dataclass(frozen=True)
class Look:
    """How a figure looks.

    Parameters
    ----------
    dark
        Light lines on a dark ground.
    projector
        Larger type and thicker lines.
    grey
        Greys on white, for print. It overrules `dark`.

    Examples
    --------
    >>> Look(grey=True).colour("paper")
    '#ffffff'
    """

    dark: bool = False
    projector: bool = False
    grey: bool = False

    def colour(self, role: str) -> str:
        """The colour of one of the meanings in `COLOURS`."""
        if self.grey:
            return "#" + 3 * f"{_GREYS[role]:02x}"
        return COLOURS[role][self.dark]

    @property
    def ramp(self) -> tuple[str, ...]:
        """Colours for a surface, from low to high."""
        return _ramp(_GREY_RAMP if self.grey else _RAMPS[self.dark])

    @property
    def weight(self) -> float:
        """What line widths and marker sizes are multiplied by."""
        return 1.5 if self.projector else 1.0

    def font_size(self, pixels: float = 14) -> str:
        """A size of type, enlarged for a projector."""
        return f"{round(pixels * (1.25 if self.projector else 1))}px"

    def furniture(self, model: Any) -> dict[str, Any]:
        """The properties that give this look to a Bokeh plot, axis, grid, bar, title or legend."""

        def text(prefix: str, role: str) -> dict[str, Any]:
            values = {"color": self.colour(role), "font": FONT, "font_size": self.font_size()}
            return {f"{prefix}text_{k}": v for k, v in {**values, "font_style": "normal"}.items()}

        kinds = {cls.__name__ for cls in type(model).__mro__}
        if isinstance(model, Spec):
            kinds = {model.kind.removeprefix("Linear").removeprefix("Log")}
        paper, ghost = self.colour("paper"), self.colour("ghost")
        ticks = {"major_tick_line_color": ghost, **text("major_label_", "muted")}
        if "Plot" in kinds:
            fills = {"background_fill_color": paper, "border_fill_color": paper}
            return {**fills, "outline_line_color": None, "output_backend": "canvas"}
        if "Axis" in kinds:
            lines = {"axis_line_color": ghost, "minor_tick_line_color": None}
            return {**ticks, **lines, **text("axis_label_", "ink")}
        if "ColorBar" in kinds:
            return {**ticks, "background_fill_color": paper, **text("title_", "ink")}
        if "Legend" in kinds:
            box = {"background_fill_color": paper, "border_line_color": None}
            return {**box, **text("label_", "ink")}
        if "Grid" in kinds:
            return {"grid_line_color": self.colour("grid")}
        return text("", "ink") if "Title" in kinds else {}


def style_sheet() -> str:
    """The palette as `--name` variables for both themes, and then all of the app's rules."""
    light, dark = ("".join(f"--{k}:{v[i]};" for k, v in COLOURS.items()) for i in (0, 1))
    sheets = [*sorted(ASSETS.glob("css/*.css")), *sorted(ASSETS.glob("pages/*.css"))]
    rules = "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
    return f":root{{--font:{FONT};{light}}}:root[data-theme=dark]{{{dark}}}{rules}{maths_style()}"


def maths_style() -> str:
    """The rules for MathML, with the font inside them. Without one, Chromium draws it badly."""
    font = b64encode((ASSETS / "maths/font.woff2").read_bytes()).decode()
    face = f'@font-face{{font-family:"Lesson maths";src:url(data:font/woff2;base64,{font})}}'
    return face + (ASSETS / "maths/style.css").read_text(encoding="utf-8")
