"""One visitor's way through the lessons."""

from __future__ import annotations

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.parameters import Integer, Setting
from cwdcore.survey.surface import Progress
from dashboard.lessons import lesson as files
from dashboard.lessons import panel
from dashboard.lessons.lesson import Lesson, Step
from dashboard.lessons.readings import Moments, Readings
from dashboard.lessons.services import LessonServices
from dashboard.ui.controls import button
from dashboard.ui.markup import join

_STEP = Integer("Step", 1, "The step of the lesson.", key="step", limits=(1, files.MAX_STEPS))


class Course:
    """The lesson panel's state. Its ``on_`` methods answer the panel's buttons."""

    def __init__(self, visit: LessonServices) -> None:
        self._visit = visit
        self.is_open = False
        self.lesson: Lesson | None = None
        self.number = 1
        self.guess: int | None = None
        self._explanation: Markup | None = None
        self._moments: Moments | None = None

    @property
    def step(self) -> Step:
        """The step that is showing."""
        assert self.lesson
        return self.lesson.step[self.number - 1]

    def position(self) -> dict[str, Setting]:
        """The lesson and step, for the address."""
        return {"lesson": self.lesson.name, "step": self.number} if self.lesson else {}

    def spotlight(self) -> str:
        """The keys of the controls that the student should move now."""
        asking = self.lesson and self.guess is not None and not self._explanation
        return ",".join(self.step.move) if asking else ""

    def resume(self, name: str, step: str, keep_state: bool) -> None:
        """Open the step that a link names. A link with a scenario of its own keeps it."""
        state = self._visit.state
        self.is_open = True
        self.on_lesson(name, _STEP.parse(step))
        if keep_state:
            self._visit.adopt(state)

    def on_lessons(self) -> None:
        self.is_open, self.lesson = True, None
        self._focus("#lesson h2")

    def on_close_lesson(self) -> None:
        self.is_open, self.lesson = False, None

    def on_lesson(self, name: str, number: int = 1) -> None:
        lesson = self._visit.find(name) if name.startswith("own-") else files.find(name)
        if lesson is None:
            raise InputError("A link cannot carry a teacher's own lesson. Load its file instead.")
        if not 1 <= number <= len(lesson.step):
            self._visit.say(f"That lesson has {len(lesson.step)} steps, so it starts at the first.")
            number = 1
        moments = lesson.moments(lesson.step[number - 1], self._visit.state.display)
        self._visit.start_from(moments.before.state)
        self.is_open, self.lesson, self.number, self._moments = True, lesson, number, moments
        self.guess = self._explanation = None
        self._focus("#lesson h2")

    def on_guess(self, choice: int) -> None:
        if self.lesson and 1 <= choice <= len(self.step.choices):
            self.guess = choice
            self._focus("#lesson .task")

    def on_make_move(self) -> None:
        if self.lesson:
            moments = self.lesson.moments(self.step, self._visit.state.display)
            self._visit.adopt(moments.target.state)
            self._focus("#lesson .explanation")

    def on_load_lesson(self, name: str, data: bytes) -> None:
        def read(progress: Progress) -> Lesson:
            try:
                lesson = files.parse(data)
                lesson.check(progress)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
            return lesson

        def begin(lesson: Lesson) -> None:
            self._visit.keep(lesson.name, lesson, 4 * len(data))
            self.on_lesson(lesson.name)

        self._visit.errand("Checking the lesson", read, begin)

    def on_lesson_file(self) -> None:
        if self.lesson:
            self._visit.download(f"{self.lesson.name}.toml", self.lesson.source)

    def _focus(self, selector: str) -> None:
        self._visit.effect("focus", selector=selector)

    def panel(self) -> Markup:
        """The side panel as it should be now."""
        if not self.lesson or not self._moments:
            return panel.contents(files.built_in()) if self.is_open else Markup()
        step, state = self.step, self._visit.state
        moments = self._moments._replace(now=Readings(state), units=state.display.units)
        fresh = None if self.guess is None else _explanation(step, moments)
        if fresh and (self._explanation or not self._visit.dragging):
            self._explanation = fresh
        waiting = self.guess is not None and not self._explanation and not self._visit.dragging
        nudge = _nudge(step, moments) if waiting else None
        if self.guess is None and step.is_done(moments):
            restart = button("Start the step again", "lesson", self.lesson.name, self.number)
            nudge = join("The page has moved on from this question. ", restart)
        stage = panel.Stage(self.guess, self._explanation, fresh is not None, nudge)
        return panel.step(self.lesson, self.number, moments._replace(now=moments.before), stage)


def _nudge(step: Step, moments: Moments) -> Markup | None:
    """What is amiss, if the student has done something and it was not the step's move."""
    now, before, target = (readings.state.controls for readings in moments[:3])
    astray = moments.fill("Something else has changed. “Do it for me” puts it right.")
    pages = before["page"][1], target["page"][1]
    if now["page"][1] not in pages or (step.move.keys() & before.keys()) - now.keys():
        return astray
    shown = [key for key in step.move if key in now]
    moved = [key for key in shown if key in before and now[key][1] != before[key][1]]
    if not moved:
        return None
    if step.anywhere:
        return moments.fill("Not there yet. Keep trying.")
    if step.is_done(moments):
        return astray
    key = next((key for key in shown if now[key][1] != target[key][1]), moved[0])
    if isinstance(target[key][1], bool):
        return None
    return moments.fill(f"It is at {{{key}}} now. Aim for {{target.{key}}}.")


def _explanation(step: Step, moments: Moments) -> Markup | None:
    """The explanation with live numbers, if the move is made and all that it claims is true."""
    try:
        true = step.is_done(moments) and not step.false_claims(moments)
        return moments.fill(step.explain) if true else None
    except InputError:
        # The student has wandered to where the step's numbers do not exist.
        return None
