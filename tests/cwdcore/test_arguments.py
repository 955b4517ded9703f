"""The public calls take what a numpy user would give them, and refuse the rest in words."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files.reading import read_tally

SURFACE = cwd.Scenario.of(count=5).surface()
LOGS = SURFACE.design.stems


def test_take_accepts_a_mask_one_index_or_none():
    thick = LOGS.butt_diameter > np.median(LOGS.butt_diameter)
    assert LOGS.take(thick).x.tolist() == LOGS.x[thick].tolist()
    assert LOGS.take(-1).x.tolist() == [LOGS.x[4]]
    assert len(LOGS.take([])) == 0


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: LOGS.take([5]), "indices below 5"),
        (lambda: LOGS.take([1.7]), "whole indices"),
        (lambda: LOGS.take([True, False]), "mask of that length"),
        (lambda: read_tally(b"point,count\n1,2", 7), "Unknown method"),
        (lambda: cwd.coverage(SURFACE.values), "Expected a Surface"),
        (lambda: cwd.coverage(SURFACE, zero_truncated="x"), "zero_truncated must be"),
        (lambda: cwd.Tract.around(None), "Logs or Trees"),
        (lambda: SURFACE.tally_at([1, 2], 40), "one number"),
        (lambda: cwd.read_logs(b"length,diameter\n5,30", encoding=-1), "encoding"),
    ],
)
def test_a_wrong_argument_is_named(call, said):
    with pytest.raises(cwd.InputError, match=said):
        call()
