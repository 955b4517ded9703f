"""The Intervals page's own settings."""

from cwdcore.inference.big_baf import suits_big_baf
from cwdcore.inference.coverage import LEVEL, SIZE
from cwdcore.inference.planner import ERROR
from cwdcore.inference.samples import GRIDS, INTERVAL, PATTERN
from cwdcore.methods.sizes import BAF
from cwdcore.parameters import Choice, Declared, Integer, NumberOr, Switch
from cwdcore.survey.design import Design

MOST_SAMPLES = 1000


class Options(Declared):
    """How samples are drawn, how many have been, and what a survey has to achieve."""

    topic = Choice(
        "Topic",
        "samples",
        "Watch intervals being drawn, or find the points or the design to use.",
        choices={"samples": "Draw samples", "planner": "Plan a survey", "hours": "Fewest hours"},
    )
    n = SIZE.but(limits=(2, 2000))
    level = LEVEL
    zero_truncated = Switch(
        "Leave out the zeros",
        False,
        "Sample only points that tally something, as the papers do (zero-truncated).",
        when=lambda options: options.points != "tossback",
    )
    points = PATTERN
    interval = INTERVAL
    big_baf = NumberOr(
        "Big BAF",
        "off",
        "Count with the gauge F, but measure only the trees that are in with this larger one.",
        symbol="F_v",
        unit="m²/ha",
        limits=BAF.limits,
        span=(4, 80),
        word="off",
        word_label="Measure every tree",
        resting=20.0,
        when=lambda options: options.points != "tossback",
    )
    drawn = Integer("Samples", 0, "How many samples have been drawn.", limits=(0, MOST_SAMPLES))
    sample = Integer(
        "Sample shown",
        0,
        "The sample on the map, by its number; 0 is the newest.",
        limits=(0, MOST_SAMPLES),
    )
    batch = Integer(
        "Batch", 0, "Each batch has other samples. Clearing starts the next.", limits=(0, 2**30)
    )
    error = ERROR
    threshold = NumberOr(
        "Least coverage",
        "auto",
        "The share of intervals that must hold, at this n and above.",
        unit="%",
        limits=(0, 100),
        span=(50, 98),
        step=0.5,
        word="auto",
        word_label="3 points under the level",
        resting=92.0,
    )

    @property
    def interval_used(self) -> str:
        """The kind of interval. Only a grid has neighbours."""
        return "t" if self.interval == "blocks" and self.points not in GRIDS else self.interval

    def big_baf_on(self, design: Design) -> float | None:
        """The measuring gauge, if there is one and `design` can use it."""
        unused = self.points == "tossback" or not suits_big_baf(design)
        return None if unused or isinstance(self.big_baf, str) else self.big_baf

    @property
    def covered_only(self) -> bool:
        """Whether samples are drawn from the zero-truncated surface."""
        return self.zero_truncated and self.points != "tossback"
