"""Estimates per hectare from a field tally, by the same estimators as the sampling surface."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.budget import Claim, claim
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    Overview,
    columns_of,
)
from cwdcore.errors import Caution, InputError, Note, listed, remedy, rows_named, warnings_first
from cwdcore.inference.coverage import LEVEL
from cwdcore.parameters import Integer
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.big_baf import Subsample
from cwdcore.tallies.groups import groups_of, pairings
from cwdcore.tallies.means import Estimate, SparseEstimate, simple_mean, stratified_mean
from cwdcore.tallies.structure import SurveyStructure
from cwdcore.tallies.tally import EMPTY_POINTS, Tally, completed, contributions
from cwdcore.tallies.wording import attributes_named, measures_named, shortfalls, structure_of
from cwdcore.units import counted, quantity

POINTS = Integer(
    "Points visited",
    0,
    "How many points were visited, if those with nothing have no row.",
    key="points",
    limits=(0, 1_000_000),
    span=(0, 100),
)

_BYTES_A_POINT = 160
"""One group is worked out at a time, with about twenty numbers for each point."""

_UNPAIRED = (
    "A change is over the plots that have rows at both visits. If the others were visited and "
    "empty, give them rows, or the number of points at each visit" + remedy(points=...) + "."
)


@dataclass(frozen=True, repr=False)
class TallyResult(Tabular):
    """What a tally gives, by attribute, and for each that it cannot give, what it `needs`.

    The `leading` attribute is volume if the tally gives that, or else what a count estimates.

    In its data frame, a row is one attribute of the whole, of a group or of a change.

    Attributes
    ----------
    estimates
        Empty if the tally has several visits, which are never added up: see `groups`.
    notes
        Those that can change the figure come first, and are the `warnings` too.
    understood
        The survey's structure, in a line.
    area
        The hectares that the estimates are a mean of, if known. Times that, they are totals.
    groups, changes
        The result of each group, and of the difference between two visits to the same plots.
    """

    estimates: dict[str, Estimate]
    leading: str
    needs: dict[str, str]
    points: int
    pieces: int
    level: float
    notes: tuple[str, ...]
    understood: str = ""
    area: float | None = None
    groups: Mapping[str, "TallyResult"] = field(default_factory=dict)
    changes: Mapping[str, "TallyResult"] = field(default_factory=dict)
    unread: Sequence[str] = ()

    @property
    def warnings(self) -> list[str]:
        """The notes on what can change the figure."""
        return [note for note in self.notes if isinstance(note, Caution)]

    @property
    def attributes(self) -> list[str]:
        """What the tally, or else each of its groups, gives."""
        return list(self.estimates or next(iter(self.groups.values())).estimates)

    def parts(self) -> list[tuple[str, "TallyResult"]]:
        """The whole result under an empty name, and then each group and change under its own."""
        changes = ((f"change, {name}", part) for name, part in self.changes.items())
        return [("", self), *self.groups.items(), *changes]

    def _table(self) -> list[NamedValue]:
        rows = [
            {
                "group": group,
                "attribute": attribute,
                **{name: getattr(found, name) for name in ("unit", "mean", "se", "low", "high")},
                "level": part.level,
                "points": part.points,
                "area": part.area or np.nan,
            }
            for group, part in self.parts()
            for attribute, found in part.estimates.items()
        ]
        return columns_of(rows, dict.fromkeys(rows[0], "") | {"level": SHARE, "area": "ha"})

    def _headline(self) -> str:
        start = f"Estimates from {counted(self.points, 'point')}"
        if self.groups:
            start += f" in {counted(len(self.groups), 'group')}"
        if not (found := self.estimates.get(self.leading)):
            return start
        return f"{start}: {self.leading} {quantity(found.mean, found.unit)}"

    def _overview(self) -> Overview:
        columns = self._table()
        if self.groups:
            # Every group's leading attribute says more than all attributes of the first group.
            rows = [i for i, name in enumerate(columns[1].value) if name == self.leading]
            columns = [column._replace(value=[column.value[i] for i in rows]) for column in columns]
        hidden = ["area"] if self.groups else ["area", "group"]
        notes = self.understood, *self.notes
        return Overview(columns=[c for c in columns if c.name not in hidden], notes=notes)


def estimate_tally(tally: Tally, points: int | None = None, level: float = 0.95) -> TallyResult:
    """Estimate every attribute that the measurements allow, per hectare.

    Parameters
    ----------
    tally : Tally
        From `read_tally`.
    points : int, optional
        How many points were visited. Those that the tally does not name count as zeros. With
        several visits, it is the number at each. One point has no standard error.
    level : float
        The confidence level of Student's interval.

    Returns
    -------
    TallyResult
        Its `estimates` by attribute, each with a `mean`, an `se`, a `low` and a `high`; the same
        for any `groups` and `changes`; and its `notes`.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> sheet = b"point,count\\nA,2\\nB,0\\nC,1"
    >>> result = estimate_tally(cwd.read_tally(sheet, cwd.method("pds", k=50)))
    >>> round(result.estimates["volume"].mean), result.needs["length"]
    (100, 'end diameters')
    """
    level, stated = LEVEL.parse(level), POINTS.parse(points or tally.visited)
    notes = [note for note in tally.notes if not (stated and Note(note).code == EMPTY_POINTS)]
    _room = _room_for_points(tally, stated)
    frame, visited = _with_empty_points(tally, stated, notes)
    adds, needs = _additions(tally, notes)
    subsample = _subsample(tally, adds, notes) if tally.big_baf else None
    factor = tally.method.factor()
    preferred = ["volume", *([factor.attribute] if factor else []), *adds]
    leading = next(name for name in preferred if name in adds)
    notes += shortfalls(needs, tally)
    blank = TallyResult({}, leading, needs, visited, 0, level, (), unread=tally.unread)
    estimator = _Estimator(tally, frame, adds, subsample, blank)
    groups, changes = estimator.groups(), estimator.changes(notes)
    if unmeasured := estimator.unmeasured:
        text = "so the whole tally's ratio to basal area stands in, and the SE is too small"
        notes.append(Caution(f"No tree was measured in {listed(unmeasured, 6)}, {text}."))
    if lone := [name for name, group in groups.items() if np.isnan(group.estimates[leading].se)]:
        notes.append(f"No SE for {listed(lone, 6)}: that takes two points, in each stratum.")
    whole = estimator.whole()
    understood = structure_of(tally, frame, visited, whole.pieces)
    notes = warnings_first(notes)
    return replace(whole, notes=tuple(notes), understood=understood, groups=groups, changes=changes)


@dataclass
class _Estimator:
    """Works out a tally's parts from what each piece `adds`, as copies of a `blank` result."""

    tally: Tally
    frame: SurveyStructure
    adds: dict[str, Floats]
    subsample: Subsample | None
    blank: TallyResult

    def __post_init__(self) -> None:
        tally, frame, self._visited = self.tally, self.frame, self.blank.points
        self._visit = frame.visits.codes if frame.visits else np.zeros(self._visited, dtype=np.intp)
        self._counts = completed(tally.pieces, tally.point.size)["count"]
        if tally.amounts or frame.rows:
            self._counts = np.zeros(tally.point.size)
        self.unmeasured: list[str] = []

    def whole(self) -> TallyResult:
        """The result of all points. Several visits have no estimates in common."""
        if self.frame.visits is not None:
            return replace(self.blank, pieces=round(float(self._counts.sum())))
        everywhere, every = np.ones(self._visited, bool), np.ones(self.tally.point.size, bool)
        return self._part(self._sums(every), everywhere, everywhere, every)

    def groups(self) -> dict[str, TallyResult]:
        """Each group's result. Under Big BAF, those with no measured tree go in `unmeasured`."""
        point, visit, found = self.tally.point, self._visit, {}
        for names, chosen, pieces in groups_of(self.frame, self._visited, point.size):
            own, among = pieces & chosen[point], visit == visit[np.argmax(chosen)]
            name = " / ".join(names)
            found[name] = self._part(self._sums(own, name), chosen, among, own)
        return found

    def changes(self, notes: list[str]) -> dict[str, TallyResult]:
        """The result of each difference between two visits to the same plots."""
        point, found = self.tally.point, {}
        for pair in pairings(self.frame, self._visited, point.size):
            later = np.isin(np.arange(self._visited), pair.after)
            differences = self._sums(pair.pieces)
            for each in differences.values():
                each[pair.after] = each[pair.after] - each[pair.before]
            own = pair.pieces & np.isin(point, [pair.before, pair.after])
            change = self._part(differences, later, later, own)
            found[pair.name] = replace(change, area=None) if self.frame.point_groups else change
            if pair.unpaired:
                notes.append(Caution(_UNPAIRED))
        return found

    def _sums(self, pieces: Mask, group: str = "") -> dict[str, Floats]:
        point, visited = self.tally.point, self._visited
        found = {n: np.bincount(point[pieces], v[pieces], visited) for n, v in self.adds.items()}
        if not self.subsample:
            return found
        ratios, borrowed = self.subsample.sums(point, pieces, self._visit)
        if borrowed and group:
            self.unmeasured.append(group)
        return found | ratios

    def _part(
        self, sums: dict[str, Floats], chosen: Mask, among: Mask, pieces: Mask
    ) -> TallyResult:
        """The result of the `chosen` points, out of all those `among` which they were drawn."""
        frame, blank = self.frame, self.blank
        area = frame.stand_area if (chosen == among).all() else None
        found: dict[str, Estimate] = {}
        for name, each in sums.items():
            if frame.strata is None or frame.areas is None:
                estimate = simple_mean(each[chosen], blank.level)
            else:
                design = frame.strata.codes[among], frame.areas, chosen[among]
                estimate, area = stratified_mean(each[among], *design, blank.level)
                area = area if frame.has_area else None
            estimate = replace(estimate, unit=f"{ATTRIBUTES[name].unit or 1}/ha")
            found[name] = SparseEstimate(**vars(estimate))
        count = round(float(self._counts[pieces].sum()))
        return replace(blank, estimates=found, points=int(chosen.sum()), pieces=count, area=area)


def _room_for_points(tally: Tally, stated: int) -> Claim:
    """The memory to hold while estimating, since the `stated` points need have no rows."""
    visits = tally.frame.visits
    points = max(stated * (len(visits.names) if visits else 1), len(tally.points))
    return claim(_BYTES_A_POINT * points, f"A tally of {points:,} points")


def _with_empty_points(tally: Tally, stated: int, notes: list[str]) -> tuple[SurveyStructure, int]:
    """The frame and the number of points, with those that were visited and have no row."""
    frame, named = tally.frame, len(tally.points)
    visit = frame.visits.codes if frame.visits else np.zeros(named, dtype=np.intp)
    each = np.bincount(visit, minlength=1)
    if stated and stated < each.max():
        raise InputError(
            f"The tally names {each.max():,} points, more than the {stated:,} visited."
        )
    if not stated and named < 2:
        raise InputError(
            f"A standard error needs two points or more, and the tally names {named}. Give the "
            "number of points visited" + remedy(points=...) + "."
        )
    visited = stated * each.size or named
    if visited == named:
        warned = any(Note(note).code == EMPTY_POINTS for note in notes)
        if not (stated or warned) and np.unique(tally.point).size == named:
            notes.append(
                f"Something was tallied at all {named:,} points in the file. If there were empty "
                "points too, give the number visited"
                + Note(remedy(points=...), ", or the estimates are too high.")
            )
        return frame, visited
    if placed := [*frame.point_groups, *([frame.strata] if frame.strata else [])]:
        raise InputError(
            f"Points that have no row cannot be placed in {listed(c.title for c in placed)}. Give "
            "each a row with its name and group, in place of the number of points"
            + Note(remedy(points=...), ".")
        )
    notes.append(f"{visited - named:,} of the {visited:,} points have no row, and count as 0.")
    if frame.visits is None:
        return frame, visited
    more, plots = np.repeat(np.arange(each.size), stated - each), frame.plots
    if plots is not None and np.unique(plots).size <= stated:
        absent = (np.setdiff1d(np.arange(stated), plots[visit == v]) for v in range(each.size))
        plots = np.concatenate([plots, *absent])
    else:
        plots = None
    visits = frame.visits._replace(codes=np.append(visit, more))
    return replace(frame, visits=visits, plots=plots), visited


def _additions(tally: Tally, notes: list[str]) -> tuple[dict[str, Floats], dict[str, str]]:
    """What each piece adds to each attribute that the tally gives, and what the others need."""
    if tally.amounts:
        return dict(tally.amounts), dict(tally.needs)
    method, pieces = tally.method, completed(tally.pieces, tally.point.size)
    adds, needs = {}, {}
    short: dict[tuple[str, str], list[str]] = {}
    for attribute, (values, lacking) in contributions(method, pieces).items():
        absent = [name for name in lacking if np.isnan(pieces[name]).all()]
        if absent or attribute in tally.needs:
            needs[attribute] = measures_named(absent, method) or tally.needs[attribute]
            continue
        for name, which in lacking.items():
            values = np.where(which, 0, values)
            if tally.big_baf:
                continue
            key = rows_named(tally.rows[which]), measures_named([name], method)
            short.setdefault(key, []).append(attribute)
        adds[attribute] = values * tally.scales.get(attribute, 1.0)
    for (rows, measure), attributes in short.items():
        lowered = attributes_named(attributes, method)
        notes.append(Caution(rows, ": no ", measure, f", so left out of, and lowering, {lowered}."))
    if short and method.allows_big_baf:
        text = "If a larger gauge chose the measured trees, estimate by Big BAF"
        notes.append(Caution(text, remedy(big_baf=True), "."))
    if not adds:
        raise InputError(
            "This tally gives no estimate. " + Note(" ").join(shortfalls(needs, tally))
        )
    return adds, needs


def _subsample(tally: Tally, adds: Mapping[str, Floats], notes: list[str]) -> Subsample:
    """The measured trees of a Big BAF tally, for the attributes that the counted ones lack."""
    pieces = completed(tally.pieces, tally.point.size)
    measured = np.isfinite(pieces["dbh"] + pieces["height"])
    if not measured.any():
        raise InputError("Big BAF needs measured trees, but no tree has both a dbh and a height.")
    count = np.where(pieces["count"] > 0, pieces["count"], 1) * measured
    found = contributions(tally.method, {**pieces, "count": count})
    amounts = {
        name: values * tally.scales.get(name, 1.0)
        for name, (values, lacking) in found.items()
        if lacking
    }
    names = attributes_named(amounts, tally.method) or "nothing"
    notes.append(
        f"Big BAF: {names} from the counted basal area, times the ratio to it "
        f"in {counted(round(float(count.sum())), 'measured tree')}."
    )
    return Subsample(adds["basal_area"], found["basal_area"][0], amounts)
