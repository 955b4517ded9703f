"""One of every public result and value, each made when it is first asked for."""

from functools import cache
from pathlib import Path

import cwdcore as cwd
from cwdcore.contract import check_method
from cwdcore.inference.effort import equal_effort
from cwdcore.papers.reproduce import reproduce
from cwdcore.stereology.probes import probe_trials

SCENARIO = cwd.Scenario.of(preset="few", cell=0.5)
EXAMPLES = Path(__file__).parents[3] / "assets" / "examples"
POND = [(10, 10), (30, 10), (10, 30)]


def two_visits():
    method, columns = cwd.method("lis2", transect=20), {"point": "Plot", "line": "Line"}
    return cwd.read_tally(EXAMPLES / "two-visits.csv", method, columns=columns, by="Date")


def at_the_peak(surface):
    x, y = surface.grid.points(surface.values.argmax())
    return surface.tally_at(float(x), float(y))


MAKERS = {
    "logs": lambda: cwd.Scenario.of().stems,
    "limbs": lambda: cwd.Scenario.of(preset="real").stems,
    "trees": lambda: cwd.Scenario.of(stems="trees").stems,
    "no logs": lambda: cwd.Scenario.of(count=0).stems,
    "one tree": lambda: cwd.Trees(x=5, y=5, dbh=0.3, height=20),
    "tract": lambda: cwd.Tract.within([(0, 0), (100, 0), (0, 80)], holes=[POND]),
    "method": lambda: cwd.method("odlpds"),
    "times": lambda: cwd.Times(point_time=5),
    "scenario": lambda: SCENARIO,
    "surface": SCENARIO.surface,
    "empty surface": lambda: SCENARIO.change(count=0).surface(),
    "point": lambda: at_the_peak(result("surface")),
    "empty point": lambda: result("empty surface").tally_at(1, 1),
    "term": lambda: result("point").terms[0],
    "comparison": lambda: cwd.compare(SCENARIO, ["pds", "sausage"], equal="tally"),
    "entry": lambda: result("comparison").entries[1],
    "match": lambda: equal_effort(SCENARIO, 300),
    "sweep": lambda: cwd.sweep(SCENARIO, "limit", [1, 2, 4]),
    "heat map": lambda: cwd.heat_map(SCENARIO, "k", "limit", [20, 40], [1, 2, 4]),
    "coverage": lambda: cwd.coverage(result("surface"), [10, 30], zero_truncated=False),
    "samples": lambda: cwd.draw_samples(result("surface"), points="tossback", count=30),
    "plan": lambda: cwd.plan(result("surface"), replicates=200),
    "shortlist": lambda: cwd.fastest(SCENARIO, 0.4, methods=["sausage"]),
    "offer": lambda: result("shortlist").best,
    "slope ratio": lambda: cwd.slope_ratio("trs", 30),
    "stem trials": lambda: cwd.stem_trials("cavalieri", replicates=50),
    "probe trials": lambda: probe_trials("line_survey", replicates=50),
    "description": lambda: cwd.describe(EXAMPLES / "class-logs.csv"),
    "tally": two_visits,
    "estimates": lambda: cwd.estimate_tally(result("tally")),
    "group": lambda: result("estimates").groups["2021"],
    "estimate": lambda: result("group").estimates["volume"],
    "reproduction": lambda: reproduce("stahl2002")["stahl2002"],
    "findings": lambda: check_method("plot"),
}


@cache
def result(name):
    return MAKERS[name]()
