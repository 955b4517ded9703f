"""The line under a saved picture that says what it was made from."""

from collections.abc import Iterable
from typing import Any

from cwdcore.inference.comparison import Comparison
from cwdcore.inference.sweeps import Sweep
from cwdcore.methods.base import Method
from cwdcore.methods.wording import labelled_setting, setting_of
from cwdcore.parameters import Declared, Parameter, Setting
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.units import counted
from dashboard.ui.scales import amount_name, setting_name
from dashboard.views.canvas import Canvas


def unusual(values: Declared, units: str, leave_out: Iterable[str] = ()) -> list[str]:
    """In words, each setting that has an effect and is not at its default."""
    settings = values.settings()
    return [
        labelled_setting(parameter, settings[parameter.key], units)
        for parameter in values.parameters()
        if settings[parameter.key] != parameter.default and parameter.key not in leave_out
    ]


def spelled_out(parameter: Parameter[Any], value: Setting, units: str) -> str:
    """One setting with both its label and its symbol, such as ``Log direction α = 60°``."""
    return labelled_setting(parameter.but(symbol=setting_name(parameter)), value, units)


def method_words(method: Method[Any], units: str) -> str:
    """A method's title and its sizes."""
    sizes = setting_of(method, units, labelled=True)
    return f"{method.title} ({sizes})" if sizes else method.title


def stand_words(canvas: Canvas, scene: Design | Scenario, secret: bool = False) -> str:
    """What is estimated, on what ground, and any unusual rule.

    Of a `secret` stand, nothing is said of how its stems were made.
    """
    stems, tract = scene.stems, scene.tract
    size = " × ".join(canvas.quantity(side, "m") for side in (tract.width, tract.height))
    if tract.bounded:
        size = canvas.quantity(tract.hectares, "ha")
    # Their number may be the very truth that is hidden.
    which = stems.kind if secret or canvas.hidden else counted(len(stems), stems.noun)
    parts = [f"{amount_name(scene)}, for {which} on {size}"]
    parts.append(f"cells of {canvas.quantity(tract.cell, 'm')}")
    if tract.slope:
        parts.append(f"slope {canvas.quantity(tract.slope, '°')}")
    parts += unusual(scene.rules, canvas.units, leave_out=["attribute"])
    if not secret:
        parts += canvas.recipe()
    return "; ".join(parts) + "."


def design_words(canvas: Canvas, scene: Design | Scenario, secret: bool = False) -> str:
    """The method and the stand, which may be `secret`."""
    return f"{method_words(scene.method, canvas.units)}. {stand_words(canvas, scene, secret)}"


def comparison_words(canvas: Canvas, comparison: Comparison) -> str:
    """Each method at the size that it was compared at, the stand, and any effort not matched."""
    entries, units = comparison.entries, canvas.units
    methods = "; ".join(method_words(entry.scenario.method, units) for entry in entries)
    words = f"{methods}. {stand_words(canvas, entries[0].surface.design)}"
    if len(entries) > 1 and entries[1].match is None:
        return f"{words} Efforts are not matched."
    short = " * Its effort could not be matched." if any(e.short for e in entries) else ""
    return f"{words} Efforts are matched.{short}" if len(entries) > 1 else words


def sweep_words(canvas: Canvas, sweeps: Iterable[Sweep]) -> str:
    """The designs that were swept."""
    scenarios = [sweep.scenario for sweep in sweeps]
    methods = "; ".join(dict.fromkeys(method_words(s.method, canvas.units) for s in scenarios))
    return f"Unless an axis varies them: {methods}. {stand_words(canvas, scenarios[0])}"
