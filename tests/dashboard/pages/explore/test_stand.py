"""A stand that is edited by hand: on the page, in a link, in a file, and undone."""

import json
from urllib.parse import parse_qsl

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.stems import editing
from cwdcore.survey.zones import needles
from dashboard.session.session import Session
from dashboard.state import stand_code
from dashboard.state.catalogue import PAGES
from tests.cwdcore.shapes import SHAPES
from tests.sessions import stems_after


def reopened(session):
    """A stranger's session to this one's address."""
    again = Session(dict(parse_qsl(session.window()["query"])))
    assert not again.messages
    return again


@pytest.mark.parametrize(
    "query",
    [
        {},
        {"method": "hps", "taper": "3", "count": "30"},
        {"slope": "25", "units": "us", "count": "20", "seed": "5", "sizes": "ponderosa"},
        {"boundary": "pond", "count": "20"},
        {"count": "0", "tract_width": "40", "tract_height": "40"},
    ],
)
def test_any_run_of_edits_travels_in_a_link_and_a_file_and_is_undone(query):
    session, rng = Session(query), np.random.default_rng(1)
    steps = [session.state.scenario]
    moves = ["move_stem", "move_top", "move_butt", "move_chosen", "add_stem", "delete_stem"]
    for name in ["add_stem", *rng.choice(moves, 12)]:
        stems_after(
            session, name, *([0, *rng.uniform(5, 35, 2)] if name.startswith("move") else [])
        )
        if session.state.scenario != steps[-1]:
            steps.append(session.state.scenario)
    assert len(steps) > 4
    assert reopened(session).state.scenario == steps[-1]
    assert scenario_file.loads(scenario_file.dumps(steps[-1])).scenario == steps[-1]
    for earlier in steps[-2::-1]:
        stems_after(session, "undo")
        assert session.state.scenario == earlier
    assert not session.can_undo()
    stems_after(session, "redo")
    assert session.state.scenario == steps[1]


def test_a_whole_drag_is_one_step_and_leaves_the_truth_alone():
    session = Session()
    first = session.state.scenario.stems
    for x in (20, 30, 40):
        stems_after(session, "move_stem", 3, x, 50, dragging=True)
    moved = stems_after(session, "move_stem", 3, 40, 50)
    assert moved.ends()[3, 0] == pytest.approx([40, 50], abs=0.005)
    assert moved.total("volume") == first.total("volume")
    assert stems_after(session, "undo") == first


def test_an_end_goes_to_the_pointer_on_a_slope_and_the_other_stays():
    session = Session({"slope": "30", "stem": "1"})
    butt = needles(session.state.design)[0, 0]
    for turn in np.linspace(0, 5, 30):
        stems_after(
            session,
            "move_top",
            0,
            *butt + 7 * np.array([np.cos(turn), np.sin(turn)]),
            dragging=True,
        )
    stems_after(session, "move_top", 0, butt[0], butt[1] + 6)
    ends = needles(session.state.design)[0]
    assert ends.ravel() == pytest.approx([*butt, butt[0], butt[1] + 6], abs=0.02)
    assert session.state.scenario.stems.length[0] == pytest.approx(6 / np.cos(np.pi / 6), abs=0.02)


@pytest.mark.parametrize(("kind", "name"), [(k, name) for k in SHAPES for name in SHAPES[k]])
def test_edits_and_links_carry_every_shape(kind, name):
    stems = SHAPES[kind][name](cwd.Scenario.of(stems=kind, count=4).stems)
    session = Session()
    session.use(cwd.Scenario.of(stems))
    stems_after(session, "move_stem", 0, 30, 30)
    for change in ({"stem_length": 12}, {"stem_diameter": 50}):
        edited = session.state.change(change).scenario.stems
        assert edited.take([1, 2]) == stems.take([1, 2])
        assert edited.amount("volume")[0] != pytest.approx(stems.amount("volume")[0])
    stems_after(session, "add_stem")
    edited = stems_after(session, "delete_stem")
    assert edited.total("volume") == pytest.approx(stems.total("volume"))
    one = editing.marked(edited.take([0]), None)
    assert stand_code.decode(stand_code.word_for(one)) == one


def test_a_narrower_tract_leaves_out_the_edited_logs_beyond_it_and_says_so():
    session = Session({"count": "20"})
    stems = stems_after(session, "add_stem")
    inside = stems.x <= 60
    session.handle([{"set": {"tract_width": "60"}}])
    truth = stems.amount("volume")[inside].sum()
    assert session.state.scenario.surface().truth == pytest.approx(truth)
    said = f"Left out: {(~inside).sum()} logs outside the tract."
    assert said in session.slots["main"]
    session.handle([{"act": "more", "with": [True]}, {"set": {"page": "intervals"}}])
    session.jobs.cancel()
    assert said in session.slots["sidebar"]
    session.change(tract_width=100)
    assert session.state.scenario.stems == stems


@pytest.mark.parametrize("query", [{"count": "1"}, {"boundary": "pond", "taper": "3"}])
def test_a_stand_that_is_saved_and_opened_has_the_link_that_it_had(query):
    session, other = Session(query), Session()
    stems = stems_after(session, "add_stem")
    other.use(scenario_file.loads(scenario_file.dumps(session.state.scenario)).scenario)
    assert "stand=" in other.window()["query"]
    assert reopened(other).state.scenario.stems == stems


@pytest.mark.parametrize("origin", [7, [1], [{}, [0, 0, "x", 1], 1, "rectangle", None]])
def test_a_saved_stand_with_a_damaged_origin_is_refused(origin):
    session = Session({"count": "1"})
    stems_after(session, "add_stem")
    saved = json.loads(scenario_file.dumps(session.state.scenario))
    with pytest.raises(cwd.InputError, match="edited from is damaged"):
        scenario_file.loads(json.dumps({**saved, "edited_from": origin}))


def test_an_edited_stand_works_on_every_page():
    session = Session({"count": "5"})
    stems = stems_after(session, "add_stem")
    for page in PAGES:
        session.handle([{"set": {"page": page}}])
        session.jobs.cancel()
        assert not session.messages
        assert session.state.scenario.stems == stems


def test_a_stand_too_large_for_a_link_is_kept_for_a_reload_and_says_so():
    session = Session()
    session.use(cwd.Scenario.of(cwd.Scenario.of().stems))
    stems = stems_after(session, "move_stem", 0, 30, 30)
    assert session.window()["data"]["own"] == "true"
    again = Session(dict(parse_qsl(session.window()["query"])), session.uploads.token)
    assert again.state.scenario.stems == stems


@pytest.mark.parametrize("keep", [0, 5, 40, -3])
def test_a_link_that_is_cut_short_says_so(keep):
    session = Session()
    word = stand_code.word_for(stems_after(session, "move_stem", 0, 30, 30))
    opened = Session({"stand": word[:keep], "k": "80"})
    assert "damaged or cut short" in opened.slots["messages"]
    assert opened.state.scenario == cwd.Scenario.of(k=80)


def test_a_lesson_can_set_a_stand_and_move_its_log():
    log = {"x": 9, "y": 9, "angle": 0, "length": 8, "butt_diameter": 0.4, "top_diameter": 0.1}
    state = Session().state.change({"stand": log, "tract_width": 20, "tract_height": 20})
    logs = state.change({"stem_x": 12, "stem_diameter": 60}).scenario.stems
    assert [logs.x[0], logs.butt_diameter[0], logs.top_diameter[0]] == pytest.approx(
        [12, 0.6, 0.15]
    )


def test_zooming_in_shows_cells_and_zones_that_were_too_many():
    session = Session({"count": "2000", "tract_width": "500", "tract_height": "500", "k": "20"})
    session.settle()
    tract_map = session.page._map.tract
    assert not tract_map.outlined
    stems_after(session, "zoom", "surface", [[100, 150], [200, 250]])
    assert tract_map.outlined
    data = next(
        r for r in tract_map.chart.root.renderers if r.glyph.kind == "Image"
    ).data_source.data
    assert (data["x"], data["y"], data["dw"]) == ([90], [190], [70])
    exact = session.state.scenario.surface().values[380:520, 180:320]
    assert np.nan_to_num(data["image"][0]) == pytest.approx(exact)
