"""The page's settings, and the estimators of the core that they describe."""

from collections.abc import Callable

from cwdcore.parameters import Choice, Declared, Integer, Switch, declared_on
from cwdcore.stems.sections import ANTITHETIC, CUTS, ESTIMATORS, PROXY_TAPER, Control, Estimator
from cwdcore.stereology.branches import BranchSampling
from cwdcore.stereology.brush import BottleBrush
from cwdcore.stereology.draws import DRAW
from cwdcore.stereology.nails import BedOfNails
from cwdcore.stereology.outline import LOBES, OFFSET
from cwdcore.stereology.plane import PlaneProbe
from cwdcore.stereology.probes import PROBES
from cwdcore.stereology.radial import Sector
from cwdcore.stereology.trials import Stem

MOST_CUTS = 20
MOST_STRATA = 10
MOST_PATHS = 5
MANY = 1000

When = Callable[["Options"], bool]


def _on(*topics: str) -> When:
    return lambda o: o.topic in topics


def _taken(name: str) -> When:
    """Whether the estimator that is showing has a parameter of that name."""
    return lambda o: name in declared_on(o.showing)


class Options(Declared):
    """Everything that the topics can set."""

    topic = Choice(
        "Topic",
        "stem",
        "What is probed, and with what.",
        choices={
            "stem": "One stem",
            "laser": "Laser hits",
            "plane": "Probes in the plane",
            "branches": "Branches",
            "nails": "Bed of nails",
        },
    )
    samples = Integer(
        "Samples drawn",
        MANY,
        "How many samples have been drawn. The picture shows the last.",
        limits=(1, 2 * MANY),
    )

    estimator = Choice(
        "Where to cut",
        "cavalieri",
        "Where the cuts fall, and what is made of them.",
        choices={name: cls.title for name, cls in ESTIMATORS.items()},
        when=_on("stem"),
    )
    paired = ANTITHETIC.but(key="paired", when=_taken("antithetic"))
    n = CUTS.but(limits=(1, MOST_CUTS), when=_on("stem"))
    stem_form = Stem.taper.but(
        key="stem_form", default=3.0, limits=(0.5, 20), when=_on("stem", "laser")
    )
    proxy_form = PROXY_TAPER.but(key="proxy_form", limits=(0.5, 20), when=_on("stem"))
    beta = Control.beta.but(label="Control's weight", limits=(0, 2), when=_on("stem"))

    hits = BottleBrush.n.but(key="hits", limits=(MOST_STRATA, 200), when=_on("laser"))
    favour = BottleBrush.favour.but(default=1.0, limits=(0, 2), when=_on("laser"))
    weighted = BottleBrush.weighted.but(label="Weight thin parts more", when=_on("laser"))
    stratified = Switch(
        "Length by length (strata)",
        False,
        "Estimate each length of the stem apart.",
        when=_on("laser"),
    )
    strata = BottleBrush.strata.but(
        default=4, limits=(2, MOST_STRATA), span=None, when=_on("laser")
    )
    lobes = LOBES.but(default=0.5, when=_taken("lobes"))
    offset = OFFSET.but(default=0.5, when=_taken("offset"))

    probe = Choice(
        "Probe",
        "matern",
        "What is laid out, and what it estimates.",
        choices={name: cls.title for name, cls in PROBES.items()},
        when=_on("plane"),
    )
    draw = DRAW.but(when=_on("plane"))
    probes = PlaneProbe.n.but(key="probes", limits=(1, 16), when=_on("plane"))
    sector_angle = Sector.sector_angle.but(when=_taken("sector_angle"))

    branch_paths = BranchSampling.n.but(
        key="branch_paths", limits=(1, MOST_PATHS), when=_on("branches")
    )
    branch_power = BranchSampling.power.but(key="branch_power", when=_on("branches"))

    nail_spacing = BedOfNails.spacing.but(key="nail_spacing", limits=(0.15, 0.6), when=_on("nails"))
    nail_solid = BedOfNails.solid.but(key="nail_solid", when=_on("nails"))

    @property
    def showing(self) -> type[Declared]:
        """The class of the estimator that is showing."""
        by_topic: dict[str, type[Declared]] = {
            "stem": ESTIMATORS[self.estimator],
            "laser": BottleBrush,
            "plane": PROBES[self.probe],
            "branches": BranchSampling,
            "nails": BedOfNails,
        }
        return by_topic[self.topic]

    @property
    def stem(self) -> Stem:
        """The stem that is cut or scanned."""
        return Stem(taper=self.stem_form)

    def cutting(self, name: str = "", **changes: object) -> Estimator:
        """The chosen one-stem estimator, or another with the same settings."""
        values = {"n": self.n, "antithetic": self.paired, "proxy_taper": self.proxy_form}
        return ESTIMATORS[name or self.estimator].from_settings(
            {**values, "beta": self.beta, **changes}
        )

    @property
    def brush(self) -> BottleBrush:
        """The chosen bottle-brush estimator."""
        strata = self.strata if self.stratified else 1
        return BottleBrush.from_settings({**self.settings(), "n": self.hits, "strata": strata})

    @property
    def plane_probe(self) -> PlaneProbe:
        """The chosen probe in the plane."""
        return PROBES[self.probe].from_settings({**self.settings(), "n": self.probes})

    @property
    def branch_sampling(self) -> BranchSampling:
        """The chosen way to follow branches."""
        return BranchSampling(n=self.branch_paths, power=self.branch_power)

    @property
    def bed_of_nails(self) -> BedOfNails:
        """The chosen grid of lines, with the solid that it crosses."""
        return BedOfNails(solid=self.nail_solid, spacing=self.nail_spacing)
