"""The size of each plot, line or gauge: from a flag, from a column, or as each row's own factor."""

import math
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed, remedy
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.design_headers import SIZES
from cwdcore.files.describe.roles import size_roles
from cwdcore.files.options import AREAS
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import is_constant_within, per_key
from cwdcore.methods.base import Method
from cwdcore.methods.registry import protocol
from cwdcore.parameters import Parameter, described
from cwdcore.units import HECTARE, conversion, figure, quantity

_POWERS = {"transect": -1, "baf": 1, "radius": -2}
"""An estimate is proportional to this power of the size."""
_UNITS = {"transect": "m", "baf": "m²/ha", "radius": "m", "area": "m²"}
_ROUNDING = 2e-3
"""How far a size in a file may be from the user's, and still agree with it."""
CALLED = {
    "transect": "the line's length",
    "baf": "the basal area factor",
    "radius": "the plot's radius",
    "area": "the plot's area",
    "expansion": "how many stems per hectare or acre a row stands for",
}


def part_noun(survey: Survey) -> str:
    """What a plot is made of."""
    on_lines = "transect" in survey.method.settings() or survey.method.facts.crossing
    return "line" if on_lines else "subplot"


def size_words(survey: Survey) -> str:
    """The design's size as the user gave it, or nothing if a column gives it."""
    method, units = survey.method, survey.reading.units
    if is_from_file(survey):
        return ""
    if survey.reading.area is not None and survey.reading.plot_below is None:
        return quantity(survey.reading.square_metres(), "m²", units)
    if "transect" in method.settings():
        return quantity(float(method.settings()["transect"]), "m", units)
    sized = [p for p in protocol(method).parameters() if p.unit]
    return _in_words(method, sized, units)


def is_summable(survey: Survey) -> bool:
    """Whether the design's size can be that of a plot's parts together, as a gauge's cannot."""
    has_extent = {"transect", "area"} & set(size_roles(survey.method))
    return bool(has_extent or survey.method.facts.crossing or survey.called("expansion"))


def is_from_file(survey: Survey) -> bool:
    """Whether the design's size comes from a column, and from no flag."""
    roles = (role for role in size_roles(survey.method) if survey.called(role))
    return any(role in survey.given or not survey.states(key_of(role)) for role in roles)


def lacks_size(survey: Survey) -> bool:
    """Whether the design's size is known to be a mere default."""
    roles, assumed = size_roles(survey.method), set(survey.reading.assumed or ())
    return not (assumed.isdisjoint(roles) or survey.reading.area or any(map(survey.called, roles)))


def per_hectare(survey: Survey, index: int) -> float:
    """What takes a column that is per hectare or per acre to the former."""
    if not (per := survey.unit_of(index).per):
        per = "acre" if survey.in_us_units else "ha"
        survey.assume_unit(index, f"{survey.unit_of(index).unit}/{per}")
    return HECTARE / AREAS[per]


class Sizes:
    """The design's size for each row, which is that of `method` unless the file gives another.

    Attributes
    ----------
    by_row
        Each row's size, by the method's key for it, where a column gives one.
    expansion
        The column of factors that stand in for any size.
    any_shape
        Whether plots are known by their area, and need not be round.
    classes_with_own_length
        How many classes of fine fuel were counted on a length of line of their own.
    """

    def __init__(self, survey: Survey, line: Indices, tallied: Mask, diameter: Floats) -> None:
        self.survey, self.line, self.tallied, self.diameter = survey, line, tallied, diameter
        self.method, self.any_shape, self.classes_with_own_length = survey.method, False, 0
        self.by_row: dict[str, Floats] = {}
        self._words: dict[str, str] = {}
        if survey.reading.plot_below is not None:
            self._check_small_plot()
        elif survey.reading.area is not None:
            self._take_area()
        for role in reversed(size_roles(self.method)):
            if (places := survey.called(role)) and key_of(role) not in self.by_row:
                self._take(role, places)
        self.expansion = self._expansion_column()

    def _check_small_plot(self) -> None:
        method = self.method
        is_gauge = "baf" in method.settings() and "density" in method.attributes
        if method.kind != "trees" or not is_gauge:
            raise InputError(f"A plot for small trees goes with a gauge, not “{method.title}”.")
        if self.survey.reading.area is None:
            raise InputError("Give the area of the plot for small trees" + remedy(area=...) + ".")
        if "dbh" not in self.survey.columns:
            raise self.survey.columns.lacking("the dbh, which tells the small trees", "dbh")

    def _take_area(self) -> None:
        if "area" not in size_roles(self.method):
            text = f"A plot's area does not apply to “{self.method.title}”. For totals, give the "
            text += "stand's area" + remedy(stand_area=...)
            if self.method.kind == "trees":
                text += "; for a plot of small trees, the dbh" + remedy(plot_below=...)
            raise InputError(text + ".")
        area = self.survey.reading.square_metres()
        self.method, self.any_shape = self.method.replace(radius=math.sqrt(area / math.pi)), True
        self._words["radius"] = quantity(area, "m²", self.survey.reading.units)

    def _take(self, role: str, places: list[int]) -> None:
        """Read each row's size from a column, unless the user's own overrules that."""
        survey, key, index = self.survey, key_of(role), places[0]
        if len(places) > 1:
            answers = (naming(survey, role, i) for i in places)
            raise Question(f"Several columns could give {CALLED[role]}.", answers, role=role)
        values = self._read(role, index)
        sizes, known = np.sqrt(values / math.pi) if role == "area" else values, np.isfinite(values)
        agrees = np.isclose(sizes[known], float(self.method.settings()[key]), _ROUNDING).all()
        if survey.states(key) and role not in survey.given and not agrees:
            return self._overrule(role, index, values)
        survey.use(role, index)
        if survey.states(key) and agrees:
            return None
        sizes = self._for_each_row(role, index, sizes)
        self.method = self.method.replace(**{key: float(np.nanmax(sizes))})
        self.by_row[key], self.any_shape = sizes, self.any_shape or role == "area"
        unit, factor = conversion(_UNITS[role], survey.reading.units)
        ends = dict.fromkeys(figure(end(values[known]) * factor) for end in (np.min, np.max))
        lead = {"baf": "BAF ", "radius": "radius "}.get(role, "")
        self._words[key] = f"{lead}{' to '.join(ends)} {unit}"
        if not is_constant_within(self.line, sizes):
            self._words[key] += ", nested"
        return survey.say(f"Column {survey.title(index)} gives {CALLED[role]}: {self._words[key]}.")

    def _overrule(self, role: str, index: int, values: Floats) -> None:
        """The user's size stands against one in the file, but not against several."""
        survey = self.survey
        given = size_words_of(self.method, key_of(role), survey.reading.units)
        holds = f"Column {survey.title(index)} holds {listed(survey.labels(index).names, 4)}, but"
        is_one = np.nanmin(values) == np.nanmax(values)
        if not (is_one or (survey.summed and is_constant_within(self.line, values))):
            same = Answer(f"Every point has {given}", unlikely=True, columns={role: ""})
            answers = [naming(survey, role, index), same]
            raise Question(f"{holds} {given} was given.", answers, [index + 1])
        instead = remedy(columns={role: survey.spelt(index)})
        survey.warn(f"{holds} every point is taken to have {given}, as asked" + instead + ".")
        survey.columns.claimed.add(index)

    def _for_each_row(self, role: str, index: int, sizes: Floats) -> Floats:
        """`sizes` with their gaps filled from the point, or from a column that has only one."""
        survey, line, title = self.survey, self.line, self.survey.title(index)
        if np.nanmin(sizes) == np.nanmax(sizes):
            return np.full(sizes.size, np.nanmax(sizes))
        sizes = np.where(np.isnan(sizes), per_key(line, sizes)[line], sizes)
        survey.refuse(index, np.isnan(sizes) & self.tallied, f"leaves {CALLED[role]} unknown")
        is_orderly = is_constant_within(line, sizes) or rises_in_steps(self.diameter, sizes, line)
        if role == "transect" and not is_orderly:
            raise Question(
                f"Column {title} changes within a point. If it is the length of each of a plot's "
                "lines, say which column names them" + remedy(columns={"line": "HEADER"}) + ".",
                role="line",
            )
        if key_of(role) == "radius" and not protocol(self.method).by_plot_area:
            advice = "Keep one at a time" + remedy(where=...) + "."
            raise InputError(f"Column {title} holds several radii. " + advice)
        return sizes

    def _read(self, role: str, index: int) -> Floats:
        """A column of sizes in metres, m² or m²/ha."""
        survey, values = self.survey, self.survey.numbers(index)
        survey.refuse(index, (values <= 0) & self.tallied, "is no size above 0")
        values = np.where(values > 0, values, np.nan)
        if np.isnan(values).all():
            raise InputError(f"Column {survey.title(index)} gives no row a size.")
        if role == "baf":
            _, unit, per = survey.unit_of(index)
            is_us = unit == "ft2" or per == "acre" or (survey.in_us_units and not (unit or per))
            if not (unit or per):
                survey.assumed_units[index] = "ft2/acre" if is_us else "m2/ha"
            return values / conversion("m²/ha", "us" if is_us else "metric")[1]
        if role == "area":
            _, unit, per = survey.unit_of(index, survey.reading.area_unit)
            unit = unit or per or self._assumed_area_unit(index, float(np.nanmax(values)))
        else:
            unit = survey.unit_of(index, survey.reading.length_unit).unit
            if not (unit := unit or survey.unit_in_cells(index)):
                survey.assume_unit(index, unit := "ft" if survey.in_us_units else "m")
        if unit not in SIZES or (unit in AREAS) != (role == "area"):
            raise InputError(f"Column {survey.title(index)} is in {unit}, not {CALLED[role]}.")
        return values * SIZES[unit]

    def _assumed_area_unit(self, index: int, largest: float) -> str:
        """Plots of up to 1 are in hectares or acres, and those of 20 m² or more in square units."""
        small, large, least = ("ft2", "acre", 400) if self.survey.in_us_units else ("m2", "ha", 20)
        if 1 < largest < least:
            answers = [Answer(f"It is in {name}", area_unit=name) for name in (small, large)]
            text = f"Column {self.survey.title(index)} names no unit of area."
            raise Question(text, answers)
        self.survey.assume_unit(index, unit := large if largest <= 1 else small)
        return unit

    def _expansion_column(self) -> int | None:
        survey = self.survey
        places = survey.called("expansion")
        if "expansion" in survey.given or not places:
            return places[0] if places else None
        if survey.reading.plot_below is not None:
            return None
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
        if (reading := self.survey.reading).plot_below is not None:
            text += f", and {quantity(reading.square_metres(), 'm²', units)} for trees under "
            text += quantity(100 * reading.least_counted_dbh(), "cm", units)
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


def rises_in_steps(size: Floats, values: Floats, line: Indices) -> bool:
    """Whether `values` take a few levels within points, and rise with the pieces' size."""
    known = np.isfinite(size + values)
    size, values = size[known], values[known]
    if not 2 <= np.unique(values).size <= min(5, size.size / 2) or is_constant_within(
        line[known], values
    ):
        return False
    order = np.lexsort((values, size))
    rise, same = np.diff(values[order]), np.diff(size[order]) == 0
    return bool(((rise < 0) | (same & (rise > 0))).mean() <= 0.02)
