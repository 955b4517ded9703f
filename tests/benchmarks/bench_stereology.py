"""The speed of one-stem trials, and of redraws: python -m tests.benchmarks.bench_stereology

Times are processor times, the median of several runs.
"""

from functools import partial
from itertools import count

import cwdcore as cwd
from cwdcore.stems.sections import ESTIMATORS
from cwdcore.stereology.trials import stem_trials
from dashboard.session.session import Session
from tests.benchmarks.measure import milliseconds, report, surface_job


def stem():
    paired = [(name, {"antithetic": True}) for name in ("crude", "importance", "control")]
    brush = ("bottle_brush", {"favour": 1, "weighted": True, "strata": 3, "lobes": 0.5})
    for name, options in [*((name, {}) for name in ESTIMATORS), *paired, brush]:
        job = partial(stem_trials, name, taper=3, n=15, replicates=50_000, **options)
        label = name + (", antithetic" if "antithetic" in options else "")
        report(f"50,000 stem trials, n = 15, {label}", milliseconds(job, 15), "ms", at_most=50)


def stand():
    for name in ("none", *ESTIMATORS):
        job = surface_job(cwd.Scenario.of(method="hps", subsample=name, count=500))
        report(f"500 trees on 1 ha, hps, subsample {name}", milliseconds(job, 15), "ms", at_most=20)


def redraw(topic, key, start):
    """A slider's redraw, with a new value each time so that no result comes from a cache."""
    session, steps = Session({"page": "stereology", "topic": topic}), count()

    def job():
        session.handle([{"set": {key: start + next(steps) / 10_000}, "dragging": True}])

    report(f"A redraw of {topic}, {key} = {start}", milliseconds(job, 31), "ms", at_most=20)


if __name__ == "__main__":
    stem()
    stand()
    redraw("branches", "branch_power", 2)
    redraw("nails", "nail_spacing", 0.35)
    redraw("nails", "nail_spacing", 0.15)
