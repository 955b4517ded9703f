"""Each planted fault is caught, and named by its own topic."""

import numpy as np
import pytest

from cwdcore.contract import check_method
from cwdcore.methods import METHODS, field
from cwdcore.methods.shapes import Box
from tests.cwdcore.outsiders import Band, LowSquare, OneSection, Square, outside


class ShortReach(Square):
    def reach(self, layout):
        return Box(-2, 1.9, 2)


class SmallOutline(Square):
    def outline(self, layout, detail):
        return [Box(-2, 2, 1.9).ring(len(layout.stems))]


class LargeOutline(Square):
    def outline(self, layout, detail):
        return [Box(-2, 2, 2.1).ring(len(layout.stems))]


class WrongArea(Square):
    def area(self, layout):
        return np.full(len(layout.stems), 16.4)


class WrongLength(Square):
    def whole_stem(self, layout, probe, attribute, hit, area):
        area *= 0.98 if attribute == "length" else 1
        return super().whole_stem(layout, probe, attribute, hit, area)


class OwnDice(Square):
    def terms(self, layout, probe, attribute):
        for term in super().terms(layout, probe, attribute):
            term.over["U"] = np.random.default_rng(0).uniform(0.9, 1.1, term.hit.size)
            yield term


class WrongReading(Square):
    decided_by = field.Selection(tape=True)

    def crew_reading(self, layout, u, v):
        return field.Reading("tape", np.hypot(u, v), self.side / 2)


class Declared(LowSquare):
    def design_ratio(self, layout, attribute):
        return 1 / 1.05


def faults(method):
    return {topic: text for topic, holds, text in check_method(method) if not holds}


@pytest.mark.parametrize("cls", [Square, Declared])
def test_a_true_method_passes(cls):
    assert faults(cls()) == {}


@pytest.mark.parametrize(
    ("method", "topic", "words"),
    [
        (LargeOutline(), "Outline", "outline() is 5.0 % too high"),
        (SmallOutline(), "Outline", "Points outside outline() are tallied"),
        (WrongArea(), "Area", "area() is 2.5 % too high"),
        (LowSquare(), "Mean", "4.8 % too low (in every trial)"),
        (WrongLength(), "Mean", "2.0 % too high (length of plain logs)"),
        (Band(), "Slope", "shadow_ratio()"),
        (outside("lis2", symmetric=True)(shape="L"), "Edges", "symmetric = False"),
        (OwnDice(), "Points", "probe.draw()"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_one_fault_fails_one_topic(method, topic, words):
    found = faults(method)
    assert list(found) == [topic]
    assert words in found[topic]


def test_a_short_reach_is_named_before_the_bias_that_it_causes():
    assert list(faults(ShortReach()))[:2] == ["Reach", "Mean"]


def test_a_biased_term_is_caught():
    assert "too low" in faults(OneSection())["Mean"]


def test_a_shape_that_is_claimed_is_tried():
    class Boastful(Band):
        takes = METHODS["pds"].takes

        def terms(self, layout, probe, attribute):
            area = 4 * layout.stems.length
            yield self.whole_stem(layout, probe, attribute, self.inside(layout, probe), area)

    text = faults(Boastful())["Mean"]
    assert "volume of elevated logs" in text
    assert "plain" not in text


def test_a_reading_or_a_protocol_that_does_not_fit_the_terms_is_caught():
    assert list(faults(WrongReading())) == ["Reading"]
    assert list(faults(outside("dlmcs", field_protocol=field.WholeLog)())) == ["Tally"]
