import pickle

import pytest

from cwdcore.errors import InputError
from cwdcore.methods import METHODS
from cwdcore.parameters import (
    Bounded,
    Choice,
    Choices,
    Declared,
    Integer,
    Number,
    NumberOr,
    Switch,
    declared_on,
)
from cwdcore.stems.synthetic import RECIPES
from cwdcore.survey.design import Rules
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract

COLOURS = {"red": "Red", "blue": "Blue"}


class Kit(Declared):
    colour = Choice("Colour", "red", "Paint.", choices=COLOURS)
    spares = Choices("Spares", "", "More paint.", choices=COLOURS)
    tape = Number("Tape", 30.0, "Its length.", unit="m", key="tape_length", limits=(1, 100))
    flagged = Switch("Flagged", False, "Whether there are flags.")
    flags = Integer("Flags", 3, "How many.", limits=(0, 10), when=lambda kit: kit.flagged)
    bearing = NumberOr(
        "Bearing", "any", "Where to go.", limits=(0, 360), word="any", word_label="Any", resting=0
    )


def test_text_is_read_as_it_comes_from_a_link():
    kit = Kit(colour=" BLUE", spares="red,Blue,red", tape="2.5e1", flagged="yes", flags="4.0")
    assert kit.settings() == {
        "colour": "blue",
        "spares": "red,blue",
        "tape_length": 25.0,
        "flagged": True,
        "flags": 4,
        "bearing": "any",
    }
    assert (Kit(bearing=" Any").bearing, Kit(bearing="90").bearing) == ("any", 90)


@pytest.mark.parametrize("bad", [0.5, 101, "nan", float("inf"), "", "ten", None, True, [5], 9**999])
def test_a_bad_number_is_refused_by_name_with_its_range(bad):
    with pytest.raises(InputError, match="tape_length must be a number from 1 m to 100 m"):
        Kit(tape=bad)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"flags": 2.5}, "flags must be a whole number"),
        ({"flagged": "maybe"}, "flagged must be true or false"),
        ({"colour": "blu"}, "Did you mean 'blue'"),
        ({"spares": "red,green"}, "Unknown spares 'green'"),
        ({"bearing": "north"}, "or 'any'"),
        ({"tap": 3}, "Unknown Kit parameter 'tap'. Did you mean 'tape'"),
    ],
)
def test_refusals_name_the_cause(values, message):
    with pytest.raises(InputError, match=message):
        Kit(**values)


def test_a_long_value_is_cut_short_in_the_message():
    with pytest.raises(InputError) as error:
        Kit(colour="x" * 100_000)
    assert len(str(error.value)) < 200


def test_it_is_a_value():
    kit = Kit(tape=20)
    assert kit == Kit(tape="20") == pickle.loads(pickle.dumps(kit)) != Kit()
    assert len({kit, Kit(tape=20.0), kit.replace(flags=1)}) == 2
    with pytest.raises(AttributeError, match="replace"):
        kit.tape = 5


def test_only_parameters_with_an_effect_are_offered():
    assert "flags" not in [p.key for p in Kit().parameters()]
    assert "flags" in [p.key for p in Kit(flagged=True).parameters()]


def test_us_units_go_in_and_come_out():
    kit = Kit.from_settings({"tape_length": "100", "not mine": 1}, "us")
    assert kit.tape == 30.48
    assert Kit.tape.express(kit.tape, "us") == 100
    with pytest.raises(InputError, match=r"from 3\.281 ft to 328\.1 ft"):
        Kit.from_settings({"tape_length": 2}, "us")


def test_a_variant_leaves_the_original_alone():
    assert Kit.tape.but(default=50.0).default == 50
    assert Kit().tape == 30


@pytest.mark.parametrize("cls", [*METHODS.values(), *RECIPES.values(), Rules, Variation, Tract])
def test_every_declaration_is_sound(cls):
    value = cls()
    for name, general in declared_on(cls).items():
        p = value.adapt(general)
        assert p.name == name
        assert p.help.endswith(".")
        assert p.parse(p.default) == p.default
        assert p.parse(p.express(p.default, "us"), "us") == p.default
        if isinstance(p, Bounded) and p.span:
            resting = p.resting if isinstance(p.default, str) else p.default
            assert p.limits[0] <= p.span[0] <= resting <= p.span[1] <= p.limits[1]


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("2,5", 2.5),
        (" 0,125 ", 0.125),
        ("−2,5", -2.5),
        ("1234,567", 1234.567),
        ("1 234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234", 1.234),
    ],
)
def test_a_typed_number_may_have_either_decimal_mark(typed, number):
    assert Number("Any", 0.0, "", limits=(-1e9, 1e9)).parse(typed) == number


def test_a_comma_that_could_mean_two_things_is_asked_about():
    number = Number("Any", 0.0, "", limits=(0, 1e9))
    with pytest.raises(InputError, match=r"could mean 2500 or 2\.5"):
        number.parse("2,500")
    for typed in ("2,5,1", "2 5", "2.5,1"):
        with pytest.raises(InputError, match="must be a number"):
            number.parse(typed)
    assert Integer("Count", 0, "", limits=(0, 1e9)).parse("2,500") == 2500
