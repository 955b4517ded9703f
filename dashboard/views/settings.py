"""The line under a saved picture that says what it was made from."""

from collections.abc import Collection, Iterable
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


def spelled_out(parameter: Parameter[Any], value: Setting, units: str) -> str:
    """One setting with both its label and its symbol, such as ``Log direction α = 60°``."""
    return labelled_setting(parameter.but(symbol=setting_name(parameter)), value, units)


def unusual(values: Declared, units: str, leave_out: Collection[str] = ()) -> list[str]:
    """In words, each setting that has an effect and is not at its default."""
    settings = values.settings()
    return [
        spelled_out(parameter, settings[parameter.key], units)
        for parameter in values.parameters()
        if settings[parameter.key] != parameter.default and parameter.key not in leave_out
    ]


def method_words(method: Method[Any], units: str, varied: Collection[str] = ()) -> str:
    """A method's title and its sizes, but for those that are `varied`."""
    sizes = setting_of(method, units, labelled=True, leave_out=varied)
    return f"{method.title} ({sizes})" if sizes else method.title


def stand_words(
    canvas: Canvas, scene: Design | Scenario, secret: bool = False, varied: Collection[str] = ()
) -> str:
    """What is estimated, on what ground, and any unusual setting that is not `varied`.

    Of a `secret` stand, nothing is said of how its stems were made.
    """
    stems, tract = scene.stems, scene.tract
    size = " × ".join(canvas.quantity(side, "m") for side in (tract.width, tract.height))
    if tract.bounded:
        size = canvas.quantity(tract.hectares, "ha")
    # Their number may be the very truth that is hidden.
    uncounted = secret or canvas.hidden or "count" in varied
    which = stems.kind if uncounted else counted(len(stems), stems.noun)
    parts = [f"{amount_name(scene)}, for {which} on {size}"]
    if "cell" not in varied:
        parts.append(f"cells of {canvas.quantity(tract.cell, 'm')}")
    if tract.slope and "slope" not in varied:
        parts.append(f"slope {canvas.quantity(tract.slope, '°')}")
    for values in [scene.rules] if secret else [scene.rules, *canvas.recipe()]:
        parts += unusual(values, canvas.units, leave_out=["attribute", "count", *varied])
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
    """The settings that some sweeps hold still. A sweep of one value holds all of them."""
    sweeps, methods, varied = list(sweeps), [], set[str]()
    for sweep in sweeps:
        own = {parameter.key for parameter in sweep.parameters if sweep.sd.size > 1}
        methods.append(method_words(sweep.scenario.method, canvas.units, own))
        varied |= own
    stand = stand_words(canvas, sweeps[0].scenario, varied=varied)
    return f"{'; '.join(dict.fromkeys(methods))}. {stand}"
