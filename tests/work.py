"""The pieces of work that a tab shows, and whether each can still be reached."""

import json
from typing import NamedTuple

from cwdcore.survey.scenario import Scenario
from dashboard.pages.cruise.options import Options as CruiseOptions
from dashboard.pages.cruise.record import Record, records_in
from dashboard.rooms.results import RoomResults, kept_results


def _outside_lessons(tab):
    """A copy of the tab, as a reload leaves it, with no lesson open."""
    return tab.copy().act("close_lesson")


def _values(storage, prefix):
    return {k: json.loads(text)["value"] for k, text in storage.items() if k.startswith(prefix)}


class Stand(NamedTuple):
    """Stems of the visitor's own."""

    kind: str
    digest: str

    @classmethod
    def shown(cls, tab):
        if (own := tab.session.state.scenario.own) is not None and not tab.session.lesson_step:
            yield own.kind, cls(own.kind, own.digest)

    def is_in(self, tab):
        if self in dict(self.shown(tab)).values():
            return True
        return self in dict(self.shown(_outside_lessons(tab).set(stems=self.kind))).values()


class Boundary(NamedTuple):
    """Corners of the visitor's own, around one `kind` of stems."""

    kind: str
    corners: str

    @classmethod
    def shown(cls, tab):
        scenario = tab.session.state.scenario
        if scenario.tract.cornered and not tab.session.lesson_step:
            yield "boundary", cls(scenario.kind, scenario.tract.boundary)

    def is_in(self, tab):
        if tab.session.state.scenario.tract.boundary == self.corners:
            return True
        copy = _outside_lessons(tab).set(stems=self.kind)
        return copy.session.state.scenario.tract.boundary == self.corners


class Cruise(NamedTuple):
    """Visited points and calls, with the stand and design that they belong to."""

    scenario: Scenario
    record: Record

    @classmethod
    def shown(cls, tab):
        state = tab.session.state
        if state.display.page == "cruise" and not tab.session.lesson_step:
            for way, record in records_in(state.options_of(CruiseOptions)).items():
                if record.visited:
                    yield way, cls(state.scenario, record)

    def _shows_in(self, tab):
        found = dict(self.shown(tab)).get(self.record.way)
        return found and found.scenario == self.scenario and found.record.includes(self.record)

    def is_in(self, tab):
        if self._shows_in(tab):
            return True
        copy = _outside_lessons(tab).set(page="cruise")
        copy.session.use(self.scenario)
        if self.record.planned:
            copy.refresh().set(planned=self.record.planned)
        return self._shows_in(copy.refresh())


class Upload(NamedTuple):
    """A file of the visitor's own, with their answers to the reader's questions."""

    file: str
    answers: str

    @classmethod
    def shown(cls, tab):
        for name, upload in _values(tab.session_storage, "field.").items():
            if not upload["made_up"]:
                yield name, cls(upload["file"], json.dumps(upload["answers"])[:-1])

    def is_in(self, tab):
        earlier = [copy["upload"] for copy in _values(tab.browser.local, "field.").values()]
        return self.file in tab.browser.files and any(
            upload["file"] == self.file and json.dumps(upload["answers"]).startswith(self.answers)
            for upload in (*_values(tab.session_storage, "field.").values(), *earlier)
        )


class Prediction(NamedTuple):
    """The first answer to a lesson's step."""

    step: str
    first: int

    @classmethod
    def shown(cls, tab):
        for name, (first, *_) in _values(tab.browser.local, "answer ").items():
            yield name, cls(name, first)

    def is_in(self, tab):
        return self in dict(self.shown(tab)).values()


class Revealed(NamedTuple):
    """One student's result in a round that has been revealed."""

    room: str
    row: tuple

    @classmethod
    def _of(cls, results):
        return {cls(results.code, row) for row in results.rows if row.truth is not None}

    @classmethod
    def shown(cls, tab):
        if tab.session.classroom.teaching:
            room = tab.session.classroom.room
            for found in cls._of(RoomResults.of(room)):
                yield (found.room, *found.row[:2]), found

    def is_in(self, tab):
        kept = kept_results(tab.session.local_storage).values()
        return any(self in self._of(results) for results in kept)


def work_in(tab):
    """Each piece of work that the tab shows, by a key that a later version of it has too."""
    kinds = Stand, Boundary, Cruise, Upload, Prediction, Revealed
    return {(kind, key): piece for kind in kinds for key, piece in kind.shown(tab)}
