"""A visitor's own logs wait while they look at trees, and their trees while they look at logs."""

from dataclasses import replace
from urllib.parse import parse_qsl

from cwdcore.errors import InputError
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.tract import Tract
from dashboard.session.workspace import Workspace
from dashboard.state import links
from dashboard.state.state import State

_PREFIX = "set aside "


class SetAside:
    """The stand that waits is a record of the tab's, which holds its link."""

    def __init__(self, session: Workspace) -> None:
        self._session, self._storage = session, session.session_storage

    def switch(self, before: Scenario, after: Scenario) -> Scenario:
        """`after`, which has the other kind of stems, with the visitor's own if some are waiting.

        Otherwise it keeps the boundary of `before`.
        """
        if waiting := self._waiting(after.kind):
            after = replace(after, source=waiting.source, tract=waiting.tract)
        elif before.own is not None and before.tract.bounded:
            after = _inside(before.tract, after)
        after.design()
        self._storage.remove(_PREFIX + after.kind)
        if before.own is not None:
            self._storage.put(_PREFIX + before.kind, links.to_query(State(before)))
            kind = before.kind
            self._session.say(f"Your own {kind} come back when you switch to {kind} again.")
        return after

    def holds(self, scenario: Scenario) -> bool:
        """Whether that scenario's stems are waiting."""
        return self._storage.get(_PREFIX + scenario.kind, str) == links.to_query(State(scenario))

    def fetch(self) -> None:
        """Ask the browser for stems that a link cannot carry, so that they are here in time."""
        for name in self._storage.names(_PREFIX):
            self._session.awaits_files(self._query(name))

    def _query(self, name: str) -> dict[str, str]:
        return self._storage.get(name, lambda text: dict(parse_qsl(text))) or {}

    def _waiting(self, kind: str) -> Scenario | None:
        query = self._query(_PREFIX + kind)
        if not query:
            return None
        if self._session.awaits_files(query):
            raise InputError(f"Your own {kind} are still being opened. Try again in a moment.")
        scenario = links.from_query(query, self._session.find)[0].scenario
        if scenario.own is None or scenario.kind != kind:
            self._session.say(f"This browser no longer has your own {kind}. Open their file again.")
            return None
        return scenario


def _inside(tract: Tract, scenario: Scenario) -> Scenario:
    """The scenario's synthetic stems on `tract`: right up to its edge, if it is narrow."""
    moved = replace(scenario, tract=tract)
    try:
        moved.design()
    except InputError:
        return replace(scenario.change(margin=0), tract=tract)
    return moved
