"""One small table, saved in the ways that people, spreadsheets and R save it."""

import io
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from cwdcore import InputError
from cwdcore.files import options
from cwdcore.files.reading import read_logs

HEADER = ["id", "x", "y", "angle", "length", "butt_diameter", "top_diameter", "taper"]
ROWS = [
    ["1", "26.124", "69.7", "73.13", "1.58", "34.8", "23.4", "8.3"],
    ["2", "78.791", "28.1", "167.2", "4.3", "18.7", "5.6", "5.5"],
    ["3", "40.5", "50", "300", "12", "41", "0", "2"],
]


def text(separator=",", header=HEADER, rows=ROWS, end="\n", cell=str):
    return "".join(separator.join(map(cell, row)) + end for row in [header, *rows] if row)


def commas(cell):
    return cell.replace(".", ",")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


NUMERIC = [[float(cell) for cell in row] for row in ROWS]
CLEAN = read_logs(text().encode())
SAME = {
    "bom": text().encode("utf-8-sig"),
    "utf-16": text("\t", end="\r\n").encode("utf-16"),
    "utf-16 without a mark": text().encode("utf-16-le"),
    "utf-32": text().encode("utf-32"),
    "old mac": text(end="\r"),
    "doubled returns": text(end="\r\r\n"),
    "semicolons and commas": text(";", cell=commas),
    "quoted commas": text(cell=lambda cell: f'"{commas(cell)}"'),
    "declared separator": "sep=;\n" + text(";"),
    "pipes": text(" | "),
    "markdown": "| " + text(" | ", rows=[["---"] * 8, *ROWS], end=" |\n| ")[:-2],
    "spaces": text(" "),
    "spaces and commas": text("  ", cell=commas),
    "right-aligned": text("", cell=lambda cell: cell.rjust(15)),
    "savetxt": "# " + text(" "),
    "padded": text(" , "),
    "trailing separators": text(end=",,,\n"),
    "indented": text(header=["", *HEADER], rows=[["", *row] for row in ROWS]),
    "titles": "Dead wood, stand 4\nSurveyed:,2021\n\n" + text(),
    "comments": "# length in m, diameter in cm\n" + text() + "# 4,1,1,1,1,1,1,1\n",
    "footer": text() + "\nMeasured in spring by the class\n",
    "aligned with prose": "Logs of stand 4\n\n" + text("   ") + "Measured in spring\n",
    "totals": text() + "Total,,,,17.88,94.5,29,\n",
    "subtotals": text(rows=[*ROWS, ["4 Total", "", "", "", "17.88", "94.5", "29", ""]]),
    "short rows": text("\t", [*HEADER, "note"], [[*ROWS[0], "soft wood"], *ROWS[1:]]),
    "another table above": "Site,Year,Lat,Lon\n4,2020,47.1,9.2\n\n" + text(),
    "bare sums": text() + ",,,,17.88,94.5,29,\n",
    "header again": text(rows=[ROWS[0], HEADER, *ROWS[1:]]),
    "upper case": text(header=[name.upper() for name in HEADER]),
    "units row": text(rows=[["", "m", "m", "°", "(m)", "cm", "cm", "-"], *ROWS]),
    "reversed": text(header=HEADER[::-1], rows=[row[::-1] for row in ROWS]),
    "R write.table": text(
        " ", [f'"{h}"' for h in HEADER[1:]], [[f'"{r[0]}"', *r[1:]] for r in ROWS]
    ),
    "R write.table with tabs": text("\t", HEADER[1:]),
    "R write.csv2": text(";", ['""', *HEADER[1:]], cell=commas),
    "whole rows quoted": '"' + text(end='"\n"')[:-1],
    "a remark of two lines": text(
        header=["note", *HEADER], rows=[['"soft,\nmossy"', *row] for row in ROWS]
    ),
    "units in cells": text(
        rows=[[*r[:4], r[4] + " m", f"{float(r[5]) * 10:g}mm", *r[6:]] for r in ROWS]
    ),
    "workbook": workbook(About=[["Spring"]], Logs=[["Stand 4"], [], HEADER, *NUMERIC]),
    "workbook with text": workbook(Logs=[HEADER, NUMERIC[0], [*map(commas, ROWS[1])], NUMERIC[2]]),
    "pasted into one column": workbook(Logs=[[line] for line in text().splitlines()]),
    "merged headers": workbook(
        Logs=[[*HEADER[:5], "Diameter (cm)", None, "taper"], [None] * 5 + ["butt", "top"], *NUMERIC]
    ),
}  # fmt: skip


def read(content, **given):
    return read_logs(content.encode() if isinstance(content, str) else content, **given)


def assert_same(logs):
    for name in CLEAN.columns:
        np.testing.assert_allclose(getattr(logs, name), getattr(CLEAN, name), rtol=1e-12)


def test_the_plain_format_needs_no_note():
    assert CLEAN.notes == ()
    assert CLEAN.butt_diameter.tolist() == pytest.approx([0.348, 0.187, 0.41])


@pytest.mark.parametrize("name", SAME)
def test_a_resaving_reads_the_same(name):
    assert_same(read(SAME[name]))


@pytest.mark.parametrize(
    ("name", "note"),
    [("titles", "Rows 1-2: skipped"), ("totals", "Row 5: skipped"), ("footer", "Row 6: skipped")],
)
def test_skipped_rows_are_noted(name, note):
    assert note in " ".join(read(SAME[name]).notes)


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "logs.xlsx"
    path.write_text(text())
    with path.open("rb") as file:
        for source in (path, str(path), file, io.StringIO(text())):
            assert read_logs(source) == CLEAN


def test_blank_cells_in_aligned_text_stay_in_their_column():
    logs = read(
        "Log id  Species     Length  Butt diam  Top diam\n"
        "1       Scots pine     4.5         30        10\n"
        "2                     12.0         25\n"
    )
    assert logs.length.tolist() == [4.5, 12]
    assert logs.top_diameter.tolist() == pytest.approx([0.1, 0.25])


@pytest.mark.parametrize(
    "content",
    [
        'length_mm,diameter\n"4,500",30.5\n',
        "length_mm;diameter\n4.500;30,5\n",
        "length_mm;diameter\n4 500;30\n",
        "length_mm;diameter\n4'500.0;30\n",
        "length;diameter\n4,500;30\n",
        "length,diameter\n4.500,30\n",
        "length,diameter\n4.5E+00,30\n",
    ],
)
def test_grouped_thousands_are_told_from_decimals(content):
    assert read(content).length.tolist() == [4.5]


def test_a_file_without_a_header_is_read_by_column_numbers():
    with pytest.raises(InputError, match="column 1"):
        read("4.5,30\n6,20\n")
    logs = read("4.5,30\n6,20\n", columns={"length": 1, "diameter": "2"})
    assert logs.length.tolist() == [4.5, 6]


def test_a_doubtful_decimal_mark_can_be_given():
    content = 'length,diameter\n"4,500",30\n'
    with pytest.raises(InputError, match=r"Row 2, column 'length': '4,500'.*decimal="):
        read(content)
    assert read(content, decimal="comma").length.tolist() == [4.5]


def test_sheets_are_chosen_by_name_or_number():
    content = workbook(North=[HEADER, NUMERIC[0]], South=[HEADER, *NUMERIC])
    with pytest.raises(InputError, match="'North', 'South'"):
        read(content)
    assert_same(read(content, sheet="south"))
    assert len(read(content, sheet=1)) == 1


def archive():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as folder:
        folder.writestr("logs.csv", text())
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (text(rows=[]), "no rows"),
        ("length,diameter\n4,5,30\n6,2,20\n", "Row 2 has 3 cells.*decimal commas"),
        ("length,diameter\n1,5,30\n2,2,20\n", "Row 2 has 3 cells"),
        ("length diameter taper\n4 30 2\n6 20\n7 20 3 4 5\n", "Row . has . cells"),
        ('length,diameter,note\n4,30,"soft\n5,20,\n6,10,hard"\n', "Row 2 opens a quote"),
        ("length_m;diameter\n3.5;30\n4,500;20\n", "Row 3.*grouped thousands"),
        ("x;y;length;diameter\n26.124;69.739;4,5;30\n", "Row 2, column 'x'.*grouped thousands"),
        ("length,diameter\n4,thirty\n", "Row 2, column 'diameter': 'thirty'"),
        ("length,diameter\n4,30\n5,inf\n", "Row 3, column 'diameter': 'inf'"),
        ("length,diameter\n4,30\n5,1e999\n", "Row 3, column 'diameter'"),
        ("length,diameter\n4,30\n#DIV/0!,20\n5,5\n", "Row 3, column 'length'"),
        ("length;diameter\n4;30\n04. Mai;20\n", "date"),
        (workbook(A=[["length", "diameter"], [4, 30], [datetime(2024, 5, 4), 30]]), "date"),
        (workbook(A=[["length", "diameter"], [4, 30], ["=A2*2", 30]]), "formula"),
        (SAME["workbook"][:900], "damaged"),
        (archive(), "zip archive"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "workbook is damaged"),
        (np.random.default_rng(0).bytes(5000), "not a text file"),
        ('{"length": [4]}', "JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_names_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_the_limits_are_stated():
    rows = "length,diameter\n" + "4,30\n" * 100_000
    assert len(read(rows)) == 100_000
    with pytest.raises(InputError, match="200,000"):
        read(rows + "4,30\n" * 101_000)
    with pytest.raises(InputError, match="50 MB"):
        read(bytes(options.MAX_BYTES + 1))


def test_damaged_files_are_read_or_refused_but_never_crash():
    rng, outcomes = np.random.default_rng(0), set()
    texts = [content.encode() for content in SAME.values() if isinstance(content, str)]
    for _ in range(300):
        data = bytearray(texts[rng.integers(len(texts))])
        for place in rng.integers(len(data), size=3):
            data[place] = rng.choice(list(b'",;\t\n .-#0e\xff'))
        try:
            outcomes.add(np.isfinite(read(bytes(data)).total("volume")))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
