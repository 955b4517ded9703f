"""What the two Gove papers report about every surface, and about every population."""

from cwdcore.papers.lookalikes import LookAlikes
from cwdcore.papers.printed import LABELS, Measured, Printed
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface

COLUMNS = ("Estimate", "Bias (%)", "SD", "Maximum", "Cells covered")
BIAS_NOTE = "Every method here is unbiased: what the paper calls bias is the grid's error."


def statistics(table: Printed, row: str, surface: Surface) -> Measured:
    """One row of a table that has `COLUMNS`."""
    bias = 100 * (surface.mean / surface.truth - 1)
    values = surface.mean, bias, surface.sd, surface.max, surface.covered
    group = LABELS[surface.attribute]
    return {(table.name, group, row, c): value for c, value in zip(COLUMNS, values, strict=True)}


def totals_table(population: LookAlikes) -> Printed:
    """The totals that the look-alikes were chosen to match."""
    columns = tuple(LABELS[name] for name in population.totals)
    words = " ".join(f"{total:.2f}" for total in population.totals.values())
    return Printed("Population", "The totals that were matched", columns, {"": {"Total": words}})


def totals(population: LookAlikes, scenario: Scenario) -> Measured:
    """Our entries for `totals_table`, and the population's seed."""
    found: Measured = {
        ("Population", "", "Total", LABELS[name]): scenario.stems.total(name)
        for name in population.totals
    }
    return found | {("seed",): scenario.variation.seed}
