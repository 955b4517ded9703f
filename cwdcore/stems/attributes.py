"""What a survey can estimate."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Attribute:
    """The names of an attribute: of its total for one stem, and of g(l), its share per metre."""

    label: str
    unit: str
    symbol: str
    integrand: str = ""
    summed: str = ""
    """The name of G(l): the sum of g(l) over a piece's limbs, per metre of needle."""


ATTRIBUTES = {
    "volume": Attribute("Volume", "m³", "V", "x(l)", "X(l)"),
    "density": Attribute("Number of pieces", "", "1", "1/L", "1/L_n"),
    "length": Attribute("Length", "m", "L", "1", "Σ1/cos ψ"),
    "coverage_area": Attribute("Coverage area", "m²", "C", "d(l)", "D(l)"),
    "surface_area": Attribute("Surface area", "m²", "S", "c(l)", "C(l)"),
    "basal_area": Attribute("Basal area", "m²", "b"),
    "height": Attribute("Summed height", "m", "H"),
    "biomass": Attribute("Biomass", "kg", "ρV", "ρx(l)", "ρX(l)"),
    "carbon": Attribute("Carbon", "kg", "ψρV", "ψρx(l)", "ψρX(l)"),
}

BULK_DENSITY = 400.0
"""kg/m³, for stems that bring none of their own."""
CARBON_FRACTION = 0.5
