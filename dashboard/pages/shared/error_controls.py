"""A crew's errors on a page: their controls, and what each one does."""

from typing import Any

from markupsafe import Markup

from cwdcore.survey.crew_errors import lacking
from cwdcore.survey.surface import Surface
from cwdcore.units import percent
from dashboard.pages.base import Page
from dashboard.ui.markup import note
from dashboard.views.error_order import ORDER, SIZED


def error_controls(page: Page[Any], shown: str = "") -> Markup:
    """Missed stems, and the errors that these stems give a chance or that are on.

    `shown` is ``visibility`` or ``sized`` if the page has those controls already.
    """
    made, stems = page.scenario.rules.errors.made(), page.scenario.stems
    keys = ["visibility", *(key for key in ORDER if key in made or not lacking(key, stems))]
    return page.controls(
        key for key in keys if key not in (SIZED if shown == "sized" else (shown,))
    )


def causes_note(surface: Surface) -> Markup | None:
    """Each cause of bias with its own share, if a crew's error is one of several."""
    causes = surface.bias_causes
    if len(causes) < 2 or not surface.design.crew.keys:
        return None
    shares = (f"{cause} {percent(ratio - 1, signed=True)}" for cause, ratio in causes.items())
    return note(f"Bias, cause by cause: {', '.join(shares)}.")
