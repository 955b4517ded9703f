"""Bokeh models written down for the browser to build.

Building the first page's three hundred models in Python would hold the server up for a third of a
second at every arrival, and the server never reads them.
"""

from itertools import count
from typing import Any

from dashboard.ui.offline import bokeh_version

_IDS = count(1)


class Spec:
    """The name of a BokehJS model, and its properties as attributes."""

    def __init__(self, kind: str, /, **properties: Any) -> None:
        self.kind, self.id = kind, f"c{next(_IDS)}"
        self.update(**properties)

    def update(self, **properties: Any) -> None:
        """Set properties. Once the browser has the model, use `View.update` instead."""
        vars(self).update(properties)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"{name} has not been set on this {vars(self).get('kind')}")


def item(root: Spec) -> dict[str, Any]:
    """What `bokeh.embed.json_item` would give for `root`, but with arrays left as they are."""
    seen: set[str] = set()

    def written(value: Any) -> Any:
        if isinstance(value, list):
            return [written(entry) for entry in value]
        if not isinstance(value, Spec):
            return value
        if value.id in seen:
            return {"id": value.id}
        seen.add(value.id)
        attributes = {k: written(v) for k, v in vars(value).items() if k not in ("kind", "id")}
        return {"type": "object", "name": value.kind, "id": value.id, "attributes": attributes}

    return {"root_id": root.id, "doc": {"version": bokeh_version(), "roots": [written(root)]}}
