"""All that a page may know of its visitor, and ask for. The session provides it."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Protocol, TypeVar

from cwdcore.inference.field_time import Times
from cwdcore.parameters import Declared, Parameter, Setting
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard.rooms.endings import Farewell
from dashboard.rooms.registry import Invitation
from dashboard.rooms.room import Room, Student
from dashboard.storage import Storage
from dashboard.ui.look import Look

T = TypeVar("T")
D = TypeVar("D", bound=Declared)


class Settings(Protocol):
    """What a link holds, to read."""

    @property
    def scenario(self) -> Scenario:
        """The scenario, which all pages share."""

    @property
    def design(self) -> Design:
        """The scenario laid out."""

    @property
    def units(self) -> str:
        """``"metric"`` or ``"us"``."""

    @property
    def hide_truth(self) -> bool:
        """Whether the truth, and whatever gives it away, is to be kept from the class."""

    @property
    def times(self) -> Times:
        """The crew's minutes for each kind of work."""

    @property
    def controls(self) -> Mapping[str, tuple[Parameter[Any], Setting]]:
        """The declaration and metric value of each setting that has an effect, by key."""

    @property
    def page_options(self) -> Declared:
        """The options of the page that is showing."""

    def options_of(self, cls: type[D]) -> D:
        """Any page's options."""


class Attendance(Protocol):
    """The visitor's place in a room. Nothing of a hidden round may go into a student's state."""

    @property
    def lack(self) -> str:
        """What a room would need, if this host can have none."""

    @property
    def room(self) -> Room | None:
        """The room that this browser is in."""

    @property
    def student(self) -> Student | None:
        """Who it is there, unless it is the teacher."""

    @property
    def teaching(self) -> bool:
        """Whether it opened the room."""

    @property
    def waiting(self) -> bool:
        """Whether a code has yet to be answered."""

    @property
    def farewell(self) -> Farewell | None:
        """Why it is out of the room that it entered, until the visitor has read that."""

    def steered(self) -> Room:
        """The room, which is refused to all but its teacher."""

    def invitation(self, choice: int) -> Invitation:
        """How students reach the teacher's room, by one of the server's addresses."""


class Services(Protocol):
    """A page's only way to its visitor."""

    @property
    def state(self) -> Settings:
        """The present settings."""

    @property
    def classroom(self) -> Attendance:
        """The visitor's place in a room."""

    @property
    def look(self) -> Look:
        """The theme and size in force."""

    @property
    def dragging(self) -> bool:
        """Whether something is on the move. Another redraw follows its release."""

    @property
    def learning(self) -> bool:
        """Whether the lesson panel is open."""

    @property
    def lesson_step(self) -> str:
        """A name for the lesson's step that is showing, or else nothing."""

    @property
    def detailed(self) -> bool:
        """Whether to show everything: More is open, or a lesson's step may ask for any of it."""

    @property
    def lesson_target(self) -> Settings | None:
        """The settings that the lesson's step leads to, so that axes can leave room for them."""

    @property
    def cancelled(self) -> bool:
        """Whether the page lacks something because the visitor cancelled it."""

    @property
    def local_storage(self) -> Storage:
        """Records that all of this site's tabs share, and that outlast the browser."""

    @property
    def session_storage(self) -> Storage:
        """Records of this tab alone, which outlast its reloads."""

    def keep_file(self, name: str, data: bytes) -> None:
        """Have the browser keep a file, under a `name` that is made from its content."""

    def kept_file(self, name: str) -> bytes | None:
        """That file, or None until a later redraw has it. One that is lost is refused."""

    def offer_undo(self, text: str) -> None:
        """Say what this action replaces or erases, beside a button that takes all of it back."""

    def can_undo(self, by: int = -1) -> bool:
        """Whether the action ``undo`` has a step to take back; or, `by` 1, whether ``redo`` has."""

    def change(self, **changes: object) -> None:
        """Change metric settings of the scenario, the display (such as `page`) or the page."""

    def use(self, scenario: Scenario) -> None:
        """Replace the scenario, perhaps by one on the visitor's own stems."""

    def open_scenario(self, scenario: Scenario, units: str) -> None:
        """As `use`, leaving behind pinned curves and the values of other methods."""

    def job(
        self, name: str, key: Hashable, work: Callable[[Progress], T], label: str = "Computing"
    ) -> T | None:
        """The result of `work` for `key`, or None until a later redraw has it."""

    def errand(self, label: str, work: Callable[[Progress], T], then: Callable[[T], None]) -> None:
        """Do slow `work` once, as a job, and hand its result to `then`."""

    def say(self, text: str, kind: str = "note") -> None:
        """Show a ``note`` or an ``error`` until the visitor's next move."""

    def download(self, name: str, content: str | bytes) -> None:
        """Have the browser save a file."""

    def print(self, html: str) -> None:
        """Have the browser print a whole HTML document."""

    def effect(self, name: str, /, **values: object) -> None:
        """Have the browser run one of its `EFFECTS`. Of one name, a frame carries the last."""
