import pickle

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.stems.base import MAX_STEMS
from tests.cwdcore.shapes import scattered

LOG = {"x": 5, "y": 5, "angle": 90, "length": 4, "butt_diameter": 0.3, "top_diameter": 0.1}
TREE = {"x": 5, "y": 5, "dbh": 0.3, "height": 20}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"length": [4, -1], "id": ["a", "b"]}, "Log 'b': length must be above 0, not -1"),
        ({"butt_diameter": 0}, "butt_diameter must be above 0"),
        ({"top_diameter": 0.4}, "top_diameter must be 0 to the butt's"),
        ({"x": np.nan}, "x must be a finite number"),
        ({"angle": np.inf}, "angle must be a finite number"),
        ({"taper": 0}, "taper must be 0.1 to 100"),
        ({"bulk_density": 0}, "bulk_density must be above 0"),
        ({"carbon_fraction": 50}, "carbon_fraction must be above 0 and at most 1"),
        ({"x": "east"}, "must be numbers"),
        ({"x": [1, 2], "y": [1, 2, 3]}, "all of one length"),
        ({"x": [[1, 2]]}, "flat list"),
        ({"x": [1, 2], "id": ["a"]}, "1 ids for 2 logs"),
        ({"x": np.zeros(MAX_STEMS + 1)}, "more than the limit of 200,000"),
    ],
)
def test_impossible_logs_are_refused(change, message):
    with pytest.raises(cwd.InputError, match=message):
        cwd.Logs(**LOG | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"height": 1.3}, "height must be above breast height"),
        ({"height": 1.31, "taper": 0.1}, "height must be greater"),
        ({"dbh": -0.3}, "dbh must be above 0"),
        ({"breast_height": 130}, "breast_height must be a number"),
    ],
)
def test_impossible_trees_are_refused(change, message):
    with pytest.raises(cwd.InputError, match=message):
        cwd.Trees(**TREE | change)


def test_an_attribute_of_the_other_kind_is_refused():
    with pytest.raises(cwd.InputError, match="Unknown attribute of logs 'basal_area'"):
        cwd.Logs(**LOG).total("basal_area")


def test_directions_run_anticlockwise_from_butt_to_top():
    np.testing.assert_allclose(cwd.Logs(**LOG).ends(), [[[5, 3], [5, 7]]])


def test_a_population_keeps_its_own_copy():
    x = np.array([1.0, 2.0])
    logs = cwd.Logs(**LOG | {"x": x})
    x[0] = 9
    assert logs.x.tolist() == [1, 2]


@pytest.mark.parametrize("kind", ["logs", "trees"])
def test_a_population_is_a_value(kind):
    stems = scattered(kind)
    assert stems == scattered(kind) == pickle.loads(pickle.dumps(stems)) == stems.replace()
    assert (
        len({stems, scattered(kind), stems.replace(taper=3), stems.replace(id=list("abcdef"))}) == 3
    )
    part = stems.take([4, 1])
    assert part == part.replace() != stems
    assert part.id.tolist() == ["5", "2"]
    np.testing.assert_array_equal(part.amount("carbon"), stems.amount("carbon")[[4, 1]])
    for population in (stems, part):
        for column in (*stems.columns, "butt_diameter"):
            with pytest.raises(ValueError, match="read-only"):
                getattr(population, column)[0] = 1


def test_stems_can_be_taken_while_another_thread_works_something_out_about_them():
    logs = cwd.Logs(x=[1, 2, 3], y=0, angle=0, length=5, butt_diameter=0.3, top_diameter=0.2)

    class Meanwhile:
        """An index that does the other thread's work when `take` first reads it."""

        def __index__(self):
            assert logs.digest
            return 1

    assert "digest" not in vars(logs)
    assert logs.take(slice(Meanwhile(), None)).x.tolist() == [2, 3]
