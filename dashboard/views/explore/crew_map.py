"""The first page's map: the tract, what the edge rule gives back, and the crew at its point."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.survey.surface import Surface
from cwdcore.survey.zones import needles, on_map, rings_of
from cwdcore.units import counted, figure
from dashboard.ui.layers import thinned
from dashboard.ui.markup import join, tag, unbroken
from dashboard.ui.plot_card import Key
from dashboard.views.canvas import Canvas
from dashboard.views.explore.crew_layers import CrewLayers
from dashboard.views.prompt import Prompt
from dashboard.views.settings import design_words
from dashboard.views.shares import share_of_points
from dashboard.views.tract_map import HOW_TO_READ, TractMap, as_line, roomy_top, surface_table

_FEW = 40
"""On the whole of so small a map, the outlines of more zones would only blur their colours."""
GIVEN_BACK = {"mirage": "folded back", "walkthrough": "counted twice", "weights": "weighted up"}
"""The edge rules that raise some cells, and what the legend calls those."""


@lru_cache(maxsize=64)
def _caption(ground: str, noun: str, colours: bool) -> Markup:
    """How to read the map, in the place of its axes."""
    reading = (
        f"Each {noun} that you count stands for others that you miss. Colour is a point's "
        "estimate for the whole forest (the sampling surface). "
    )
    blank = "Blank points say 0. "
    return join(
        (tag("em", words) for words in (ground, reading if colours else "", blank) if words),
        tag("b.on-screen", "Click to stand there."),
    )


def _name(design: Design, stem: int) -> str:
    return f"{design.stems.noun} {str(design.stems.id[stem])[:24]}"


@lru_cache(maxsize=64)
def _chosen_key(name: str) -> Key:
    return Key(join(name, "'s zone"), "ink")


class MapStyle(NamedTuple):
    """Whether a map has its cells' `colours`, its `zones` outlined, `axes`, and `handles` to turn
    the chosen log by."""

    colours: bool = True
    zones: bool = True
    axes: bool = True
    handles: bool = False


class CrewMap:
    """Its clicks, handles and buttons call the methods of `EditHandlers`."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self.tract = tract = TractMap(canvas, tap="stand", zoom=True, corners="boundary")
        chart = tract.chart
        self._given_back = chart.wash("folded")
        self._chosen = chart.line("ink", 2)
        self._peak = chart.dots("miss", 9, "triangle")
        self._crew, self._prompt = CrewLayers(chart), Prompt(chart)
        self._stems = chart.handles("move_stem", follow=[tract.zones, tract.logs, tract.trees])
        self._middle = chart.handles("move_chosen", shape="unseen", follow=[self._chosen])
        self._ends = {
            end: chart.handles(f"move_{end}", follow=[self._chosen], motion="swing")
            for end in ("butt", "top")
        }
        self._needles: tuple[object, Floats] = None, np.empty(0)

    def card(
        self,
        surface: Surface,
        tally: PointTally | None,
        stem: int | None,
        unmended: Surface | None,
        style: MapStyle,
        **buttons: object,
    ) -> Markup:
        """The map's card, with the crew at a `tally` and one `stem` chosen, if they are given.

        `unmended` is the surface with no edge rule, if its own is one of `GIVEN_BACK`. `buttons`
        are the card's ``tools`` and ``beside``.
        """
        canvas, design, metre = self._canvas, surface.design, self._canvas.scale("m")
        chart, colours = self.tract.chart, style.colours
        apart = len(design.stems) <= _FEW or chart.window is not None
        self.tract.show(surface, style.zones and (apart or canvas.detailed), colours)
        chart.show_axes(style.axes)
        self._show_chosen(design, stem, metre, style.handles)
        crew = self._crew.show(design, tally, metre)
        given_back = self._show_given_back(surface, unmended, metre)
        west, south, east, north = design.tract.bounds
        invitation = f"Press + on the left to add a {design.stems.noun}"
        middle = (west + east) / 2 * metre, (south + north) / 2 * metre
        self._prompt.show(*middle, "" if len(design.stems) else invitation)
        rising = " · uphill ↑" if design.incline.slope else ""
        chart.labels(f"x ({self.tract.length_unit}){rising}")
        unusual = [*crew, Key(given_back, "folded", "fill")] if given_back else list(crew)
        legend, crowded_out = self._keys(
            design, stem, colours, [*unusual, *self._show_peak(surface, metre)]
        )
        size = f"{canvas.quantity(east - west, 'm')} by {canvas.quantity(north - south, 'm')}"
        size = canvas.quantity(design.tract.hectares, "ha") if design.tract.bounded else size
        summary = (
            f"{counted(len(design.stems), design.stems.noun)} on {size}. Their "
            f"zones cover {share_of_points(surface.covered / surface.grid.size)} of the points, "
            f"and the highest estimate is {canvas.quantity(surface.max, surface.unit)}."
        )
        title = (
            f"Every point's estimate ({self.tract.unit})" if colours else "The tract, from above"
        )
        uphill = ", uphill at the top" if design.incline.slope else ""
        ground = f"From above, {unbroken(size)}{uphill}. "
        return chart.card(
            title,
            summary,
            legend,
            caption=None if style.axes else _caption(ground, design.stems.noun, colours),
            note=self._note(ground, colours),
            saved_keys=crowded_out,
            data=partial(surface_table, surface, canvas.units, canvas.hidden),
            settings=partial(design_words, canvas, design),
            **buttons,
        )

    def _note(self, ground: str, colours: bool) -> str:
        """What a saved map says. A zoomed one has only this for a scale."""
        if window := self.tract.chart.window:
            across, up = (figure(end - start, 2) for start, end in window)
            ground += f"This part is about {across} by {up} {self.tract.length_unit}. "
        return ground + (HOW_TO_READ if colours else "Tinted points count something.")

    def _keys(
        self, design: Design, stem: int | None, colours: bool, unusual: list[Key]
    ) -> tuple[list[Key], tuple[Key, ...]]:
        """The legend, and the keys that only a saved picture has room for.

        The head has room for three, so the `unusual` ones push the usual ones out.
        """
        kind, outlined = design.stems.kind, self.tract.outlined
        if self.tract.buffered:
            unusual = [*unusual, Key("buffer", "ghost", "wash")]
        stems = [Key(kind, "stem", "line" if kind == "logs" else "dot")]
        zones = [Key("zones", "zone")] if outlined else []
        chosen = [] if stem is None else [_chosen_key(_name(design, stem))]
        usual = [] if len(unusual) > 1 else [*stems]
        if colours and not unusual:
            usual += zones
        if usual and not (outlined or self._canvas.detailed):
            usual += chosen
        return usual + unusual, tuple(key for key in stems + zones + chosen if key not in usual)

    def _show_peak(self, surface: Surface, metre: float) -> list[Key]:
        """Point at a spike, which is too few cells to be seen by its colour."""
        if surface.max < 2 * roomy_top(surface):
            self._peak.clear()
            return []
        x, y = surface.grid.points(np.array([surface.values.argmax()]))
        self._peak.show(x * metre, y * metre)
        return [Key("spike", "miss", "triangle")]

    def _show_chosen(self, design: Design, stem: int | None, metre: float, turnable: bool) -> None:
        logs = design.stems.kind == "logs"
        self._stems.show_paths(self.tract.logs if logs else self.tract.trees, len(design.stems))
        for handles in (self._middle, *self._ends.values()):
            handles.clear()
        if stem is None:
            self._chosen.clear()
            return
        zone = on_map(design.layout.alone(stem), rings_of(design, stem))
        self._chosen.show(*as_line(zone) * metre)
        if self._needles[0] != (lying := (id(design.stems), design.stems, design.incline)):
            self._needles = lying, needles(design)
        ends = self._needles[1][stem] * metre
        name = _name(design, stem)
        middle = design.stems.x[stem] * metre, design.stems.y[stem] * metre
        self._middle.show(middle, [f"Move {name}"])
        if not (logs and turnable):
            return
        for i, (end, handles) in enumerate(self._ends.items()):
            handles.show(ends[i], [f"Turn or stretch {name} by its {end}"], ends[1 - i])

    def _show_given_back(self, surface: Surface, unmended: Surface | None, metre: float) -> str:
        """Wash the cells that are higher than they would be with no edge rule."""
        if unmended and unmended.grid == surface.grid:
            more = surface.values > unmended.values * 1.000001
            if more.any():
                west, south, east, north = (edge * metre for edge in surface.bounds)
                cells = np.where(thinned(more, 720), 1, np.nan)
                self._given_back.paint(cells, (west, south, east, north), 1)
                return GIVEN_BACK[surface.design.rules.edge]
        self._given_back.clear()
        return ""
