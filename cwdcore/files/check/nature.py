"""Whether a tally's figures are those of a real forest."""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import GRAVE, SLIGHT, quoted, remedy
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tallies import BuiltTally
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.tally import Tally
from cwdcore.tallies.wording import attributes_named
from cwdcore.units import quantity

_MOST = {
    "trees": {"basal_area": 90, "volume": 2500, "density": 200_000},
    "logs": {"volume": 2000},
}
"""Per hectare, more than any stand has but for giant conifers and eucalypts, or seedlings."""
_APART, _APART_WITHOUT_POINT = 5, 3
"""A diameter stands apart at so many times the next; at fewer if it alone has no decimals."""
_MUCH = 1 / 3
"""One piece with this share of the estimate has raised it by a half."""


def check_largest(survey: Survey, built: BuiltTally, name: str, values: Floats) -> bool:
    """Warn of a diameter that stands apart and has much of the `values`. True if one does."""
    tally, rows = built.tally, built.rows
    piece, share = int(np.argmax(values)), values.max() / (values.sum() or 1)
    roles = (role for role in survey.columns.places if role.endswith(("diameter", "dbh")))
    for role in roles if share >= _MUCH and rows.size > max(3, piece) else ():
        index = survey.columns.places[role]
        written = np.nan_to_num(survey.labels(index).values[rows])
        others = np.delete(written, piece)
        lost_point = written[piece] % 1 == 0 and np.mean(others % 1 > 0) > 0.5
        if written[piece] >= (_APART_WITHOUT_POINT if lost_point else _APART) * others.max() > 0:
            cell = quoted(survey.labels(index).at(rows[[piece]])[0])
            text = (
                f"Row {tally.rows[piece]}: {cell} in {survey.title(index)} is far above the rest, "
                f"and makes {100 * share:.0f} % of the {attributes_named([name], tally.method)}. "
                "Check it for a lost decimal point."
            )
            survey.warn(text, GRAVE)
            return True
    return False


def check_stand(survey: Survey, tally: Tally, sums: dict[str, Floats]) -> None:
    """Warn of a mean that hardly any forest reaches, with its likely causes."""
    factor, units = tally.method.factor(), survey.columns.units
    for name, most in _MOST[tally.method.kind].items():
        mean = sums[name].sum() / max(tally.visited, len(tally.points)) if name in sums else 0
        if mean <= most:
            continue
        advice = "Check the design's size"
        if not (tally.amounts or name == "density" or (factor and factor.attribute == name)):
            advice += ", and whether the diameters are girths"
            if "cm" in units.assumed.values():
                advice += ", or in mm" + remedy(diameter_unit="mm")
        elif units.system == "metric":
            advice += ", and whether the tally is in US units" + remedy(units="us")
        amount = quantity(mean, f"{ATTRIBUTES[name].unit}/ha", survey.reading.units, 3)
        text = f"Hardly any forest has a {attributes_named([name], tally.method)} of {amount}. "
        survey.warn(text + advice + ".", GRAVE)
        return


def check_spread(survey: Survey, tally: Tally, sums: dict[str, Floats]) -> None:
    """Warn if three points or more all give the same figure."""
    if len(tally.points) < max(3, tally.visited):
        return
    if same := [name for name, v in sums.items() if np.ptp(v) < 1e-9 * v.max()]:
        survey.warn(
            f"Every point gives the same {attributes_named(same, tally.method)}, so an SE of 0 is "
            "no measure of precision. Check which columns give the point and any count.",
            0 if same[0] == next(iter(sums)) else SLIGHT,
        )
