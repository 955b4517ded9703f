"""A scene is priced before it is built. These tests count what is built, and in which thread."""

import gc
import json
import threading
import weakref
from urllib.parse import urlencode

import pytest

import cwdcore as cwd
from cwdcore.budget import BUDGET
from cwdcore.files import scenario_file
from cwdcore.stems import synthetic
from cwdcore.stems.synthetic import LogRecipe
from cwdcore.survey import scenario as scenarios
from cwdcore.survey.pricing import SAMPLE
from dashboard.cli import main
from dashboard.session.session import Session
from dashboard.state.links import from_query
from tests.classes import a_class

BRANCHED = {"crook": "45", "branching": "4"}
TOO_MANY_LIMBS = {"count": "200000", **BRANCHED}
TOO_MANY_PAIRS = {"count": "100000", **BRANCHED, "method": "sausage", "radius": "30"}
LARGE = {"count": "2700", **BRANCHED, "cell": "2"}


@pytest.fixture
def builds(monkeypatch):
    """For each population of more than a sample, its size and whether a job built it.

    The cache has no room, as for the largest scenes.
    """
    made, weathered = [], synthetic.weathered

    def counting(logs, *arguments):
        if len(logs) > SAMPLE:
            made.append((len(logs), threading.current_thread() is not threading.main_thread()))
        return weathered(logs, *arguments)

    monkeypatch.setattr(synthetic, "weathered", counting)
    monkeypatch.setattr(scenarios, "_POPULATIONS", scenarios.SharingCache(0, lambda s: s.nbytes))
    return made


def said(session):
    return " ".join(text for _, text in session.messages)


@pytest.mark.parametrize(("crook", "branching"), [(0, 0), (30, 0), (0, 0.3), (45, 2.5), (0, 4)])
def test_the_limbs_that_are_priced_are_those_that_get_built(crook, branching):
    recipe = LogRecipe(count=300, crook=crook, branching=branching)
    built = recipe.build((0, 0, 100, 100), 5).limbs.stem.size
    assert recipe.count_limbs(5) == built <= recipe.most_limbs


def test_a_scene_at_the_limit_passes_and_one_more_log_does_not(builds):
    cwd.Scenario.of(count=125_000, **BRANCHED).check_price()
    with pytest.raises(cwd.InputError, match="1,000,008 limbs"):
        cwd.Scenario.of(count=125_001, **BRANCHED).check_price()
    assert not builds


def test_a_sample_refuses_nothing_that_can_be_laid_out():
    scenario = cwd.Scenario.of(method="sausage", radius=12.7, count=60_000)
    assert scenario.is_large
    assert 0.9 < scenario.design().pairs / 200_000_000 < 1


@pytest.mark.parametrize(
    ("settings", "cause"), [(TOO_MANY_LIMBS, "1,600,000 limbs"), (TOO_MANY_PAIRS, "cell pairs")]
)
def test_an_oversized_scene_is_refused_unbuilt_at_every_door(builds, capsys, settings, cause):
    by_link = Session(settings)
    assert cause in said(by_link)
    assert by_link.state.scenario.source == LogRecipe(**BRANCHED)

    by_control = Session()
    by_control.handle([{"set": settings}])
    assert cause in said(by_control)
    assert by_control.state.scenario == cwd.Scenario.of()

    text = json.dumps({"format": "cwdlab scenario", "version": 2, "settings": settings})
    with pytest.raises(cwd.InputError, match=cause):
        Session().open_scenario(*scenario_file.loads(text))
    with pytest.raises(cwd.InputError, match=cause):
        cwd.Scenario.of(**settings).surface()
    assert main(["surface", *(f"--{key}={value}" for key, value in settings.items())]) == 2
    assert cause in capsys.readouterr().err
    assert not builds


def test_a_scene_over_the_budget_is_refused_unbuilt(builds, monkeypatch):
    gc.collect()
    monkeypatch.setattr(BUDGET, "limit", BUDGET.used + (200 << 20))
    assert "Laying out 40,000 logs needs about" in said(Session({"count": "40000", **BRANCHED}))
    with pytest.raises(cwd.InputError, match="Laying out 40,000 logs needs about"):
        cwd.Scenario.of(count=40_000, **BRANCHED).stems  # noqa: B018
    assert not builds


def test_a_link_is_read_without_its_large_population_whatever_else_is_wrong(builds):
    state, notes = from_query({**LARGE, "k": "-1", "colour": "red", "seed": "3"})
    assert (state.scenario.source.count, len(notes)) == (2700, 2)
    assert not builds


def test_a_bad_key_does_not_have_an_ordinary_scene_built_for_each_key(builds):
    from_query({"count": "600", "k": "-1", "margin": "12", "seed": "3", "butt_max": "50"})
    assert builds == [(600, False)]


def test_a_large_scene_is_built_once_in_a_job_and_shared(builds):
    session = Session(LARGE, draw_if_large=False)
    assert "Laying out" in session.slots["progress"]
    assert "count=2700" in session.window()["query"]
    session.settle()
    assert "cwd-summary" in session.slots["main"]
    session.handle([{"set": {"k": "20"}}])
    session.settle()
    assert not session.messages
    assert session.page.surface().surface.design.method.k == 20
    assert builds == [(2700, True)]


def test_a_scene_that_fits_the_budget_once_can_be_previewed_and_moved(builds, monkeypatch):
    gc.collect()
    # Its stems take 8 MB, so a design takes 33 MB, and there is no room for two.
    monkeypatch.setattr(BUDGET, "limit", BUDGET.used + (62 << 20))
    session = Session({**LARGE, "cell": "0.5", "k": "70"})
    session.settle()
    session.handle([{"set": {"k": "71"}}])
    session.settle()
    assert not session.messages
    assert session.window()["query"].startswith("method=dlpds&k=71&")
    assert len(builds) == 1


def test_a_drag_builds_no_large_scene_and_cancel_goes_back(builds):
    session = Session({"k": "60"})
    session.handle([{"set": LARGE, "dragging": True}])
    session.handle([{"set": {"butt_max": "50"}, "dragging": True}])
    assert not session.jobs.running
    session.handle([{"act": "cancel"}])
    assert session.window()["query"] == "method=dlpds&k=60"
    assert not builds


def test_a_scene_that_only_its_job_can_refuse_gives_way_to_the_last_one():
    session = Session({"k": "60"})
    session.handle([{"set": {"method": "sausage", "radius": "15", "count": "60000"}}])
    session.settle()
    assert "cell pairs" in said(session)
    assert session.window()["query"] == "method=dlpds&k=60"
    assert "cwd-summary" in session.slots["main"]


def test_the_populations_of_earlier_seeds_do_not_pile_up():
    seeds = range(5000, 5300)
    stems = [weakref.ref(cwd.Scenario.of(count=3, seed=seed).stems) for seed in seeds]
    assert 0 < sum(each() is not None for each in stems) <= 128


def test_a_rounds_secret_stand_is_built_beside_the_class(builds):
    teacher, room, _ = a_class(query=urlencode(LARGE), ground="secret")
    builds.clear()
    teacher.press("Start round 1")
    assert room.hidden
    assert builds == [(2700, True)]
