"""Time and memory of reading files: python -m tests.benchmarks.bench_reading [rows|large|hostile]

Each file is read in a process of its own. Times are process times.
"""

import csv
import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import shapely

import cwdcore as cwd
from tests.benchmarks import measure
from tests.cwdcore.files import made_files as made
from tests.cwdcore.files.hostile_files import HOSTILE

ROWS = 100_000
HEADER = ["id", "x", "y", "angle", "length", "butt_diameter", "top_diameter", "taper"]
TALLY = ("tally", "--method", "odlpds", "--k", "50", "--limit", "3")
COMMAND = """
import contextlib, io, json, re, sys, time
from cwdcore.files import reading
from cwdcore.files.tables.document import Document
from dashboard.cli import main

def peak():
    return int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1]) / 1024

held, opening = [], Document.__init__
Document.__init__ = lambda self, data: (opening(self, data), held.append(self))[0]
before, start, said = peak(), time.process_time(), io.StringIO()
with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(said):
    status = main(sys.argv[1:])
claimed = sum(document.claimed for document in held) / 2**20
print(json.dumps([status, time.process_time() - start, before, peak(), claimed, said.getvalue()]))
"""


def text(rows, separator=","):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    return file.getvalue()


def ods(rows):
    def cell(value):
        kind = "o:string-value" if isinstance(value, str) else 'o:value-type="float" o:value'
        return f'<t:table-cell {kind}="{value}"><t:p>{value}</t:p></t:table-cell>'

    return made.raw_ods(
        "".join(f"<t:table-row>{''.join(map(cell, r))}</t:table-row>" for r in rows)
    )


def report(name, data, seconds=None, words=("logs",), refused=False):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "file").write_bytes(data)
        command = [sys.executable, "-c", COMMAND, words[0], str(path), *words[1:]]
        output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    status, took, before, peak, claimed, said = json.loads(output)
    assert status == 2 * refused, said
    name = f"{name}, {len(data) / 2**20:.1f} MB"
    measure.report(name, took, "s", at_most=seconds)
    measure.report("    peak memory of the command", peak, "MB", at_most=500)
    if not refused and peak - before > 50:
        measure.report(
            "    memory taken over memory claimed", (peak - before) / claimed, "", at_most=1
        )


def logs(count):
    stems = cwd.Scenario.of(count=ROWS, tract_width=1000, tract_height=1000).stems
    columns = [getattr(stems, name) * (100 if "diameter" in name else 1) for name in HEADER[1:]]
    values = np.round(columns, 2).T.tolist() * (count // ROWS)
    return [HEADER, *([i, *row] for i, row in enumerate(values, 1))]


def tally(rows):
    return [["point", "diameter", "length"], *([row[0] // 5, row[5], row[4]] for row in rows[1:])]


def survey(rows):
    found = [["date", "site", "plot", "line", "crew", "tag", "species", "decay", "diameter"]]
    for i, row in enumerate(rows[1:]):
        visit, plot, line = i // 50_001, i % 50_001 // 21, i % 50_001 // 7 % 3
        place = [f"{2015 + 5 * visit}-06-{plot % 28 + 1:02}", plot // 100, plot, line, plot % 4]
        found.append([*place, i % 7, f"s{hash(row[4]) % 9}", hash(row[5]) % 5, row[5]])
    return found


def rows():
    table = logs(ROWS)
    report("CSV", text(table).encode(), 3)
    european = text(table, ";").replace(".", ",").encode("utf-16")
    report("UTF-16, semicolons and decimal commas", european, 3)
    aligned = "\n".join("".join(str(cell).rjust(15) for cell in row) for row in table)
    report("Aligned text", aligned.encode(), 3)
    report("Tally, every attribute", text(tally(table)).encode(), 3, TALLY)
    options = ("--column", "point=plot", "--column", "line=line", "--lines", "3", "--by", "date")
    words = ("tally", "--method", "lis2", "--transect", "20", *options, "--by", "species")
    report("Survey of two visits, by species", text(survey(table)).encode(), 3, words)
    report(".xlsx", made.xlsx({"logs": table}), 10)
    report(".xls, 65,000 rows", made.xls({"logs": table[:65_001]}), 10)
    report(".ods", ods(table), 10)
    places = shapely.points([(5e5 + row[1], 6e6 + row[2]) for row in table[1:]])
    features = [(row[3:7], place) for row, place in zip(table[1:], places, strict=True)]
    for make in made.MAPS:
        report(make.__name__, make(["angle", "length", "butt", "top"], features, 32633), 10)


def large():
    """Files of 48 MB, whose further columns hold numbers that hardly ever repeat."""
    table, rng = logs(2 * ROWS), np.random.default_rng(0)
    for name, some, words in (("Logs", table, ("logs",)), ("Tally", tally(table), TALLY)):
        lines = text(some).splitlines()
        more = ((48 << 20) - sum(map(len, lines))) // len(lines) // 9
        names = "".join(f",z{chr(97 + i)}q" for i in range(more))
        numbers = rng.uniform(100, 999, (len(lines) - 1, more))
        tails = [names, *((",%.4f" * more) % tuple(row) for row in numbers)]
        data = "\n".join(map(str.__add__, lines, tails)).encode()
        report(f"{name}, 200,000 rows", data, None, words)


def hostile():
    for name, (make, _) in HOSTILE.items():
        report(f"Refusing {name}", make(), 3, refused=True)
    lists = b"[" + b"[]," * (21 << 20) + b"[]]"
    report("Refusing a scenario of empty lists", lists, 3, ("surface",), refused=True)


def main():
    for part in (rows, large, hostile):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()


if __name__ == "__main__":
    main()
