"""The speed of the search for the fewest hours: python -m tests.benchmarks.bench_planner

Times are processor times. A first search is run once, since its results are kept.
"""

import time

import cwdcore as cwd
from tests.benchmarks import measure


def first(what, scenario, at_most=None):
    start = time.process_time()
    cwd.fastest(scenario)
    measure.report(what, time.process_time() - start, "s", at_most)


def main():
    scenario = cwd.Scenario.of()
    first("Every method on the papers' scene", scenario, 3)
    first(
        "The same for pieces, with missed logs",
        scenario.change(attribute="density", visibility=5),
        3,
    )
    first("Every method for trees", cwd.Scenario.of(stems="trees"), 3)
    first("Logs inside an L", scenario.change(boundary="ell"))
    again = measure.milliseconds(lambda: cwd.fastest(scenario, times=cwd.Times(point_time=4)), 5)
    measure.report("Again, with other times", again, "ms")


if __name__ == "__main__":
    main()
