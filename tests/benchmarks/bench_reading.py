"""How long 100,000 rows take to read: python -m tests.benchmarks.bench_reading"""

import csv
import io
import time

import numpy as np
import openpyxl

import cwdcore as cwd
from cwdcore.files.reading import read_logs, read_tally
from cwdcore.tallies.estimates import estimate_tally
from tests.benchmarks import measure

ROWS = 100_000
HEADER = ["id", "x", "y", "angle", "length", "butt_diameter", "top_diameter", "taper"]


def text(rows, separator):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    return file.getvalue()


def workbook(rows):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def report(name, work, data, target):
    start = time.process_time()
    work(data)
    seconds = time.process_time() - start
    measure.report(f"{name}, {len(data) / 2**20:.1f} MB", seconds, "s", at_most=target)


def main():
    logs = cwd.Scenario.of(count=ROWS, tract_width=1000, tract_height=1000).stems
    columns = [getattr(logs, name) * (100 if "diameter" in name else 1) for name in HEADER[1:]]
    rows = [HEADER, *([i, *row] for i, row in enumerate(np.round(columns, 2).T.tolist(), 1))]
    aligned = "\n".join("".join(str(cell).rjust(15) for cell in row) for row in rows)
    tally = [["point", "diameter", "length"], *([row[0] // 5, row[5], row[4]] for row in rows[1:])]

    report("CSV", read_logs, text(rows, ",").encode(), 3)
    european = text(rows, ";").replace(".", ",").encode("utf-16")
    report("UTF-16, semicolons and decimal commas", read_logs, european, 3)
    report("Aligned text", read_logs, aligned.encode(), 3)
    report("Workbook", read_logs, workbook(rows), 10)
    method = cwd.method("odlpds")
    sheet = text(tally, ",").encode()
    report(
        "Tally, every attribute", lambda data: estimate_tally(read_tally(data, method)), sheet, 3
    )
    survey = [["date", "site", "plot", "line", "crew", "tag", "species", "decay", "diameter"]]
    for i, row in enumerate(rows[1:]):
        visit, plot, line = i // 50_001, i % 50_001 // 21, i % 50_001 // 7 % 3
        place = [f"{2015 + 5 * visit}-06-{plot % 28 + 1:02}", plot // 100, plot, line, plot % 4]
        survey.append([*place, i % 7, f"s{hash(row[4]) % 9}", hash(row[5]) % 5, row[5]])
    options = {"columns": {"point": "plot", "line": "line"}, "by": ["date", "species"], "lines": 3}
    report(
        "Survey of two visits, by species",
        lambda data: estimate_tally(read_tally(data, cwd.method("lis2"), **options)),
        text(survey, ",").encode(),
        3,
    )


if __name__ == "__main__":
    main()
