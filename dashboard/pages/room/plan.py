"""From the teacher's settings to a round."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cwdcore.errors import InputError
from cwdcore.methods.base import Method
from cwdcore.stems.synthetic import RECIPES
from cwdcore.survey.scenario import Scenario
from cwdcore.tallies.cruise import CHOOSING
from dashboard.pages.room.options import Options
from dashboard.rooms.rounds import MOST_GROUPS, Round, StudentGroup


def design_name(method: Method[Any], among: Sequence[Method[Any]], units: str) -> str:
    """A name that tells `method` from the others `among`: its title, its settings, or both."""
    alike = [other.settings() for other in among if other.name == method.name]
    apart = [p for p in method.parameters() if len({values[p.key] for values in alike}) > 1]
    own = method.settings()
    words = [f"{p.label.lower()} {p.in_words(own[p.key], units)}" for p in apart]
    if len(alike) < len(among) or not words:
        words.insert(0, method.title)
    name = ", ".join(words)
    return name[0].upper() + name[1:]


def _stand(scenario: Scenario, ground: str, last: Round | None) -> Scenario:
    if ground == "secret":
        if scenario.own is not None:
            # A new seed does not change the teacher's own stems, so use synthetic ones.
            scenario = replace(scenario, source=RECIPES[scenario.kind](count=len(scenario.own)))
        return scenario.change(seed=secrets.randbits(32))
    if ground == "same" and last:
        before = last.groups[0].scenario
        if before.kind != scenario.kind:
            raise InputError(f"The last round's stand has {before.kind}, not {scenario.kind}.")
        return replace(before, method=scenario.method, rules=scenario.rules)
    return scenario


def planned(
    scenario: Scenario,
    others: Sequence[Method[Any]],
    options: Options,
    last: Round | None,
    units: str,
) -> Round:
    """A group for each design and each way of choosing points. `others` are further designs."""
    methods = list(dict.fromkeys([*others, scenario.method]))
    if others and len(methods) == 1:
        raise InputError(
            "Both groups would have the same design. Change the method or its sliders for the "
            "second, or remove the kept one. The edge rule and other settings hold for everybody."
        )
    ways = [way for way in CHOOSING.choices if way in options.ways.split(",")]
    if not ways:
        raise InputError("Tick at least one way of choosing points.")
    if (count := len(methods) * len(ways)) > MOST_GROUPS:
        raise InputError(f"That makes {count} groups, and a round has at most {MOST_GROUPS}.")
    stand, groups = _stand(scenario, options.ground, last), []
    for method in methods:
        for way in ways:
            label = CHOOSING.choices[way]
            if len(methods) > 1:
                name = design_name(method, methods, units)
                label = f"{name}, {label.lower()}" if len(ways) > 1 else name
            groups.append(StudentGroup(label, replace(stand, method=method), way))
            groups[-1].design  # noqa: B018
    return Round(groups, options.each, options.level, options.judge, units)
