"""Numbers in the wrong unit are taken as they are, with a warning."""

import warnings

import pytest

import cwdcore as cwd
from cwdcore.stems.unit_checks import UnitWarning

LOG = {"x": 0, "y": 0, "angle": 0, "length": 6, "butt_diameter": 0.4, "top_diameter": 0.1}
TREE = {"x": 0, "y": 0, "dbh": 0.3, "height": 20}


@pytest.mark.parametrize(
    ("kind", "usual", "slip", "words"),
    [
        (cwd.Logs, LOG, {"butt_diameter": 40}, "butt_diameter is in metres, and 40 .* centimetres"),
        (cwd.Logs, LOG, {"butt_diameter": [0.3, 8]}, "and 8 is"),
        (cwd.Logs, LOG, {"length": 600}, "length is in metres"),
        (cwd.Logs, LOG, {"bulk_density": 0.4}, "kg/m³.*g/cm³"),
        (cwd.Trees, TREE, {"dbh": 30}, "dbh is in metres"),
        (cwd.Trees, TREE, {"height": 2000}, "height is in metres"),
    ],
)
def test_a_slip_names_the_unit_and_the_callers_line(kind, usual, slip, words):
    with pytest.warns(UnitWarning, match=words) as caught:
        kind(**usual | slip)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(UnitWarning, match=words):
        kind(**usual).replace(**slip, id=None)


def test_a_giant_is_believed():
    with warnings.catch_warnings(action="error"):
        assert cwd.Trees(x=0, y=0, dbh=7.7, height=84).total("basal_area") > 46
