"""What some samples' intervals are judged against, and how they were drawn, in words."""

from cwdcore.inference.samples import Samples
from cwdcore.units import plain_percent
from dashboard.views.canvas import Canvas
from dashboard.views.settings import design_words


def target_name(samples: Samples) -> str:
    """The truth, or the mean of the cells that were drawn from."""
    surface = samples.surface
    if samples.target == surface.truth:
        return "truth"
    return "mean estimate" if samples.target == surface.mean else "mean of non-zero"


def samples_words(canvas: Canvas, samples: Samples) -> str:
    """How the samples were drawn, and from what."""
    points = f"up to {samples.n:,}" if samples.tossed else f"{samples.n:,}"
    pattern = "on a grid" if samples.shape or samples.tossed else ""
    zeros = "with the zeros left out" if target_name(samples) == "mean of non-zero" else ""
    how = " ".join(words for words in (f"Samples of {points} points", pattern, zeros) if words)
    level = f"{plain_percent(samples.level)} intervals"
    return f"{how}, and {level}. {design_words(canvas, samples.surface.design)}"
