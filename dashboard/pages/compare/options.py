"""The Compare page's own settings."""

from typing import Any

from cwdcore.errors import InputError, quoted, unknown
from cwdcore.inference.comparison import POINTS
from cwdcore.inference.coverage import LEVEL, SIZE
from cwdcore.inference.effort import MEASURE
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, method_class
from cwdcore.parameters import Bounded, Choice, Declared, Parameter, Switch, declared_on
from cwdcore.survey.scenario import all_parameters
from dashboard.ui.scales import STATISTICS

_MOST_ENTRIES = 24

Rival = str | Method[Any]
"""A method's name, which follows the first method's parameters, or a method with its own."""


def read_rivals(text: str, units: str = "metric") -> list[Rival]:
    """The methods of a list such as ``pds,sausage:radius=4``, whose numbers are in `units`."""
    entries = [entry for entry in text.split(",") if entry.strip()]
    if len(entries) > _MOST_ENTRIES:
        raise InputError(f"versus takes at most {_MOST_ENTRIES} methods, not {len(entries):,}.")
    rivals: list[Rival] = []
    for entry in entries:
        name, *pairs = entry.split(":")
        cls = method_class(name)
        if any("=" not in pair for pair in pairs):
            raise InputError(f"versus takes entries like sausage:radius=4, not {quoted(entry)}.")
        settings = dict(pair.split("=", 1) for pair in pairs)
        keys = [p.key for p in declared_on(cls).values()]
        for key in settings.keys() - set(keys):
            raise unknown(f"{cls.name} parameter", key, keys)
        rivals.append(cls.from_settings(settings, units) if settings else cls.name)
    return rivals


def write_rivals(rivals: list[Rival], units: str = "metric") -> str:
    """The inverse of `read_rivals`."""

    def entry(method: Method[Any]) -> str:
        values = method.settings()
        given = (
            p for p in method.parameters() if p.key == method.effort or values[p.key] != p.default
        )
        pairs = ((p.key, p.express(values[p.key], units)) for p in given)
        texts = (f"{k}={v:.12g}" if isinstance(v, float) else f"{k}={v}" for k, v in pairs)
        return ":".join([method.name, *texts])

    return ",".join(rival if isinstance(rival, str) else entry(rival) for rival in rivals)


class Rivals(Parameter[str]):
    """A list of methods, as `read_rivals` takes it."""

    def parse(self, value: object, units: str = "metric") -> str:
        return write_rivals(read_rivals(str(value), units))

    def express(self, value: str, units: str = "metric") -> str:
        return write_rivals(read_rivals(value), units)


# A name may be a number to one method and a choice to another, as ``direction`` is.
_DECLARED = (
    *all_parameters().values(),
    *(p for m in METHODS.values() for p in declared_on(m).values()),
)
_NUMERIC = {"auto": "", **{p.key: p.label for p in _DECLARED if isinstance(p, Bounded)}}


class Options(Declared):
    """What is compared, and what is varied. ``auto`` leaves a choice to the method."""

    topic = Choice(
        "Topic",
        "surfaces",
        "The question that the page answers.",
        choices={
            "surfaces": "Surfaces",
            "distributions": "Distributions",
            "table": "Table",
            "sweep": "Sweep",
            "heat_map": "Heat map",
            "split": "Density spike",
            "missed": "Missed",
            "errors": "Crews' errors",
        },
    )
    versus = Rivals(
        "Compare with",
        "pds,sausage,lis2,plot,hls,chs",
        "The other methods. Those for the other kind of stem wait their turn.",
    )
    effort = MEASURE.but(
        default="none",
        choices={"none": "Off", "covered": "Same area", "tally": "Same count", "time": "Same time"},
        help="Resize the others' zones to match the first one's area, count of stems or minutes.",
    )
    vary = Choice("Vary", "auto", "The setting along the horizontal axis.", choices=_NUMERIC)
    against = Choice("Against", "auto", "The setting along the vertical axis.", choices=_NUMERIC)
    statistic = Choice("Colour by", "sd", "What the heat map's colours show.", choices=STATISTICS)
    n = SIZE.but(
        default=POINTS, span=(5, 500), step=5, help="More points shrink chance, but not bias."
    )
    level = LEVEL
    zero_truncated = Switch(
        "Zeros left out", True, "Show the curves with zeros left out, and not those of all points."
    )
    on_spike = Switch(
        "Open on a spike", True, "Show the tallest spike while the distance limit is the usual one."
    )
