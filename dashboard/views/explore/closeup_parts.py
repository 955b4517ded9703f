"""What the close-ups of a log and of a tree share: their scale, and the words beside them."""

from collections.abc import Callable, Hashable
from functools import cache
from typing import TypeVar

from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.methods.limb_frames import crossable
from cwdcore.survey.design import Design
from cwdcore.survey.sighting import Sight
from cwdcore.survey.zones import zone_areas
from cwdcore.units import figure, percent
from dashboard.ui.chart import Chart
from dashboard.ui.markup import join, tag
from dashboard.ui.plot_card import Key
from dashboard.views.canvas import Canvas
from dashboard.views.crew_view import crew_view
from dashboard.views.symbols import explained, meaning

THICKENED = 2
"""A stem is drawn so many times as thick as it is, or its taper could not be seen."""
_DWARFED = 0.3
"""A picture whose subject fills less than this share of it takes a new scale."""
T = TypeVar("T")


def zone_facts(canvas: Canvas, design: Design, stem: int) -> dict[str, str]:
    """The area of a stem's zone on the map, and the chance that it gives.

    A random draw makes the zone vary. Without a buffer, some of it may lie where no point falls.
    """
    area = float(zone_areas(design)[stem])
    if design.method.facts.each_limb and crossable(design.layout.alone(stem)).owner.size > 1:
        # The limbs' zones overlap, and each limb counts.
        rows = "crossings" if design.method.facts.crossing else "limbs in"
        return {
            "limbs' zones": canvas.quantity(area, "m²", 3),
            rows: figure(area / design.grid.area, 2),
        }
    size = "mean zone" if design.method.random else "zone"
    if not canvas.detailed:
        return {f"{size} area": canvas.quantity(area, "m²", 3)}
    share = "chance" if design.rules.edge == "buffer" else "zone ÷ |A|"
    return {size: canvas.quantity(area, "m²", 3), share: percent(area / design.grid.area, 2)}


def caption(
    canvas: Canvas, design: Design, entries: dict[str, str], seen: Sight | None, thickened: bool
) -> Markup:
    """What stands beside a close-up: what it shows, what the person sees, and short figures.

    A detailed page has more `entries` in the place of the words.
    """
    crew = seen and crew_view(canvas, seen)
    if canvas.detailed:
        figures = (
            tag("span", explained(name, meaning(name, design.method)), " ", tag("b", value), " ")
            for name, value in entries.items()
        )
        return join(crew, figures)
    figures = (tag("span", name, " ", tag("b", value), " ") for name, value in entries.items())
    purpose, thickness = _words(design.stems.noun, design.method.random)
    crew = crew or tag("strong", f"You are not beside this {design.stems.noun}. ")
    return join(purpose, crew, figures, thickened and thickness)


def printed_note(design: Design, seen: str, thickened: bool) -> str:
    """What a saved close-up says, with what its person has `seen`."""
    noun = design.stems.noun
    counts = "may count" if design.method.random else "counts"
    words = f"A point {counts} this {noun} from anywhere in its inclusion zone."
    if seen:
        words += f" From where the person stands, it is {seen[0].lower()}{seen[1:]}."
    return f"{words} The {noun} is drawn at twice its true thickness." if thickened else words


@cache
def _words(noun: str, by_chance: bool) -> tuple[Markup, Markup]:
    counts = "may count" if by_chance else "count"
    purpose = f"You {counts} this {noun} from anywhere on the green ground (its inclusion zone). "
    return tag("em", purpose), tag("small", f"The {noun} is drawn at twice its true thickness.")


def extent(canvas: Canvas, design: Design, stem: int, measure: Callable[[Design], T]) -> list[T]:
    """The `measure` of a design, and of the one that a lesson's step will make of it."""
    target = canvas.lesson_target
    return [measure(design), *([measure(target)] if target and stem < len(target.stems) else [])]


class Extent:
    """How far a close-up reaches one way. It holds still, so that a zone is seen to grow.

    It never changes in a drag, and afterwards only if the zone has outgrown it or is lost in it.
    Under Pin and in a lesson's step, it also bears with a zone of up to twice its size.
    """

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._size = canvas, 0.0
        self._subject: Hashable = None

    def fit(self, needed: float, roomy: float, subject: Hashable) -> float:
        """The size for something that takes `needed`. A new `subject` starts from `roomy`."""
        canvas = self._canvas
        subject = subject, canvas.lesson_step
        comparing = canvas.pinned or bool(canvas.lesson_step)
        if subject != self._subject:
            self._size, self._subject = float(roomy), subject
        if canvas.dragging:
            return self._size
        if needed > (2 * self._size if comparing else self._size):
            # With more room than this, a zone that has grown would look smaller than it did.
            self._size = 1.15 * float(needed)
        elif needed < _DWARFED * self._size and not comparing:
            self._size = float(roomy)
        return self._size


class EarlierZone:
    """A grey outline of the zone as it was before the last move of a slider."""

    def __init__(self, canvas: Canvas, chart: Chart) -> None:
        self._canvas, self._line = canvas, chart.line("ghost", 2)
        self._subject: Hashable = None
        self._outlines: list[tuple[Design, Floats]] = []

    def show(
        self, outline: Floats, subject: Hashable, design: Design, before: Design | None
    ) -> list[Key]:
        """Keep the `outline` of `design`, and draw the one of `before`. Returns its key, if any."""
        start = before if subject == self._subject else None
        kept = [(drawn, old) for drawn, old in self._outlines if drawn is start]
        self._subject, self._outlines = subject, [*kept[:1], (design, outline)]
        # Pin and lessons have ghosts of their own.
        compared = self._canvas.pinned or self._canvas.lesson_step
        if compared or not kept or kept[0][1].tobytes() == outline.tobytes():
            self._line.clear()
            return []
        self._line.show(*kept[0][1])
        return [Key("before", "ghost")]
