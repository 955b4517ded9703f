"""Cards: the titled frames in which Bokeh plots stand on a page."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from markupsafe import Markup

from dashboard.ui.look import Look
from dashboard.ui.markup import join, plain, rich, tag

_OWN_TOOLS = join(
    tag(f"button.icon.{verb}", type="button", data_local=verb, aria_label=text, title=text)
    for verb, text in (("save", "Save as an image"), ("enlarge", "Enlarge"))
)


class Key(NamedTuple):
    """An entry of a legend. `shape` is line, dash, dotted, dot, ring, cross or fill."""

    label: str
    role: str
    shape: str = "line"


def card(
    name: str,
    title: str,
    content: Markup,
    summary: str,
    legend: Iterable[Key | None] = (),
    tools: object = None,
    caption: object = None,
) -> Markup:
    """A frame with a legend, a text summary, and buttons to save and enlarge its picture."""
    keys = [
        tag("li", tag(f"i.{key.shape}", style=f"color:var(--{key.role})"), rich(key.label))
        for key in legend
        if key
    ]
    tools = tag("div.tools", tools, _OWN_TOOLS)
    head = tag("h2", rich(title)), keys and tag("ul.legend", keys), tools
    return tag(
        f"section.card.cwd-{name}",
        tag("div.card-head", head),
        content,
        caption and tag("p.caption", caption),
        tag("p.summary", plain(summary), id=f"summary-{name}"),
        data_id=name,
        aria_label=plain(title),
    )


class View:
    """A Bokeh plot, which the browser builds when a page first shows its card.

    With `tap`, a click, or Enter after the arrow keys, calls the page's
    ``on_<tap>(x, y, pixel)``, where `pixel` is the width of one pixel in the units of x.

    Attributes
    ----------
    built
        Whether the browser has `root` as it is, but for `updates`.
    """

    def __init__(self, name: str, look: Look, tap: str = "") -> None:
        self.name, self.look, self.tap = name, look, tap
        self.root: Any = None
        self.shown = self.built = False
        self.html = Markup()
        self.updates: dict[str, dict[str, Any]] = {}

    def update(self, model: Any, **values: Any) -> None:
        """Set properties of one of the root's models, here and with the next frame."""
        model.update(**values)
        self.updates.setdefault(model.id, {}).update(values)

    def item(self) -> dict[str, Any]:
        """The whole plot, for ``Bokeh.embed.embed_item``."""
        raise NotImplementedError

    def restyle(self, look: Look) -> None:
        """Take on another look."""
        self.look, self.built = look, False

    def card(
        self,
        title: str,
        summary: str,
        legend: Iterable[Key | None] = (),
        *,
        tools: object = None,
        caption: object = None,
    ) -> Markup:
        """The card that shows this view. `summary` says in words what the picture shows."""
        self.shown = self.root is not None
        hint = ". Arrow keys move a cursor, and Enter clicks." if self.tap else ""
        content = tag(
            "div.plot", data_root=self.root.id if self.root else "", data_tap=self.tap or None,
            tabindex=0 if self.tap else None, role="application" if self.tap else "img",
            aria_label=plain(title) + hint, aria_describedby=f"summary-{self.name}",
        )  # fmt: skip
        self.html = card(self.name, title, content, summary, legend, tools, caption)
        return self.html
