"""A large scene is built and laid out in a job, so that no redraw waits for its stems."""

from functools import partial

from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.survey.zones import zone_areas
from dashboard.pages.surfaces import Live, quick_surface
from dashboard.session.jobs import Jobs
from dashboard.state.state import State


class LargeScenes:
    """Runs the job for one visitor."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._first_picture: Live | None = None
        """Held so that the page finds it, even if it is too large for the cache."""

    def is_ready(self, state: State, dragging: bool) -> bool:
        """Whether `state` can be drawn now. If not, its job starts once nothing is dragged."""
        if not state.scenario.is_large:
            self._first_picture = None
        if not state.awaits_layout:
            return True
        if dragging:
            return False
        work = partial(_lay_out, state.scenario)
        done = self._jobs.take("layout", state.scenario, work, "Laying out the stems")
        if done is None:
            return False
        design, self._first_picture = done
        state.take_design(design)
        return True


def _lay_out(scenario: Scenario, progress: Progress) -> tuple[Design, Live]:
    """The scenario's design and its first surface, with all else that reads every stem done."""
    scenario.stems  # noqa: B018
    progress(0.4)
    design = scenario.design()
    progress(0.6)
    zone_areas(design)
    progress(0.7)
    return design, quick_surface(scenario, design)
