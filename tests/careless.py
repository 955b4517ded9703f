"""A careless visitor, as a Hypothesis state machine over every page's real controls."""

import re
from typing import NamedTuple

from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from dashboard.paths import ASSETS
from tests.classes import new_rooms
from tests.tabs import Browser, pressing
from tests.work import work_in

SCENE = "count=30&cell=2"
FILES = {
    "stems_file": [ASSETS / "examples" / name for name in ("class-logs.csv", "stem-map.csv")],
    "tally_file": [ASSETS / "examples" / name for name in ("line-tally.csv", "two-visits.csv")],
}
_CHANCE = st.randoms(use_true_random=True)
_FIGURE = re.compile(r'data-stat="([^"]*)".*?class="value"[^>]*>([^<]*)')
_PRIVATE = re.compile(r"\bown|page=field|lesson=")
"""Addresses whose figures also depend on what the browser holds."""
_SLOW = "cell", "count", "tract_width", "tract_height"
"""Large scenes would take most of the time. Other tests go to the ends of these."""


class Step(NamedTuple):
    """What was done, to which `control` and with what `value`, and the `address` afterwards."""

    kind: str
    control: dict | None
    value: object
    address: str


def _figures(tab):
    return _FIGURE.findall(tab.session.slots["main"])


def _value_for(control, chance):
    if "options" in control:
        return chance.choice(control["options"])
    if control["type"] == "checkbox":
        return (
            control.get("data-off" if "checked" in control else "data-on")
            or str("checked" not in control).lower()
        )
    low, high, step = (float(control[name]) for name in ("min", "max", "step"))
    return f"{low + step * chance.randint(0, round((high - low) / step)):.10g}"


class Careless(RuleBasedStateMachine):
    """After each step, all work is still there or one Undo away, and the link shows the same.

    `begin` is given the first tab, to open a page and do some work there.
    """

    def __init__(self, begin, log):
        super().__init__()
        self.browser, self.log = Browser(new_rooms()), log
        self.tab = begin(self.browser.open(SCENE))
        self.work = {self.tab: work_in(self.tab)}
        self.steps, self.pressed = [], []

    def usable(self, control):
        """Whether the walk may use a control."""
        return control.get("data-key") not in _SLOW

    def _controls(self, attribute, *slots):
        found = self.tab.controls(*slots)
        return [control for control in found if attribute in control and self.usable(control)]

    def _did(self, kind, control=None, value=None):
        what = control and (control["label"].strip() or control.get("data-key") or control["tag"])
        note(f"{kind} {what or ''} {value or ''} -> {self.tab.address.partition('&stand=')[0]}")
        self.steps.append(Step(kind, control, value, self.tab.address))

    def _press(self, chance, slots, times):
        found = self._controls("data-act", *slots) + self._controls("data-set", *slots)
        if buttons := [control for control in found if control["tag"] in ("button", "a")]:
            self.pressed.append(event := pressing(control := chance.choice(buttons)))
            for _ in range(times):
                self.tab.send(event)
                self._did("press", control)
                self.no_work_is_lost()

    @rule(chance=_CHANCE, times=st.sampled_from([1, 1, 2]))
    def press_on_the_page(self, chance, times):
        self._press(chance, ("main", "lesson", "room-bar", "messages"), times)

    @rule(chance=_CHANCE)
    def press_an_action(self, chance):
        actions = self._controls("data-act", "main", "sidebar", "lesson")
        if buttons := [control for control in actions if control["tag"] == "button"]:
            self.pressed.append(event := pressing(control := chance.choice(buttons)))
            self.tab.send(event)
            self._did("press", control)

    @rule(chance=_CHANCE, slot=st.sampled_from(["header", "sidebar"]), times=st.integers(1, 2))
    def press_elsewhere(self, chance, slot, times):
        self._press(chance, (slot,), times)

    @rule(chance=_CHANCE)
    def change_a_control(self, chance):
        found = self._controls("data-key")
        inputs = [
            each for each in found if each.get("type") != "text" and "data-member" not in each
        ]
        control = chance.choice(inputs)
        key, value = control["data-key"], _value_for(control, chance)
        if action := control.get("data-act"):
            self.tab.send({"act": action, "with": [key, value], "about": control["about"]})
        else:
            self.tab.send({"set": {key: value}})
        self._did("change", control, value)

    @precondition(lambda self: self._controls("data-tap"))
    @rule(chance=_CHANCE)
    def click_a_plot(self, chance):
        control = chance.choice(self._controls("data-tap"))
        place = [round(chance.uniform(0, 100), 1) for _ in "xy"]
        self.tab.send(
            {"act": control["data-tap"], "with": [*place, 0.2], "about": control["about"]}
        )
        self._did("click", control, place)

    @precondition(
        lambda self: any(c["data-upload"] in FILES for c in self._controls("data-upload"))
    )
    @rule(chance=_CHANCE)
    def open_a_file(self, chance):
        pickers = [each for each in self._controls("data-upload") if each["data-upload"] in FILES]
        control = chance.choice(pickers)
        path = chance.choice(FILES[control["data-upload"]])
        self.tab.upload(control["data-upload"], path.name, path.read_bytes())
        self._did("upload", control, path)

    @rule()
    def reload(self):
        self.tab.reload()
        self._did("reload")

    @precondition(lambda self: len(self.tab.history) > 1)
    @rule()
    def go_back(self):
        self.tab.back()
        self._did("back")

    @invariant()
    def nothing_fails(self):
        assert not self.log.text
        assert " nan" not in self.tab.session.slots["main"].lower().replace(">", " ")

    @invariant()
    def no_work_is_lost(self):
        for tab, work in self.work.items():
            if lost := {key: piece for key, piece in work.items() if not piece.is_in(tab)}:
                self._check_undo(tab, lost.values())
            self.work[tab] = {key: work[key] for key in work.keys() - lost} | work_in(tab)

    def _check_undo(self, tab, lost):
        last = self.steps[-1].control or {}
        there, back = ("redo", "undo") if last.get("data-act") == "undo" else ("undo", "redo")
        history = list(self.tab.history)
        self.tab.act(there)
        assert not [piece for piece in lost if not piece.is_in(tab)]
        self.tab.act(back)
        self.tab.history = [*history[:-1], self.tab.address]

    @invariant()
    def the_link_opens_the_same_figures(self):
        # A link holds neither the stage of an animation, nor which of a room's rounds is in front.
        if "data-tick" in self.tab.session.slots["main"] or "page=room" in self.tab.address:
            return
        if _PRIVATE.search(self.tab.address):
            again = self.tab.copy()
        else:
            again = Browser(more=self.browser.more).open(self.tab.address)
        assert _figures(again) == _figures(self.tab)


class CarelessAnywhere(Careless):
    """With late clicks, a second tab, a class, and a server that restarts."""

    def __init__(self, begin, log):
        super().__init__(begin, log)
        self._student = None

    @precondition(lambda self: self.pressed)
    @rule(chance=_CHANCE)
    def press_late(self, chance):
        event = chance.choice(self.pressed[-3:])
        self.tab.send(event)
        self._did("late", {"label": str(event), "data-act": event.get("act")})

    @rule()
    def switch_tabs(self):
        if len(self.browser.tabs) == 1:
            self.work[self.browser.open(self.tab.address)] = {}
        self.tab = next(tab for tab in self.browser.tabs if tab is not self.tab).refresh()
        self._did("switch")

    @precondition(lambda self: self.steps and self.steps[-1].kind == "reload")
    @rule()
    def restart_the_server(self):
        self.browser.restart_server(new_rooms())
        self._did("restart")

    @precondition(lambda self: self.tab.session.classroom.teaching)
    @rule()
    def a_student_cruises(self):
        room = self.tab.session.classroom.room
        if self._student is None or self._student.session.classroom.room is not room:
            self._student = Browser(self.browser.rooms).open().act("join", room.code, "Ana")
        self._student.refresh().act("go_on", 5)
        self.tab.refresh()
        self._did("student")


def walks(machine, begin, log, count, steps):
    """Run some seeded walks of `machine`, and return the steps of each."""
    machines = []

    def make():
        machines.append(machine(begin, log))
        return machines[-1]

    how = settings(
        max_examples=count,
        stateful_step_count=steps,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
        report_multiple_bugs=False,
    )
    run_state_machine_as_test(make, settings=how)
    return [each.steps for each in machines]
