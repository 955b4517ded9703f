"""A merged cell holds for every row that it spans, but is never added up twice."""

import pytest

import cwdcore as cwd
from tests.cwdcore.files import made_files as made
from tests.cwdcore.files.made_files import Merged

pytestmark = pytest.mark.parametrize("book", made.BOOKS, ids=lambda book: book.__name__)


def test_names_and_classes_hold_under_a_header_of_two_rows(book):
    rows = [
        [Merged("wood", 2), Merged("rot", 2), Merged("L (m)", 2), Merged("diameter (in)", 1, 2)],
        [None, None, None, "butt", "top"],
        [Merged("oak", 3), 1, 4, 10, 5],
        [None, Merged(2, 3), 5, 20, 5],
        [None, None, 6, 30, 5],
        [None, None, 7, 40, 5],
    ]
    logs = cwd.read_logs(book({"logs": rows}), where=["wood=oak", "rot=2"])
    assert logs.length.tolist() == [5, 6]
    assert logs.butt_diameter == pytest.approx([0.508, 0.762])


def test_a_piece_on_two_rows_is_one_piece(book):
    rows = [
        ["length", "diameter", "fungi"],
        [Merged(4, 2), Merged(30, 2), "Fomes"],
        [None, None, "Trametes"],
        [Merged(5, 2), Merged(20, 2)],
        [],
    ]
    assert cwd.read_logs(book({"logs": rows})).length.tolist() == [4, 5]


@pytest.mark.parametrize(
    ("header", "columns"), [("volume m3/ha", {}), ("Menge m3/ha", {"volume": 3})]
)
def test_a_total_counts_once(book, header, columns):
    rows = [["plot", "slope", header], [1, 5, Merged(40, 2)], [1, 5], [2, 8, 60]]
    tally = cwd.read_tally(book({"plots": rows}), cwd.method("lis2"), columns=columns)
    assert cwd.estimate_tally(tally).estimates["volume"].mean == pytest.approx(50)
    assert "counts once" in " ".join(tally.notes)


def test_a_long_text_cannot_unfold_past_the_limits(book):
    rows = [["note", "dbh"], [Merged("x" * 30_000, 3000), 30], *[[None, 30]] * 2999]
    with pytest.raises(cwd.InputError, match="bytes of text"):
        cwd.read_trees(book({"trees": rows}))
