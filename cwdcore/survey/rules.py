"""The crew's rules, and checks that they suit the method, the stems and the tract."""

from typing import Any

from cwdcore.cache import cached_property
from cwdcore.errors import InputError, expect
from cwdcore.methods.base import Method
from cwdcore.parameters import Choice, Declared, NumberOr, declared_on
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.base import Stems
from cwdcore.survey import slope
from cwdcore.survey.crew_errors import Errors
from cwdcore.survey.edges import EDGE
from cwdcore.survey.tract import Tract


class Rules(Declared):
    """What is estimated, how the crew deals with edges and slope, and what it gets wrong."""

    attribute = Choice(
        "Estimate",
        "volume",
        "The total that the survey sets out to estimate.",
        choices={name: attribute.label for name, attribute in ATTRIBUTES.items()},
    )
    edge = EDGE
    procedure = slope.PROCEDURE
    correction = slope.CORRECTION
    visibility = NumberOr(
        "Visibility",
        "clear",
        "A stem at distance D is seen with probability exp(−D²/2σ²).",
        symbol="σ",
        unit="m",
        limits=(0.01, 1e6),
        span=(1, 30),
        step=0.5,
        word="clear",
        word_label="Nothing is missed",
        resting=10.0,
    )
    diameter_error = Errors.diameter_error
    distance_error = Errors.distance_error
    tape_to_bark = Errors.tape_to_bark
    sunken_reading = Errors.sunken_reading
    forget_cosine = Errors.forget_cosine
    forget_branches = Errors.forget_branches

    @cached_property
    def errors(self) -> Errors:
        """The errors of measurement alone."""
        return Errors(**{name: getattr(self, name) for name in declared_on(Errors)})


def check_fit(stems: Stems, tract: Tract, method: Method[Any], rules: Rules) -> None:
    """Refuse parts that do not go together."""
    expect(stems, Stems, "Logs or Trees")
    expect(tract, Tract, "a Tract")
    expect(method, Method, "method(name)")
    check_kind(method, stems.kind, "these are")
    check_attribute(method, rules.attribute)
    if rules.edge == "mirage" and not tract.rectangular:
        raise InputError(
            "Mirage is exact on rectangles alone: near other corners it counts a stem from 0.63 to "
            "2.35 times. With this boundary, use the edge rule weights or buffer."
        )
    if refusal := method.refusal(stems):
        raise InputError(refusal)


def check_kind(method: Method[Any] | type[Method[Any]], kind: str, subject: str) -> None:
    """Refuse a method for another `kind` of stem. The `subject` is such as "these are"."""
    if method.kind != kind:
        raise InputError(f"“{method.title}” samples {method.kind}, but {subject} {kind}.")


def check_attribute(method: Method[Any], attribute: str) -> None:
    """Refuse an attribute that `method` cannot estimate."""
    if attribute not in method.attributes:
        raise InputError(
            f"“{method.title}” cannot estimate the attribute {attribute}. "
            f"Choose from: {', '.join(method.attributes)}."
        )
