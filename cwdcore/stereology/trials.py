"""Repeated estimates of the volume of one stem."""

from cwdcore.arrays import Floats, Seed, as_seed
from cwdcore.errors import unknown
from cwdcore.parameters import Declared, Number
from cwdcore.stems import taper as curve
from cwdcore.stems.base import TAPER_LIMITS
from cwdcore.stems.sections import ESTIMATORS, Estimator, true_form_factor
from cwdcore.stereology.brush import BottleBrush
from cwdcore.stereology.exact import accuracy
from cwdcore.stereology.repeats import Trials, repeat

_BY_NAME: dict[str, type[Estimator | BottleBrush]] = {**ESTIMATORS, BottleBrush.name: BottleBrush}


class Stem(Declared):
    """One stem that tapers to a point. In metres."""

    butt_diameter = Number(
        "Butt diameter",
        0.4,
        "The diameter of a circle with the area of the stem's base.",
        unit="m",
        limits=(1e-6, 100),
    )
    length = Number("Length", 30.0, "From the base to the tip.", unit="m", limits=(1e-6, 1e4))
    taper = Number(
        "Stem's form",
        4.0,
        "Below 2 a neiloid, 2 a cone, 4 a paraboloid.",
        symbol="r",
        limits=TAPER_LIMITS,
        span=(1, 10),
        step=0.1,
    )

    @property
    def cylinder(self) -> float:
        """B H, in m³."""
        return float(curve.cross_section(self.butt_diameter)) * self.length

    @property
    def volume(self) -> float:
        """The true volume, in m³."""
        return self.cylinder * float(true_form_factor(self.taper))

    def diameter(self, t: Floats) -> Floats:
        """Diameters where a share `t` of the length is left to the top."""
        return curve.diameter(self.butt_diameter, 0.0, self.taper, t)

    def trials(self, estimator: Estimator | BottleBrush, replicates: int, seed: int) -> Trials:
        """Estimate the volume again and again. Trial i takes `uniforms_of(seed, i, ...)`."""
        taper, cylinder = self.taper, self.cylinder
        estimates = repeat(
            lambda uniforms: cylinder * estimator.form_factor(taper, uniforms),
            estimator.draws,
            estimator.n,
            replicates,
            seed,
        )
        if isinstance(estimator, BottleBrush):
            return Trials(estimates, self.volume, estimator.accuracy(taper))
        return Trials(estimates, self.volume, accuracy(estimator, taper))


def stem_trials(
    estimator: str,
    butt_diameter: float = 0.4,
    length: float = 30.0,
    taper: float = 4.0,
    n: int = 15,
    replicates: int = 1000,
    rng: Seed = 0,
    **options: object,
) -> Trials:
    """Estimate the volume of one pointed stem `replicates` times (Lynch et al. 2018).

    Parameters
    ----------
    estimator : str
        ``"huber"``, ``"smalian"``, ``"newton"``, ``"cavalieri"``, ``"cavalieri_area"``,
        ``"crude"``, ``"importance"``, ``"control"`` or ``"bottle_brush"``.
    butt_diameter, length, taper : float
        The stem, in metres, and its form r. The paper's exponent is 4/r.
    n : int
        The number of cuts or laser hits. For Smalian and Newton it is the number of sections, which
        take n + 1 and 2n + 1 cuts.
    replicates : int
        The number of trials.
    rng : int or numpy.random.Generator
        Seeds the draws.
    **options
        `antithetic` for crude, importance and control; `proxy_taper` for the last two; `beta` for
        control; `favour`, `weighted`, `strata`, `lobes` and `offset` for the bottle brush.

    Returns
    -------
    Trials
        With `estimates` and `truth` in m³, `bias` and `rmse` as shares of the truth, and the
        same two without simulation as `exact.bias` and `exact.rmse`.

    Examples
    --------
    >>> trials = stem_trials("cavalieri", butt_diameter=0.4, length=30, taper=4, n=15,
    ...                      replicates=50_000, rng=0)
    >>> round(trials.truth, 3), round(trials.rmse, 3), round(trials.exact.rmse, 4)
    (1.885, 0.038, 0.0385)
    """
    name = str(estimator).strip().lower()
    if name not in _BY_NAME:
        raise unknown("estimator", estimator, _BY_NAME)
    stem = Stem(butt_diameter=butt_diameter, length=length, taper=taper)
    return stem.trials(_BY_NAME[name](n=n, **options), replicates, as_seed(rng))
