"""Native HTML controls made from parameter declarations.

The browser's own inputs answer to keys, touch and screen readers, and send each move at once.
Numbers are typed as text, since a browser's number box drops a decimal comma in silence.
"""

import json
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from markupsafe import Markup

from cwdcore.cache import ByteCache
from cwdcore.parameters import Bounded, Choice, Choices, Integer, NumberOr, Parameter, Switch
from cwdcore.units import conversion
from dashboard.ui.axes import round_up
from dashboard.ui.elements import PagePart
from dashboard.ui.markup import join, plain, rich, tag

_CONTROLS: ByteCache[Markup] = ByteCache(2 << 20, lambda html: 12 * len(html))
"""Most controls are the same from one redraw to the next, and for every visitor."""
_WIDEST_TRACK = 1e4
"""A number with a wider range than this, such as a seed, is only typed."""


def control(
    parameter: Parameter[Any], value: Any, units: str, *, hint: object = None, action: str = ""
) -> Markup:
    """The control that suits `parameter`, showing a metric `value`, with a `hint` under it.

    A change goes to the setting of that key, or to the page's ``on_<action>(key, value)``.
    """
    if not hint:
        return _plain_control(parameter, value, units, action)
    return _alike(parameter, value, units, hint, action)


@lru_cache(maxsize=512, typed=True)
def _plain_control(parameter: Parameter[Any], value: Any, units: str, action: str) -> Markup:
    """Most declarations are the very same object at every redraw, which is quick to look up."""
    return _alike(parameter, value, units, None, action)


def _alike(parameter: Parameter[Any], value: Any, units: str, hint: object, action: str) -> Markup:
    key = repr((type(parameter), vars(parameter), value, units, hint and join(hint), action))
    return _CONTROLS.get(key, lambda: _control(parameter, value, units, hint, action))


def _control(
    parameter: Parameter[Any], value: Any, units: str, hint: object, action: str
) -> Markup:
    wiring = {"data_key": parameter.key, "data_act": action or None}
    if isinstance(parameter, Choices):
        body = _checklist(parameter, value, wiring)
    elif isinstance(parameter, Choice):
        body = _select(parameter, value, wiring)
    elif isinstance(parameter, Switch):
        body = _tick(parameter.label, value, {**wiring, "aria_description": parameter.help})
    elif isinstance(parameter, Bounded):
        body = _slider(parameter, value, units, wiring)
    else:
        field = tag("input", type="text", value=value, data_value=value, **wiring)
        body = tag("label.row", tag("span", rich(parameter.label)), field)
    return _frame(parameter, body, hint and tag("div.hint", hint))


def _frame(parameter: Parameter[Any], *children: object) -> Markup:
    key = parameter.key
    name = f"div.control.cwd-{key.replace('.', '-')}"
    frame = tag(name, children, data_id=key, data_help=plain(parameter.help))
    return frame.known_as(PagePart("control", key))


def _tick(label: object, on: bool, wiring: Mapping[str, object]) -> Markup:
    box = tag("input", type="checkbox", checked=on, data_value=str(on).lower(), **wiring)
    return tag("label.tick", box, tag("span", rich(label) if isinstance(label, str) else label))


def _select(parameter: Choice, value: str, wiring: Mapping[str, object]) -> Markup:
    groups: dict[str, list[Markup]] = {}
    for name, label in parameter.choices.items():
        option = tag("option", label, value=name, selected=name == value)
        groups.setdefault(parameter.group(name) if parameter.group else "", []).append(option)
    options = (tag("optgroup", own, label=title) if title else own for title, own in groups.items())
    menu = tag("select", options, data_value=value, aria_description=parameter.help, **wiring)
    return tag("label.row", tag("span", rich(parameter.label)), menu)


def _checklist(parameter: Choices, value: str, wiring: Mapping[str, object]) -> Markup:
    chosen = value.split(",")
    ticks = (
        _tick(label, name in chosen, {**wiring, "data_member": name})
        for name, label in parameter.choices.items()
    )
    return tag("fieldset", tag("legend", rich(parameter.label)), tag("div.checklist", ticks))


def _track(parameter: Bounded[Any], factor: float) -> tuple[float, float, float]:
    """A slider's ends and step, on round numbers in the units shown."""
    low, high = parameter.span or parameter.limits
    if factor == 1:
        return low, high, parameter.step
    step = round_up(0.7 * parameter.step * factor, (1, 2, 5, 10))
    return math.ceil(low * factor / step) * step, math.floor(high * factor / step) * step, step


@lru_cache(maxsize=256)
def _naming(label: str, symbol: str) -> tuple[str, Markup, Markup]:
    """A slider's name as plain text and as HTML, and the button that sweeps it."""
    name = plain(f"{label} {symbol}".strip())
    written = tag("span", rich(label), "\xa0", symbol and tag("var", rich(symbol)))
    play = tag("button.play", type="button", data_play=True, aria_label=f"Sweep {name}")
    return name, written, play


def _round_values(parameter: Bounded[Any], number: float) -> Markup | None:
    """Buttons for the values that US crews use, if there are any."""
    choices = [
        setter(label, {parameter.key: at}, pressed=math.isclose(number, at, rel_tol=1e-6))
        for label, at in parameter.us_values.items()
    ]
    return tag("div.round", choices) if choices else None


def _slider(
    parameter: Bounded[Any], value: Any, units: str, wiring: Mapping[str, object]
) -> Markup:
    unit, factor = conversion(parameter.unit, units)
    worded = isinstance(parameter, NumberOr) and value == parameter.word
    number = (parameter.resting if isinstance(parameter, NumberOr) and worded else value) * factor
    digits = 12 if isinstance(parameter, Integer) or abs(number) >= 1e4 else 5
    text = f"{number:.{digits}g}"
    name, label, play = _naming(parameter.label, parameter.symbol)
    low, high, step = (f"{end:.10g}" for end in _track(parameter, factor))
    typed = tag(
        "input.number",
        type="text",
        role="spinbutton",
        # A phone's keypad for decimals has no minus sign.
        inputmode="decimal" if parameter.limits[0] >= 0 else None,
        autocomplete="off",
        value="" if worded else text,
        placeholder=value if worded else None,
        data_value="" if worded else text,
        data_step=step,
        aria_valuenow=text,
        aria_label=f"{name}, typed",
        **wiring,
    )
    head = tag("div.row", label, typed, tag("i", unit))
    if parameter.span is None and parameter.limits[1] - parameter.limits[0] > _WIDEST_TRACK:
        return head
    slider = tag(
        "input",
        type="range",
        role="slider",
        min=low,
        max=high,
        step=step,
        value=text,
        data_value=text,
        aria_valuenow=text,
        aria_label=name,
        aria_description=parameter.help,
        aria_valuetext=value if worded else f"{text} {unit}".strip(),
        **wiring,
    )
    track = tag("div.track.resting" if worded else "div.track", slider, play)
    if not (isinstance(parameter, NumberOr) and parameter.word_label):
        is_us_setting = units == "us" and not wiring["data_act"]
        return join(head, track, is_us_setting and _round_values(parameter, number))
    either = {**wiring, "data_on": parameter.word, "data_off": text}
    return join(head, track, _tick(parameter.word_label, worded, either))


@lru_cache(maxsize=128)
def tabs(parameter: Choice, value: str) -> Markup:
    """A choice among a few, as buttons side by side."""
    buttons = (
        setter(label, {parameter.key: name}, pressed=name == value)
        for name, label in parameter.choices.items()
    )
    return _frame(parameter, tag("div.tabs", buttons, role="group", aria_label=parameter.label))


def _button(label: str, css: str, help: str, pressed: bool | None, **attributes: object) -> Markup:
    return tag(
        f"button.{css}" if css else "button",
        rich(label),
        type="button",
        title=plain(help) or None,
        aria_pressed=None if pressed is None else str(pressed).lower(),
        **attributes,
    ).known_as(PagePart("button", plain(label)))


def button(
    label: str,
    action: str,
    *arguments: str | float,
    help: str = "",
    css: str = "",
    pressed: bool | None = None,
    disabled: bool = False,
) -> Markup:
    """A button that calls the page's ``on_<action>(*arguments)``. `css` may be ``primary``."""
    wiring = {"data_act": action, "data_with": json.dumps(arguments) if arguments else None}
    return _button(label, css, help, pressed, disabled=disabled, **wiring)


def setter(
    label: str,
    changes: Mapping[str, object],
    *,
    help: str = "",
    css: str = "",
    pressed: bool | None = None,
) -> Markup:
    """A button that changes settings. Numbers are in the units shown."""
    return _button(label, css, help, pressed, data_set=json.dumps(changes))


def buttons(*children: object) -> Markup:
    """A row of buttons."""
    return tag("div.buttons", children)


def upload(label: str, action: str, limit: int, accept: str = "") -> Markup:
    """A file picker that calls the page's ``on_<action>(name, data)``.

    The browser refuses a file of more than `limit` bytes without sending it.
    """
    field = tag(
        "input.unseen", type="file", accept=accept or None, data_upload=action, data_limit=limit
    )
    return tag("label.button.upload", field, label)


def ticker(action: str, seconds: float) -> Markup:
    """While this is on the page, the browser calls ``on_<action>()`` again after each redraw."""
    clock = tag("span", hidden=True, data_tick=action, data_every=round(1000 * seconds))
    return clock.known_as(PagePart("ticker", action))


def folded(title: str, *children: object, occasion: str = "") -> Markup:
    """Further controls behind a heading, which closes again when the `occasion` changes."""
    name = f"{title} {occasion}".strip()
    return tag("details.folded", tag("summary", title), tag("div", children), data_id=name)


def more(*children: object) -> Markup:
    """A page's one fold of further controls. The browser remembers whether it is open.

    While it is, `Page.detailed` is true.
    """
    return tag("details.folded.more", tag("summary", "More"), tag("div", children), data_id="More")


def heading(text: str) -> Markup:
    """A small heading between groups of controls."""
    return tag("h2.group", rich(text))
