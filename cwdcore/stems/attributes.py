"""What a survey can estimate."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Attribute:
    """The names of an attribute: of its total for one stem, and of g(l), its share per metre."""

    label: str
    unit: str
    symbol: str
    integrand: str = ""


ATTRIBUTES = {
    "volume": Attribute("Volume", "m³", "V", "x(l)"),
    "density": Attribute("Number of pieces", "", "1", "1/L"),
    "length": Attribute("Length", "m", "L", "1"),
    "coverage_area": Attribute("Coverage area", "m²", "C", "d(l)"),
    "surface_area": Attribute("Surface area", "m²", "S", "c(l)"),
    "basal_area": Attribute("Basal area", "m²", "b"),
    "height": Attribute("Summed height", "m", "H"),
    "biomass": Attribute("Biomass", "kg", "ρV", "ρx(l)"),
    "carbon": Attribute("Carbon", "kg", "ψρV", "ψρx(l)"),
}

BULK_DENSITY = 400.0
"""kg/m³, for stems that bring none of their own."""
CARBON_FRACTION = 0.5
