"""Every probe in the plane by name."""

from cwdcore.arrays import Seed, as_seed
from cwdcore.errors import unknown
from cwdcore.stereology.grids import DotGrid, LineSurvey
from cwdcore.stereology.plane import PlaneProbe
from cwdcore.stereology.radial import Matern, RadialCover, Sector
from cwdcore.stereology.repeats import Trials

PROBES: dict[str, type[PlaneProbe]] = {
    cls.name: cls for cls in (Matern, Sector, RadialCover, DotGrid, LineSurvey)
}


def probe_trials(probe: str, *, replicates: int = 1000, rng: Seed = 0, **options: object) -> Trials:
    """Sample one of the built-in scenes `replicates` times.

    Parameters
    ----------
    probe : str
        ``"matern"``, ``"sector"``, ``"radial_cover"``, ``"dot_grid"`` or ``"line_survey"``.
    replicates : int
        The number of trials.
    rng : int or numpy.random.Generator
        Seeds the draws.
    **options
        `n`, and `draw`: ``"independent"``, ``"antithetic"``, ``"systematic"`` or ``"non_aligned"``.
        Also `lobes` and `offset` for Matérn's, and `sector_angle` in degrees.

    Returns
    -------
    Trials
        With the `estimates` and the `truth`, and their `bias` and `rmse` as shares of it.

    Examples
    --------
    Three evenly spaced rays measure this off-centre outline without error:

    >>> round(probe_trials("matern", draw="systematic", n=3, lobes=0).rmse, 12)
    0.0
    """
    name = str(probe).strip().lower()
    if name not in PROBES:
        raise unknown("probe", probe, PROBES)
    return PROBES[name](**options).trials(replicates, as_seed(rng))
