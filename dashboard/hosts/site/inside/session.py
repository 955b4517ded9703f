"""A session that knows the teacher's scenarios."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any
from urllib.parse import parse_qsl

from cwdcore.errors import unknown
from cwdcore.files import scenario_file
from dashboard.paths import ASSETS
from dashboard.session.session import Session

SCENARIOS = ASSETS / "scenarios"
"""Only a site has this folder: the teacher's files, and ``links``, their queries by name."""


@cache
def _links() -> dict[str, dict[str, str]]:
    path = SCENARIOS / "links"
    queries = json.loads(path.read_bytes()) if path.is_file() else {}
    return {name: dict(parse_qsl(query)) for name, query in queries.items()}


def _published(digest: str) -> str | None:
    """The scenario whose stems or long boundary are kept under `digest`."""
    kept = ((name, (link.get("own"), link.get("own_boundary"))) for name, link in _links().items())
    return next((name for name, digests in kept if digest in digests), None)


class SiteSession(Session):
    """``scenario=NAME`` in its address stands for the settings of that scenario."""

    def __init__(self, query: str, wake: Callable[[bool], None]) -> None:
        address = dict(parse_qsl(query, keep_blank_values=True))
        name = address.pop("scenario", None)
        super().__init__(_links().get(name or "", {}) | address, wake=wake)
        if name is not None and name not in _links():
            self.say(f"{unknown('scenario', name, _links())} Defaults stand in.", "error")
            self.redraw()

    def find(self, name: str) -> Any:
        if self.uploads.find(name) is None and (scenario := _published(name)):
            saved = scenario_file.loads((SCENARIOS / f"{scenario}.json").read_bytes())
            self.keeper.hold(saved.scenario)
        return super().find(name)

    def window(self) -> dict[str, Any]:
        window = super().window()
        query = dict(parse_qsl(window["query"]))
        if all(_published(query[key]) for key in ("own", "own_boundary") if key in query):
            # Anyone's link can carry what the site itself holds.
            window["data"]["own"] = "false"
        return window
