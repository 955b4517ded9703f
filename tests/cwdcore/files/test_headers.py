"""What headers mean, in any letter case."""

import pytest

from cwdcore.files.headers import understand


@pytest.mark.parametrize(
    ("role", "unit", "headers"),
    [
        ("length", None, "L|Log length|piece_length|LOGLEN|Total Length|Longueur|Długość"),
        (
            "length",
            "m",
            "Length (m)|length_m|LengthM|Length, m|length in metres|Length..m.|LENGTHM",
        ),
        ("length", "ft", "Length [ft]|len_ft|Length (feet)|Length (')|Length.ft"),
        ("butt_diameter", None, "buttDiam|LARGEDIA|D1|diam_1|Dmax|LED|Base diameter|End 1|dbase"),
        ("butt_diameter", "in", 'Large end (in)|Large-end diameter, inches|butt_in|Butt dia (")'),
        (
            "top_diameter",
            "mm",
            "Small end mm|d2_mm|smDiamMm|TopDiam(mm)|diameter_end2_mm|smDiamMm|topD_mm|dmin mm",
        ),
        ("mid_diameter", "cm", "mid_cm|Diameter at middle (cm)|Mittendurchmesser [cm]|Dmid_cm"),
        ("diameter", "cm", "Ø (cm)|Diameter in cm|d_cm|Diámetro (cm)"),
        ("dbh", None, "DBH|dbh2019|BHD|DAP|d1.3|Diameter at breast height|D.B.H."),
        ("dbh", "cm", "DBHcm|dbhCm"),
        ("height", "m", "Ht (m)|htMetres|Tree height m|Höhe [m]|H_m"),
        ("x", None, "X|gx|x_coord|UTM_X|Easting|xpos|Centre X"),
        ("butt_y", None, "Y1|start_y|Butt Y|y_base|ystart"),
        ("top_x", None, "x2|End X|tip_x|xend"),
        ("bearing", "grads", "Bearing (gon)|direction_grads|Bearing (grad)"),
        ("angle", "radians", "angle_rad"),
        ("bulk_density", "g/cm³", "Wood density (g/cm³)|density_g_cm3|Specific gravity"),
        ("carbon_fraction", "%", "Carbon (%)|carbon content, percent"),
        ("", None, "Crown length|Decay class|carbon|Plot radius|old|dm|Volume"),
    ],
)
def test_headers(role, unit, headers):
    for header in headers.split("|"):
        for spelt in (header, header.upper(), header.lower(), header.title(), header.swapcase()):
            assert understand(spelt)[:2] == (role, unit), spelt
