"""What every registered method must do. A new method is held to this with no change here."""

import pickle

import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.contract import check_method
from cwdcore.parameters import Bounded
from tests.cwdcore.shapes import DEFAULTS, VARIANTS, concave, label, placed_on, scattered

CONDITIONS = [
    (0, "ground", "none", "buffer"),
    (35, "ground", "mean", "mirage"),
    (35, "level", "per_log", "walkthrough"),
    (20, "ground", "minimax", "none"),
    (20, "ground", "per_log", "weights"),
]


@pytest.mark.parametrize("method", VARIANTS, ids=label)
def test_contract(method):
    is_described(method)
    for slope, procedure, correction, edge in CONDITIONS:
        tract = cwd.Tract(20, 20, 0.25, slope)
        stems = scattered(method.kind, count=4, side=20, margin=0)
        for one in (stems.take([0]), stems.take([1])):
            outline_agrees_with_membership(
                cwd.sampling_surface(one, tract, method, procedure=procedure)
            )
        tally_agrees_with_cell(
            cwd.sampling_surface(
                stems,
                tract,
                method,
                method.attributes[-1],
                edge=edge,
                procedure=procedure,
                correction=correction,
                visibility=6 if edge == "none" else None,
                rng=3,
            )
        )


@pytest.mark.parametrize("method", VARIANTS, ids=label)
def test_contract_on_a_concave_tract_with_a_hole(method):
    tract = concave(20, 0.25, 20)
    stems = placed_on(tract, scattered(method.kind, count=4, side=20, margin=0))
    outline_agrees_with_membership(cwd.sampling_surface(stems.take([0]), tract, method))
    for edge in ("weights", "walkthrough"):
        tally_agrees_with_cell(cwd.sampling_surface(stems, tract, method, edge=edge))


@pytest.mark.parametrize("method", DEFAULTS, ids=label)
def test_the_check_finds_no_fault(method):
    assert [finding for finding in check_method(method) if not finding.holds] == []


def is_described(method):
    assert method.title
    assert method.rule.endswith(".")
    assert isinstance({p.name: p for p in method.parameters()}[method.effort], Bounded)
    assert pickle.loads(pickle.dumps(method)) == method


def outline_agrees_with_membership(surface):
    (zone,) = surface.zones()
    assert zone.is_valid
    x, y = surface.grid.points(np.arange(surface.grid.size))
    tallied = surface.values.ravel() != 0
    assert tallied.any()
    # An outline is a polygon, so a curved zone may differ from it by a sliver.
    assert shapely.intersects_xy(zone.buffer(0.005), x, y)[tallied].all()
    if not surface.design.method.random:
        # A critical point that falls in a gap is tallied, and adds nothing.
        blank = np.flatnonzero(shapely.intersects_xy(zone.buffer(-0.005), x, y) & ~tallied)
        assert all(surface.tally_at(x[cell], y[cell]).terms for cell in blank)
    assert shapely.box(*surface.bounds).buffer(0.01).contains(zone)


def tally_agrees_with_cell(surface):
    values, rng = surface.values.ravel(), np.random.default_rng(0)
    cells = [
        *rng.choice(np.flatnonzero(values), 5),
        *surface.grid.sample_cells(np.append(rng.choice(surface.grid.size, 3), 0)),
        values.argmax(),
    ]
    for cell, x, y in zip(cells, *surface.grid.points(np.array(cells)), strict=True):
        tally = surface.tally_at(x, y)
        assert tally.value == pytest.approx(values[cell], rel=1e-9)
        for term in tally.terms:
            shown = np.prod(list(term.over.values())) / np.prod(list(term.under.values()))
            assert tally.area * term.times * shown == pytest.approx(term.value, rel=1e-9)
