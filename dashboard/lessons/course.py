"""One visitor's way through the lessons."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from markupsafe import Markup

from cwdcore.errors import InputError, within
from cwdcore.parameters import Integer, Setting
from cwdcore.survey.surface import Progress
from dashboard.lessons import contents, feedback, panel
from dashboard.lessons import lesson as files
from dashboard.lessons.answer_sheet import answer_sheet
from dashboard.lessons.answers import Answers
from dashboard.lessons.focus import check_names, focus
from dashboard.lessons.lesson import Lesson, Step
from dashboard.lessons.own_lessons import OwnLessons
from dashboard.lessons.poll import PollQuestion
from dashboard.lessons.readings import Moments, Readings
from dashboard.lessons.scene import SceneBefore
from dashboard.lessons.services import LessonServices
from dashboard.rooms.room import Poll
from dashboard.state import links
from dashboard.state.state import Display, State
from dashboard.ui.controls import button
from dashboard.ui.markup import join

_STEP = Integer("Step", 1, "The step of the lesson.", key="step", limits=(1, files.MAX_STEPS))


def check(lesson: Lesson, pages_of: Callable[[list[State]], Markup]) -> None:
    """Refuse a lesson that is not fit to be given out: untitled, broken, or with a poor move."""
    if not lesson.title.strip():
        raise InputError("title is empty, so the lesson's link would show nothing.")
    _check_that_it_runs(lesson, pages_of)
    for fault in lesson.poor_moves():
        raise InputError(fault)


def _check_that_it_runs(
    lesson: Lesson,
    pages_of: Callable[[list[State]], Markup],
    progress: Progress = lambda share: None,
) -> None:
    """As `Lesson.check`, and refuse a view, a figure or a control that a step's page lacks."""
    lesson.check(progress)
    for number, step in enumerate(lesson.step, 1):
        if step.views:
            moments = lesson.moments(step, Display())
            with within(f"Step {number}"):
                check_names(step, pages_of([moments.before.state, moments.target.state]))


class Course:
    """The lesson panel's state. Its ``on_`` methods answer the panel's buttons."""

    def __init__(self, session: LessonServices) -> None:
        self._session = session
        self.is_open = False
        self.lesson: Lesson | None = None
        self.number = 1
        self.answers, self._own = Answers(session.local_storage), OwnLessons(session)
        self._explanation: Markup | None = None
        self._controls = Markup()
        self._moments: Moments | None = None
        self._whole, self.front, self._hidden = False, "", False
        self._scene = SceneBefore(session)

    @property
    def step(self) -> Step:
        """The step that is showing."""
        assert self.lesson
        return self.lesson.step[self.number - 1]

    @property
    def guess(self) -> int:
        """The visitor's prediction for this step, or 0."""
        if poll := self._teachers_poll:
            return poll.teachers_guess
        return self.answers.to(self.lesson, self.step).guess if self.lesson else 0

    @property
    def _teachers_poll(self) -> Poll | None:
        """A room's teacher answers each step afresh, so that a rehearsal gives nothing away."""
        classroom = self._session.classroom
        if not (self.lesson and classroom.teaching):
            return None
        return classroom.steered().poll(self._session.lesson_step)

    @property
    def focused(self) -> bool:
        """Whether the page is cut down to what the step names."""
        if not (self.lesson and self._moments and self.step.views) or self._whole:
            return False
        pages = (readings.state.display.page for readings in self._moments[1:3])
        return self._session.state.display.page in pages

    @property
    def target(self) -> State | None:
        """The state after the step's move, while a step is showing."""
        return self._moments.target.state if self.lesson and self._moments else None

    @property
    def unmoved(self) -> bool:
        """Whether a focused step is as it began, so that its curves can be kept as ghosts."""
        start = self._moments and self._moments.before.state
        return self.focused and self._session.state is start

    @property
    def question(self) -> PollQuestion | None:
        """The step that is showing, as a class is asked it."""
        if not (self.lesson and self._moments):
            return None
        step, units = self.step, self._session.state.units
        fill = self._moments._replace(units=units).at_start.fill
        asked = fill(step.intro), fill(step.question), [*map(fill, step.choices)]
        key, first = self._session.lesson_step, self.answers.to(self.lesson, step).first
        return PollQuestion(
            key, self.lesson, step, *asked, first, self._controls, self._explanation
        )

    def record_vote(self, lesson: Lesson, step: Step, choice: int) -> None:
        """Put a follower's vote, at a step of the teacher's lesson, among their own answers."""
        self.answers.record_vote(lesson, step, choice)
        if files.is_own(lesson.name):
            self._own.keep(lesson, self.answers.lessons_begun())

    def position(self) -> dict[str, Setting]:
        """The lesson and step, for the address."""
        return {"lesson": self.lesson.name, "step": self.number} if self.lesson else {}

    def spotlight(self) -> str:
        """The keys of the controls that the student should move now."""
        return ",".join(self.step.move) if self.guess and not self._explanation else ""

    def resume(self, name: str, step: str, keep_state: bool) -> None:
        """Open the step that a link names. A link with a scenario of its own keeps it."""
        state = self._session.state
        self.is_open = True
        self._show(name, _STEP.parse(step))
        if keep_state and links.to_query(state) != links.to_query(self._session.state):
            # The grey curves are those of the step's start, so that has to be drawn first.
            if self.focused:
                self._session.draw_page()
            self._session.adopt(state)

    def put_scene_aside(self) -> None:
        """Keep the visitor's own scene until the lesson is left, unless one is open already."""
        if self.lesson is None:
            self._scene.put_aside()

    def suspend(self) -> None:
        """Make way for an address. The scene put aside stays so, since that may be a step's."""
        if self.lesson:
            self._session.on_pin(False)
        self.is_open, self.lesson = False, None

    def _leave(self) -> None:
        if self.lesson:
            self._scene.bring_back()
            self.lesson = None
            self._session.on_pin(False)

    def on_lessons(self) -> None:
        self._leave()
        self.is_open = True
        self._focus("#lesson h2")

    def on_close_lesson(self) -> None:
        self._leave()
        self.is_open = False

    def on_lesson(self, name: str, number: int = 1) -> None:
        self.put_scene_aside()
        self._show(name, number)
        self._focus("#lesson h2")

    def _show(self, name: str, number: int) -> None:
        lesson = self._own.find(name) if files.is_own(name) else files.find(name)
        if lesson is None:
            raise InputError("A link cannot carry a teacher's own lesson. Load its file instead.")
        if not 1 <= number <= len(lesson.step):
            self._session.say(
                f"That lesson has {len(lesson.step)} steps, so it starts at the first."
            )
            number = 1
        moments = lesson.moments(lesson.step[number - 1], self._session.state.display)
        self._session.start_from(moments.before.state)
        self.is_open, self.lesson, self.number, self._moments = True, lesson, number, moments
        self._explanation, self._whole, self.front = None, False, ""

    def _predict(self, lesson: Lesson, choice: int) -> None:
        self.answers.record(lesson, self.step, choice)
        if poll := self._teachers_poll:
            poll.teachers_guess = choice

    def on_guess(self, choice: int) -> None:
        if self.lesson and 1 <= choice <= len(self.step.choices):
            self._predict(self.lesson, int(choice))
            self._focus("#lesson .task")

    def on_predict_again(self) -> None:
        if self.lesson:
            self._predict(self.lesson, 0)
            self.on_lesson(self.lesson.name, self.number)

    def on_make_move(self) -> None:
        if self.lesson and self._moments:
            self._session.adopt(self._moments.target.state.seen_as(self._session.state))
            self._focus("#lesson .explanation")

    def on_whole_page(self, whole: bool) -> None:
        self._whole = bool(whole)
        self._session.on_pin(False)

    def on_front(self, name: str) -> None:
        self.front = name

    def on_load_lesson(self, name: str, data: bytes) -> None:
        def read(progress: Progress) -> Lesson:
            with within(name):
                lesson = files.parse(data)
                _check_that_it_runs(lesson, self._session.pages_of, progress)
            return lesson

        def begin(lesson: Lesson) -> None:
            self._own.keep(lesson, self.answers.lessons_begun())
            self.on_lesson(lesson.name)
            # Released versions took such lessons, so students must still be able to open them.
            if faults := lesson.poor_moves():
                self._session.say(f"{name} needs mending. {' '.join(faults[:3])}", "error")

        self._session.errand("Checking the lesson", read, begin)

    def on_lesson_file(self) -> None:
        if self.lesson is None:
            return
        if not all(answer.first for answer in self.answers.of(self.lesson)):
            raise InputError("The file holds the answers. Make a prediction at every step first.")
        self._session.download(f"{self.lesson.name}.toml", self.lesson.source)

    def on_released_answers(self, text: str) -> None:
        """Take what a released version stored, which the browser sends by itself."""
        self.answers.take_in_released(text)

    def on_sign(self, key: str, name: str) -> None:
        self.answers.name = str(name)

    def on_save_answers(self) -> None:
        lessons = self._lessons()
        given = [(lesson, self.answers.of(lesson)) for lesson in lessons.values()]
        omissions = self._own.omissions(self.answers.lessons_begun() - lessons.keys())
        if omissions:
            self._session.say(omissions, "error")
        name, units = self.answers.name, self._session.state.units
        sheet = partial(answer_sheet, name, given, omissions, units)
        save = partial(self._session.download, "cwdlab-answers.html")
        self._session.errand("Writing your answers", lambda progress: sheet(), save)

    def on_erase_answers(self) -> None:
        self.answers.erase()
        self._own.erase()
        self._session.offer_undo("Your answers, and any lessons that you loaded, were erased.")

    def _lessons(self) -> dict[str, Lesson]:
        return files.built_in() | self._own.at_hand(self.answers.lessons_begun())

    def _focus(self, selector: str) -> None:
        self._session.effect("focus", selector=selector)

    def slots(
        self, page: Mapping[str, Markup], ghosts: Collection[str], poll: Markup
    ) -> dict[str, Markup]:
        """The ``lesson`` panel, with as much of the page's ``sidebar`` and ``main`` as it needs.

        `ghosts` names the views that show pinned curves, and `poll` is a room's predictions.
        """
        if self.lesson and self._moments:
            self._scene.fetch()
            return {**page, **self._step_slots(self.lesson, self._moments, page, ghosts, poll)}
        if self.is_open:
            return {**page, "lesson": contents.contents(self._lessons(), self.answers)}
        return {**page, "lesson": Markup()}

    def _step_slots(
        self,
        lesson: Lesson,
        start: Moments,
        page: Mapping[str, Markup],
        ghosts: Collection[str],
        poll: Markup,
    ) -> dict[str, Markup]:
        step, state, dragging = self.step, self._session.state, self._session.dragging
        hidden = state.hide_truth and not start.before.state.hide_truth
        moments = start._replace(now=Readings(state), units=state.units, hidden=hidden)
        if not self.guess or (hidden and not self._hidden):
            self._explanation = None
        self._hidden = hidden
        fresh = feedback.explanation(step, moments) if self.guess else None
        if fresh and (self._explanation or not dragging):
            self._explanation = fresh
            # Only a redraw can tell that a move is made. With a guess, the records have come.
            self.answers.mark_done(lesson, step)
        waiting = self.guess and not self._explanation and not dragging
        nudge = feedback.nudge(step, moments) if waiting else None
        if not self.guess and step.is_done(moments):
            restart = button("Start the step again", "lesson", lesson.name, self.number)
            nudge = join("You have tried it already. Choose an answer, or: ", restart)
        slots, controls = {}, Markup()
        if self.focused:
            earlier = () if self.unmoved else ghosts
            html = join(page["sidebar"], page["main"])
            main, controls = focus(step, html, moments, bool(self.guess), self.front, earlier)
            slots = {"sidebar": Markup(), "main": main}
        self._controls, live = controls, fresh is not None
        stage = panel.Stage(self.guess, self._explanation, live, nudge, controls, self._whole, poll)
        return {**slots, "lesson": panel.step(lesson, self.number, moments.at_start, stage)}
