"""The size of each plot, line or gauge: from a flag, from a column, or as each row's own factor."""

import math
from typing import Any

import numpy as np

from cwdcore.files.describe.roles import size_roles
from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed, remedy
from cwdcore.files.describe.design_headers import SIZES, design_of
from cwdcore.files.tables.labels import per_key, is_constant_within
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.options import AREAS
from cwdcore.files.questions import Answer, Question
from cwdcore.methods.base import Method
from cwdcore.methods.registry import protocol
from cwdcore.parameters import Parameter, described
from cwdcore.units import HECTARE, conversion, figure, quantity

_POWERS = {"transect": -1, "baf": 1, "radius": -2}
"""An estimate is proportional to this power of the size."""
_UNITS = {"transect": "m", "baf": "m²/ha", "radius": "m", "area": "m²"}
CALLED = {
    "transect": "the line's length",
    "baf": "the basal area factor",
    "radius": "the plot's radius",
    "area": "the plot's area",
    "expansion": "how many stems per hectare or acre a row stands for",
}


def size_words(survey: Survey) -> str:
    """The design's size as the user gave it, or nothing if a column gives it."""
    method, units = survey.method, survey.reading.units
    if from_file(survey):
        return ""
    if survey.reading.area is not None:
        return quantity(survey.reading.square_metres(), "m²", units)
    if "transect" in method.settings():
        return quantity(float(method.settings()["transect"]), "m", units)
    sized = [p for p in protocol(method).parameters() if p.unit]
    return _in_words(method, sized, units)


def summable(survey: Survey) -> bool:
    """Whether the design's size can be that of a plot's parts together, as a gauge's cannot."""
    has_extent = {"transect", "area"} & set(size_roles(survey.method))
    return bool(has_extent or survey.method.facts.crossing or survey.called("expansion"))


def stated(survey: Survey, key: str) -> bool:
    """Whether the user gave one of the method's settings, and did not leave it at its default."""
    method, reading = survey.method, survey.reading
    if key == "radius" and reading.area is not None:
        return True
    if reading.assumed is None:
        return method.settings()[key] != type(method)().settings()[key]
    return key not in reading.assumed


def from_file(survey: Survey) -> bool:
    """Whether the design's size comes from a column, and from no flag."""
    roles = (role for role in size_roles(survey.method) if survey.called(role))
    return any(role in survey.given or not stated(survey, key_of(role)) for role in roles)


def per_hectare(survey: Survey, index: int) -> float:
    """What takes a column that is per hectare or per acre to the former."""
    per = design_of(survey.header(index)).per
    if not per:
        per = "acre" if survey.columns.units.system == "us" else "ha"
        survey.warn(f"Column {survey.title(index)} names no area, so was taken as per {per}.")
    return HECTARE / AREAS[per]


class Sizes:
    """Each row's size, by the method's key for it, where the file gives one."""

    def __init__(self, survey: Survey, line: Indices, tallied: Mask, diameter: Floats) -> None:
        self.survey, self.line, self.tallied, self.diameter = survey, line, tallied, diameter
        self.method, self.any_shape = survey.method, survey.reading.area is not None
        self.by_row: dict[str, Floats] = {}
        self._words: dict[str, str] = {}
        if self.any_shape:
            if "area" not in size_roles(self.method):
                raise InputError(
                    f"A plot's area does not apply to “{self.method.title}”. For totals, "
                    "give the stand's area" + remedy(stand_area=...) + "."
                )
            area = survey.reading.square_metres()
            self.method = self.method.replace(radius=math.sqrt(area / math.pi))
            self._words["radius"] = quantity(area, "m²", survey.reading.units)
        for role in reversed(size_roles(self.method)):
            if (places := survey.called(role)) and key_of(role) not in self.by_row:
                self._take(role, places)
        self.expansion = self._expansion_column()

    def _take(self, role: str, places: list[int]) -> None:
        survey, key, index = self.survey, key_of(role), places[0]
        if len(places) > 1:
            answers = (naming(survey, role, i) for i in places)
            raise Question(f"Several columns could give {CALLED[role]}.", answers)
        values, title = self._read(role, index), survey.title(index)
        own, known = float(self.method.settings()[key]), values[np.isfinite(values)]
        sizes = np.sqrt(values / math.pi) if role == "area" else values
        agrees = np.isclose(sizes, own, rtol=2e-3)[np.isfinite(values)]
        if stated(survey, key) and role not in survey.given and not agrees.all():
            given = size_words_of(self.method, key, survey.reading.units)
            held = listed(survey.labels(index).names, 5)
            if (survey.summed and is_constant_within(self.line, values)) or not np.ptp(known):
                survey.warn(
                    f"Column {title} holds {held}, but every point is taken to have {given}, as "
                    "asked" + remedy(columns={role: survey.spelt(index)}) + "."
                )
                survey.columns.claimed.add(index)
                return
            raise Question(
                f"Column {title} holds {held}, but {given} was given.",
                [
                    naming(survey, role, index),
                    Answer(f"Every point has {given}", unlikely=True, columns={role: ""}),
                ],
            )
        survey.use(role, index)
        if stated(survey, key) and agrees.all():
            return
        sizes = np.where(np.isnan(sizes), per_key(self.line, sizes)[self.line], sizes)
        if not np.ptp(known):
            sizes[:] = np.nanmax(sizes)
        survey.refuse(index, np.isnan(sizes) & self.tallied, f"leaves {CALLED[role]} unknown")
        nested = not is_constant_within(self.line, sizes)
        if nested and role == "transect" and not steps(self.diameter, sizes, self.line):
            raise InputError(
                f"Column {title} changes within a point. If it is the length of each of a plot's "
                "lines, say which column names them" + remedy(columns={"line": "HEADER"}) + "."
            )
        if np.ptp(known) and key == "radius" and not protocol(self.method).by_plot_area:
            advice = "Keep one at a time" + remedy(where=...) + "."
            raise InputError(f"Column {title} holds several radii. " + advice)
        self.method = self.method.replace(**{key: float(np.nanmax(sizes))})
        self.by_row[key], self.any_shape = sizes, self.any_shape or role == "area"
        unit, factor = conversion(_UNITS[role], survey.reading.units)
        ends = dict.fromkeys(figure(end * factor) for end in (known.min(), known.max()))
        lead = {"baf": "BAF ", "radius": "radius "}.get(role, "")
        self._words[key] = f"{lead}{' to '.join(ends)} {unit}{', nested' * nested}"
        survey.say(f"Column {title} gives {CALLED[role]}: {self._words[key]}.")

    def _read(self, role: str, index: int) -> Floats:
        """A column of sizes in metres, m² or m²/ha."""
        survey = self.survey
        values, (_, unit, per) = survey.numbers(index), design_of(survey.header(index))
        survey.refuse(index, (values <= 0) & self.tallied, "is no size above 0")
        values = np.where(values > 0, values, np.nan)
        if np.isnan(values).all():
            raise InputError(f"Column {survey.title(index)} gives no row a size.")
        us, named = survey.columns.units.system == "us", unit
        if role == "baf":
            us = unit == "ft2" or per == "acre" or (us and not (unit or per))
            return values / conversion("m²/ha", "us" if us else "metric")[1]
        if role != "area":
            unit = survey.reading.length_unit or unit or survey.unit_in_cells(index)
            named, unit = unit, unit or ("ft" if us else "m")
        else:
            named = survey.reading.area_unit or unit or per
            small, large = ("ft2", "acre") if us else ("m2", "ha")
            unit = named or (large if np.nanmax(values) <= 1 else small)
            if not named and 1 < np.nanmax(values) < (400 if us else 20):
                raise Question(
                    f"Column {survey.title(index)} names no unit of area.",
                    [Answer(f"It is in {name}", area_unit=name) for name in (small, large)],
                )
        if unit not in SIZES or (unit in AREAS) != (role == "area"):
            raise InputError(
                f"Column {survey.title(index)} is in {unit}, so cannot be {CALLED[role]}."
            )
        if not named:
            survey.warn(f"Column {survey.title(index)} names no unit, so was read in {unit}.")
        return values * SIZES[unit]

    def _expansion_column(self) -> int | None:
        survey = self.survey
        places = survey.called("expansion")
        if "expansion" in survey.given or not places:
            return places[0] if places else None
        if len(places) > 1:
            answers = (naming(survey, "expansion", i) for i in places)
            raise Question(f"Several columns could say {CALLED['expansion']}.", answers)
        return None if protocol(self.method).place else places[0]

    def factors(self) -> Floats | float:
        """What takes each row from the size of `method` to its own."""
        factor: Floats | float = 1.0
        for key, sizes in self.by_row.items():
            factor = factor * (sizes / float(self.method.settings()[key])) ** _POWERS[key]
        return factor

    def extents(self) -> Floats:
        """Each row's length of line or area of plot, up to a factor. NaN if it is not known."""
        for key in ("transect", "radius"):
            if key in self.by_row and is_constant_within(self.line, self.by_row[key]):
                return self.by_row[key] ** -_POWERS[key]
        return np.ones(self.line.size)

    def words(self) -> str:
        """Such as "of 30 m"."""
        if self.expansion is not None:
            return "with expansion factors"
        units, parts = self.survey.reading.units, {}
        for p in protocol(self.method).parameters():
            if p.key in self._words or p.unit:
                words = self._words.get(p.key) or size_words_of(self.method, p.key, units)
                parts[p.key] = words.removeprefix("transect ")
        if "transect" in parts and len(parts) > 1:
            parts["transect"] = f"transect {parts['transect']}"
        text = ", ".join(parts.values())
        return text and f"{'of' if text[0].isdigit() else 'with'} {text}"


def size_words_of(method: Method[Any], key: str, units: str) -> str:
    """One of the method's settings, such as "transect 30 m"."""
    return _in_words(method, [p for p in method.parameters() if p.key == key], units)


def _in_words(method: Method[Any], sizes: list[Parameter[Any]], units: str) -> str:
    return described(method, sizes, units).replace("baf", "BAF").replace("_", " ")


def key_of(role: str) -> str:
    """The method's setting that a column stands in for."""
    return "radius" if role == "area" else role


def naming(survey: Survey, role: str, index: int) -> Answer:
    """The reading in which a column holds that size."""
    return Answer(f"{survey.title(index)} is {CALLED[role]}", columns={role: survey.spelt(index)})


def steps(size: Floats, values: Floats, line: Indices) -> bool:
    """Whether `values` take a few levels within points, and rise with the pieces' size."""
    known = np.isfinite(size + values)
    size, values = size[known], values[known]
    if not 2 <= np.unique(values).size <= min(5, size.size / 2) or is_constant_within(line[known], values):
        return False
    order = np.lexsort((values, size))
    rise, same = np.diff(values[order]), np.diff(size[order]) == 0
    return bool(((rise < 0) | (same & (rise > 0))).mean() <= 0.02)
