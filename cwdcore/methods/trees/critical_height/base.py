"""What the methods share that look at a whole stem through an angle gauge.

Seen through an angle gauge, every diameter d of a stem is "in" out to 50 d/√F, which makes an
expanded stem. A vertical probe at the point leaves that solid at the critical height.
"""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods import families
from cwdcore.methods.gauge import limiting_distance
from cwdcore.methods.layout import Layout
from cwdcore.methods.terms import BY_VOLUME
from cwdcore.methods.upright import Gauged
from cwdcore.stems.trees import Trees


class Expanded(Gauged):
    """The zone is the foot of the expanded stem."""

    family = families.UPPER_STEM
    attributes = BY_VOLUME

    def gauged(self, trees: Trees) -> Floats:
        return trees.thickest

    def profile(self, layout: Layout[Trees], detail: int) -> tuple[Floats, Floats]:
        trees = layout.stems
        t = trees.shape.places(detail)
        out = np.minimum(limiting_distance(trees.diameter(t), self.baf), self.radii(trees))
        up = (1 - t) * trees.height
        return np.vstack([out, 0 * out[-1]]), np.vstack([up, up[-1]])
