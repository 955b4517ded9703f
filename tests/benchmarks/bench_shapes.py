"""What profiles and limbs cost: python -m tests.benchmarks.bench_shapes

Each figure is the processor time of a surface of 100 such logs over that of 100 plain ones. The two
are timed in turns, so that a change in the machine's pace falls on both.
"""

import statistics

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.methods.logs.lines.base import Crossing
from tests.benchmarks.measure import milliseconds, report, surface_job
from tests.cwdcore.shapes import profiled


def main():
    methods = [{"method": name} for name, cls in METHODS.items() if cls.kind == "logs"]
    methods += [
        {**m, "direction": "random"} for m in methods if issubclass(METHODS[m["method"]], Crossing)
    ]
    for settings in methods:
        plain = cwd.Scenario.of(**settings)
        for name, shaped in (
            ("profiled", plain.with_stems(profiled(plain.stems))),
            ("crooked and branched", plain.change(crook=20, branching=2)),
        ):
            if not shaped.method.refusal(shaped.stems):
                jobs = surface_job(shaped), surface_job(plain)
                ratios = (milliseconds(jobs[0], 3) / milliseconds(jobs[1], 3) for _ in range(5))
                what = f"{', '.join(settings.values())}: {name}"
                report(what, statistics.median(ratios), "×", at_most=3)


if __name__ == "__main__":
    main()
