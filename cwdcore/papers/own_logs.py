"""Your own logs in the place of a paper's: their scene, and settings that suit them."""

from cwdcore.errors import GRAVE, Caution, InputError, check_limit, expect, remedy
from cwdcore.stems.logs import Logs
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract
from cwdcore.units import percent, quantity

MOST_LOGS = 5_000
MOST_CELLS = 2_000_000
MOST_PAIRS = 10_000_000
"""The papers take over 200 surfaces, so each has to be far smaller than a single one may be."""
WIDEST_LIMIT = 10
"""The longest distance limit in any paper, in metres."""
NEAR = 0.1
"""A paper's own setting is kept if it is within this share of the one that suits the logs."""


def scene(logs: Logs, tract: Tract | None, seed: int) -> Scenario:
    """The logs on `tract`, or on one that is fitted to them. Too much work is refused at once.

    A buffer would give each method another area to sample, and their SDs could not be compared.
    So zones are folded back at the edge or, where that is not exact, weighted.
    """
    expect(logs, Logs, "Logs, which are what these papers sample")
    tract = Tract.around(logs) if tract is None else tract
    expect(tract, Tract, "a Tract")
    if tract.slope:
        raise InputError("The papers' ground is flat: give a tract with no slope.")
    edge = "mirage" if tract.rectangular else "weights"
    population = Scenario.of(logs, **tract.settings(), edge=edge, seed=seed)
    if not len(population.stems):
        raise InputError("None of the logs lies on this tract.")
    check_limit(len(population.stems), "logs", MOST_LOGS, "Take a part of the stand.")
    coarser = "Use a larger cell, or a part of the stand."
    check_limit(tract.grid.size, "cells", MOST_CELLS, coarser)
    widest = population.change(method="dls", limit=WIDEST_LIMIT).design()
    check_limit(round(widest.pairs), "log-cell pairs", MOST_PAIRS, coarser)
    return population


def suited(printed: float, fitted: float) -> float:
    """A paper's setting if that is near the `fitted` one, or else the fitted one to two digits.

    >>> suited(50, 53.1), suited(50, 8.376)
    (50, 8.4)
    """
    return printed if abs(printed / fitted - 1) <= NEAR else float(f"{fitted:.2g}")


def covering(design: Scenario) -> Surface:
    """The design's surface. One that covers no cell has no statistics, and is refused."""
    surface = design.surface()
    if not surface.covered:
        raise InputError(
            f"With cells of {quantity(design.tract.cell, 'm')}, no sample point tallies a log by "
            f"{design.method.name.upper()}. Use a smaller cell" + remedy(cell=...) + "."
        )
    return surface


def remarks(population: Scenario) -> list[str]:
    """What the reader assumed, and what to know about the logs on this tract."""
    surface = population.change(method="dls").surface()
    notes = [*population.stems.notes, *surface.design.notes()]
    if population.stems.scattered:
        scattered = (
            "The logs have no positions, so SDs and coverage are those of logs that lie at random "
            "on this tract. It should be the size of the ground that they came from"
        )
        notes.append(Caution(scattered, remedy(tract_width=..., tract_height=...), "."))
    if surface.needs_finer_cells:
        coarse = (
            "The cells are too coarse for these logs: they put a mean estimate off by "
            f"{percent(abs(surface.grid_error), 0)}, through no fault of the method. "
            "Use a smaller cell"
        )
        notes.append(Caution(coarse, remedy(cell=...), ".", gravity=GRAVE))
    return notes
