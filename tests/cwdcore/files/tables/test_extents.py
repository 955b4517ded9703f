"""Tables one below the other, and the rows and the separator that a user gives."""

import math

import pytest

import cwdcore as cwd
from cwdcore.files.questions import Question
from tests.cwdcore.files import made_files as made

LINES = [["line", "length", "slope", "crew"], ["L1", 20, 5, "A"], ["L2", 20, 8, "B"]]
LOGS = [["line", "diameter"], ["L1", 30], ["L1", 20], ["L2", 10], ["L3"]]
WEATHER = [["Tag", "Wind", "Regen"], [1, 12, 3], [2, 14, 0]]
METHOD = cwd.method("lis2", transect=20)
MEAN = math.pi**2 * (30**2 + 20**2 + 10**2) / (8 * 20) / 3


def text(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows).encode()


def workbook(rows):
    return made.xlsx({"notes": [["Spring"]], "form": rows})


def mean(data, **options):
    return cwd.estimate_tally(cwd.read_tally(data, METHOD, **options)).estimates["volume"].mean


savings = pytest.mark.parametrize("save", [text, workbook])


@savings
@pytest.mark.parametrize("between", [[], [[]], [["Table 2"]], [[], ["[next]"], []]])
@pytest.mark.parametrize("tables", [(LINES, LOGS), (LOGS, LINES), (WEATHER, LOGS, WEATHER)])
def test_the_table_that_suits_is_read_to_its_end(save, between, tables):
    rows = [row for table in tables for row in (*between, *table)]
    first = rows.index(LOGS[0]) + 1
    assert mean(save(rows)) == pytest.approx(MEAN)
    assert f"Read rows {first}-{first + 4}," in " ".join(cwd.read_tally(save(rows), METHOD).notes)


@savings
@pytest.mark.parametrize("again", [LOGS[0], ["LINE", "Diameter"], ["Done by crew B"]])
def test_a_repeated_header_or_a_remark_does_not_end_the_table(save, again):
    assert mean(save([*LOGS[:3], [], again, *LOGS[3:]])) == pytest.approx(MEAN)


@savings
def test_a_table_may_start_with_an_empty_point(save):
    logs = [LOGS[0], LOGS[4], *LOGS[1:3], [], LOGS[0], LOGS[3]]
    assert mean(save(logs)) == mean(save([*LINES, *logs])) == pytest.approx(MEAN)


def test_given_rows_that_stop_short_are_warned_of():
    data = text([["dbh"], [30], [20], [10]])
    assert "goes on below row 3" in " ".join(cwd.read_trees(data, table_rows="1-3").notes)


@savings
def test_a_bad_row_does_not_end_the_table(save):
    with pytest.raises(cwd.InputError, match=r"Row 5.*'x'"):
        mean(save([*LOGS[:3], [], ["L2", "x"], *LOGS[3:]]))


@savings
def test_several_that_suit_are_asked_about(save):
    data = save([["diameter (cm)", "plot"], [9, "a"], [8, "b"], [], *LOGS])
    with pytest.raises(Question) as asked:
        mean(data)
    assert [answer.options["table_rows"] for answer in asked.value.answers] == ["1-3", "5-9"]
    assert mean(data, table_rows="5-9") == mean(data, table_rows="5-") == pytest.approx(MEAN)


@pytest.mark.parametrize("save", [text, workbook, lambda rows: text(rows, "   ")])
def test_given_rows_keep_their_numbers_and_their_units(save):
    rows = [["dbh", "height"], [1, 1], ["dbh", "height"], ["in", "ft"], [10, 50], [-4, 50]]
    assert cwd.read_trees(save(rows), table_rows="3-5").dbh == pytest.approx([0.254])
    with pytest.raises(cwd.InputError, match="Row 6"):
        cwd.read_trees(save(rows), table_rows="3-")


def test_the_separator_is_found_in_the_given_rows():
    assert mean(text(LINES * 60) + b"\n" + text(LOGS, ";"), table_rows="181-") == pytest.approx(
        MEAN
    )


@pytest.mark.parametrize(
    ("sign", "name"), [("\t", "tab"), ("\t", "\\t"), ("  ", "Spaces"), (":", "colon"), ("~", "~")]
)
def test_a_given_separator(sign, name):
    logs = cwd.read_logs(text([["length", "diameter"], ["4,5", 30]], sign), separator=name)
    assert logs.length.tolist() == [4.5]


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *(("separator", value) for value in ("", "tabby", "x", '"', "\n", 5, ";;")),
        *(("table_rows", value) for value in ("", "0-4", "4-2", "-4", "a-b", "90-", (1, 4))),
    ],
)
def test_nonsense_is_refused(option, value):
    with pytest.raises(cwd.InputError, match=r"separator|rows"):
        mean(text(LOGS), **{option: value})
