"""Find where a page gives a number away: in its text, its tooltips or the data of its charts."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

import numpy as np

from cwdcore.errors import InputError
from dashboard.ui.elements import parts
from dashboard.ui.markup import plain
from tests.pictures import pictures, said

_AMOUNT = re.compile(r"(?<![\w.,])([-−+]?)(\d[\d,]*(?:\.\d+)?)\s?(%|[^\s\d.,;:)]*)")
_ERRORS = re.compile(r"bias|rmse|truth|shortfall|^error|mean estimate", re.I)
_SPOKEN = ("title", "aria-label", "aria-description", "aria-valuetext", "data-help", "alt")


class Amount(NamedTuple):
    """A number as it is written, and how far its rounding may have moved it."""

    value: float
    unit: str
    slack: float = 0.0

    @property
    def telling(self):
        """Whether it has digits enough not to be met by chance."""
        return abs(self.value) >= 150 * self.slack


def amounts(text):
    for sign, digits, unit in _AMOUNT.findall(text):
        value = float(digits.replace(",", "")) * (-1 if sign in ("-", "−") else 1)
        yield Amount(value, unit, 0.5 * 10.0 ** -len(digits.partition(".")[2]))


class _Texts(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.found = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.found += [text for name, text in attributes if name in _SPOKEN and text]

    def handle_data(self, data):
        self.found.append(data)


def charts(session):
    return [view for view in session.views if view.shown]


def layers(chart):
    return [r.data_source.data for r in chart.root.renderers if r is not _anchor(chart)]


def _anchor(chart):
    return chart._anchor and chart._anchor.renderer


def texts(session):
    """All that can be read, heard or pointed at, with the words drawn on charts."""
    html = "".join(session.slots[name] for name in ("sidebar", "main", "lesson"))
    drawn = [t for chart in charts(session) for data in layers(chart) for t in data.get("text", ())]
    return _Texts(html).found + drawn


def figures(session):
    """The value of each headline figure, by its label."""
    found = re.findall(r'data-stat="([^"]*)".*?class="value"[^>]*>([^<]*)', session.slots["main"])
    return dict(found)


def _finite(column):
    values = np.asarray(column, dtype=float).ravel()
    return np.unique(values[np.isfinite(values)])


def _columns(data, axis):
    names = {"x": ("x", "x0", "x1", "left", "right"), "y": ("y", "y0", "y1", "top", "bottom")}
    return [] if data.keys() & {"text", "image"} else [data[n] for n in names[axis] if n in data]


def _label(chart, axis):
    return getattr(chart._axes.get(axis), "axis_label", None) or ""


def written(session, secrets):
    """The texts that quote one of `secrets`, a mapping of names to amounts."""
    return _quoting(texts(session), secrets)


def _quoting(texts, secrets):
    return [
        f"{name} is in {text!r}"
        for text in texts
        for amount in amounts(text)
        for name, secret in secrets.items()
        if amount.telling
        and amount.unit == secret.unit
        and abs(abs(amount.value) - abs(secret.value)) <= max(amount.slack, secret.slack)
    ]


def saved(session, secrets):
    """The saved pictures whose words or CSV have one of `secrets`, or errors against the truth."""
    found = []
    for name, picture in pictures(session).items():
        found += (f"saved {name}: {leak}" for leak in _quoting(said(picture), secrets))
        try:
            columns = picture.data()
        except InputError:
            continue
        for heading, cells in columns.items():
            found += (f"the CSV of {name} {leak}" for leak in _in_column(heading, cells, secrets))
    return found


def _in_column(heading, cells, secrets):
    """A column gives a secret away as its only value, or as the mean of all or of its non-zeros."""
    cells = np.array(cells, object, ndmin=1)
    yield from _quoting({cell for cell in cells if isinstance(cell, str)}, secrets)
    values = np.array([cell for cell in cells if isinstance(cell, int | float)], float)
    values = values[np.isfinite(values)]
    if _ERRORS.search(heading) and set(values) - {0, 1, 100}:
        yield f"has {heading}"
    if not values.any():
        return
    means = np.array([values.mean(), values[values != 0].mean()])
    for name, secret in secrets.items():
        near = max(secret.slack, 1e-5 * abs(secret.value))
        if f"{secret.unit})" in heading and (abs(means - secret.value) <= near).any():
            yield f"has {name} as the mean of {heading}"


def marked(session, secrets):
    """The charts with a line or a mark at one of `secrets`, on an axis in its unit."""
    found = []
    for chart in charts(session):
        for axis in "xy":
            columns = [_finite(c) for data in layers(chart) for c in _columns(data, axis)]
            few = np.concatenate([[], *(column for column in columns if column.size == 1)])
            found += [
                f"{name} is marked on {chart.name}"
                for name, secret in secrets.items()
                if secret.unit in _label(chart, axis)
                and (abs(few - secret.value) <= max(secret.slack, 1e-5 * abs(secret.value))).any()
            ]
    return found


def plotted(session):
    """The charts that plot errors against the truth, beyond a line at none or at all of it."""
    found, cards = [], parts(session.slots["main"])["view"]
    for chart in charts(session):
        about = [axis for axis in "xy" if _ERRORS.search(_label(chart, axis))]
        columns = [c for axis in about for data in layers(chart) for c in _columns(data, axis)]
        if _ERRORS.search(cards[chart.name].part.title):
            columns += [data["image"] for data in layers(chart) if "image" in data]
        if any(set(_finite(column)) - {0, 1, 100} for column in columns):
            found.append(f"{chart.name} plots errors")
    return found


def tabled(session):
    """The tables with numbers under a heading about the truth."""
    found = []
    for table in re.findall("<table.*?</table>", session.slots["main"]):
        rows = [
            re.findall("<t[hd][ >].*?</t[hd]>", row) for row in re.findall("<tr.*?</tr>", table)
        ]
        head, *body = ([re.sub("<[^>]*>", " ", cell) for cell in row] for row in rows)
        for column, name in enumerate(head):
            cells = [row[column] for row in body if column < len(row)]
            if _ERRORS.search(name) and any(re.search(r"\d", cell) for cell in cells):
                found.append(f"a table has {name.strip()}")
    return found


def foretold(session, parameter, goal, answer):
    """The charts with a curve that reaches `answer` where `parameter` is at `goal`."""
    found, names = [], {parameter.label.lower(), plain(parameter.symbol) or parameter.label}
    for chart in charts(session):
        if not any(re.search(rf"\b{re.escape(name)}\b", _label(chart, "x")) for name in names):
            continue
        for data in layers(chart):
            if data.keys() == {"x", "y"} and len(data["x"]) > 2:
                x, y = (np.asarray(data[axis], dtype=float) for axis in "xy")
                spans = (x[:-1] - goal) * (x[1:] - goal) <= 0
                share = (goal - x[:-1]) / np.where(np.diff(x), np.diff(x), 1)
                near = abs(y[:-1] + share * np.diff(y) - answer.value) <= 0.005 * abs(answer.value)
                if (spans & near).any():
                    found.append(f"a curve on {chart.name} passes through the answer")
    return found
