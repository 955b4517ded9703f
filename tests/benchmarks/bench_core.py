"""The speed of surfaces, coverage and the import: python -m tests.benchmarks.bench_core

Times are processor times, the median of several runs.
"""

import statistics
import subprocess
import sys
import tracemalloc

import numpy as np

import cwdcore as cwd
from cwdcore.methods import METHODS
from tests.benchmarks.measure import milliseconds, report, surface_job


def whole_grid_loop(logs, tract, k):
    """PDS for volume the plain way: every log against every cell."""
    x, y = (
        axis.reshape(tract.grid.shape) for axis in tract.grid.points(np.arange(tract.grid.size))
    )
    values = np.zeros_like(x)
    for i, heading in enumerate(np.radians(logs.angle)):
        dx, dy = x - logs.x[i], y - logs.y[i]
        t = 0.5 - (dx * np.cos(heading) + dy * np.sin(heading)) / logs.length[i]
        across = np.abs(dy * np.cos(heading) - dx * np.sin(heading))
        drop = logs.butt_diameter[i] - logs.top_diameter[i]
        diameter = logs.top_diameter[i] + drop * np.clip(t, 0, 1) ** (2 / logs.taper[i])
        inside = (t >= 0) & (t <= 1) & (across <= k * np.pi / 4 * diameter**2)
        values += inside * tract.area / (2 * k)
    return values


def papers_scene():
    for name in ("pds", "opds", "dlpds", "odlpds", "hdlpds", "dls", "dlmcs", "sausage"):
        job = surface_job(cwd.Scenario.of(method=name))
        report(f"100 logs on 40,000 cells, {name}", milliseconds(job, 200), "ms", at_most=2)
    scenario = cwd.Scenario.of(method="pds")
    surface = scenario.surface()
    job = milliseconds(lambda: cwd.coverage(surface), 50)
    report("Coverage, six sizes, 1000 replicates", job, "ms", at_most=5)

    def loop():
        return whole_grid_loop(scenario.stems, scenario.tract, scenario.method.k)

    np.testing.assert_allclose(loop(), surface.values)
    # In turns, so that a change in the machine's pace falls on both.
    gain = statistics.median(
        milliseconds(loop, 1) / milliseconds(scenario.surface, 50) for _ in range(15)
    )
    report("Speed-up over a per-log loop on the whole grid, pds", gain, "times", at_least=100)


def large_scene():
    for name in ("dlpds", "odlpds"):
        large = cwd.Scenario.of(method=name, count=10_000, tract_width=1000, tract_height=1000)
        tenth = large.change(count=1000, tract_width=400, tract_height=250)
        took = milliseconds(surface_job(large), 9)
        report(f"10,000 logs on 4 million cells, {name}", took, "ms", at_most=200)
        growth = took / milliseconds(surface_job(tenth), 30)
        report("  against a tenth of the logs and cells", growth, "times", at_most=12)
        tracemalloc.start()
        surface_job(large)()
        report("  peak memory", tracemalloc.get_traced_memory()[1] / 1e6, "MB", at_most=400)
        tracemalloc.stop()


def stand():
    for name, cls in METHODS.items():
        if cls.kind == "trees":
            job = surface_job(cwd.Scenario.of(method=name, count=500))
            report(f"500 trees on 1 ha, {name}", milliseconds(job, 15), "ms", at_most=20)


def importing():
    script = "import time; t = time.perf_counter(); import cwdcore; print(time.perf_counter() - t)"
    times = [float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(5)]
    report("import cwdcore, by the clock", statistics.median(times), "s", at_most=0.5)


if __name__ == "__main__":
    papers_scene()
    large_scene()
    stand()
    importing()
