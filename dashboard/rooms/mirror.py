"""The teacher's page as it was drawn for the teacher, to be passed on to a class that follows."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

from markupsafe import Markup

from dashboard.ui.elements import Element, rewritten
from dashboard.ui.layers import View

_VERSIONS = count(1)


def for_followers(html: Markup) -> Markup:
    """The teacher's HTML with every control disabled, but for the tabs that choose a view."""
    return rewritten(html, _followed)


def _followed(one: Element) -> Markup | None:
    if one.part and one.part.kind == "ticker":
        # Only the teacher's browser keeps time for an animation.
        return Markup()
    if one.part and one.part.kind == "control":
        return _followed_control(one)
    if one.tag in ("button", "input", "select") and one.attributes.get("data_act") != "front":
        return one.but(disabled=True)
    return None


@lru_cache(maxsize=256)
def _followed_control(control: Element) -> Markup:
    """Most controls are the same from one redraw to the next."""
    return control.but([rewritten(child, _followed) for child in control.children])


class _MirroredPlot(NamedTuple):
    """A plot as it was built at a version, and the newest change to each property since."""

    built: int
    item: Mapping[str, Any]
    changes: Mapping[tuple[str, str], tuple[int, Any]]


@dataclass(frozen=True, eq=False)
class Scene:
    """One redraw. `step` is the lesson's question or passage, if one is showing.

    `settings` gives the teacher's, in words, for a saved picture.
    """

    version: int
    slots: Mapping[str, Markup]
    data: Mapping[str, str]
    plots: Mapping[str, _MirroredPlot]
    effects: list[dict[str, Any]]
    step: Any
    settings: Callable[[], str]
    _packed: dict[int, Any] = field(default_factory=dict)

    def changes(self, version: int) -> dict[str, Any]:
        """The part of a frame that brings plots from `version` to this one."""
        build, updates = [], dict[str, dict[str, dict[str, Any]]]()
        for root, plot in self.plots.items():
            if plot.built > version:
                build.append(plot.item)
            for (model, name), (changed, value) in plot.changes.items():
                if changed > version:
                    updates.setdefault(root, {}).setdefault(model, {})[name] = value
        effects = self.effects if version < self.version else []
        return {"build": build, "updates": updates, "keep": [*self.plots], "effects": effects}

    def since(self, version: int, pack: Callable[[Mapping[str, Any]], Any]) -> Any:
        """Those `changes`, packed once for all followers."""
        if version not in self._packed:
            self._packed[version] = pack(self.changes(version))
        return self._packed[version]


class Mirror:
    """Every redraw is recorded, and the newest is released from time to time.

    Attributes
    ----------
    scene
        What followers are to show; None leaves them their own screens.
    leader
        Which of the teacher's windows is followed.
    """

    def __init__(self) -> None:
        self.scene: Scene | None = None
        self.leader: object = None
        self._newest: Scene | None = None

    def record(
        self,
        slots: Mapping[str, Markup],
        data: Mapping[str, str],
        views: Iterable[View],
        effects: list[dict[str, Any]],
        step: object,
        settings: Callable[[], str],
    ) -> None:
        """Take a redraw, before the teacher's own frame has used up the `views`' updates."""
        version, known, plots = next(_VERSIONS), self._newest.plots if self._newest else {}, {}
        for view in views:
            if view.built and (plot := known.get(view.root.id)):
                changes = {
                    (model, name): (version, value)
                    for model, values in view.updates.items()
                    for name, value in values.items()
                }
                plots[view.root.id] = plot._replace(changes={**plot.changes, **changes})
            else:
                plots[view.root.id] = _MirroredPlot(version, view.item(), {})
        self._newest = Scene(version, slots, data, plots, effects, step, settings)

    def blank(self) -> None:
        """The teacher's page is not one to pass on."""
        self._newest = None

    def release(self) -> bool:
        """Make the newest redraw the `scene`, and say whether that is news."""
        before, self.scene = self.scene, self._newest
        return before is not self.scene
