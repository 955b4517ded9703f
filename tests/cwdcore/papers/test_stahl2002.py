import pytest

from cwdcore.papers.stahl2002 import SLOPES, TABLES


@pytest.mark.parametrize("table", TABLES, ids=lambda table: f"table {table.number}")
def test_every_entry_is_reproduced_to_its_printed_digits(table):
    assert len(table.entries) == len(SLOPES) * len(table.columns)
    for entry in table.entries:
        assert entry.figures == pytest.approx(entry.printed, abs=0.005)
        assert entry.agrees


def test_a_wrong_figure_does_not_agree():
    entry = TABLES[0].entry(slope=45, column=1)
    assert entry.printed == (0.83, 0.71, 1.00)
    assert not entry._replace(printed=(0.84, 0.71, 1.00)).agrees
