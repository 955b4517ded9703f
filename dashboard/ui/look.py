"""Colours by meaning, and sizes for a desk or a projector. Style sheets get them as variables."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from bokeh import palettes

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


@cache
def _ramp(dark: bool) -> tuple[str, ...]:
    if dark:
        return tuple(palettes.Viridis256[50:])
    return tuple(palettes.interp_palette(palettes.YlGnBu9[::-1][1:], 206))


@dataclass(frozen=True)
class Look:
    """A theme, and whether it is projected."""

    dark: bool = False
    projector: bool = False

    def colour(self, role: str) -> str:
        """The colour of one of the meanings in `COLOURS`."""
        return COLOURS[role][self.dark]

    @property
    def ramp(self) -> tuple[str, ...]:
        """Colours for a surface, from low to high."""
        return _ramp(self.dark)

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

        bases = (cls.__name__ for cls in type(model).__mro__)
        kinds = (
            {model.kind.removeprefix("Linear").removeprefix("Log")}
            if isinstance(model, Spec)
            else set(bases)
        )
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
    return f":root{{--font:{FONT};{light}}}:root[data-theme=dark]{{{dark}}}{rules}"
