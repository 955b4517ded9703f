"""A visitor's answers and own lessons as a whole: signed, saved to hand in, or erased."""

from functools import partial

from dashboard.lessons import lesson as files
from dashboard.lessons.answer_sheet import answer_sheet, answered
from dashboard.lessons.answers import Answers
from dashboard.lessons.lesson import Lesson
from dashboard.lessons.own_lessons import OwnLessons
from dashboard.lessons.services import LessonServices
from dashboard.lessons.steps import PredictionStep


class AnswerBook:
    """Its ``on_`` methods answer the buttons under the list of lessons."""

    def __init__(self, session: LessonServices) -> None:
        self._session = session
        self.answers, self._own = Answers(session.local_storage), OwnLessons(session)

    def record_vote(self, lesson: Lesson, step: PredictionStep, choice: int) -> None:
        """Put a follower's vote, at a step of the teacher's lesson, among their own answers."""
        self.answers.record_vote(lesson, step, choice)
        if files.is_own(lesson.name):
            self._own.keep(lesson, self.answers.lessons_begun())

    def on_released_answers(self, text: str) -> None:
        """Take what a released version stored, which the browser sends by itself."""
        self.answers.take_in_released(text)

    def on_sign(self, key: str, name: str) -> None:
        self.answers.name = str(name)

    def on_save_answers(self) -> None:
        lessons = self._lessons()
        given = answered(lessons.values(), self.answers)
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
