"""The same cells give the same logs in every kind of workbook."""

import math
from datetime import date

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.errors import InputError
from cwdcore.files.reading import read_logs, read_tally
from cwdcore.files.tables.book import kind_of_format
from tests.cwdcore.files import made_files as made
from tests.cwdcore.files.made_files import Inches, PerCent

HEADER = ["id", "Länge (m)", "diameter"]
ROWS = [["a", 4.5, 30], ["b", 2.125, 20]]
VOLUME = math.pi / 4 * (4.5 * 0.3**2 + 2.125 * 0.2**2)
books = pytest.mark.parametrize("book", made.BOOKS, ids=lambda book: book.__name__)


@books
def test_a_table_among_titles_gaps_and_other_sheets(book):
    rows = [["Survey of the north stand"], [], [None, *HEADER], *([None, *row] for row in ROWS)]
    sheets = {"old": [HEADER, ["z", 1, 10]], "notes": [["Crew", "B"]], "logs": rows}
    data = book(sheets, hidden=["old"])
    logs = read_logs(data)
    assert logs.total("volume") == pytest.approx(VOLUME)
    assert list(logs.id) == ["a", "b"]
    assert any(note.startswith("Rows 4") for note in logs.notes)
    assert list(read_logs(data, sheet="old").id) == ["z"]


@books
@pytest.mark.parametrize(("cell", "said"), [("#DIV/0!", "#DIV/0!"), (date(2020, 5, 4), "a date")])
def test_errors_and_dates_are_no_sizes(book, cell, said):
    with pytest.raises(InputError, match=f"Row 4, .*{said}"):
        read_logs(book({"logs": [HEADER, *ROWS, ["c", cell, 25]]}))


@books
@pytest.mark.parametrize("header", ["carbon %", "carbon_fraction"])
def test_a_cell_formatted_as_per_cent_is_what_it_shows(book, header):
    rows = [[*HEADER, header], [*ROWS[0], PerCent(0.47)], [*ROWS[1], PerCent(0.47125)]]
    assert read_logs(book({"logs": rows})).carbon_fraction == pytest.approx([0.47, 0.47125])


@books
def test_slopes_and_corrections_formatted_as_per_cent(book):
    rows = [["point", "diameter", "slope %", "correction"]]
    rows += [[point, 20, PerCent(0.75), PerCent(1.1)] for point in "AB"]
    method = cwd.method("lis2", transect=10)
    tally = read_tally(book({"lines": rows}), method, columns={"slope": "slope %"})
    assert tally.pieces["correction"] == pytest.approx([1.25 * 1.1] * 2)


@books
def test_a_unit_in_the_number_format_is_the_cells_own(book):
    rows = [["length", "diameter"], [4, Inches(10.125)], [5, Inches(8)], [6, Inches(1)]]
    logs = read_logs(book({"logs": rows}), where=["diameter>2"])
    assert logs.butt_diameter == pytest.approx([10.125 * 0.0254, 8 * 0.0254])


@pytest.mark.parametrize(
    ("code", "kind"),
    [
        (r"0.0\"", "in"),
        ("0\\'", "ft"),
        ('#,##0.00" mm"_);(#,##0.00" mm")', "mm"),
        ('General" ft"', "ft"),
        ('[Blue]0.0" cm"', "cm"),
        ("0°", "degrees"),
        ('0" kg/m³"', "kg/m³"),
        ('0.0,,"M"', "number"),
        ('0" m²"', "number"),
        ('"in "0', "number"),
        ("0.00E+00", "number"),
    ],
)
def test_the_unit_of_a_format(code, kind):
    assert kind_of_format(code) == kind


def test_a_workbook_at_the_root_of_its_archive():
    parts = made.unzipped(made.xlsx({"logs": [HEADER, *ROWS]}))
    moved = made.zipped({name.removeprefix("xl/"): part for name, part in parts.items()})
    assert read_logs(moved).total("volume") == pytest.approx(VOLUME)


def test_formulas_without_results_are_neither_zero_nor_empty():
    sheets = {"logs": [HEADER, *ROWS, ["c", "=1+1", 25]]}
    with pytest.raises(InputError, match=r"Row 4, .*formula"):
        read_logs(made.xlsx(sheets))
    parts = made.unzipped(made.xlsx(sheets))
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"</f><v>0<", b"</f><v>2<")
    assert read_logs(made.zipped(parts)).length[2] == 2
    parts = made.unzipped(made.ods({"logs": [HEADER, ["c", None, 25]]}))
    formula = b'<table:table-cell table:formula="of:=1+1"/>'
    parts["content.xml"] = parts["content.xml"].replace(b"<table:table-cell/>", formula)
    with pytest.raises(InputError, match=r"Row 2, .*formula"):
        read_logs(made.zipped(parts))


def test_a_computed_zero_is_zero():
    parts = made.unzipped(made.xlsx({"logs": [["length", "butt", "top"], [3, 20, "=1-1"]]}))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    assert read_logs(made.zipped(parts)).top_diameter[0] == 0


def test_cells_without_addresses_and_text_in_runs():
    strings = "<si><r><t>len</t></r><r><t>gth</t></r><rPh><t>x</t></rPh></si>"
    rows = (
        '<row><c t="s"><v>0</v></c><c/><c t="inlineStr"><is><t>diameter</t></is></c></row>'
        '<row r="7"><c><v>4</v></c><c r="C7"><v>2.5E1</v></c><c r="XFD7" s="0"/></row>'
    )
    logs = read_logs(made.raw_xlsx(rows, strings))
    assert (logs.length[0], logs.butt_diameter[0]) == (4, 0.25)


def test_repeated_cells_and_rows_of_an_ods():
    def row(cells, times=1):
        filler = '<t:table-cell t:number-columns-repeated="16000"/>'
        return f'<t:table-row t:number-rows-repeated="{times}">{cells}{filler}</t:table-row>'

    header = "".join(f'<t:table-cell o:string-value="{h}"/>' for h in ("length", "diameter"))
    twelve = '<t:table-cell t:number-columns-repeated="2" o:value-type="float" o:value="12"/>'
    logs = read_logs(made.raw_ods(row(header) + row(twelve, 3) + row("", 1_048_000)))
    assert logs.total("volume") == pytest.approx(3 * 12 * math.pi * 0.06**2)


@pytest.mark.parametrize("seed", range(3))
def test_packed_rows_keep_their_cells_across_blocks_and_filters(seed):
    rng = np.random.default_rng(seed)
    lengths, kinds = rng.integers(1, 9, 1700), rng.choice(["oak", "ash", ""], 1700)
    lines = [f"{i},{kind},{n},20" for i, (kind, n) in enumerate(zip(kinds, lengths, strict=True))]
    text = "id,species,length,diameter\n" + "".join(
        line + "\n" * rng.integers(1, 3) for line in lines
    )
    logs = read_logs(text.encode(), where={"species": "oak"})
    assert list(logs.id) == [str(i) for i in np.flatnonzero(kinds == "oak")]
    assert logs.length.tolist() == lengths[kinds == "oak"].tolist()


@pytest.mark.parametrize("make", [*made.BOOKS, *made.MAPS], ids=lambda make: make.__name__)
def test_damaged_files_are_read_or_refused(make):
    from shapely import Point

    features = [(row[1:], Point(500_000 + i, 6e6)) for i, row in enumerate(ROWS)]
    is_book = make in made.BOOKS
    data = make({"logs": [HEADER, *ROWS]}) if is_book else make(["len", "diam"], features, 32633)
    rng, refused = np.random.default_rng(1), 0
    for _ in range(25):
        broken = np.frombuffer(data, np.uint8).copy()
        broken[rng.integers(16, len(data), 8)] = rng.integers(0, 256, 8)
        try:
            read_logs(broken[: rng.choice([len(data), len(data) // 2])].tobytes())
        except InputError:
            refused += 1
    assert refused > 5
