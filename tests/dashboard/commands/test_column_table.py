"""The table of columns and the warnings, as a terminal shows them."""

import pytest

from cwdcore.errors import GRAVE, SLIGHT, Caution
from dashboard.commands.output import print_warnings
from tests.dashboard.commands.running import printed, run


@pytest.fixture
def wide(tmp_path):
    """Two logs, with 150 columns that say nothing of them."""
    names = [f"z{a}{b}q" for a in "abcdefghij" for b in "abcdefghijklmno"]
    rows = [[*names, "length_m", "diameter"], [*"x" * 150, "4", "30"], [*"x" * 150, "5", "20"]]
    (path := tmp_path / "wide.csv").write_text("\n".join(map(",".join, rows)))
    return path


def test_a_wide_table_is_folded_and_json_has_it_whole(wide):
    words = "logs", wide, "--column", "unused=zaaq", "--column", "unused=zabq"
    table = printed(*words)[1].split("\n\n")[0].splitlines()
    assert [line.split()[0] for line in table[:3]] == ["column", "length_m", "diameter"]
    assert table[3] == "Not used: 'zaaq', 'zabq'"
    assert table[4].endswith("and 142 more")
    columns = run(*words)["columns"]
    assert len(columns) == 152
    assert columns[1].items() >= {"header": "zabq", "role": "unused", "said_by": "user"}.items()
    assert columns[-1].items() >= {"unit": "cm", "unit_is_assumed": True}.items()


def test_notes_that_repeat_the_table_are_only_in_json(tmp_path):
    (path := tmp_path / "in.csv").write_text("L,diameter_cm\n4,30\n")
    words = "logs", path, "--column", "length=L", "--column-unit", "L=ft"
    result = run(*words)
    assert result["length"] == pytest.approx(4 * 0.3048)
    assert "'L'" in " ".join(result["notes"])
    assert "'L'" not in printed(*words)[1]


def test_three_warnings_are_printed_and_the_gravest_leads(capsys):
    notes = [Caution("a", gravity=SLIGHT), "routine", *map(Caution, "bcd")]
    print_warnings([*notes, Caution("e", gravity=GRAVE)])
    lines = ["Warning: e", "Warning: b", "Warning: c", "--json has 2 more warnings."]
    assert capsys.readouterr().out.splitlines() == lines
