"""What the two Gove papers report about every surface, and about every population."""

from dataclasses import replace

from cwdcore.papers.lookalikes import LookAlikes
from cwdcore.papers.printed import LABELS, Key, Measured, Printed
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface

COLUMNS = ("Estimate", "Bias (%)", "SD", "Maximum", "Cells covered")
BIAS_NOTE = "Every method here is unbiased: what the paper calls bias is the grid's error."
UNSETTLED = "unsettled"
"""After the key of an SD, it names a value that is 1 if finer cells may well change that SD."""
OWN_NOTE = (
    "Bias is the gap between the estimate and the true total. As in the paper, it includes the "
    "grid's error."
)
RATES_NOTE = (
    "Each rate is from 1,000 samples of the covered cells. Its standard error is 0.7 points at "
    "95 %, and at most 1.6."
)


def sd_entry(key: Key, surface: Surface) -> Measured:
    """A surface's SD under `key`, and whether it is `UNSETTLED`."""
    return {key: surface.sd, (*key, UNSETTLED): float(not surface.sd_settled)}


def statistics(table: Printed, row: str, surface: Surface) -> Measured:
    """One row of a table that has `COLUMNS`."""
    bias = 100 * (surface.mean / surface.truth - 1)
    values = surface.mean, bias, surface.sd, surface.max, surface.covered
    group = LABELS[surface.attribute]
    found = sd_entry((table.name, group, row, "SD"), surface)
    for column, value in zip(COLUMNS, values, strict=True):
        found[table.name, group, row, column] = value
    return found


def totals_table(population: LookAlikes) -> Printed:
    """The totals that the look-alikes were chosen to match."""
    columns = tuple(LABELS[name] for name in population.totals)
    words = " ".join(f"{total:.2f}" for total in population.totals.values())
    return Printed("Population", "The totals that were matched", columns, {"": {"Total": words}})


def own_totals_table(population: LookAlikes) -> Printed:
    """`totals_table`, worded for your own logs."""
    return replace(totals_table(population), title="The true totals of your logs")


def totals(population: LookAlikes, scenario: Scenario) -> Measured:
    """Our entries for `totals_table`, and the population's seed."""
    found: Measured = {
        ("Population", "", "Total", LABELS[name]): scenario.stems.total(name)
        for name in population.totals
    }
    return found | {("seed",): scenario.variation.seed}
