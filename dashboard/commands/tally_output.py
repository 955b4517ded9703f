"""A tally's result as JSON and as tables."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from cwdcore.methods.base import Method
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.estimates import TallyResult
from cwdcore.tallies.wording import label_of, piece_noun
from cwdcore.units import conversion, figure, percent, plain_percent, quantity
from dashboard.commands.output import print_notes, print_tables, print_text

_FIGURES = ("mean", "se", "low", "high")


def _unit(attribute: str, units: str, total: bool) -> tuple[str, float]:
    return conversion(ATTRIBUTES[attribute].unit + ("" if total else "/ha"), units)


def _figures(
    result: TallyResult, attribute: str, units: str, total: bool = False
) -> dict[str, Any]:
    """One attribute per unit area, or over the whole area. What a lone point lacks is None."""
    unit, factor = _unit(attribute, units, total)
    factor *= (result.area or 0) if total else 1
    values = {key: getattr(result.estimates[attribute], key) * factor for key in _FIGURES}
    found = {"unit": unit} | {key: None if math.isnan(v) else v for key, v in values.items()}
    if result.area and not total:
        found["total"] = _figures(result, attribute, units, total=True)
    return found


def as_json(
    result: TallyResult, attribute: str, units: str, margin: float | None
) -> dict[str, Any]:
    """The figures of `attribute`, then all the others, and the same for each group and change."""
    figures = {name: _figures(result, name, units) for name in result.estimates}
    found = {"attribute": attribute, **figures.get(attribute, {}), "level": result.level}
    found |= {"points": result.points, "pieces": result.pieces}
    if result.area:
        found["area"] = result.area * conversion("ha", units)[1]
    if margin and figures:
        found["points_needed"] = result.estimates[attribute].points_for(margin, result.level)
    found |= {"attributes": figures, "needs": result.needs}
    for key, parts, wanted in (("groups", result.groups, margin), ("change", result.changes, None)):
        if parts:
            found[key] = {
                name: as_json(part, attribute, units, wanted) for name, part in parts.items()
            }
    return found


def print_result(
    result: TallyResult, method: Method[Any], attribute: str, units: str, margin: float | None
) -> None:
    """The warnings, the figures, and last the routine notes."""
    print_tables(result.warnings, _tables(result, method, attribute, units))
    wholes = {"": result} if result.estimates else {f"{n}: ": g for n, g in result.groups.items()}
    for name, part in wholes.items():
        if margin and (needed := part.estimates[attribute].points_for(margin, result.level)):
            more = f"{needed - part.points:,} more" if needed > part.points else "no more"
            print_text(f"{name}± {percent(margin, 0)} takes about {needed:,} points: {more}.")
    print_notes(result.notes)


def _tables(
    result: TallyResult, method: Method[Any], attribute: str, units: str
) -> Iterator[list[list[str]]]:
    """The whole, the groups, the changes and the totals, as far as the result has them."""
    head = ["mean", "SE", f"{plain_percent(result.level)} from", "to"]

    def label(name: str, total: bool = False) -> str:
        unit = _unit(name, units, total)[0].replace("/", "per ", name == "density")
        return f"{label_of(name, method)}, {unit}".removesuffix(", ")

    def cells(part: TallyResult, name: str, total: bool = False) -> list[str]:
        found = _figures(part, name, units, total)
        return ["" if found[key] is None else figure(found[key]) for key in _FIGURES]

    def parts(title: str, some: Mapping[str, TallyResult]) -> list[list[str]]:
        rows = [[title, "points", f"{piece_noun(method)}s", *head]]
        for name, part in some.items():
            rows.append([name, f"{part.points:,}", f"{part.pieces:,}", *cells(part, attribute)])
        return rows if result.pieces and some is result.groups else [r[:2] + r[3:] for r in rows]

    if result.estimates:
        yield [["", *head], *([label(n), *cells(result, n)] for n in result.estimates)]
    if result.groups:
        yield parts(label(attribute), result.groups)
    if result.changes:
        yield parts("Change on the same plots", result.changes)
    if result.area:
        rows = ([label(n, True), *cells(result, n, True)] for n in result.estimates)
        yield [[f"On {quantity(result.area, 'ha', units)}", "total", *head[1:]], *rows]
    elif totals := {name: part for name, part in result.groups.items() if part.area}:
        rows = ([name, *cells(part, attribute, True)] for name, part in totals.items())
        yield [[label(attribute, True), "total", *head[1:]], *rows]
