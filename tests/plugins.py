"""The manual's plug-in, and some changes to it."""

import subprocess
import sys
from pathlib import Path

SQUARE = """\
import numpy as np

from cwdcore.methods import register
from cwdcore.methods.base import LogMethod
from cwdcore.methods.shapes import Box
from cwdcore.parameters import Number


@register
class Square(LogMethod):
    name, title = "square", "Square plot"
    rule = "Tally a log whose midpoint is in the square."
    effort = "side"

    side = Number("Side", 4.0, "The side of the square.", unit="m", limits=(0.1, 100), span=(1, 20))

    def reach(self, layout):
        return Box(back=-self.side / 2, front=self.side / 2, side=self.side / 2)

    def terms(self, layout, probe, attribute):
        hit = np.flatnonzero(np.maximum(abs(probe.u), abs(probe.v)) <= self.side / 2)
        yield self.whole_stem(layout, probe, attribute, hit, area=self.side**2)
"""
HALVED = SQUARE.replace("area=self.side**2", "area=2 * self.side**2")
FAILS_WHEN_LARGE = SQUARE.replace("area=self.side**2", "area=self.side**2 / (self.side < 10)")
"""Its line 22 divides by zero once the side is 10 m."""


def write_plugin(folder: Path, source: str = SQUARE, name: str = "square.py") -> Path:
    (folder / name).write_text(source, encoding="utf-8")
    return folder / name


def install(folder: Path, source: str = SQUARE, package: str = "squares") -> None:
    """Lay a package with an entry point out, as pip would, for a Python that runs in `folder`."""
    (folder / package).mkdir()
    write_plugin(folder / package, "", "__init__.py")
    write_plugin(folder / package, source, "plots.py")
    (info := folder / f"{package}-1.0.dist-info").mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(f"[cwdlab.methods]\n{package} = {package}.plots\n")


def python(folder: Path, *words: str) -> subprocess.CompletedProcess:
    """Run a new Python in `folder`."""
    return subprocess.run(
        [sys.executable, *words], cwd=folder, capture_output=True, encoding="utf-8", timeout=300
    )
