"""A student who has a bank's question and nothing else, and works to four significant figures."""

import math
import re
import statistics
from functools import cache
from xml.etree import ElementTree

from cwdcore.homework.drawing import draw_sheet
from dashboard.homework.assignments import load_assignment

ASSIGNMENTS = ["pds-cruise", "line-intersect", "prism-cruise"]
KEPT_BY_FILTERS = {
    "div": set(),
    "table": {"border", "cellpadding", "style"},
    "th": {"scope"},
    "td": {"colspan"},
    **{name: set() for name in ("h3", "h4", "h5", "p", "b", "i", "ul", "ol", "li", "sub", "sup")},
    **{name: set() for name in ("caption", "thead", "tbody", "tr", "span", "br")},
}
"""Elements that both sites keep, with their attributes other than the class."""


@cache
def variants(name):
    return [draw_sheet(load_assignment(name), seed) for seed in range(4)]


def words(element):
    return " ".join("".join(element.itertext()).split())


def stripped_by_filters(html):
    found = ElementTree.fromstring(html).iter()
    return [
        one.tag
        for one in found
        if one.tag not in KEPT_BY_FILTERS
        or one.attrib.keys() - {"class"} - KEPT_BY_FILTERS[one.tag]
    ]


def table_with(page, header):
    """The rows of the table that has that first header, as cells by header."""
    [table] = [one for one in page.iter("table") if words(one.find(".//th")) == header]
    headers, *rows = [list(map(words, row)) for row in table.iter("tr")]
    return [dict(zip(headers, row, strict=False)) for row in rows]


def four(number):
    return float(f"{number:.4g}")


def evaluated(formula, readings):
    """Such as "7.64 × V ÷ dbh²"."""
    result = 1.0
    for sign, name, squared in re.findall(r"([×÷]) ([\w.,]+?)(²?)(?= |$)", f"× {formula}"):
        factor = readings[name] if name in readings else float(name.replace(",", ""))
        result *= factor ** ((2 if squared else 1) * (1 if sign == "×" else -1))
    return result


def tally(page, slip):
    """The call for each row of the readings, and what the stems that are in add at each point."""
    text = words(page)
    limit, least = re.search(
        r"is in if s ≤ (.+?)(?: m)?(?: and d ≥ (\S+) cm)?\. Oth", text
    ).groups()
    adds = re.search(r"is in stands for ([\d.,]+(?: [×÷] \S+)*) \S+/ha\.", text)[1]
    calls, points = [], {}
    for row in table_with(page, "Point"):
        added = points.setdefault(row["Point"], [])
        if "s (m)" not in row:
            continue
        read = {name.split()[0]: float(cell) for name, cell in row.items() if "(" in name}
        in_cm = [name.split()[0] for name in row if "(cm)" in name]
        metres = read | {name: read[name] / 100 for name in in_cm}
        is_in = read["s"] <= evaluated(limit, metres) and not (least and read["d"] < float(least))
        calls.append("in" if is_in else "out")
        if is_in:
            added.append(four(evaluated(adds, read if slip == "cm" else metres)))
    return calls, points


def work(html, slip=None):
    """The calls in order, and every number by the label of its box."""
    page = ElementTree.fromstring(html)
    text = words(page)
    calls, points = tally(page, slip)
    answers = {f"Number in at point {point}": len(added) for point, added in points.items()}
    values = {f"Point {point}": four(sum(added)) for point, added in points.items()}
    sample = [value for value in values.values() if value or slip != "zeros"]
    mean = four(statistics.mean(sample))
    sd = four(statistics.pstdev(sample) if slip == "n" else statistics.stdev(sample))
    se = sd if slip == "sd" else four(sd / math.sqrt(len(sample)))
    level = re.search(r"Find the (\d+ %) confidence", text)[1]
    table = {row["Degrees of freedom"]: row for row in table_with(page, "Degrees of freedom")}
    t = float(table["∞" if slip == "z" else str(len(sample) - 1)][level])
    wanted = float(re.search(r"E is ([\d.]+) %", text)[1]) / 100 * mean
    summary = {
        "Mean": mean,
        "SD": sd,
        "SE": se,
        "t": t,
        "Lower end": four(mean - t * se),
        "Upper end": four(mean + t * se),
        "Points needed": math.ceil((t * sd / wanted) ** 2),
    }
    return calls, answers | values | summary
