import pytest

from cwdcore.papers.stahl2002 import SLOPES, TABLES, entry


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_every_entry_is_reproduced_to_its_printed_digits(table):
    values = [v for group in table.rows for slope in SLOPES for v in entry(table, group, slope)]
    assert len(values) == len(SLOPES) * len(table.rows) * len(table.columns)
    for value in values:
        assert value.median == pytest.approx(value.printed, abs=0.005)
        assert not value.outside


def test_a_wrong_figure_does_not_agree():
    values = entry(TABLES[0], "Transect", slope=45)
    assert [value.printed for value in values] == [0.83, 0.71, 1.00]
    assert values[0]._replace(text="0.84").outside
