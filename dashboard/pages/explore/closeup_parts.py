"""What the close-ups of a log and of a tree share: their frame, and the figures beside them."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np
from markupsafe import Markup

from cwdcore.methods.critical_length import Cls
from cwdcore.methods.limb_frames import crossable
from cwdcore.methods.lines import Crossing
from cwdcore.survey.design import Design
from cwdcore.survey.zones import zone_area
from cwdcore.units import figure, percent
from dashboard.pages.base import Page
from dashboard.pages.shared.symbols import explained
from dashboard.ui.axes import Steady
from dashboard.ui.chart import Span
from dashboard.ui.markup import join, tag

T = TypeVar("T")


def zone_facts(page: Page[Any], design: Design, stem: int) -> dict[str, str]:
    """The area of a stem's zone on the map, and the chance that it gives.

    A random draw makes the zone vary. Without a buffer, some of it may lie where no point falls.
    """
    area = zone_area(design, stem)
    if (
        isinstance(design.method, Crossing | Cls)
        and crossable(design.layout.alone(stem)).owner.size > 1
    ):
        # The limbs' zones overlap, and each limb counts.
        rows = "crossings" if isinstance(design.method, Crossing) else "limbs in"
        return {
            "limbs' zones": page.quantity(area, "m²", 3),
            rows: figure(area / design.grid.area, 2),
        }
    size = "mean zone" if design.method.random else "zone"
    share = "chance" if design.rules.edge == "buffer" else "zone ÷ |A|"
    return {size: page.quantity(area, "m²", 3), share: percent(area / design.grid.area, 2)}


def facts(entries: dict[str, str], crew: Markup | None = None) -> Markup:
    """Short figures to stand beside a close-up. What the `crew` sees leaves room for the last."""
    shown = list(entries.items())[-2 if crew else 0 :]
    return join(crew, (tag("span", explained(k), " ", tag("b", v), " ") for k, v in shown))


def extent(page: Page[Any], design: Design, stem: int, measure: Callable[[Design], T]) -> list[T]:
    """The `measure` of a design, and of the one that a lesson's step will make of it."""
    target = page.visit.lesson_target
    same = target and target.scenario.kind == design.stems.kind and stem < len(target.design.stems)
    return [measure(design), *([measure(target.design)] if target and same else [])]


class Frame:
    """A close-up's half width and height. They hold still while pictures are being compared."""

    def __init__(self, page: Page[Any], rounded: bool = False) -> None:
        self._page, self._ends = page, (Steady(rounded), Steady(rounded))
        self._size: Span = (np.inf, np.inf)

    def fit(self, needed: Span, subject: Hashable) -> Span:
        """The size for a zone. One that has far outgrown the frame is better seen whole."""
        still = all(want < 2 * size for want, size in zip(needed, self._size, strict=True))
        wide, tall = (
            self._page.fit(end, want, subject, still)
            for end, want in zip(self._ends, needed, strict=True)
        )
        self._size = wide, tall
        return self._size
