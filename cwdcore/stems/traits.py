"""The ways in which a stem can differ from one straight, round, solid taper curve."""

from collections.abc import Iterable

TRAITS = {
    "profile": "measured profiles",
    "limbs": "crooked or branched pieces",
    "section": "sunken or hollow logs",
    "tilt": "elevated logs",
    "cut": "logs cut off at a least diameter",
}
ANY_SHAPE = frozenset(TRAITS)


def in_words(traits: Iterable[str]) -> str:
    """Some traits, to stand in a sentence."""
    return " or ".join(words for trait, words in TRAITS.items() if trait in traits)
