"""Write the tables of docs/methods.md from the declarations: python tests/docs/method_tables.py"""

import re
from pathlib import Path

from cwdcore.methods import METHODS
from cwdcore.parameters import Bounded, Choice, NumberOr, declared_on
from cwdcore.stems.base import MAX_STEMS
from cwdcore.stems.synthetic import LogRecipe, Recipe, TreeRecipe
from cwdcore.survey.design import Rules
from cwdcore.survey.grid import MAX_CELLS
from cwdcore.survey.pairs import MAX_PAIRS
from cwdcore.survey.scenario import LogVariation
from cwdcore.survey.tract import Tract
from cwdcore.units import figure

PAGE = Path(__file__).parents[2] / "docs" / "methods.md"
BLOCK = re.compile(r"(<!-- table: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def code(names):
    return ", ".join(f"`{name}`" for name in names)


def describe(p):
    if isinstance(p, Choice):
        allowed = code(p.choices) + (", or corners" if p is Tract.boundary else "")
    elif isinstance(p, Bounded):
        allowed = " to ".join(figure(limit, 10) for limit in p.limits) + f" {p.unit}".rstrip()
        allowed = allowed.replace(" °", "°") + (
            f", or `{p.word}`" if isinstance(p, NumberOr) else ""
        )
    else:
        allowed = code(["true", "false"]) if isinstance(p.default, bool) else "text"
    named = isinstance(p.default, str | bool)
    default = f"`{str(p.default).lower()}`" if named else figure(p.default)
    return f"`{p.key}`" + (f" ({p.symbol})" if p.symbol else ""), default, allowed, p.help


def settings(*classes, without=()):
    found = {p.key: describe(p) for cls in classes for p in declared_on(cls).values()}
    rows = [row for key, row in found.items() if key not in without]
    return table(["Setting", "Default", "Allowed", "Meaning"], rows)


def methods(kind):
    rows = [(f"`{m.name}`", m.title, m.rule) for m in METHODS.values() if m.kind == kind]
    return table(["Name", "Method", "Field rule"], rows)


def families():
    members = {}
    for m in METHODS.values():
        members.setdefault((m.kind.capitalize(), *m.family), []).append(m.name)
    rows = [
        (kind, title, use.capitalize(), code(names))
        for (kind, title, use), names in members.items()
    ]
    return table(["For", "Family", "When", "Methods"], rows)


def parameters(kind):
    users = {}
    for cls in METHODS.values():
        for p in declared_on(cls).values() if cls.kind == kind else []:
            users.setdefault(describe(p), []).append(cls.name)
    rows = [(name, code(names), *rest) for (name, *rest), names in users.items()]
    return table(["Parameter", "Of", "Default", "Allowed", "Meaning"], rows)


def limits():
    return table(
        ["What", "At most"],
        [
            ("Logs or trees", f"{MAX_STEMS:,}"),
            ("Cells, with any buffer", f"{MAX_CELLS:,}"),
            ("Pairs of a stem and a cell within its reach", f"{MAX_PAIRS:,}"),
        ],
    )


def current(text):
    """`text` with each marked table written afresh."""
    tables = {
        "families": families(),
        "log methods": methods("logs"),
        "log parameters": parameters("logs"),
        "tree methods": methods("trees"),
        "tree parameters": parameters("trees"),
        "tract": settings(Tract),
        "rules": settings(Rules),
        "any population": settings(LogVariation, Recipe),
        "log recipe": settings(LogRecipe, without=declared_on(Recipe)),
        "tree recipe": settings(TreeRecipe, without=declared_on(Recipe)),
        "limits": limits(),
    }
    written = BLOCK.sub(lambda match: match[1] + tables.pop(match[2]) + match[3], text)
    assert not tables, f"The page has no place for: {', '.join(tables)}"
    return written


if __name__ == "__main__":
    PAGE.write_text(current(PAGE.read_text("utf-8")), "utf-8")
