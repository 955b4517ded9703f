"""Slow things that are done once and in order, such as reading an upload or writing an export."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from cwdcore.errors import InputError
from cwdcore.survey.surface import Progress
from dashboard.session.jobs import Jobs
from dashboard.session.messages import Messages


class Errand(NamedTuple):
    """`work` runs as a job, and `then` gets its result in the session's own turn."""

    label: str
    work: Callable[[Progress], Any]
    then: Callable[[Any], None]


class Errands(list[Errand]):
    """The errands that are waiting. The first is under way."""

    def attend(self, jobs: Jobs, messages: Messages) -> None:
        """Finish those that are done, and start the next."""
        while self:
            errand = self.pop(0)
            messages.attempt(partial(self._attend, errand, jobs))
            if self and self[0] is errand:
                return

    def _attend(self, errand: Errand, jobs: Jobs) -> None:
        try:
            done = jobs.take("errand", errand, lambda p: [errand.work(p)], errand.label)
        except InputError as error:
            # The frames of the error hold the whole of a refused file.
            _drop_frames(error)
            raise error from None
        if done is None:
            self.insert(0, errand)
        else:
            errand.then(done[0])


def _drop_frames(error: BaseException) -> None:
    """Cut an error, and each that led to it, loose from its traceback and from the others."""
    if earlier := error.__context__:
        _drop_frames(earlier)
    error.__context__ = error.__traceback__ = None
