"""The Intervals page's own settings."""

from cwdcore.inference.coverage import LEVEL, SIZE
from cwdcore.inference.samples import INTERVAL, PATTERN
from cwdcore.parameters import Choice, Declared, Integer, Number, NumberOr, Switch

MOST_SAMPLES = 1000


class Options(Declared):
    """How samples are drawn, how many have been, and what a survey has to achieve."""

    topic = Choice(
        "Topic", "samples", "Watch intervals being drawn, or find how many points a survey needs.",
        choices={"samples": "Draw samples", "planner": "Plan a survey"},
    )  # fmt: skip
    n = SIZE.but(limits=(2, 2000))
    level = LEVEL
    zero_truncated = Switch(
        "Sample covered cells only", False,
        "Zero-truncated, as the papers do. A crew meets the empty points too.",
        when=lambda options: options.points != "tossback",
    )  # fmt: skip
    points = PATTERN
    interval = INTERVAL
    drawn = Integer("Samples", 0, "How many samples have been drawn.", limits=(0, MOST_SAMPLES))
    sample = Integer(
        "Sample shown", 0, "The sample on the map, by its number; 0 is the newest.",
        limits=(0, MOST_SAMPLES),
    )  # fmt: skip
    batch = Integer(
        "Batch", 0, "Each batch has other samples. Clearing starts the next.", limits=(0, 2**30)
    )
    error = Number(
        "Margin of error", 20.0, "Half the interval's width, as a share of the estimate.",
        unit="%", limits=(0.1, 500), span=(2, 60),
    )  # fmt: skip
    threshold = NumberOr(
        "Least coverage", "auto", "The share of intervals that must hold, at this n and above.",
        unit="%", limits=(0, 100), span=(50, 98), step=0.5,
        word="auto", word_label="3 points under the level", resting=92.0,
    )  # fmt: skip

    @property
    def covered_only(self) -> bool:
        """Whether samples are drawn from the zero-truncated surface."""
        return self.zero_truncated and self.points != "tossback"
