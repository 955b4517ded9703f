"""A study: the surfaces to compute, and the rows that each one gives."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from cwdcore import __version__
from cwdcore.cache import cached_property
from cwdcore.display.base import Shown
from cwdcore.display.parts import NamedValue, Overview
from cwdcore.errors import InputError
from cwdcore.files.version_1 import without_later_defaults
from cwdcore.inference.coverage import LEVEL, REPLICATES, ZERO_TRUNCATED, coverage
from cwdcore.methods.plugins import blaming_plugins
from cwdcore.parameters import Declared, Setting
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.reference import UNKNOWN
from cwdcore.studies.method_code import code_digest
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import conversion, convert, counted, heading

VERSION = __version__
LEADING = ("row", "population", "stems", "method", "attribute")
_TOTALS = ("truth", "mean", "sd", "max", "expected")
_OTHERS = ("bias", "grid_error", "covered", "tally")
_STATISTICS = (*_TOTALS, *_OTHERS, "cells", "longest_search")
_RATES = {"coverage": "rate", "coverage_se": "error", "below": "below", "above": "above"}

Row = dict[str, object]


class CoverageSettings(Declared):
    """How the coverage of intervals is simulated on every surface."""

    level = LEVEL
    replicates = REPLICATES
    zero_truncated = ZERO_TRUNCATED


class Case(NamedTuple):
    """One surface, with the name of its `population` and the metric settings in effect."""

    population: str
    scenario: Scenario
    settings: dict[str, Setting]


@dataclass(frozen=True)
class Output:
    """What is reported of each surface: a row for each of `sizes`, or one row if there are none."""

    units: str = "metric"
    sizes: tuple[int, ...] = ()
    intervals: CoverageSettings = field(default_factory=CoverageSettings)

    @property
    def rows_per_case(self) -> int:
        return len(self.sizes) or 1

    def results(self, scenario: Scenario, progress: Progress | None = None) -> list[Row]:
        """Compute a scenario. If it is refused, the reason is each row's ``error``."""
        rows: list[Row] = [{"n": n, **self.intervals.settings()} for n in self.sizes] or [{}]
        try:
            with blaming_plugins():
                surface = scenario.surface(progress)
                shared = self._statistics(surface)
                if self.sizes:
                    self._add_coverage(rows, surface, progress)
        except InputError as error:
            shared = {"error": str(error)}
        return [row | shared for row in rows]

    def _statistics(self, surface: Surface) -> Row:
        return {
            **{name: convert(getattr(surface, name), surface.unit, self.units) for name in _TOTALS},
            **{name: getattr(surface, name) for name in _OTHERS},
            "cells": surface.grid.size,
            "longest_search": convert(surface.longest_search, "m", self.units),
            "notes": " ".join(surface.notes),
        }

    def _add_coverage(self, rows: list[Row], surface: Surface, progress: Progress | None) -> None:
        how: dict[str, Any] = self.intervals.settings()
        found = coverage(surface, self.sizes, **how, rng=surface.design.seed, progress=progress)
        for i, row in enumerate(rows):
            row |= {column: float(getattr(found, name)[i]) for column, name in _RATES.items()}
            if found.truth_rate is not None:
                row["truth_coverage"] = float(found.truth_rate[i])


@dataclass(frozen=True, repr=False)
class Study(Shown):
    """Made by `read_study`.

    Attributes
    ----------
    keys
        The settings that get a column.
    sources
        The files that the study was read from.
    notes
        What the readers of those files assumed or skipped.
    """

    cases: tuple[Case, ...]
    keys: tuple[str, ...]
    output: Output
    sources: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        """The number of rows."""
        return len(self.cases) * self.output.rows_per_case

    def row_numbers(self, case: int) -> range:
        """The rows, counted from 1, that belong to the case at an index."""
        each = self.output.rows_per_case
        return range(case * each + 1, (case + 1) * each + 1)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The header of the results."""
        intervals = ("n", *self.output.intervals.settings(), *_RATES, "truth_coverage")
        return (
            *LEADING,
            *self.keys,
            "count",
            "area",
            "units",
            "unit",
            *_STATISTICS,
            *(intervals if self.output.sizes else ()),
            "notes",
            "error",
            "study",
        )

    def column_units(self) -> dict[str, str]:
        """The unit of each column that has the same one in all rows."""
        found = {"area": {"ha"}, "longest_search": {"m"}}
        for _, scenario, settings in self.cases:
            declared = scenario.parameters()
            for key in settings.keys() & {*self.keys} - {"boundary"}:
                found.setdefault(key, set()).add(declared[key].unit)
            for name in _TOTALS:
                found.setdefault(name, set()).add(ATTRIBUTES[scenario.rules.attribute].unit)
        alike = {name: units.pop() for name, units in found.items() if len(units) == 1}
        return {name: conversion(unit, self.output.units)[0] for name, unit in alike.items()}

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that could change a row, but not with comments or layout."""
        output = self.output
        shared = VERSION, self.columns, output.units, output.sizes
        hasher = hashlib.sha256(json.dumps([shared, output.intervals.settings()]).encode())
        for name, scenario, settings in self.cases:
            own = None if scenario.own is None else scenario.own.digest
            # A reference system changes no row, and later settings must not orphan saved results.
            decisive = without_later_defaults(
                {**settings, "boundary": scenario.tract.boundary, "crs": UNKNOWN}
            )
            hasher.update(json.dumps([name, own, decisive], sort_keys=True).encode())
        # The letter keeps a spreadsheet from taking it for a number.
        return "s" + hasher.hexdigest()[:12]

    @cached_property
    def stamps(self) -> dict[type, str]:
        """Each method's ``study`` cell: the fingerprint, and if it is from outside, its digest."""
        return {
            cls: self.fingerprint if cls.built_in else f"{self.fingerprint}-{code_digest(cls)}"
            for cls in {type(case.scenario.method) for case in self.cases}
        }

    def rows(self, case: int, results: list[Row]) -> dict[int, list[object]]:
        """The whole rows of the case at an index, by number, given its `Output.results`."""
        name, scenario, settings = self.cases[case]
        units, declared = self.output.units, scenario.parameters()
        unit = ATTRIBUTES[scenario.rules.attribute].unit
        shared = {
            **{key: declared[key].express(value, units) for key, value in settings.items()},
            "population": name,
            "count": settings["count"] if scenario.own is None else len(scenario.stems),
            "area": scenario.tract.hectares * conversion("ha", units)[1],
            "units": units,
            "unit": heading("", unit, units).lstrip("_"),
            "study": self.stamps[type(scenario.method)],
        }
        rows = zip(self.row_numbers(case), results, strict=True)
        whole = {number: shared | result | {"row": number} for number, result in rows}
        return {number: [row.get(c) for c in self.columns] for number, row in whole.items()}

    def _headline(self) -> str:
        return f"Study of {counted(len(self.cases), 'surface')}, for {counted(len(self), 'row')}"

    def _overview(self) -> Overview:
        return Overview([NamedValue("settings", ", ".join(self.keys))], notes=self.notes)
