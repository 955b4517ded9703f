"""`cwdlab logs` and `cwdlab trees`: a file's totals, and what was assumed."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from cwdcore.errors import Caution, InputError, warnings_first
from cwdcore.files.describe.description import Description
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Question
from cwdcore.files.reading import Attempt, read_groups
from cwdcore.files.tables.document import Document
from cwdcore.files.writing.exports import stems_csv
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.base import Stems
from cwdcore.stems.reference import reference_of
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract
from cwdcore.units import HECTARE, conversion, convert, counted, figure, quantity
from dashboard.commands import flags, reading, saving
from dashboard.commands.column_table import print_description
from dashboard.commands.output import print_json, print_notes, print_tables


def configure(parser: argparse.ArgumentParser) -> None:
    kind = parser.get_default("command")
    parser.add_argument(
        "file", type=Path, metavar="FILE", help=f"a table of {kind}; - for standard input"
    )
    flags.add_json_flag(parser)
    flags.add_units_flag(parser)
    saving.add_save_flag(parser, f"also write the {kind} as a plain CSV file")
    by = "also give totals for each visit, site, species or class"
    parser.add_argument("--by", **flags.repeatable("COLUMN", by))
    parser.add_argument(
        "--area", help="the area searched, for figures per unit area: 2500 (m² or ft²) or 0.25ha"
    )
    reading.add_reading_flags(parser)
    seed = Variation.seed.but(help=f"The seed with which unmapped {kind} are scattered.")
    flags.add_parameter_flags(parser, [seed, *([BREAST_HEIGHT] if kind == "trees" else [])])


def _read(document: Document, args: argparse.Namespace, tried: Attempt) -> tuple[Any, Description]:
    """All the stems, unless they are several visits' worth; their groups; and any hectares."""
    kind = args.command
    area = ReadOptions(area=args.area, units=args.units).square_metres() if args.area else None
    groups = {}
    if args.by:
        groups = read_groups(document, kind, by=args.by, **reading.stem_options(args))
    are_visits = groups and isinstance(tried.refusal, Question)
    stems = None if are_visits else cast(Stems, tried.result_or_raise())
    for part in [stems] if stems else groups.values():
        if area and area < part.total("coverage_area" if kind == "logs" else "basal_area"):
            size = quantity(area, "m²", args.units)
            raise InputError(f"The {kind} cover more than {size}. Give the area its unit: 2ha.")
    hectares = area and area / HECTARE
    if stems is None:
        if args.save:
            raise InputError("Several visits are no one population to save. Keep one (--where).")
        effect = f"{counted(len(groups), 'group')} of {kind}, which are not added up"
    elif hectares:
        effect = f"{counted(len(stems), stems.noun)}, on {quantity(hectares, 'ha', args.units)}"
    else:
        tract = Tract.around(stems)
        width, height = (quantity(side, "m", args.units) for side in (tract.width, tract.height))
        effect = f"{counted(len(stems), stems.noun)}, on a tract of {width} × {height}"
    grouping = {i: "groups" for name in args.by for i in tried.table.find_all(name)}
    questions = tried.description.questions if stems else ()
    uses = {**tried.description.uses, **grouping}
    description = replace(tried.description, effect=effect, uses=uses, questions=questions)
    return (stems, groups, hectares), description


def run(args: argparse.Namespace) -> None:
    """Read the file, and print each attribute's total, the fitted tract and the notes."""
    reading.saved_description(args)
    if args.save:
        saving.check_target(args.save, saving.CSV, args.file)
    read = partial(reading.attempt_stems, args.command)
    (stems, groups, hectares), description = reading.read_file(args.file, args, read, _read)
    if args.save:
        saving.save(args.save, stems_csv(stems, args.units, reference_of(stems.crs)))
    parts = [stems] if stems else list(groups.values())
    notes = warnings_first(note for part in parts for note in part.notes)
    warnings = [note for note in notes if isinstance(note, Caution)]
    if args.json:
        found = _as_json(stems, hectares, args.units) if stems else {}
        if groups:
            found["groups"] = {
                name: _as_json(g, hectares, args.units) for name, g in groups.items()
            }
        columns = [column._asdict() for column in description.columns]
        return print_json(found | {"columns": columns, "warnings": warnings, "notes": notes})
    print_description(description)
    print_tables(warnings, _tables(stems, groups, hectares, args.units))
    return print_notes(notes)


def _totals(
    stems: Stems, units: str, hectares: float | None = None
) -> dict[str, tuple[float, str]]:
    """Each attribute with its unit: in all, or per unit area if there are `hectares`."""
    found = {}
    for name in stems.attributes:
        unit, factor = conversion(ATTRIBUTES[name].unit + ("/ha" if hectares else ""), units)
        found[name] = stems.total(name) * factor / (hectares or 1), unit
    return found


def _as_json(stems: Stems, hectares: float | None, units: str) -> dict[str, Any]:
    totals, tract = _totals(stems, units), Tract.around(stems)
    del totals["density"]
    found: dict[str, Any] = {"count": len(stems), **{n: value for n, (value, _) in totals.items()}}
    found["units"] = {name: unit for name, (_, unit) in totals.items()}
    if hectares:
        each = _totals(stems, units, hectares)
        found["area"] = convert(hectares, "ha", units)
        found["per_area"] = {name: value for name, (value, _) in each.items()}
        found["per_area"]["units"] = {name: unit for name, (_, unit) in each.items()}
    sides = {key: convert(getattr(tract, key), "m", units) for key in ("x", "y", "width", "height")}
    return found | {"tract": sides, "notes": list(stems.notes)}


def _tables(
    stems: Stems | None, groups: dict[str, Stems], hectares: float | None, units: str
) -> Iterator[list[list[str]]]:
    per = f"per {conversion('ha', units)[0]}"

    def label(name: str, unit: str, noun: str) -> str:
        return f"{ATTRIBUTES[name].label}, {unit}" if name != "density" else f"{noun.title()}s"

    if stems:
        totals, each = _totals(stems, units), _totals(stems, units, hectares)
        row = {name: [label(name, u, stems.noun), figure(v)] for name, (v, u) in totals.items()}
        if hectares:
            yield [["", "in all", per], *([*row[name], figure(each[name][0])] for name in row)]
        else:
            yield [row[name] for name in row if name != "density"]
    if groups:
        first = next(iter(groups.values()))
        names = [n for n in ("density", "volume", "length", "basal_area") if n in first.attributes]
        head = [label(name, _totals(first, units)[name][1], first.noun) for name in names]
        each_group = {name: _totals(part, units, hectares) for name, part in groups.items()}
        rows = [[name, *(figure(own[n][0]) for n in names)] for name, own in each_group.items()]
        yield [[per.capitalize() if hectares else "", *head], *rows]
