"""A cruise only grows: no tab, design, link, reload or lesson changes or loses it."""

import json

import pytest

from dashboard.pages.cruise.shelf import MOST_KEPT
from tests import leaks
from tests.tabs import Browser

PRISM = "page=cruise&method=hps&margin=0&cell=1"
PLACES = (56, 33), (52, 77), (29, 55), (61, 72)


def shown(tab):
    """The headline figures, and the places on the map."""
    points = [list(zip(layer["x"], layer["y"], strict=True)) for layer in _map_dots(tab)]
    return leaks.figures(tab.session), points


def _map_dots(tab):
    (chart,) = (chart for chart in leaks.charts(tab.session) if chart.name == "stand")
    return leaks.layers(chart)[-3:]


def points(tab):
    return leaks.figures(tab.session)["Points"]


def labels(tab):
    return [control["label"] for control in tab.controls("main")]


def judge_point(tab):
    """Say In to every question, and return how many there were."""
    calls = 0
    while "In" in labels(tab):
        calls += 1
        tab.press("In").press("Next tree" if "Next tree" in labels(tab) else "Done")
    return calls


def cruised(tab, places=PLACES[:2]):
    for x, y in places:
        judge_point(tab.act("pick", x, y, 0.2))
    return tab


def earlier(tab):
    """The names in the menu of earlier cruises."""
    menus = [c for c in tab.controls("sidebar") if c.get("data-key") == "earlier"]
    return menus[0]["options"][1:] if menus else []


def resume(tab, name):
    return tab.act("resume_cruise", "earlier", name)


def three_cruises(tab):
    """Two points in each tab, of which the last is left at an open question."""
    seen = {}
    for way in ("By hand", "At random", "On a grid"):
        tab.press(way)
        if way == "By hand":
            cruised(tab, PLACES[:1]).act("pick", *PLACES[1], 0.2)
        else:
            judge_point(tab.press("Next point"))
            tab.press("Next point")
        assert "In" in labels(tab)
        seen[way] = shown(tab)
    return seen


def in_each_tab(tab):
    return {way: shown(tab.press(way)) for way in ("By hand", "At random", "On a grid")}


def test_each_tab_keeps_its_cruise_its_question_and_its_score_also_in_a_link():
    tab = Browser().open(f"{PRISM}&planned=12")
    seen = three_cruises(tab)
    assert in_each_tab(tab) == seen
    assert in_each_tab(Browser().open(tab.press("By hand").address)) == seen


@pytest.mark.parametrize("way", ["By hand", "At random", "On a grid"])
def test_start_again_clears_one_tab_and_can_be_undone(way):
    tab = Browser().open(PRISM)
    seen = three_cruises(tab)
    tab.press(way).press("Start again")
    assert points(tab).split()[0] == "0"
    assert "Right calls" not in shown(tab)[0]
    others = in_each_tab(Browser().open(tab.address))
    assert [other for other in seen if others[other] != seen[other]] == [way]
    assert in_each_tab(tab.press("Undo")) == seen


def test_a_cruise_outlasts_a_reload_on_another_page():
    tab = Browser().open(PRISM)
    seen = three_cruises(tab)
    assert in_each_tab(tab.set(page="explore").reload().set(page="cruise")) == seen


@pytest.mark.parametrize(
    ("change", "back", "page"),
    [({"baf": 2}, {"baf": 4}, "cruise"), ({"method": "chs"}, {"method": "hps"}, "explore")],
)
def test_another_design_has_another_cruise_and_the_first_is_found_again(change, back, page):
    tab = Browser().open(PRISM)
    seen = three_cruises(tab)
    tab.set(page=page).set(**change).reload().set(page="cruise")
    for figures, places in in_each_tab(tab).values():
        assert not any(places)
        assert "Right calls" not in figures
    tab.press("10 more").set(**back)
    assert in_each_tab(tab) == seen
    assert points(tab.set(**change)) == "10 of 20"


def test_a_cruise_from_a_link_is_kept_when_the_design_changes():
    tab = Browser().open(f"{PRISM}&points=random&drawn=7&judge=false")
    seen = shown(tab)
    assert points(tab.set(baf=2)) == "0"
    assert "Earlier cruises" in tab.session.messages[0][1]
    assert shown(tab.set(baf=4)) == seen


def test_a_new_stand_and_another_grid_can_be_undone():
    tab = Browser().open(f"{PRISM}&points=systematic").press("10 more")
    seen = shown(tab)
    assert points(tab.set(planned=30)) == "0 of 30"
    assert shown(tab.press("Undo")) == seen
    assert shown(tab.set(planned=30).set(planned=20)) == seen
    assert points(tab.press("New stand")) == "0 of 20"
    assert shown(tab.press("Undo")) == seen


@pytest.mark.parametrize("start", ["drawn=4", "drawn=5"])
def test_ticking_i_judge_leaves_the_sheet_as_it_is(start):
    tab = Browser().open(f"{PRISM}&points=random&judge=false&{start}")
    if start == "drawn=4":
        tab.press("Next point")
    assert points(tab.set(judge=True)) == "5"
    assert "In" in labels(tab.press("Next point"))
    assert points(tab.set(judge=False).set(judge=True)) == "6"


def test_the_score_goes_with_the_point_that_is_taken_back():
    tab = cruised(Browser().open(PRISM), PLACES[:1])
    first = shown(tab)
    both = shown(cruised(tab, PLACES[1:2]))
    assert both[0]["Right calls"] != first[0]["Right calls"]
    assert shown(tab.reload().press("Take back")) == first
    assert shown(tab.press("Undo")) == both
    assert "Right calls" not in shown(tab.press("Take back").press("Take back"))[0]


def test_a_released_links_score_shows_and_grows():
    link = "page=cruise&method=hps&picked=56.25,33.25_52.25,77.25&calls=23f.o&judged=2&right=2"
    tab = Browser().open(link)
    assert shown(tab)[0]["Right calls"] == "2 of 2"
    assert shown(tab.press("Next tree").press("In"))[0]["Right calls"].endswith(" of 3")


@pytest.mark.parametrize("label", ["In", "Next tree", "Skip", "Take back"])
def test_a_click_for_a_question_or_a_point_that_has_gone_does_nothing(label):
    tab = cruised(Browser().open(PRISM), PLACES[1:2]).act("pick", *PLACES[0], 0.2)
    if label == "Next tree":
        tab.press("In")
    click = tab.button(label)
    tab.send(click)
    onward = {"In": "Next tree", "Next tree": "In"}
    if label in onward:
        tab.press(onward[label])
    elif label == "Skip":
        tab.act("pick", *PLACES[2], 0.2)
    assert label in labels(tab)
    address = tab.address
    assert tab.send(click).address == address


def test_a_point_is_visited_once_however_often_its_click_arrives():
    tab = Browser().open(f"{PRISM}&judge=false")
    tap = {"act": "pick", "with": [56, 33, 0.2]}
    assert points(tab.send(tap, tap)) == "1"
    click = tab.press("At random").button("Next point")
    assert points(tab.send(click, click)) == "1"


def test_a_link_shows_its_own_cruise_and_the_browsers_is_one_choice_away():
    browser = Browser()
    own = cruised(browser.open(PRISM))
    seen = shown(own)
    own.close()
    assert points(browser.open(PRISM)) == "0"
    link = cruised(Browser().open(PRISM), PLACES[2:]).address
    tab = browser.open(link)
    theirs = shown(tab)
    assert theirs == shown(Browser().open(link))
    assert shown(resume(tab, *earlier(tab))) == seen
    assert shown(resume(tab, *earlier(tab))) == theirs


def test_an_earlier_cruise_brings_back_its_stand_and_design():
    browser = Browser()
    first = browser.open("page=cruise&units=us&method=hps&baf=20&boundary=pond&seed=3&slope=20")
    seen = shown(first.press("At random").press("10 more"))
    tab = browser.open("page=cruise&units=us&revealed=true")
    assert "10 points at random" in tab.session.slots["sidebar"]
    assert shown(resume(tab, *earlier(tab))) == seen
    assert tab.address == first.address
    assert not earlier(tab)


def test_a_cruise_of_an_edited_stand_is_offered_only_on_that_stand():
    browser = Browser()
    tab = browser.open("count=30").act("delete_stem").set(page="cruise", points="random")
    seen = shown(tab.press("10 more"))
    assert not earlier(browser.open("page=cruise"))
    tab.set(k=80)
    assert shown(resume(tab, *earlier(tab))) == seen


def test_two_tabs_on_one_design_keep_both_cruises():
    browser = Browser()
    one, other = (browser.open(f"{PRISM}&judge=false") for _ in range(2))
    for place in PLACES[:2]:
        cruised(one, [place])
        cruised(other, [place[::-1]])
    tab = browser.open(f"{PRISM}&judge=false")
    assert [shown(resume(tab, name)) for name in earlier(tab)] == [shown(other), shown(one)]


def test_a_lessons_step_neither_shows_nor_touches_the_students_cruise():
    browser = Browser()
    tab = cruised(browser.open("page=cruise&method=hps"))
    seen = shown(tab)
    kept = {name: text for name, text in browser.local.items() if name.startswith("cruise")}
    tab.act("lesson", "cruise", 2).act("guess", 2).act("whole_page", True)
    assert (points(tab), earlier(tab)) == ("0", [])
    cruised(tab, PLACES).press("Take back")
    assert points(tab.set(baf=2)) == "3"
    assert points(tab.set(baf=4).press("Start again")) == "0"
    assert {name: text for name, text in browser.local.items() if name.startswith("cruise")} == kept
    assert shown(tab.reload().act("close_lesson")) == seen


def test_the_browser_keeps_the_newest_cruises():
    browser = Browser()
    tab = browser.open("page=cruise&count=5&cell=5&points=random&judge=false")
    for seed in range(MOST_KEPT + 2):
        tab.send({"set": {"seed": seed}}, {"act": "go_on", "with": [1]})
    assert sum(name.startswith("cruise") for name in browser.local) == MOST_KEPT
    assert [points(tab.set(seed=seed)) for seed in (1, 2)] == ["0", "1"]


@pytest.mark.parametrize("damage", [{"picked": "a,b"}, {"way": 7}, {"order": None}])
def test_a_damaged_cruise_gets_a_message(damage):
    browser = Browser()
    cruised(browser.open(PRISM), PLACES[:1])
    (name,) = (name for name in browser.local if name.startswith("cruise"))
    record = json.loads(browser.local[name])
    browser.local[name] = json.dumps(record | {"value": record["value"] | damage})
    tab = browser.open(PRISM)
    assert "damaged" in tab.session.messages[0][1]
    assert points(cruised(tab)) == "2"
