"""What a sampling method is: a zone and an estimator in the stem's own frame, and a crew's work."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Generic, Self

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.display.parts import (
    Overview,
)
from cwdcore.methods.families import OTHER, Family
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.protocol import FieldProtocol
from cwdcore.methods.field.selection import Reading, Selection
from cwdcore.methods.field.symbols import SHARED, Symbol
from cwdcore.methods.layout import Incline, Layout, Probe, S
from cwdcore.methods.shapes import Box, Ring
from cwdcore.methods.terms import Factor, Mark, Term
from cwdcore.parameters import Declared, declared_on
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.logs import Logs
from cwdcore.stems.synthetic import Bounds
from cwdcore.stems.traits import in_words

ORIENTATIONS = np.radians(np.arange(180.0))
"""The directions over which a slope's effect is averaged."""
_NO_FACTS = Selection()


class Method(Declared, Generic[S]):
    """A way to sample. The engine owns the grid, the slope, the edges and the summing.

    A subclass declares its parameters and gives `reach` and `terms`, and `outline` and `area`
    unless its zone is the rectangle of its reach.
    """

    name: ClassVar[str]
    """Its code in links, flags and files. A page never shows it."""
    title: ClassVar[str]
    """What menus and messages call it: plain words first, and the papers' term second."""
    rule: ClassVar[str]
    """When a stem is tallied, in one sentence."""
    family: ClassVar[Family] = OTHER
    """Where menus list it."""
    kind: ClassVar[str]
    attributes: ClassVar[tuple[str, ...]]
    effort: ClassVar[str]
    """The parameter that sets how large the zones are."""
    feels_slope: ClassVar[bool] = True
    from_line: ClassVar[bool] = False
    """Whether stems are sighted square from the line of `gear`, and not from the point."""
    draws_again: ClassVar[bool] = False
    """Whether a mirage point makes its own draws, and does not reuse those of the real point."""
    takes: ClassVar[frozenset[str]] = frozenset()
    """The `TRAITS` of stems that it is right for, beside plain ones. The rest are refused."""
    decided_by: ClassVar[Selection | None] = None
    """How a crew decides that a stem is in. None means that nobody has said."""
    field_protocol: ClassVar[type[FieldProtocol] | None] = None
    """What a crew writes down for a tallied stem. Without it, tallies cannot be read."""
    symbols: ClassVar[Mapping[str, Symbol]] = {}
    """The symbols of its terms that are neither parameters nor among the `SHARED` ones."""
    allows_big_baf: ClassVar[bool] = False
    """Whether a second, larger gauge can choose the trees that are measured."""
    guide_label: ClassVar[str] = "zone if no limit"
    """What the close-up's legend calls the `guides`."""
    built_in: ClassVar[bool] = True
    """Whether it is one of cwdlab's own, whose declared bias the tests have checked."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.built_in = cls.__module__.startswith("cwdcore.methods.")
        if cls.built_in:
            return
        # What is right for a class need not be for another's changes to it.
        if "takes" not in vars(cls):
            cls.takes = frozenset()
        if "terms" in vars(cls) and "field_card" not in vars(cls):
            cls.field_card = Method.field_card  # type: ignore[method-assign]
        if cls.decided_by is None and "baf" in declared_on(cls):
            cls.decided_by = Selection(gauge=True)

    def refusal(self, stems: S) -> str:
        """Why the method cannot sample these stems, if it cannot."""
        if foreign := stems.traits - self.takes:
            return f"“{self.title}” cannot sample {in_words(foreign)}: it is not written for them."
        return ""

    @property
    def bias_cause(self) -> str:
        """What to blame when `design_ratio` is not 1."""
        return ""

    # The zone

    def fitted(self, stems: S) -> Self:
        """The method with any parameter that depends on the population filled in."""
        return self

    def lay_out(self, stems: S, incline: Incline, bounds: Bounds) -> Layout[S]:
        """Give each stem its frame."""
        raise NotImplementedError

    def reach(self, layout: Layout[S]) -> Box:
        """A rectangle that holds each zone. Only points inside it are probed."""
        raise NotImplementedError

    def outline(self, layout: Layout[S], detail: int) -> list[Ring]:
        """Rings whose union is where each stem can be tallied, with `detail` points to a curve."""
        return [self.reach(layout).ring(len(layout.stems))]

    def area(self, layout: Layout[S]) -> Floats:
        """Each zone's area in the crew's plane, averaged over any random draw."""
        back, front, side = self.reach(layout)
        return np.full(len(layout.stems), 2.0) * (front - back) * side

    def fills_reach(self, stems: S) -> bool:
        """Whether each zone goes as far from its stem as the corners of its reach do."""
        return False

    def in_any_direction(self) -> Self:
        """The method with a direction drawn at each point, if stems' directions can bias it."""
        return self

    # The estimator

    def terms(self, layout: Layout[S], probe: Probe, attribute: str) -> Iterator[Term]:
        """Decide which pairs are tallied, and what each contributes."""
        raise NotImplementedError

    def whole_stem(
        self, layout: Layout[S], probe: Probe, attribute: str, hit: Indices, area: Real
    ) -> Term:
        """The Horvitz-Thompson term y / a, where `area` is each stem's zone on flat ground."""
        if isinstance(area, np.ndarray) and area.shape != (len(layout.stems),):
            raise ValueError("whole_stem() takes one area, or one for each of layout.stems.")
        stem = probe.stem[hit]
        over = {ATTRIBUTES[attribute].symbol: layout.stems.amount(attribute)[stem]}
        return Term(hit, over, {"a": area[stem] if isinstance(area, np.ndarray) else area})

    def factor(self) -> Factor | None:
        """What one tallied stem stands for, if the method can estimate by counting."""
        return None

    def factor_on(self, stems: S) -> Factor | None:
        """`factor`, if it holds for these stems."""
        return self.factor()

    def explain(self, symbol: str) -> Symbol | None:
        """The meaning and unit of a symbol of the terms or marks, if they are known."""
        if symbol in self.symbols:
            return self.symbols[symbol]
        for p in self.parameters():
            if p.symbol == symbol:
                return Symbol(f"{p.label}. {p.help}", p.unit)
        return SHARED.get(symbol)

    # What keeps the estimate from the truth

    def design_ratio(self, layout: Layout[S], attribute: str) -> Real:
        """Each stem's expected estimate over its true value, slope and edges aside."""
        return 1.0

    def slope_ratio(self, length: Real, direction: Floats, incline: Incline) -> Floats:
        """R for stems of that true length and map direction (radians), uncorrected."""
        if incline.procedure == "ground":
            return np.full_like(direction, incline.squash)
        return self.shadow_ratio(length, incline.shadow(direction))

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        """R under the ``level`` procedure, for a needle that shows `shadow` of its length."""
        return np.ones_like(shadow)

    def line_ratio(self, direction: Real, line: Real, incline: Incline) -> Floats:
        """Where zones are stripes: R = s/h for stems and lines at those map directions."""
        raise NotImplementedError

    def follows_limbs(self, layout: Layout[Any]) -> bool:
        """Whether some zone is set by a piece's limbs, and not by its needle alone."""
        return False

    def slope_ratios(self, length: Floats, incline: Incline) -> Floats:
        """R over all orientations, shape (stems or 1, orientations)."""
        return np.atleast_2d(self.slope_ratio(length[:, None], ORIENTATIONS, incline))

    @property
    def symmetric(self) -> bool:
        """Whether a point and its walkthrough mirror always contribute alike."""
        return True

    @property
    def stripe_axis(self) -> int | None:
        """The axis of a surface along which every zone runs unchanged from side to side."""
        return None

    @property
    def terms_per_tally(self) -> int:
        """How many terms one tally of a stem is split into."""
        return 1

    @property
    def random(self) -> bool:
        """Whether a draw at each point helps to decide the tally."""
        return False

    # The crew

    @property
    def facts(self) -> Selection:
        """`decided_by`, for a caller that does the same whether a fact is false or unknown."""
        return self.decided_by or _NO_FACTS

    def crew_reading(self, layout: Layout[S], u: float, v: float) -> Reading | None:
        """What decides the first stem of `layout` from (u, v), if one reading does."""
        if not self.from_line:
            return None
        back, front, side = self.reach(layout).first()
        return self.by_distance(abs(v), side) if back <= u <= front else Reading("beyond")

    def by_distance(self, distance: float, limit: float, along: float = 0.0) -> Reading:
        """The reading of a distance to the place `along` the needle, by gauge or else by tape."""
        return Reading("gauge" if self.facts.gauge else "tape", distance, limit, (along, 0.0))

    def gauged_size(self, layout: Layout[S]) -> Real:
        """For each stem, a size that is proportional to the diameters that a gauge sees."""
        return self.reach(layout).side

    def field_card(self, setup: Setup) -> Instructions | None:
        """The exact test and sum that a crew is given, or None if nobody has written them."""
        return None

    def distance(self, layout: Layout[S], u: Floats, v: Floats, stem: Indices) -> Floats:
        """How far the crew has to look: to the needle's nearest part, from its point or line."""
        if self.from_line:
            return np.abs(v)
        return np.hypot(np.maximum(np.abs(u) - layout.span[stem] / 2, 0), v)

    # Pictures

    def gear(self, layout: Layout[S], x: float, y: float, draw: float) -> list[Floats]:
        """Map polylines of what the crew lays out at a point, given its first `draw`."""
        return []

    def guides(self, layout: Layout[S], detail: int) -> list[Ring]:
        """The zones that there would be without a limit, to be drawn dashed."""
        return []

    def marks(self, layout: Layout[S]) -> list[Mark]:
        """Dimensions to label on the first stem of `layout`."""
        return []

    # In a notebook

    def _overview(self) -> Overview:
        return super()._overview()._replace(notes=[getattr(self, "rule", "")])


class LogMethod(Method[Logs]):
    """A way to sample logs. A subclass gives `reach` and `terms`: see docs/adding-a-method.md.

    Attributes
    ----------
    name, title, rule : str
        Its code in links, what menus call it, and when a stem is tallied.
    effort : str
        The parameter that sets how large the zones are.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> class Square(LogMethod):
    ...     name, title, rule = "square", "Square plot", "Tally a log whose midpoint is in."
    ...     def reach(self, layout):
    ...         return Box(back=-2, front=2, side=2)
    ...     def terms(self, layout, probe, attribute):
    ...         hit = np.flatnonzero(np.maximum(abs(probe.u), abs(probe.v)) <= 2)
    ...         yield self.whole_stem(layout, probe, attribute, hit, area=16)
    >>> log = Logs(x=50, y=50, angle=0, length=5, butt_diameter=0.3, top_diameter=0.2)
    >>> cwd.sampling_surface(log, cwd.Tract(), Square(), "density").mean
    1.0
    """

    kind = "logs"
    attributes: ClassVar[tuple[str, ...]] = Logs.attributes

    def lay_out(self, stems: Logs, incline: Incline, bounds: Bounds) -> Layout[Logs]:
        direction = np.radians(stems.angle)
        level = incline.procedure == "level"
        span = stems.needle * incline.shadow(direction) if level else stems.needle
        heading = incline.measured(direction)
        return Layout(stems, stems.x, stems.y, heading, span, incline.squash, incline, bounds)

    def marks(self, layout: Layout[Logs]) -> list[Mark]:
        half = float(layout.span[0]) / 2
        return [Mark(layout.stems.needle_symbol, float(layout.stems.needle[0]), "m", -half, half)]

    def critical(self, layout: Layout[Logs], u: float, v: float) -> list[Floats]:
        """The stretches of the first log that a gauge marks off from (u, v), each as the u and v
        of its two ends."""
        return []

    def ray_reading(self, layout: Layout[Logs], along: float, u: float, v: float) -> Reading:
        """Where a line and a tape decide together: what is taped from (u, v), if the line has
        crossed the first log `along` its needle."""
        raise NotImplementedError

    def limited_stretches(self, layout: Layout[Logs]) -> list[tuple[bool, float, float]]:
        """If the zone has a distance limit: the first log's zone in stretches of `u`, each led by
        whether the limit holds there."""
        return []

    def at_section(self, logs: Logs, attribute: str, t: Floats, stem: Indices) -> dict[str, Real]:
        """The factor g(l), measured where a share `t` of each needle is left to the top."""
        return {logs.symbol(attribute): logs.cut(t, stem).of(attribute)}
