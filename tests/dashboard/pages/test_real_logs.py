"""Logs with limbs on every page, and shaped by hand on the first."""

from urllib.parse import parse_qsl

import pytest

import cwdcore as cwd
from cwdcore.files.tables.document import opened
from cwdcore.methods import METHODS
from dashboard.pages.field.outcome import read
from dashboard.pages.field.upload import Upload
from dashboard.session.session import Session
from dashboard.state import links
from dashboard.state.catalogue import PAGES
from tests.cwdcore.shapes import SHAPES, scattered
from tests.sessions import in_detail, stems_after

SMALL = {"count": "6", "tract_width": "30", "tract_height": "30", "cell": "1"}
ROUGH = SMALL | {"crook": "20", "branching": "2", "least_diameter": "6"}
ROUGH |= {"sunken": "0.5", "hollow": "0.5", "elevated": "0.5"}


@pytest.mark.parametrize("page", PAGES)
def test_every_page_takes_real_logs(page):
    session = Session({**ROUGH, "page": page})
    session.settle()
    assert not session.messages
    assert session.state.scenario.stems.traits >= {"limbs", "section", "tilt"}


@pytest.mark.parametrize("method", METHODS)
def test_the_close_up_and_the_sum_draw_for_every_method(method):
    kind = METHODS[method].kind
    stems = list(SHAPES[kind].values())[-1](scattered(kind, count=4))
    session = Session({"units": "us"})
    session.use(cwd.Scenario.of(stems, method=method, tract_width=30, tract_height=30, slope=20))
    for i in range(len(stems)):
        place = {"at_x": (stems.x[i] + 0.3) / 0.3048, "at_y": (stems.y[i] + 0.3) / 0.3048}
        session.handle([{"set": {"stem": str(i + 1), **{k: str(v) for k, v in place.items()}}}])
        assert not session.messages
        assert "metric working" not in session.slots["main"]
    session.jobs.cancel()


def test_a_log_is_bent_and_branched_by_hand_and_its_link_keeps_that():
    session = Session({**SMALL, "method": "pds", "stem": "2", "taper": "3"})
    before = session.state.scenario.stems
    bent = stems_after(session, "bend", 0, 0, before.length[1] / 4)
    assert session.state.controls["stem_bend"][1] == pytest.approx(60, abs=0.1)
    assert bent.amount("volume") == pytest.approx(before.amount("volume"))
    assert bent.bent.tolist() == [False, True, False, False, False, False]
    assert "needle" in session.slots["main"]
    branched = stems_after(session, "add_branch")
    moved = stems_after(session, "move_branch", 0, 0, before.length[1])
    assert moved.total("length") > branched.total("length") > bent.total("length")
    assert Session(dict(parse_qsl(links.to_query(session.state)))).state.scenario.stems == moved
    assert stems_after(session, "undo") == branched


def test_the_log_that_is_dragged_is_the_one_that_a_least_diameter_leaves():
    session = Session({**SMALL, "least_diameter": "20", "stem": "2"})
    before = session.state.scenario.stems
    assert len(before) < 6
    after = stems_after(session, "move_chosen", 0, 12, 13)
    assert (after.x[1], after.y[1]) == pytest.approx((12, 13))
    assert after.amount("volume") == pytest.approx(before.amount("volume"))


def test_a_count_is_not_said_to_give_length_where_limbs_lie_aslant():
    assert "m/ha" in in_detail(Session({**SMALL, "method": "dls"})).slots["sidebar"]
    assert "m/ha" not in in_detail(Session({**ROUGH, "method": "dls"})).slots["sidebar"]


def test_a_zone_that_the_crew_mistakes_is_drawn_beside_the_true_one():
    scene = {**ROUGH, "method": "pds"}
    assert "as the crew has it" not in Session(scene).slots["main"]
    assert "as the crew has it" in Session({**scene, "forget_cosine": "true"}).slots["main"]


def test_the_preview_names_the_columns_that_were_found_from_the_data():
    upload = Upload("logs.csv", "file", "metric", "logs")
    document = opened(b"zq,wv,diameter\n1,0,40\n1,3,34\n2,0,25\n2,4,17")
    columns = read(upload, document, len).columns
    assert [column.role for column in columns] == ["id", "station", "station_diameter"]
    assert [column.said_by for column in columns[:2]] == ["values", "values"]
    assert read(upload.mapped(columns[1], "unused", columns), document, len).refusal


def test_a_bent_logs_controls_show_no_rounding_and_name_the_span_as_such():
    session = Session()
    session.handle([{"act": "add_stem"}, {"set": {"stem_bend": "60"}}])
    controls = session.state.controls
    assert controls["stem_angle"][1] == 0
    span, value = controls["stem_length"]
    # Two halves of 4 m, each 30° off the chord.
    assert (span.label, value) == ("End to end", round(8 * 3**0.5 / 2, 2))
