"""What the methods share that look at a whole stem through an angle gauge.

Seen through an angle gauge, every diameter d of a stem is "in" out to 50 d/√F, which makes an
expanded stem. A vertical probe at the point leaves that solid at the critical height.
"""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods import families
from cwdcore.methods.field import Selection
from cwdcore.methods.gauge import BAF, limiting_distance
from cwdcore.methods.layout import Layout
from cwdcore.methods.upright import BY_VOLUME, Disc
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.stems.trees import Trees


class Gauged(Disc):
    """Volume, from a circle that a gauge sets."""

    attributes = BY_VOLUME
    effort = "baf"
    takes = ANY_SHAPE
    decided_by = Selection(gauge=True)

    baf = BAF


class Expanded(Gauged):
    """The zone is the foot of the expanded stem."""

    family = families.UPPER_STEM

    def gauged(self, trees: Trees) -> Floats:
        """The diameter that decides whether a tree is in."""
        return trees.thickest

    def radii(self, trees: Trees) -> Floats:
        return limiting_distance(self.gauged(trees), self.baf)

    def profile(self, layout: Layout[Trees], detail: int) -> tuple[Floats, Floats]:
        trees = layout.stems
        t = trees.shape.places(detail)
        out = np.minimum(limiting_distance(trees.diameter(t), self.baf), self.radii(trees))
        up = (1 - t) * trees.height
        return np.vstack([out, 0 * out[-1]]), np.vstack([up, up[-1]])
