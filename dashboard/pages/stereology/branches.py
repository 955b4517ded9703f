"""Randomized branch sampling: the paths of one sample on a branched piece, and many samples."""

from functools import partial

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.stereology.branches import TREETOP, BranchPath, BranchSampling
from cwdcore.stereology.outline import polar
from cwdcore.units import figure
from dashboard.pages.base import Page
from dashboard.pages.stereology.options import Options
from dashboard.pages.stereology.results import last_uniforms, run
from dashboard.pages.stereology.spread import Spread
from dashboard.pages.stereology.upright import CM
from dashboard.ui.axes import axis_label
from dashboard.ui.elements import Columns
from dashboard.ui.markup import formula, fraction, grid, join, tag
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key

_MARGIN = 0.15
"""Metres of room around the piece."""
_LABEL_GAP = 0.42
"""Metres between a limb's bark and the middle of its label."""
_RULE = "Each limb's volume is divided by the chances so far."


def _headings() -> Floats:
    """Each limb's direction, in radians."""
    east, north = (TREETOP.ends - TREETOP.starts).T
    return np.arctan2(north, east)


def _outlines() -> Floats:
    """Each limb from above, with round ends that close the forks. Shape (limbs, vertices, 2)."""
    half_turn = _headings()[:, None] + np.linspace(-np.pi / 2, np.pi / 2, 9)
    cap = polar(TREETOP.diameters[:, None] / 2, half_turn)
    return np.hstack([TREETOP.ends[:, None] + cap, TREETOP.starts[:, None] - cap])


def _label_places() -> Floats:
    """A point beside each limb, on the outer side of its fork. Shape (limbs, 2)."""
    headings, parents = _headings(), np.array([limb.parent for limb in TREETOP.limbs])
    middles = np.array([headings[parents == parent].mean() for parent in parents])
    outwards = headings + np.where(headings > middles, np.pi / 2, -np.pi / 2)
    return (TREETOP.starts + TREETOP.ends) / 2 + polar(TREETOP.diameters / 2 + _LABEL_GAP, outwards)


class Branches:
    """The topic of randomized branch sampling."""

    def __init__(self, page: Page[Options]) -> None:
        self._page = page
        self._map = chart = page.chart("piece", equal=True, axes="")
        self._wood, self._path = chart.shapes("sawn"), chart.shapes("probe")
        self._earlier = chart.segments("probe", 2, "dashed")
        self._passed = chart.text("muted", baseline="middle")
        self._taken = chart.text("probe", baseline="middle")
        self._spread = Spread(page, "paths")

    def controls(self) -> tuple[object, object]:
        """The controls that are always in view, and those under More."""
        page = self._page
        hint = "At 0 a fork's limbs are equally likely. At 2 the chances follow diameter squared."
        return (page.control("branch_paths"), page.control("branch_power", hint)), None

    def cards(self, seed: int) -> Markup:
        """The topic's pictures."""
        options = self._page.options
        sampling = options.branch_sampling
        samples = run(options, sampling, seed)
        paths = sampling.sample(TREETOP, last_uniforms(options, sampling, seed))
        spread = self._spread.card({sampling.title: samples}, sampling.title)
        return grid(self._sample(sampling, paths, samples.last), spread, columns="1.3fr 1fr")

    def _sample(self, sampling: BranchSampling, paths: list[BranchPath], estimate: float) -> Markup:
        page, last = self._page, paths[-1]
        self._show(sampling, paths)
        diameters = ", ".join(page.quantity(CM * d, "cm", 3) for d in TREETOP.diameters[last.limbs])
        summary = (
            f"The last path follows limbs that are {diameters} thick. "
            f"The sample gives {page.quantity(estimate, 'm³')}."
        )
        if len(paths) == 1:
            legend = [Key("this path", "probe", "fill")]
            lines = [_RULE, formula("Volume ≈ ", self._sum(last))]
        else:
            legend = [Key("last path", "probe", "fill"), Key("others", "probe", "dash")]
            lines = [formula("Last path: ", self._sum(last), "."), self._mean(paths, estimate)]
        return self._map.card(
            "Chances at each fork",
            summary,
            legend,
            caption=join(tag("span.working", line, " ") for line in lines),
            data=partial(self._table, paths),
        )

    def _show(self, sampling: BranchSampling, paths: list[BranchPath]) -> None:
        """Draw the piece with the paths on it, and a chance beside each limb that leaves a fork."""
        outlines, last = _outlines(), paths[-1].limbs
        self._wood.fill(outlines)
        self._path.fill(outlines[last])
        others = np.setdiff1d(np.concatenate([path.limbs for path in paths]), last)
        self._earlier.show(*TREETOP.starts[others].T, *TREETOP.ends[others].T)

        places = _label_places()
        chances = np.array([figure(chance, 3) for chance in sampling.chances(TREETOP)])
        passed = np.setdiff1d(np.arange(len(chances)), last)
        self._passed.show(*places[passed].T, chances[passed])
        self._taken.show(*places[last[1:]].T, chances[last[1:]])

        west, south = outlines.min(axis=(0, 1)) - _MARGIN
        east, north = outlines.max(axis=(0, 1)) + _MARGIN
        self._map.limits((west, east), (south, north))

    def _sum(self, path: BranchPath) -> Markup:
        """One path's arithmetic, with a term for each limb."""
        volumes = [figure(volume) for volume in self._page.scale("m³") * path.volumes]
        terms: list[object] = [volumes[0]]
        for forks, volume in enumerate(volumes[1:], start=1):
            product = " × ".join(figure(chance, 3) for chance in path.chances[1 : forks + 1])
            terms += " + ", fraction(volume, product)
        return join(terms, f" ≈ {self._page.quantity(path.estimate, 'm³')}")

    def _mean(self, paths: list[BranchPath], estimate: float) -> Markup:
        """The arithmetic from several paths to the sample's estimate."""
        page = self._page
        total = " + ".join(figure(page.scale("m³") * path.estimate) for path in paths)
        return formula(f"Volume ≈ ({total}) / {len(paths)} ≈ {page.quantity(estimate, 'm³')}")

    def _table(self, paths: list[BranchPath]) -> Columns:
        """What a crew would note of each limb on the paths."""
        page = self._page

        def column(name: str, unit: str, values: Floats) -> dict[str, Floats]:
            return {axis_label(name, unit, page.units): page.scale(unit) * values}

        return stacked(
            [
                {
                    "path": number,
                    "limb": path.limbs + 1,
                    **column("diameter", "cm", CM * TREETOP.diameters[path.limbs]),
                    **column("length", "m", TREETOP.lengths[path.limbs]),
                    **column("volume", "m³", path.volumes),
                    "chance at its fork": path.chances,
                }
                for number, path in enumerate(paths, start=1)
            ]
        )
