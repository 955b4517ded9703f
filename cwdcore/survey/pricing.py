"""What a scene of synthetic stems will cost, worked out before they are built."""

from typing import Any

from cwdcore.budget import SMALL, Claim, claim
from cwdcore.methods.base import Method
from cwdcore.stems.base import Stems, population_bytes
from cwdcore.stems.synthetic import Recipe
from cwdcore.survey.design import Design
from cwdcore.survey.rules import Rules
from cwdcore.survey.tract import Tract

SAMPLE = 500
"""So many of a large population's first stems are laid out to judge the rest."""
_FEWEST_TO_JUDGE_BY = 250
"""The smallest sample that is used. A least diameter can remove stems from it."""
BUILDING_COPIES = 2
"""Building a population takes at most this multiple of its own size."""


def is_large(recipe: Recipe) -> bool:
    """Whether the stems may take longer to build than a visitor should wait for a redraw."""
    return population_bytes(recipe.count, recipe.most_limbs) >= SMALL


def room_for(recipe: Recipe, seed: int, copies: int) -> Claim:
    """The memory to hold for `copies` of the stems. Too many limbs or bytes are refused."""
    size = copies * population_bytes(recipe.count, recipe.count_limbs(seed))
    return claim(size, f"Laying out {recipe.count:,} {recipe.kind}")


def check_sample(
    sample: Stems, count: int, tract: Tract, method: Method[Any], rules: Rules
) -> None:
    """Refuse a design of `count` stems on the evidence of the first `SAMPLE` of them.

    A recipe's first stems do not depend on its count, so what cannot be done with them cannot be
    done with all. A design that passes may still be refused once it is built.
    """
    fitted_to_all = type(method).fitted is not Method.fitted
    if len(sample) >= _FEWEST_TO_JUDGE_BY and not fitted_to_all:
        Design(sample, tract, method, rules, left_out=0, stands_for=count / SAMPLE)
