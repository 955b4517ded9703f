"""The search for one method's quickest setting."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from cwdcore.errors import InputError
from cwdcore.inference.appraisal import FINE, FINEST, ROUGH, appraise
from cwdcore.inference.field_time import Times
from cwdcore.inference.ladders import Ladder, Place
from cwdcore.inference.offers import Offer, points_needed
from cwdcore.survey.scenario import Scenario

BIASED = "its bias alone breaks the margin"
NEAR = 1.12
"""A rough look can be wrong by about this factor, so all that come this near are followed up."""
_DOUBTS = 3
"""A method is given up once so many of its best designs have failed a close look."""

_Spot = tuple[int, Place]
"""A ladder's number, and a place on it."""


@dataclass
class Search:
    """One method's designs. It descends on rough cells, and then looks closely at the best.

    Hours jump with every whole point, so a descent may stall short of the bottom. Where that could
    change the winner, it spreads out further.
    """

    _scenario: Scenario
    _forms: list[Ladder]
    _goal: tuple[float, float]
    _times: Times
    _tick: Callable[[], None]
    rough: dict[_Spot, Offer | str] = field(default_factory=dict)
    close: dict[_Spot, Offer | str] = field(default_factory=dict)
    _biases: dict[_Spot, float] = field(default_factory=dict)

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

    def trace(self) -> None:
        """Look at every size of zone through the best design; closely, if it seems better."""
        while math.isfinite(self.hours):
            number, place = min(self.close, key=lambda spot: _hours(self.close[spot]))
            spots = [(number, each) for each in self._forms[number].along(place)]
            rivals = [
                s for s in spots if s not in self.close and _hours(self._glance(s)) < self.hours
            ]
            if not rivals:
                return
            self.look_closely(min(rivals, key=self._merit))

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
        curve, efforts = [], next(iter(ladder.sizes.values()))
        for each in ladder.along(place) if traced else ():
            offer = self.close.get((number, each)) or self._glance((number, each))
            if not isinstance(offer, str):
                curve.append((efforts[each[0]], offer.minutes, offer.hours))
        return replace(best, ends=tuple(ends), curve=tuple(curve))


def _hours(offer: Offer | str) -> float:
    return math.inf if isinstance(offer, str) else offer.hours
