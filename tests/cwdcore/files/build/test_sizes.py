"""Sizes in a wrong unit, slips among right ones, and girths."""

import math

import pytest

import cwdcore as cwd
from cwdcore.errors import Caution
from cwdcore.files.questions import Question

MILLIMETRES = [22, 51, 40, 16, 60, 43, 150, 39, 91, 301, 77, 30, 612, 45, 23]


def read(kind, sizes, **options):
    content = "\n".join(["plot,dbh", *(f"{1 + i // 5},{size}" for i, size in enumerate(sizes))])
    if kind == "tally":
        return cwd.read_tally(content.encode(), cwd.method("plot"), area=400, **options)
    return cwd.read_trees(content.encode(), **options)


@pytest.mark.parametrize("kind", ["trees", "tally"])
def test_a_column_in_millimetres_is_not_mended_by_skipping_its_large_trees(kind):
    with pytest.raises(cwd.InputError, match="whole column may be in mm") as refused:
        read(kind, MILLIMETRES)
    assert not isinstance(refused.value, Question)
    first = read(kind, MILLIMETRES, skip_bad_rows=True).notes[0]
    assert isinstance(first, Caution)
    assert "in mm" in first


@pytest.mark.parametrize("kind", ["trees", "tally"])
@pytest.mark.parametrize("slip", [452, 999])
def test_a_slip_can_be_skipped(kind, slip):
    with pytest.raises(Question) as asked:
        read(kind, [22.5, 51, 40.1, 120.3, slip, 33, 18])
    assert asked.value.answers[0].options == {"skip_bad_rows": True}


def test_heights_in_feet_are_not_mended_by_skipping_the_tallest():
    rows = [f"{height / 2},{height}" for height in range(70, 161, 10)]
    with pytest.raises(cwd.InputError, match="whole column may be in cm or ft"):
        cwd.read_trees("\n".join(["dbh_cm,height", *rows]).encode())


def test_many_skipped_rows_make_one_short_warning_and_a_full_note():
    rows = ["-1" if row % 10 == 0 else "30" for row in range(2, 600)]
    notes = cwd.read_trees("\n".join(["dbh", *rows]).encode(), skip_bad_rows=True).notes
    (warning,) = (note for note in notes if isinstance(note, Caution))
    assert len(warning) < 100
    assert any("580, 590: skipped" in note and "negative" in note for note in notes)


def test_each_girth_of_a_log_has_its_own_unit():
    content = f"length,a,b,c\n4,{400 * math.pi},{0.32 * math.pi},{20 * math.pi}".encode()
    roles = {"butt_girth": "a", "mid_girth": "b", "top_girth": "c"}
    log = cwd.read_logs(content, columns=roles, column_units={"a": "mm", "b": "m"})
    assert [*log.butt_diameter, *log.diameter(0.5), *log.top_diameter] == pytest.approx(
        [0.4, 0.32, 0.2]
    )
    lone = cwd.read_logs(content, columns={"girth": "c"}, column_units={"c": "in", "length": "ft"})
    assert lone.total("volume") == pytest.approx(math.pi * 0.254**2 * 4 * 0.3048)
