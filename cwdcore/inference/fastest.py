"""Which method, setting and number of points reach a margin of error in the fewest hours."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cwdcore.errors import InputError, expect
from cwdcore.inference.appraisal import FINE, FINEST, ROUGH, appraise, unbuffered
from cwdcore.inference.comparison import able_methods, setting_of, with_method
from cwdcore.inference.coverage import LEVEL
from cwdcore.inference.field_time import Times
from cwdcore.inference.ladders import Ladder, Place, ladders
from cwdcore.inference.offers import FEWEST_POINTS, Offer, points_needed
from cwdcore.inference.planner import MARGIN
from cwdcore.methods.registry import METHODS
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.units import percent

BIASED = "its bias alone breaks the margin"
CURVES = 5
"""How many of the best methods are traced over every size of zone."""
_NEAR = 1.12
"""A rough look can be wrong by about this factor, so all that come this near are followed up."""
_CLOSE_LOOKS = (3, 24)
"""The most designs that are looked at closely for one method's place, and then for the lead."""
_DOUBTS = 3
"""A method is given up once so many of its best designs have failed a close look."""
_TIE = 1.05


@dataclass(frozen=True)
class Shortlist:
    """Each method's quickest design, the quickest of all first.

    Attributes
    ----------
    offers
        See `Offer`.
    left_out
        By name, the methods that have no design, and why.
    tried
        How many designs were computed.
    rebuffered
        Whether another edge rule took the place of the scenario's buffer.
    """

    offers: tuple[Offer, ...]
    left_out: dict[str, str]
    margin: float
    level: float
    times: Times
    tried: int
    rebuffered: bool

    @property
    def best(self) -> Offer | None:
        """The winner, unless no design reaches the margin."""
        return self.offers[0] if self.offers else None

    def rows(self) -> list[dict[str, Any]]:
        """The table, one dictionary a method."""
        return [
            {
                "method": offer.scenario.method.name,
                "setting": setting_of(offer.scenario.method),
                "n": offer.n,
                "minutes": offer.minutes,
                "hours": offer.hours,
                "bias": offer.bias,
                "times_assumed": bool(self.times.assumed),
            }
            for offer in self.offers
        ]

    def notes(self, units: str = "metric", bias: bool = True) -> list[str]:
        """What a reader must know before acting on the winner, with or without its `bias`."""
        if (best := self.best) is None:
            return ["No design reaches this margin."]
        method = best.scenario.method
        labels = [p.label.lower() for p in method.parameters() if p.key in best.ends]
        ties = [o.scenario.method.title for o in self.offers[1:] if o.hours <= _TIE * best.hours]
        notes = [
            self.times.caveat(units),
            labels
            and f"The best {' and '.join(labels)} is at the end of the range that was searched: "
            "one beyond it may be quicker still.",
            bias
            and abs(best.bias) >= 5e-4
            and f"The winner is {percent(abs(best.bias))} too {'high' if best.bias > 0 else 'low'} "
            f"({', '.join(best.appraisal.bias_causes)}), which is taken out of the margin.",
            best.decided_by == "coverage"
            and "Fewer points would meet the margin, but their interval would miss too often.",
            best.decided_by == "fewest" and f"No plan has fewer than {FEWEST_POINTS} points.",
            ties and f"Within 5 % of the winner, and so as good: {'; '.join(ties)}.",
            self.rebuffered
            and f"So that all sample the same ground, the {best.scenario.rules.edge} rule takes "
            "the place of the buffer.",
        ]
        return [note for note in notes if isinstance(note, str) and note]


_Spot = tuple[int, Place]
"""A ladder's number, and a place on it."""


class _Search:
    """One method's designs. It descends on rough cells, and then looks closely at the best.

    Hours jump with every whole point, so a descent may stall short of the bottom. Where that could
    change the winner, it spreads out further.
    """

    def __init__(
        self,
        scenario: Scenario,
        forms: list[Ladder],
        goal: tuple[float, float],
        times: Times,
        tick: Callable[[], None],
    ) -> None:
        self._scenario, self._forms, self._goal, self._times = scenario, forms, goal, times
        self._tick = tick
        self.rough: dict[_Spot, Offer | str] = {}
        self.close: dict[_Spot, Offer | str] = {}
        self._biases: dict[_Spot, float] = {}

    def _offer(self, spot: _Spot, detail: int) -> Offer | str:
        self._tick()
        try:
            method = self._forms[spot[0]].at(spot[1])
        except InputError as error:
            return str(error)
        found = appraise(self._scenario, method, detail)
        if isinstance(found, str):
            return found
        if found.doubt and detail != ROUGH:
            # Finer cells dilute a spike in one place, but not one that a random draw can make.
            again = detail == FINE and not method.random
            return self._offer(spot, FINEST) if again else found.doubt
        self._biases[spot] = abs(found.bias)
        if (needed := points_needed(found, *self._goal)) is None:
            return BIASED
        minutes = self._times.at_point(found.work)
        tasks = self._times.hours(found.work, needed[0], self._scenario.tract.area)
        return Offer(replace(self._scenario, method=method), found, *needed, minutes, tasks)

    def _glance(self, spot: _Spot) -> Offer | str:
        if spot not in self.rough:
            self.rough[spot] = self._offer(spot, ROUGH)
        return self.rough[spot]

    def explore(self, bar: float = 0.0) -> None:
        """Look roughly around each ladder's best design, and around all under `bar` hours."""
        for number, ladder in enumerate(self._forms):
            places = ladder.starts()
            while places:
                for place in places:
                    self._glance((number, place))
                spots = sorted((s for s in self.rough if s[0] == number), key=self._merit)
                leads = spots[:1] + [s for s in spots if _hours(self.rough[s]) < bar]
                near = (place for _, lead in leads for place in ladder.around(lead))
                places = [place for place in near if (number, place) not in self.rough]

    def _merit(self, spot: _Spot) -> tuple[float, float]:
        """While no design reaches the margin, the way to one is towards less bias."""
        return _hours(self.rough[spot]), self._biases.get(spot, math.inf)

    @property
    def hours(self) -> float:
        """Of the best design that was looked at closely."""
        return min(map(_hours, self.close.values()), default=math.inf)

    def next(self) -> tuple[float, _Spot]:
        """The rough hours and the spot of the best design that is yet to be looked at closely."""
        if sum(isinstance(offer, str) for offer in self.close.values()) >= _DOUBTS:
            return math.inf, (0, ())
        waiting = ((_hours(o), s) for s, o in self.rough.items() if s not in self.close)
        return min(waiting, default=(math.inf, (0, ())))

    def look_closely(self, spot: _Spot) -> None:
        """Compute a design on fine cells."""
        self.close[spot] = self._offer(spot, FINE)

    def result(self, traced: bool) -> Offer | str:
        """The best design, or the commonest reason that there is none."""
        spot = min(self.close, key=lambda s: _hours(self.close[s]), default=None)
        if spot is None or isinstance(best := self.close[spot], str):
            reasons = [why for why in (self.close or self.rough).values() if isinstance(why, str)]
            return BIASED if BIASED in reasons else max(reasons, key=reasons.count)
        (number, place), ladder = spot, self._forms[spot[0]]
        ends = []
        for axis, size in enumerate(ladder.sizes):
            beside = ladder.along(place, axis)[max(place[axis] - 1, 0) : place[axis] + 2]
            found = (self._glance((number, each)) for each in beside)
            if sum(not isinstance(offer, str) or offer == BIASED for offer in found) < 3:
                ends.append(size.key)
        curve = []
        for each in ladder.along(place) if traced else ():
            offer = self.close.get((number, each)) or self._glance((number, each))
            if not isinstance(offer, str):
                curve.append(
                    (next(iter(ladder.sizes.values()))[each[0]], offer.minutes, offer.hours)
                )
        return replace(best, ends=tuple(ends), curve=tuple(curve))


def _hours(offer: Offer | str) -> float:
    return math.inf if isinstance(offer, str) else offer.hours


def fastest(
    scenario: Scenario,
    margin: float = 0.2,
    level: float = 0.95,
    times: Times | None = None,
    *,
    methods: Sequence[str] | None = None,
    units: str = "metric",
    progress: Progress | None = None,
) -> Shortlist:
    """Search every method and its round settings for the fewest hours in the field.

    The scenario gives the stems, the tract, the attribute and the crew's rules, with what it misses
    and gets wrong. Its method and its cell play no part. Points are random.

    Parameters
    ----------
    margin
        How far from the truth the estimate may be, bias included: 0.2 is ± 20 %.
    times
        The crew's minutes. Any that are not given are assumed.
    methods
        The names to search. By default, all that can estimate the attribute.
    units
        Those in which the settings are to be round.

    Examples
    --------
    >>> found = fastest(Scenario.of(), margin=0.25, methods=["pds", "sausage"])
    >>> found.best.hours < found.offers[1].hours
    True
    """
    expect(scenario, Scenario, "a Scenario")
    times = Times() if times is None else times
    expect(times, Times, "Times(point_time=...)")
    goal = MARGIN.parse(margin), LEVEL.parse(level)
    if not any(map(times.minutes, times.settings())):
        raise InputError("Every time is 0, so no design is quicker than another.")
    if isinstance(methods, str) or (methods is not None and not methods):
        raise InputError("methods must be a list of at least one method's name.")
    names = [with_method(scenario, name).method.name for name in methods or able_methods(scenario)]
    if scenario.stems.total(scenario.rules.attribute) <= 0:
        raise InputError(f"There are no {scenario.kind}, so there is no survey to plan.")
    ground, share = unbuffered(scenario), 0.0

    def tick() -> None:
        if progress:
            progress(share)

    searches: dict[str, _Search] = {}
    for name in dict.fromkeys(names):
        share = 0.85 * len(searches) / len(names)
        if forms := list(ladders(METHODS[name], scenario.rules.attribute, units)):
            searches[name] = search = _Search(ground, forms, goal, times, tick)
            search.explore()
            for _ in range(_CLOSE_LOOKS[0]):
                if (waiting := search.next())[0] < search.hours:
                    search.look_closely(waiting[1])
    for search in searches.values():
        search.explore(_NEAR**2 * min(each.hours for each in searches.values()))
    for _ in range(_CLOSE_LOOKS[1] if searches else 0):
        search = min(searches.values(), key=_Search.next)
        if (waiting := search.next())[0] < _NEAR * min(each.hours for each in searches.values()):
            search.look_closely(waiting[1])
    ranked = sorted(searches, key=lambda name: round(searches[name].hours, 9))
    results = {name: searches[name].result(i < CURVES) for i, name in enumerate(ranked)}
    share = 1.0
    tick()
    return Shortlist(
        tuple(offer for offer in results.values() if not isinstance(offer, str)),
        {name: why for name, why in results.items() if isinstance(why, str)},
        *goal,
        times,
        tried=sum(len(search.rough) for search in searches.values()),
        rebuffered=ground is not scenario,
    )
