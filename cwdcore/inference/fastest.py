"""Which method, setting and number of points reach a margin of error in the fewest hours."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    Overview,
    columns_of,
)
from cwdcore.errors import InputError, expect
from cwdcore.inference.appraisal import unbuffered
from cwdcore.inference.comparison import able_methods, with_methods
from cwdcore.inference.coverage import LEVEL
from cwdcore.inference.field_time import Times
from cwdcore.inference.ladders import Ladder, ladders
from cwdcore.inference.offers import FEWEST_POINTS, Offer
from cwdcore.inference.planner import MARGIN
from cwdcore.inference.search import NEAR, Search
from cwdcore.methods.base import Method
from cwdcore.methods.wording import setting_of
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.units import counted, figure, percent, plain_percent

CURVES = 5
"""How many of the best methods are traced over every size of zone."""
_CLOSE_LOOKS = (3, 24)
"""The most designs that are looked at closely for one method's place, and then for the lead."""
_TIE = 1.05


@dataclass(frozen=True, repr=False)
class Shortlist(Tabular):
    """Each method's quickest design, the quickest of all first.

    In its data frame, a row is an offer.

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

    @property
    def ties(self) -> list[Offer]:
        """The others that come within 5 % of the winner's hours, and so are as good."""
        return [offer for offer in self.offers[1:] if offer.hours <= _TIE * self.offers[0].hours]

    def rows(self) -> list[dict[str, Any]]:
        """The table, as plain values.

        Returns
        -------
        list of dict
            One for each offer: its ``method``, ``setting``, ``n``, ``minutes`` at a point,
            ``hours`` in all, ``bias`` as a share, and ``times_assumed``.

        Examples
        --------
        >>> found = fastest(Scenario.of(preset="few"), margin=0.4, methods=["sausage"])
        >>> [(row["method"], row["n"]) for row in found.rows()]
        [('sausage', 15)]
        """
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
        """What a reader must know before acting on the winner.

        Parameters
        ----------
        units : str
            ``"metric"`` or ``"us"``.
        bias : bool
            Whether to tell of its bias.

        Returns
        -------
        list of str
            Sentences, if there is anything to say.

        Examples
        --------
        >>> found = fastest(Scenario.of(preset="few"), margin=0.4, methods=["sausage"])
        >>> found.notes()[0].partition(":")[0]
        'Assumed times, not measured ones'
        """
        if (best := self.best) is None:
            return ["No design reaches this margin."]
        method = best.scenario.method
        labels = [p.label.lower() for p in method.parameters() if p.key in best.ends]
        ties = [offer.scenario.method.title for offer in self.ties]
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

    def _table(self) -> list[NamedValue]:
        # Minutes and hours are their own units.
        units = dict.fromkeys(("method", "setting", "n", "minutes", "hours"), "")
        return columns_of(self.rows(), units | {"bias": SHARE, "times_assumed": ""})

    def _headline(self) -> str:
        goal = f"± {plain_percent(self.margin)}"
        if self.best is None:
            return f"No design reaches {goal}"
        name, hours = self.best.scenario.method.name, figure(self.best.hours, 3)
        return f"Fastest of {counted(len(self.offers), 'method')} to {goal}: {name}, in {hours} h"

    def _overview(self) -> Overview:
        left_out = (f"{name} is left out: {why}" for name, why in self.left_out.items())
        return Overview(columns=self._table(), notes=[*self.notes(), *left_out])


def _ranked(searches: dict[str, Search]) -> list[str]:
    return sorted(searches, key=lambda name: round(searches[name].hours, 9))


def _refine(searches: dict[str, Search]) -> None:
    """Look more closely at the designs that could take the lead, and trace the best methods."""
    for search in searches.values():
        search.explore(NEAR**2 * min(each.hours for each in searches.values()))
    for _ in range(_CLOSE_LOOKS[1] if searches else 0):
        search = min(searches.values(), key=Search.next)
        if (waiting := search.next())[0] < NEAR * min(each.hours for each in searches.values()):
            search.look_closely(waiting[1])
    # Tracing only lowers hours, so the same methods stay in front.
    for name in _ranked(searches)[:CURVES]:
        searches[name].trace()


def fastest(
    scenario: Scenario,
    margin: float = 0.2,
    level: float = 0.95,
    times: Times | None = None,
    *,
    methods: Sequence[str | Method[Any]] | None = None,
    units: str = "metric",
    progress: Progress | None = None,
) -> Shortlist:
    """Search every method and its round settings for the fewest hours in the field.

    The scenario gives the stems, the tract, the attribute and the crew's rules, with what it misses
    and gets wrong. Its method and its cell play no part. Points are random.

    Parameters
    ----------
    scenario : Scenario
        What is to be surveyed.
    margin : float
        How far from the truth the estimate may be, bias included: 0.2 is ± 20 %.
    level : float
        The confidence level of the intervals.
    times : Times, optional
        The crew's minutes. Any that are not given are assumed.
    methods : sequence of str or Method, optional
        Those to search: by default, all that can estimate the attribute. An object's sizes are
        searched too, and any other parameter that it has off its default is kept.
    units : str
        ``"metric"`` or ``"us"``: those in which the settings are to be round.
    progress : callable, optional
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    Shortlist
        Each method's quickest design among its `offers`, led by the `best`.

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
    wanted = able_methods(scenario) if methods is None else methods
    forms: dict[str, list[Ladder]] = {}
    for each, given in zip(with_methods(scenario, wanted), wanted, strict=True):
        found = forms.setdefault(each.method.name, [])
        new = ladders(given, scenario.rules.attribute, units)
        found += [form for form in new if all(form.method != old.method for old in found)]
    if scenario.stems.total(scenario.rules.attribute) <= 0:
        raise InputError(f"There are no {scenario.kind}, so there is no survey to plan.")
    ground, share = unbuffered(scenario), 0.0

    def tick() -> None:
        if progress:
            progress(share)

    searches: dict[str, Search] = {}
    for name in forms:
        share = 0.85 * len(searches) / len(forms)
        if forms[name]:
            searches[name] = search = Search(ground, forms[name], goal, times, tick)
            search.explore()
            for _ in range(_CLOSE_LOOKS[0]):
                if (waiting := search.next())[0] < search.hours:
                    search.look_closely(waiting[1])
    _refine(searches)
    ranked = _ranked(searches)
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
