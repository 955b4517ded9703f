"""The speed of one-stem trials: python -m tests.benchmarks.bench_stereology

Times are processor times, the median of several runs.
"""

from functools import partial

import cwdcore as cwd
from cwdcore.stems.sections import ESTIMATORS
from cwdcore.stereology.trials import stem_trials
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


if __name__ == "__main__":
    stem()
    stand()
