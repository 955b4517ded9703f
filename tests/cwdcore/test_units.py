import numpy as np
import pytest

from cwdcore.units import conversion, convert, figure, quantity


@pytest.mark.parametrize(
    ("unit", "name", "factor"),
    [
        ("m", "ft", 3.28084),
        ("cm", "in", 0.393701),
        ("m²", "ft²", 10.7639),
        ("m³", "ft³", 35.3147),
        ("1/m", "1/ft", 0.3048),
        ("kg", "lb", 2.20462),
        ("kg/m³", "lb/ft³", 0.062428),
        ("ha", "acre", 2.47105),
        ("m³/ha", "ft³/acre", 14.2913),
        ("m²/ha", "ft²/acre", 4.356),
        ("/ha", "/acre", 0.404686),
        ("°", "°", 1),
    ],
)
def test_factors_are_the_handbook_ones(unit, name, factor):
    assert conversion(unit, "us") == (name, pytest.approx(factor, rel=1e-5))
    assert conversion(unit, "metric") == (unit, 1)


def test_arrays_convert():
    np.testing.assert_allclose(convert(np.array([0.3048, 3.048]), "m", "us"), [1, 10])


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (-0.0, "0"),
        (100, "100"),
        (1000, "1,000"),
        (9999.6, "10,000"),
        (0.99996, "1"),
        (-0.00123456, "-0.001235"),
        (2.5e20, "2.5e+20"),
        (float("inf"), "inf"),
    ],
)
def test_figures(value, text):
    assert figure(value) == text


def test_quantities_carry_their_unit():
    assert [quantity(5, unit) for unit in ("m", "°", "")] == ["5 m", "5°", "5"]
    assert quantity(2.54, "cm", "us") == "1 in"
