"""The size of each plot, line or gauge: from a flag, from a column, or as each row's own factor."""

import math
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import Caution, InputError, listed
from cwdcore.files.meaning.dates import are_years
from cwdcore.files.meaning.design_headers import SIZES, design_of
from cwdcore.files.meaning.hints import hint
from cwdcore.files.meaning.labels import kinds, per_key, steady
from cwdcore.files.meaning.survey import Survey
from cwdcore.files.options import AREAS
from cwdcore.files.questions import Answer, Question
from cwdcore.methods.base import Method
from cwdcore.methods.plots import Sausage
from cwdcore.parameters import described
from cwdcore.tallies.protocols import protocol
from cwdcore.units import ACRE, FOOT, HECTARE, conversion, figure, quantity

_POWERS = {"transect": -1, "baf": 1, "radius": -2}
"""An estimate is proportional to this power of the size."""
_UNITS = {"transect": "m", "baf": "m²/ha", "radius": "m", "area": "m²"}
_PLAUSIBLE = {"transect": (3, 2000), "baf": (0.2, 100), "radius": (1, 120), "area": (10, 50_000)}
_CALLED = {
    "transect": "the line's length",
    "baf": "the basal area factor",
    "radius": "the plot's radius",
    "area": "the plot's area",
    "expansion": "how many stems per hectare or acre a row stands for",
}


def size_roles(method: Method[Any]) -> list[str]:
    """The sizes that a column can give under `method`."""
    keys = [p.key for p in protocol(method).parameters() if p.key in _POWERS]
    return keys + ["area"] * ("radius" in keys and not isinstance(method, Sausage))


def _size_columns(survey: Survey) -> list[int]:
    return [i for role in size_roles(survey.method) for i in survey.called(role)]


def size_words(survey: Survey) -> str:
    """The design's size as the user gave it, or nothing if a column gives it."""
    method, units = survey.method, survey.reading.units
    if _size_columns(survey):
        return ""
    if survey.reading.area is not None:
        return quantity(survey.reading.square_metres(), "m²", units)
    if "transect" in method.settings():
        return quantity(float(method.settings()["transect"]), "m", units)
    return described(method, [p for p in protocol(method).parameters() if p.unit], units)


def summable(survey: Survey, parts: list[int]) -> bool:
    """Whether the design's size can be that of a plot's `parts` together, as a gauge's cannot."""
    has_extent = bool({"transect", "area"} & set(size_roles(survey.method)))
    return has_extent or bool(survey.called("expansion"))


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
        self._survey, self._line, self._tallied, self._diameter = survey, line, tallied, diameter
        self.method, self.any_shape = survey.method, survey.reading.area is not None
        self.by_row: dict[str, Floats] = {}
        self._words: dict[str, str] = {}
        if self.any_shape:
            if "area" not in size_roles(self.method):
                raise InputError(
                    f"A plot's area does not apply to {self.method.name}. For totals, give the "
                    "stand's area (--stand-area)."
                )
            area = survey.reading.square_metres()
            self.method = self.method.replace(radius=math.sqrt(area / math.pi))
            self._words["radius"] = quantity(area, "m²", survey.reading.units)
        for role in reversed(size_roles(self.method)):
            if (places := survey.called(role)) and _key(role) not in self.by_row:
                self._take(role, places)
        self.expansion = self._expansion_column()

    def stated(self, key: str) -> bool:
        """Whether the user gave this setting, and did not leave it at its default."""
        assumed = self._survey.reading.assumed
        if key == "radius" and self._survey.reading.area is not None:
            return True
        if assumed is None:
            return self._survey.method.settings()[key] != type(self.method)().settings()[key]
        return key not in assumed

    def _take(self, role: str, places: list[int]) -> None:
        survey, key, index = self._survey, _key(role), places[0]
        if len(places) > 1:
            answers = (_naming(survey, role, i) for i in places)
            raise Question(f"Several columns could give {_CALLED[role]}.", answers)
        values, title = self._read(role, index), survey.title(index)
        own, known = float(self.method.settings()[key]), values[np.isfinite(values)]
        sizes = np.sqrt(values / math.pi) if role == "area" else values
        agrees = np.isclose(sizes, own, rtol=2e-3)[np.isfinite(values)]
        if self.stated(key) and role not in survey.given and not agrees.all():
            given = size_words_of(self.method, key, survey.reading.units)
            held = listed(survey.labels(index).names, 5)
            if (survey.summed and steady(self._line, values)) or not np.ptp(known):
                survey.warn(
                    f"Column {title} holds {held}, but every point is taken to have {given}, as "
                    f"asked (--column {role}={survey.spelt(index)})."
                )
                survey.columns.claimed.add(index)
                return
            raise Question(
                f"Column {title} holds {held}, but {given} was given.",
                [
                    _naming(survey, role, index),
                    Answer(f"Every point has {given}", unlikely=True, columns={role: ""}),
                ],
            )
        survey.use(role, index)
        if self.stated(key) and agrees.all():
            return
        sizes = np.where(np.isnan(sizes), per_key(self._line, sizes)[self._line], sizes)
        if not np.ptp(known):
            sizes[:] = np.nanmax(sizes)
        survey.refuse(index, np.isnan(sizes) & self._tallied, f"leaves {_CALLED[role]} unknown")
        nested = not steady(self._line, sizes)
        if nested and role == "transect" and not _steps(self._diameter, sizes, self._line):
            raise InputError(
                f"Column {title} changes within a point. If it is the length of each of a plot's "
                "lines, say which column names them (--column line=HEADER)."
            )
        if np.ptp(known) and isinstance(self.method, Sausage):
            raise InputError(f"Column {title} holds several radii. Keep one at a time (--where).")
        self.method = self.method.replace(**{key: float(np.nanmax(sizes))})
        self.by_row[key], self.any_shape = sizes, self.any_shape or role == "area"
        unit, factor = conversion(_UNITS[role], survey.reading.units)
        ends = dict.fromkeys(figure(end * factor) for end in (known.min(), known.max()))
        lead = {"baf": "BAF ", "radius": "radius "}.get(role, "")
        self._words[key] = f"{lead}{' to '.join(ends)} {unit}{', nested' * nested}"
        survey.say(f"Column {title} gives {_CALLED[role]}: {self._words[key]}.")

    def _read(self, role: str, index: int) -> Floats:
        """A column of sizes in metres, m² or m²/ha."""
        survey = self._survey
        values, (_, unit, per) = survey.numbers(index), design_of(survey.header(index))
        survey.refuse(index, (values <= 0) & self._tallied, "is no size above 0")
        values = np.where(values > 0, values, np.nan)
        if np.isnan(values).all():
            raise InputError(f"Column {survey.title(index)} gives no row a size.")
        us, stated = survey.columns.units.system == "us", unit
        if role == "baf":
            us = unit == "ft2" or per == "acre" or (us and not (unit or per))
            return values / conversion("m²/ha", "us" if us else "metric")[1]
        if role != "area":
            unit = survey.reading.length_unit or unit or survey.unit_in_cells(index)
            stated, unit = unit, unit or ("ft" if us else "m")
        else:
            stated = survey.reading.area_unit or unit or per
            small, large = ("ft2", "acre") if us else ("m2", "ha")
            unit = stated or (large if np.nanmax(values) <= 1 else small)
            if not stated and 1 < np.nanmax(values) < (400 if us else 20):
                raise Question(
                    f"Column {survey.title(index)} names no unit of area.",
                    [Answer(f"It is in {name}", area_unit=name) for name in (small, large)],
                )
        if unit not in SIZES or (unit in AREAS) != (role == "area"):
            raise InputError(
                f"Column {survey.title(index)} is in {unit}, so cannot be {_CALLED[role]}."
            )
        if not stated:
            survey.warn(f"Column {survey.title(index)} names no unit, so was read in {unit}.")
        return values * SIZES[unit]

    def _expansion_column(self) -> int | None:
        survey = self._survey
        places = survey.called("expansion")
        if "expansion" in survey.given or not places:
            return places[0] if places else None
        if len(places) > 1:
            answers = (_naming(survey, "expansion", i) for i in places)
            raise Question(f"Several columns could say {_CALLED['expansion']}.", answers)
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
            if key in self.by_row and steady(self._line, self.by_row[key]):
                return self.by_row[key] ** -_POWERS[key]
        return np.ones(self._line.size)

    def words(self) -> str:
        """Such as "of 30 m"."""
        if self.expansion is not None:
            return "with expansion factors"
        units, parts = self._survey.reading.units, []
        for p in protocol(self.method).parameters():
            if p.key in self._words or p.unit:
                parts.append(self._words.get(p.key) or size_words_of(self.method, p.key, units))
        text = ", ".join(parts).removeprefix("transect ").replace("baf", "BAF")
        return text and f"{'of' if text[0].isdigit() else 'with'} {text}"

    def check_defaults(self) -> None:
        """A default size is only right by luck, so ask if a column could hold the real one."""
        survey = self._survey
        if survey.reading.assumed is None or self.expansion is not None:
            return
        for p in protocol(self.method).parameters():
            if p.key in self.by_row:
                continue
            size = size_words_of(self.method, p.key, survey.reading.units)
            if offers := self._offers(p.key):
                titles = listed(dict.fromkeys(survey.header(i) for i, _ in offers))
                answers = [_naming(survey, role, index) for index, role in offers]
                if self.stated(p.key):
                    raise Question(
                        f"The numbers in {titles} look like the design's size, which then is not "
                        f"{size} throughout.",
                        [*answers, _ruling_out(survey, offers)],
                    )
                value = (
                    float(self.method.settings()[p.key])
                    * conversion(p.unit, survey.reading.units)[1]
                )
                default = Answer(
                    f"Every point has {size}", unlikely=True, settings={p.key: f"{value:.8g}"}
                )
                raise Question(
                    f"No {p.label.lower()} was given, and {titles} could hold it.",
                    [*answers, default],
                )
            if not self.stated(p.key):
                text = f"No --{p.key} was given, so the estimate assumes {size}."
                survey.columns.notes.insert(0, Caution(text) if p.unit else text)

    def _offers(self, key: str) -> list[tuple[int, str]]:
        """The unused columns that could be the size `key`, and as what."""
        survey, found = self._survey, []
        own = float(self.method.settings()[key]) if key in _POWERS else math.nan
        own /= FOOT if survey.columns.units.system == "us" and key != "baf" else 1
        own *= conversion("m²/ha", survey.columns.units.system)[1] if key == "baf" else 1
        for index in survey.idle(but=["length"] if key == "transect" else []):
            labels, header = survey.labels(index), survey.header(index)
            is_length = index == survey.columns.places.get("length")
            if (
                hint(header) and not is_length and hint(header) not in ("line", "plot")
            ) or index in survey.across:
                continue
            if (
                not labels.numeric
                or are_years(labels)
                or design_of(header).role not in ("", *_PLAUSIBLE)
            ):
                continue
            values, level = labels.values, steady(self._line, labels.values)
            known = values[self._tallied]
            if not known.size or not (known > 0).all():
                continue
            if is_length and (self.stated(key) or not level or known.size < 2 + kinds(self._line)):
                continue
            for role in (role for role in size_roles(self.method) if _key(role) == key):
                low, high = _PLAUSIBLE[role]
                size = math.pi * own**2 if role == "area" else own
                if role in survey.given:
                    continue
                if self.stated(key):
                    scales = (1, HECTARE, ACRE / FOOT**2) if role == "area" else (1,)
                    meets = any(
                        np.isclose(known * scale, size, rtol=5e-3).any() for scale in scales
                    )
                    usual = np.isclose(known, size, rtol=5e-3).mean() >= 0.3 or role == "area"
                    fits = (
                        meets
                        and np.ptp(known) > 0
                        and (
                            (level and usual and not _are_codes(known))
                            or (
                                role != "baf"
                                and _steps(self._diameter, values, self._line)
                                and known.min() >= low
                                and not _are_codes(known)
                                and np.isclose(known.max(), size, rtol=5e-3)
                            )
                        )
                    )
                else:
                    in_range = low <= known.min() and known.max() <= high
                    in_range |= role == "area" and known.max() <= 1 and bool((known < 1).any())
                    fits = in_range and (
                        level
                        or (_steps(self._diameter, values, self._line) and not _are_codes(known))
                    )
                found += [(index, role)] if fits else []
        return found

    def expanded(self, usual: Floats, lacking: Mask, count: Floats, rows: Indices) -> Floats:
        """The factor that takes some `rows`, which stand for so many `usual` stems per hectare
        under the design, to what the file says they stand for."""
        survey, index = self._survey, self.expansion
        if index is None:
            self._check_for_expansions(usual[~lacking], rows[~lacking])
            return np.ones(rows.size)
        values, title = survey.numbers(index)[rows], survey.title(index)
        survey.refuse(index, survey.numbers(index) < 0, "cannot be negative")
        if np.ptp(count) and kinds(np.round(values / count, 3)) < kinds(values):
            values = values / count
            survey.warn(f"Column {title} was taken to include the count.")
        sized = self.by_row or all(
            map(self.stated, (p.key for p in protocol(self.method).parameters() if p.unit))
        )
        matches = {
            scale: np.isclose(values * scale, usual, rtol=0.02) for scale in (1.0, HECTARE / ACRE)
        }
        scale = max(matches, key=lambda scale: matches[scale].sum())
        if "expansion" not in survey.given and sized:
            if matches[scale].all():
                survey.say(f"Column {title} agrees with the design's size.")
                survey.use("expansion", index)
                self.expansion = None
                return np.ones(rows.size)
            if matches[scale].mean() < 0.02 or lacking.all():
                raise Question(
                    f"Column {title} looks like expansion factors, but none fits the design.",
                    [
                        _naming(survey, "expansion", index),
                        Answer("Go by the design's size", columns={"expansion": ""}),
                    ],
                )
        if design_of(survey.header(index)).per or not (sized and matches[scale].any()):
            scale = per_hectare(survey, index)
        survey.use("expansion", index)
        survey.say(f"Column {title} says how many stems each row stands for.")
        lost = np.isnan(values) | lacking
        survey.columns.warn(
            np.isin(np.arange(len(survey)), rows[lost]),
            f"no factor in {title}, or no size, so left out",
        )
        return np.where(lost, 0, values * scale / usual)

    def _check_for_expansions(self, usual: Floats, rows: Indices) -> None:
        """Refuse an unused column whose numbers behave as expansion factors of nested plots do."""
        survey = self._survey
        if protocol(self.method).place or "expansion" in survey.given or rows.size < 2:
            return
        for index in survey.idle():
            labels = survey.labels(index)
            if (
                hint(survey.header(index)) not in ("", "plot")
                or not labels.numeric
                or are_years(labels)
            ):
                continue
            known = np.isfinite(labels.values[rows])
            values, size = labels.values[rows][known], self._diameter[rows][known]
            if (
                known.mean() < 0.8
                or not (values > 0).all()
                or _are_codes(values)
                or index in survey.across
            ):
                continue
            fits = max(
                np.isclose(values * scale, usual[known], rtol=5e-3).mean()
                for scale in (1, HECTARE / ACRE)
            )
            line = self._line[rows][known]
            falls = values.max() >= 1.5 * values.min() and _steps(size, -values, line)
            basal = values * size**2
            gauge = np.ptp(size) > 0 and np.ptp(basal) < 0.03 * basal.mean()
            if (
                fits < 1
                and ((fits >= 0.2 and kinds(values) <= 8) or falls or gauge)
                and not (gauge and fits > 0.5)
            ):
                raise Question(
                    f"Column {survey.title(index)} ({listed(labels.names, 4)}) behaves as the "
                    "expansion factors of nested plots do.",
                    [
                        _naming(survey, "expansion", index),
                        _ruling_out(survey, [(index, "expansion")]),
                    ],
                )


def size_words_of(method: Method[Any], key: str, units: str) -> str:
    """One of the method's settings, such as "transect 30 m"."""
    return described(method, [p for p in method.parameters() if p.key == key], units)


def _key(role: str) -> str:
    return "radius" if role == "area" else role


def _naming(survey: Survey, role: str, index: int) -> Answer:
    return Answer(f"{survey.title(index)} is {_CALLED[role]}", columns={role: survey.spelt(index)})


def _ruling_out(survey: Survey, offers: list[tuple[int, str]]) -> Answer:
    columns = dict.fromkeys((role for _, role in offers), "")
    return Answer("It is something else", unlikely=True, columns=columns)


def _are_codes(values: Floats) -> bool:
    """Whether numbers are small and whole, as those of classes and crews are."""
    return bool((values % 1 == 0).all() and values.max() <= 9)


def _steps(size: Floats, values: Floats, line: Indices) -> bool:
    """Whether `values` take a few levels within points, and rise with the pieces' size."""
    known = np.isfinite(size + values)
    size, values = size[known], values[known]
    if not 2 <= kinds(values) <= min(5, size.size / 2) or steady(line[known], values):
        return False
    return bool((np.diff(values[np.lexsort((values, size))]) < 0).mean() <= 0.01)
