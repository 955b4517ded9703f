"""One visitor's way through the lessons."""

from collections.abc import Collection, Mapping

from markupsafe import Markup

from cwdcore.errors import InputError, within
from cwdcore.parameters import Integer, Setting
from cwdcore.survey.surface import Progress
from dashboard.lessons import contents, feedback, panel, prediction_panel, problem_panel, syllabus
from dashboard.lessons import lesson as files
from dashboard.lessons.answer_book import AnswerBook
from dashboard.lessons.answers import LONGEST_TYPED, Try
from dashboard.lessons.checking import check_that_it_runs, poor_moves
from dashboard.lessons.focus import focus
from dashboard.lessons.givens import FIRST_DRAW, LAST_DRAW, fresh_draw
from dashboard.lessons.lesson import Lesson
from dashboard.lessons.poll import Passage, PollQuestion
from dashboard.lessons.readings import Moments, Readings
from dashboard.lessons.scene import SceneBefore
from dashboard.lessons.services import LessonServices
from dashboard.lessons.steps import PredictionStep, ProblemStep, Step
from dashboard.rooms.room import Poll
from dashboard.state import links
from dashboard.state.state import State
from dashboard.ui.controls import button
from dashboard.ui.markup import join

_STEP = Integer("Step", 1, "The step of the lesson.", key="step", limits=(1, files.MAX_STEPS))
_DRAW = Integer("Draw", 1, "A problem's numbers.", key="step", limits=(FIRST_DRAW, LAST_DRAW))


class Course(AnswerBook):
    """The lesson panel's state. Its ``on_`` methods answer the panel's buttons."""

    def __init__(self, session: LessonServices) -> None:
        super().__init__(session)
        self.is_open = False
        self.lesson: Lesson | None = None
        self.number, self._draw = 1, FIRST_DRAW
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
        if not (self.lesson and isinstance(step := self.step, PredictionStep)):
            return 0
        if poll := self._teachers_poll:
            return poll.teachers_guess
        return self.answers.to(self.lesson, step).guess

    @property
    def _last_try(self) -> Try:
        """How far the visitor has come with the numbers that are showing."""
        last = None
        if self.lesson and isinstance(step := self.step, ProblemStep):
            last = self.answers.last_try(self.lesson, step)
        return last if last and last.draw == self._draw else Try(draw=self._draw)

    @property
    def is_solved(self) -> bool:
        """Whether the step is a problem whose working is showing."""
        return self._last_try.done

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
        """The step that is showing, as a class is asked it, if it is a prediction."""
        if not (self.lesson and self._moments and isinstance(step := self.step, PredictionStep)):
            return None
        start = self._moments._replace(units=self._session.state.units).at_start
        choices = [start.fill(choice) for choice in step.choices]
        asked = start.paragraphs(step.intro), start.fill(step.question), choices
        key, first = self._session.lesson_step, self.answers.to(self.lesson, step).first
        return PollQuestion(
            key, self.lesson, step, *asked, first, self._controls, self._explanation
        )

    @property
    def passage(self) -> Passage | None:
        """The step that is showing, as a class reads it, if it is a reading or a problem."""
        if not (self.lesson and self._moments) or isinstance(step := self.step, PredictionStep):
            return None
        if isinstance(step, ProblemStep):
            working = self.is_solved and problem_panel.working(step, self._moments)
            text: Markup = join(problem_panel.question(step, self._moments), working)
        else:
            text, _ = feedback.reading(step, self._now(self._moments))
        return Passage(step.title, text, self._controls)

    def position(self) -> dict[str, Setting]:
        """The lesson and step, for the address. ``6-4821`` is step 6, with a problem's draw."""
        if not self.lesson:
            return {}
        step = self.number if self._draw == FIRST_DRAW else f"{self.number}-{self._draw}"
        return {"lesson": self.lesson.name, "step": step}

    def spotlight(self) -> str:
        """The keys of the controls that the student should move now."""
        if self.guess and not self._explanation and isinstance(step := self.step, PredictionStep):
            return ",".join(step.move)
        return ""

    def resume(self, name: str, step: str, keep_state: bool) -> None:
        """Open the step that a link names. A link with a scenario of its own keeps it."""
        state = self._session.state
        self.is_open = True
        number, _, draw = step.partition("-")
        self._show(name, _STEP.parse(number), _DRAW.parse(draw or FIRST_DRAW))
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
        # A problem that a link opened must have the same numbers after Back and Next.
        self._record_try(self._last_try)
        self._show(name, number)
        self._record_try(self._last_try)
        self._focus("#lesson h2")

    def on_onward(self) -> None:
        if (lesson := self.lesson) is None:
            return
        if type(self.step) is Step:
            self.answers.mark_read(lesson, self.step)
        if self.number < len(lesson.step):
            self.on_lesson(lesson.name, self.number + 1)
        elif following := syllabus.following(lesson.name):
            self.on_lesson(following)
        else:
            self.on_lessons()

    def _show(self, name: str, number: int, draw: int | None = None) -> None:
        lesson = self._own.find(name) if files.is_own(name) else files.find(name)
        if lesson is None:
            raise InputError("A link cannot carry a teacher's own lesson. Load its file instead.")
        if not 1 <= number <= len(lesson.step):
            self._session.say(
                f"That lesson has {len(lesson.step)} steps, so it starts at the first."
            )
            number = 1
        step = lesson.step[number - 1]
        if not (isinstance(step, ProblemStep) and step.varies):
            draw = FIRST_DRAW
        elif draw is None:
            draw = self._own_draw(lesson, step)
        moments = lesson.moments(step, self._session.state.display, draw)
        self._session.start_from(moments.before.state)
        self.is_open, self.lesson, self.number, self._moments = True, lesson, number, moments
        self._draw, self._explanation, self._whole, self.front = draw, None, False, ""

    def _own_draw(self, lesson: Lesson, step: ProblemStep) -> int:
        """The numbers that the visitor last had. A room's teacher shows none that are solved."""
        last = self.answers.last_try(lesson, step)
        if last is None or (last.done and self._session.classroom.teaching):
            return fresh_draw()
        return last.draw

    def _record_try(self, last: Try) -> None:
        if self.lesson and isinstance(step := self.step, ProblemStep):
            self.answers.record_try(self.lesson, step, last)

    def on_answer(self, typed: str) -> None:
        if not (self.lesson and self._moments and isinstance(step := self.step, ProblemStep)):
            return
        if not self.is_solved:
            typed = str(typed).strip()[:LONGEST_TYPED]
            if feedback.is_too_rounded(step, self._moments, typed):
                self._session.say(f"{typed} is right as far as it goes. Give more digits.")
                return
            right = feedback.is_right(step, self._moments, typed)
            self._record_try(Try(typed, self._draw, done=right))
            self._focus("#lesson .explanation" if right else "#lesson form input")

    def on_show_working(self) -> None:
        if self._last_try.typed:
            self._record_try(self._last_try._replace(done=True))
            self._focus("#lesson .explanation")

    def on_fresh_numbers(self) -> None:
        if self.lesson:
            self._show(self.lesson.name, self.number, fresh_draw())
            self._record_try(self._last_try)
            self._focus("#lesson .problem")

    def _predict(self, choice: int) -> None:
        if self.lesson and isinstance(step := self.step, PredictionStep):
            self.answers.record(self.lesson, step, choice)
            if poll := self._teachers_poll:
                poll.teachers_guess = choice

    def on_guess(self, choice: int) -> None:
        if (question := self.question) and 1 <= choice <= len(question.choices):
            self._predict(int(choice))
            self._focus("#lesson .task")

    def on_predict_again(self) -> None:
        if self.lesson:
            self._predict(0)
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
                check_that_it_runs(lesson, self._session.pages_of, progress)
            return lesson

        def begin(lesson: Lesson) -> None:
            self._own.keep(lesson, self.answers.lessons_begun())
            self.on_lesson(lesson.name)
            # Released versions took such lessons, so students must still be able to open them.
            if faults := poor_moves(lesson):
                self._session.say(f"{name} needs mending. {' '.join(faults[:3])}", "error")

        self._session.errand("Checking the lesson", read, begin)

    def on_lesson_file(self) -> None:
        if self.lesson is None:
            return
        asking = (step for step in self.lesson.step if step.explaining)
        if not all(self.answers.is_answered(self.lesson, step) for step in asking):
            raise InputError("The file holds the answers. Give yours to every question first.")
        self._session.download(f"{self.lesson.name}.toml", self.lesson.source)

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

    def _now(self, start: Moments) -> Moments:
        """The step's moments, with the scene as the visitor has it now."""
        state = self._session.state
        hidden = state.hide_truth and not start.before.state.hide_truth
        return start._replace(now=Readings(state), units=state.units, hidden=hidden)

    def _step_slots(
        self,
        lesson: Lesson,
        start: Moments,
        page: Mapping[str, Markup],
        ghosts: Collection[str],
        poll: Markup,
    ) -> dict[str, Markup]:
        step, moments, last = self.step, self._now(start), self._last_try
        is_reading = type(step) is Step
        answered = is_reading or last.done or self.guess > 0
        slots, self._controls = {}, Markup()
        if self.focused:
            earlier = () if self.unmoved else ghosts
            html = join(page["sidebar"], page["main"])
            main, self._controls = focus(step, html, moments, answered, self.front, earlier)
            slots = {"sidebar": Markup(), "main": main}
        if isinstance(step, PredictionStep):
            stage = self._stage(lesson, step, moments)
            text = prediction_panel.body(step, moments.at_start, stage, self._controls)
        elif isinstance(step, ProblemStep):
            text = problem_panel.body(step, start, last, self._controls, moments.units)
        else:
            # The controls come first, so they stay under the pointer while the text changes.
            reading, nudge = feedback.reading(step, moments)
            back = nudge and button("Go back to these numbers", "make_move")
            text = join(panel.step_controls(self._controls), panel.nudge(nudge), back, reading)
        finished = is_reading or last.done or self._explanation is not None
        extras = panel.extras(
            self.guess > 0 and button("Predict again", "predict_again"),
            answered and bool(step.views) and panel.whole_page_button(self._whole),
        )
        body = text, panel.words(step, finished), extras
        about = f"lesson {lesson.name} {self.position()['step']}"
        return {**slots, "lesson": panel.step(lesson, self.number, body, finished, poll, about)}

    def _stage(
        self, lesson: Lesson, step: PredictionStep, moments: Moments
    ) -> prediction_panel.Stage:
        """Bring a prediction's explanation up to date, and return how far the step has come."""
        dragging = self._session.dragging
        if not self.guess or (moments.hidden and not self._hidden):
            self._explanation = None
        self._hidden = moments.hidden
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
        return prediction_panel.Stage(self.guess, self._explanation, fresh is not None, nudge)
