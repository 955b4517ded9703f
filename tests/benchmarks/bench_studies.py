"""The speed of the papers and of studies: python -m tests.benchmarks.bench_studies

The first figure is a processor time, the median of several runs. The commands are timed by the
clock, from start to finish, on every core.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cwdcore as cwd
from cwdcore.papers import gove2013, surfaces
from dashboard.commands.study import EXAMPLE
from tests.benchmarks.measure import milliseconds, report


def tables():
    found = list(gove2013.table_surfaces(cwd.Scenario.of()))
    assert len(found) == 40
    return [surfaces.statistics(gove2013.TABLE_6, "", surface) for _, surface in found]


def seconds(*words):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "dashboard", *words], check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    report("Gove 2013, Tables 6 and 7: 40 surfaces", milliseconds(tables, 15), "ms", at_most=300)
    with tempfile.TemporaryDirectory() as folder:
        took = seconds("reproduce", "--save", Path(folder, "report.html"))
        report("cwdlab reproduce", took, "s", at_most=45)
        took = seconds("study", EXAMPLE, "--save", Path(folder, "rows.csv"))
        report("cwdlab study, the example's 240 surfaces", took, "s", at_most=10)
