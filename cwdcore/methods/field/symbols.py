"""The symbols that any method's terms may use, with their meanings and units."""

from typing import NamedTuple

from cwdcore.stems.attributes import ATTRIBUTES


class Symbol(NamedTuple):
    """What a factor of a term stands for.

    Attributes
    ----------
    meaning : str
        A sentence.
    unit : str
        Its metric unit, if it has one.

    Examples
    --------
    >>> Symbol("The cross-section at mid-length.", unit="m²").unit
    'm²'
    """

    meaning: str
    unit: str = ""


_SUMMED = "of each limb that is cut, over the cosine of its angle to the needle, added up."

SHARED = {
    "a": Symbol("The area of the stem's inclusion zone.", "m²"),
    "n": Symbol("How much of one piece is counted."),
    "10,000": Symbol("The square metres in a hectare.", "m²/ha"),
    "ρ": Symbol("The mass of a unit of wood.", "kg/m³"),
    "ψρ": Symbol("The carbon in a unit of wood.", "kg/m³"),
    **{
        attribute.symbol: Symbol(f"The stem's {attribute.label.lower()}.", attribute.unit)
        for attribute in ATTRIBUTES.values()
        if attribute.unit
    },
    "H": Symbol("The tree's height.", "m"),
    "L": Symbol("The log's length.", "m"),
    "1/L": Symbol("One over the log's length.", "1/m"),
    "x(l)": Symbol("The log's cross-section where it is measured.", "m²"),
    "d(l)": Symbol("The log's diameter where it is measured.", "m"),
    "c(l)": Symbol("The log's circumference where it is measured.", "m"),
    "ρx(l)": Symbol("The log's mass per unit of length, where it is measured.", "kg/m"),
    "ψρx(l)": Symbol("The log's carbon per unit of length, where it is measured.", "kg/m"),
    "L_n": Symbol(
        "The length of the needle, which runs along the ground from butt to farthest tip.", "m"
    ),
    "1/L_n": Symbol("One over the length of the needle.", "1/m"),
    "ΣL": Symbol("The length of all the piece's limbs.", "m"),
    "X(l)": Symbol(f"The cross-section {_SUMMED}", "m²"),
    "D(l)": Symbol(f"The diameter {_SUMMED}", "m"),
    "C(l)": Symbol(f"The circumference {_SUMMED}", "m"),
    "ρX(l)": Symbol(f"The mass per unit of length {_SUMMED}", "kg/m"),
    "ψρX(l)": Symbol(f"The carbon per unit of length {_SUMMED}", "kg/m"),
    "Σ1/cos ψ": Symbol(
        "The length of wood for each unit of needle. ψ is a limb's angle to the needle."
    ),
}


def of_part(index: str, where: str) -> dict[str, Symbol]:
    """Each attribute's symbol with that subscript, for its amount `where` on the stem.

    >>> of_part("in", "inside the plot")["V_in"]
    Symbol(meaning="The stem's volume, inside the plot.", unit='m³')
    """
    found = {f"n_{index}": SHARED["n"]}
    for attribute in ATTRIBUTES.values():
        if attribute.unit:
            meaning = f"The stem's {attribute.label.lower()}, {where}."
            found[f"{attribute.symbol}_{index}"] = Symbol(meaning, attribute.unit)
    return found
