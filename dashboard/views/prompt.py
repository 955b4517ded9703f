"""What stands where a view has nothing to show."""

from markupsafe import Markup

from cwdcore.errors import InputError
from dashboard.ui.chart import Chart
from dashboard.ui.markup import box, note


def withheld(title: str, name: str = "") -> Markup:
    """The card that stands in for one which would give the truth away, under its `name`."""
    return box(title, note("It is hidden with the truth."), css=name and f"cwd-{name}")


def check_not_hidden(hidden: bool) -> None:
    """Refuse numbers from which the truth follows, such as a map's, while that is `hidden`."""
    if hidden:
        raise InputError(
            "These numbers would give the hidden truth away. The picture can be saved."
        )


class Prompt:
    """Words across a chart that has nothing to show yet. Make it after the chart's other layers.

    They ask for a move, so a saved picture leaves them out.
    """

    def __init__(self, chart: Chart) -> None:
        self._words = chart.text("muted", "center", "middle", size=17)
        chart.screen_only(self._words)

    def show(self, x: float, y: float, text: str) -> None:
        """Centre `text` on a point. An empty text takes the prompt away."""
        self._words.show([x] if text else [], y, text)
