"""The headers of columns that tell of a survey's design, or hold sums, and their units."""

import re
from functools import lru_cache
from typing import NamedTuple

from cwdcore.files.headers import folded, squashed
from cwdcore.files.options import AREAS
from cwdcore.units import FOOT, INCH, POUND

LABELS = {
    "site": "Site (point names restart)",
    "line": "Line or subplot",
    "visit": "Visit",
    "stratum": "Stratum",
    "stratum_area": "Stratum's area",
    "transect": "Line's length",
    "baf": "Basal area factor",
    "radius": "Plot's radius",
    "area": "Plot's area",
    "expansion": "Stems per area",
    "slope": "Ground slope",
    "sum_squares": "Sum of d²",
    "volume": "Volume per area",
    "basal_area": "Basal area per area",
    "density": "Number per area",
    "biomass": "Biomass per area",
    "carbon": "Carbon per area",
}
"""The quantities, as `columns` names them and as the page does."""
NAMES = ("point", "site", "line", "visit", "stratum")
"""Those that hold names. Several columns can be joined for one."""
TOTALS = ("volume", "basal_area", "density", "biomass", "carbon")
_RATIOS = ("baf", "expansion", *TOTALS)
SIZES = {
    **AREAS,
    **{"m": 1.0, "ft": FOOT, "cm": 0.01, "in": INCH, "mm": 0.001, "yd": 3 * FOOT},
    **{"cm2": 1e-4, "in2": INCH**2, "mm2": 1e-6, "m3": 1.0, "ft3": FOOT**3},
    **{"kg": 1.0, "t": 1000.0, "lb": POUND, "ton": 2000 * POUND},
}
"""One of each unit, in metres and kilograms."""


class DesignHeading(NamedTuple):
    """A header's `role` if known, its `unit`, and the area that it is `per`: "ha" or "acre"."""

    role: str = ""
    unit: str = ""
    per: str = ""

    @property
    def written(self) -> str:
        """The two together, such as "m3/ha"."""
        unit = {"pct": "%", "deg": "degrees"}.get(self.unit, self.unit)
        return f"{unit}/{self.per}" if self.per else unit

    def in_role(self, role: str) -> "DesignHeading":
        """A copy for a column that has `role`. In a ratio, a lone "ha" is what it is per."""
        if role in _RATIOS and self.unit in ("ha", "acre") and not self.per:
            return self._replace(unit="", per=self.unit)
        return self

    def in_unit(self, written: str) -> "DesignHeading":
        """A copy with the unit that the user has `written`."""
        unit, _, per = written.partition("/")
        return DesignHeading(self.role, {"%": "pct", "degrees": "deg"}.get(unit, unit), per)


PUBLISHED = {
    "tpaunadj": DesignHeading("expansion", "", "acre"),
    "volcfacplot": DesignHeading("volume", "ft3", "acre"),
    "drybioacplot": DesignHeading("biomass", "lb", "acre"),
    "carbonacplot": DesignHeading("carbon", "lb", "acre"),
    "lpaplot": DesignHeading("density", "", "acre"),
    "largetlplot": DesignHeading("transect", "ft"),
}
"""Whole headers, `squashed`, whose meaning a published dictionary gives."""

_SPELLINGS = [
    (r"(?<=[a-z])(?=[A-Z][a-z])", " "),
    (r"(?i)%|\b(pct|percent|perc|prozent)\b", " pct "),
    (r"(?i)°|\b(deg|degrees?|grad)\b", " deg "),
    (r"(?i)[Σ∑]", " sum "),
    (r"\^|\*\*", ""),
    (r"[\W_]+", " "),
    (r"(?i)\b(m[23]|ft[23]|n)(ha|ac)\b", r"\1 \2"),
    (r"(?i)\b(ha|ac|acre) ?1\b", r"\1"),
    (r"(?i)\b(hectares?|hektar)\b", "ha"),
    (r"(?i)\b(ac|acres)\b", "acre"),
    (r"(?i)\b(metres?|meters?)\b", "m"),
    (r"(?i)\bfeet\b", "ft"),
    (r"(?i)\binch(es)?\b", "in"),
    (r"(?i)\b(?:sq|square) ?(m|ft|cm|in|km)\b", r"\g<1>2"),
    (r"(?i)\b(?:cu|cubic) ?(m|ft)\b", r"\g<1>3"),
    (r"(?i)\b(mg|tonnes?)\b", "t"),
    (r"(?i)\blbs\b", "lb"),
]
_LINE, _LONG = r"(transe[ck]t|\bline|\blini|\bligne|\blinj)", r"(\blen|l[ae]ng|\blong|pituus)"
_ROLES = {
    "stratum_area": r"\b(e?strat|ositt).*\b(area|size|weight|ha|acre|km2)\b|\b(area|ha) .*strat",
    "stratum": r"^(e?strat(um|a|e|o)|osite)( (id|name|code|no))?$",
    "baf": r"\bbaf\b|(basal area|\bba|prism|relascope|gauge) factor|za[e]?hlfaktor",
    "transect": rf"{_LINE}.*{_LONG}|{_LONG}.* (of|de) (the )?{_LINE}|^(transect|line) (m|ft)$",
    "radius": r"^((sub)?plot )?radius( m| ft)?$",
    "area": r"\b(sub)?plot ?(area|size)|\b(area|size) (of )?(the )?plot|\bsampled? area",
    "expansion": r"\bexpan|\bexp ?f(ac|actor)?\b|^(ef|tpa|tph|sph)\b|^tree factor"
    r"|^(trees|stems|pieces|logs|n) (per )?(ha|acre)$",
    "slope": r"^(?!.*(factor|corr|dist|len|pos|class|aspect)).*\b(slope|pente|pendiente|hangneig)",
    "sum_squares": r"\bsum ?(of )?(d(ia|iam|iameters?)? ?(2|sq)|sq)|\bd(ia\w*)? ?(2|sq\w*) sum",
    "basal_area": r"^(total |stand |live )?(basal ?area|ba|g|grundfla\w+)\b",
    "volume": r"\bvol|^v\b|vorrat",
    "biomass": r"biomass|^agb\b",
    "carbon": r"carbon",
    "density": r"^((stem|tree|stand) )?density",
}
_UNIT = re.compile(rf"\b({'|'.join(SIZES)}|pct|deg)\b(?! (of|the))")


@lru_cache(maxsize=4096)
def design_of(header: str) -> DesignHeading:
    """Read such a header.

    >>> tuple(design_of("Plot area (m²)")), tuple(design_of("BA_ft2_ac"))
    (('area', 'm2', ''), ('basal_area', 'ft2', 'acre'))
    """
    if found := PUBLISHED.get(squashed(header)):
        return found
    text = header[:120].replace("²", "2").replace("³", "3").replace("_", " ")
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    text = folded(text)
    role = next((role for role, pattern in _ROLES.items() if re.search(pattern, text)), "")
    units = [found[1] for found in _UNIT.finditer(re.sub(r"^\w+$|^t |\bin (?=\w)", "", text))]
    per = {"tpa": "acre", "tph": "ha", "sph": "ha"}.get(text[:3], "")
    is_ratio = len(units) > 1 or role in _RATIOS or " per " in text
    if units and units[-1] in ("ha", "acre") and is_ratio:
        per = units.pop()
    return DesignHeading(role, units[-1] if units else "", per)
