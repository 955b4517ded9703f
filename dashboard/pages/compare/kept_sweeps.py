"""Sweeps for the topics that vary a setting, which are kept for all visitors."""

from typing import Any

from cwdcore.cache import ByteCache
from cwdcore.inference.sweeps import Sweep, sweep, sweepable, usual_values
from cwdcore.parameters import Bounded
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress


def _bytes(sweep: Sweep) -> int:
    return 10 * sweep.sd.nbytes + 2 * sweep.scenario.stems.nbytes + 10_000


SWEEPS: ByteCache[Sweep] = ByteCache(16 << 20, _bytes)


def apart_from(scenario: Scenario, *keys: str) -> tuple[object, ...]:
    """A key for work that the present values of some settings have no part in."""
    return scenario.own, *(item for item in scenario.settings().items() if item[0] not in keys)


def sizes_of(scenario: Scenario) -> dict[str, Bounded[Any]]:
    """The method's numeric parameters, with the one that sets its zones' size first."""
    own = scenario.method.settings()
    return {key: parameter for key, parameter in sweepable(scenario).items() if key in own}


def values_for(scenario: Scenario, key: str, count: int, units: str) -> tuple[float, ...]:
    """Values to sweep a setting over."""
    return tuple(usual_values(scenario, key, count, units).tolist())


def kept_sweep(
    scenario: Scenario, key: str, values: tuple[float, ...], progress: Progress | None
) -> Sweep:
    """A sweep, which all visitors share."""
    cached = apart_from(scenario, key), key, values
    return SWEEPS.get(cached, lambda: sweep(scenario, key, values, progress=progress))
