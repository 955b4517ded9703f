"""What the crew sees of one stem, as a small picture: tape and limit, or stem and gauge."""

from markupsafe import Markup

from cwdcore.survey.sighting import Sight
from dashboard.ui.markup import tag
from dashboard.views.canvas import Canvas

_GAUGE = 30
"""The gauge's width, in per cent of the picture's."""
_BARS = {"limit": "limit here"}
"""The limit at one place on a stem is often less than the distance limit on its slider."""
_WHY = {
    ("tape", True): "near enough",
    ("tape", False): "too far",
    ("line", True): "the line crosses it",
    ("line", False): "the line misses it",
    ("beyond", False): "past the end",
}


def role(sight: Sight) -> str:
    """The colour of a verdict."""
    return {"in": "probe", "out": "muted", "missed": "miss"}[sight.verdict]


def in_words(canvas: Canvas, sight: Sight) -> str:
    """The verdict and its reason, such as "In: tape 2.1 m, limit 3 m"."""
    reason = ", ".join(f"{name} {text}" for name, text, _ in readings(canvas, sight))
    reason = reason or _WHY.get((sight.test, sight.verdict != "out"), "")
    return sight.verdict.capitalize() + (f": {reason}" if reason else "")


def told_apart(canvas: Canvas, values: tuple[float, float], unit: str) -> list[str]:
    """Two sizes in words. A close call gets as many digits as it takes to tell them apart."""
    for digits in range(3, 8):
        first, second = (canvas.quantity(value, unit, digits) for value in values)
        if first != second:
            break
    return [first, second]


def readings(canvas: Canvas, sight: Sight) -> list[tuple[str, str, float]]:
    """The name, text and size of the two things that are compared, if any are."""
    if sight.test not in ("tape", "gauge", "angle"):
        return []
    names, unit = (("log", "gauge"), "°") if sight.test == "angle" else (("tape", "limit"), "m")
    values = sight.reading, sight.limit
    return list(zip(names, told_apart(canvas, values, unit), values, strict=True))


def crew_view(canvas: Canvas, sight: Sight) -> Markup:
    """The verdict, over two bars or over the stem as it looks through the gauge."""
    compared = readings(canvas, sight)
    longest = max((value for *_, value in compared), default=0) or 1
    picture: list[object] = [
        tag(
            "span.bar",
            _BARS.get(name, name),
            " ",
            tag("b", text),
            style=f"--share:{value / longest:.1%}",
        )
        for name, text, value in compared
    ]
    why = _WHY.get((sight.test, sight.verdict != "out"), "")
    if sight.test == "gauge":
        wide = min(_GAUGE * sight.limit / max(sight.reading, 1e-9), 100)
        picture = [tag("span.gauge", style=f"--stem-width:{wide:.1f}%;--gauge:{_GAUGE}%"), picture]
        why = "wider than the gauge" if sight.verdict != "out" else "too narrow"
    verdict = tag("strong", sight.verdict.capitalize()), why and [": ", why]
    return tag(
        "span.crew-view",
        tag("span.verdict", verdict),
        picture,
        style=f"--verdict:var(--{role(sight)})",
    )
