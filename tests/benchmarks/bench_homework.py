"""The speed of homework for 300 students: python -m tests.benchmarks.bench_homework

The commands are timed by the clock, from start to finish. A third of the students make slips.
"""

import tempfile
import zipfile
from pathlib import Path

from tests.benchmarks.bench_studies import seconds
from tests.benchmarks.measure import report
from tests.cwdcore.homework.classes import BUILT_IN, roster_text
from tests.dashboard.homework.student import Paper, work

STUDENTS = 300


def hand_in(sheets, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, page in enumerate(sheets.glob("*.html")):
            paper = Paper(page.read_text(encoding="utf-8"))
            slips = ("zeros", "sd", "z") if number % 3 == 0 else ()
            archive.writestr(f"{number}/answers.json", paper.file(work(paper, *slips)))


def measure(name, place):
    roster, folder, handed_in = place / "roster.csv", place / name, place / "all.zip"
    roster.write_text(roster_text(range(STUDENTS)))
    took = seconds("assign", name, "--roster", roster, "--save", folder)
    report(f"cwdlab assign {name}", took, "s", at_most=30)
    hand_in(folder / "sheets", handed_in)
    report("cwdlab mark", seconds("mark", folder, handed_in), "s", at_most=10)
    assert len(list(folder.glob("solutions/*.html"))) == STUDENTS


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for assignment in BUILT_IN:
            measure(assignment, Path(temporary))
