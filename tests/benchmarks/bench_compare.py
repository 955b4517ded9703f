"""The speed of comparisons, sweeps and plans: python -m tests.benchmarks.bench_compare

Times are processor times, the median of five runs.
"""

import numpy as np

import cwdcore as cwd
from cwdcore.inference.comparison import compare
from cwdcore.inference.planner import plan
from cwdcore.inference.samples import draw_samples
from cwdcore.inference.sweeps import heat_map, sweep
from tests.benchmarks import measure


def report(what, job, at_most=None):
    measure.report(what, measure.milliseconds(job, 5), "ms", at_most)


def main():
    scenario = cwd.Scenario.of()
    surface, even = scenario.surface(), (np.linspace(10, 200, 20), np.linspace(0.5, 10, 20))
    methods = ["dlpds", "pds", "sausage", "lis2"]
    report("20 × 20 heat map of K and D_l, as on the page", lambda: heat_map(scenario), 2000)
    report("The same in even steps", lambda: heat_map(scenario, "k", "limit", *even), 2000)
    report("A sweep of 20 values", lambda: sweep(scenario, "k"))
    report("Four methods", lambda: compare(scenario, methods).rows())
    report("Four methods at equal effort", lambda: compare(scenario, methods, "covered").rows())
    report("1,000 t intervals of 20 points", lambda: draw_samples(surface, 20, 1000))
    report(
        "1,000 bootstrap intervals", lambda: draw_samples(surface, 20, 1000, interval="bootstrap")
    )
    report("A plan", lambda: plan(surface).n)


if __name__ == "__main__":
    main()
