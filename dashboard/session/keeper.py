"""All that outlasts a reload and is not in the address: records, files and a visitor's stems."""

from collections.abc import Callable
from typing import Any

from cwdcore.errors import InputError
from cwdcore.survey.scenario import Scenario
from dashboard.session.kept_files import KeptFiles
from dashboard.session.uploads import Uploads
from dashboard.state import links
from dashboard.storage import Storage, Texts


class Keeper:
    """The browser holds the work. The process only has copies, in `uploads`, to spare it time."""

    def __init__(self, token: str, say: Callable[[str], None]) -> None:
        self.uploads = Uploads(token)
        self.local_storage, self.session_storage = Storage(say), Storage(say)
        self.files = KeptFiles()

    def receive(self, stored: dict[str, Texts]) -> None:
        """Take in records from the browser's ``local`` and ``session`` storage."""
        self.local_storage.receive(stored.get("local", {}))
        self.session_storage.receive(stored.get("session", {}))

    def stored(self) -> dict[str, Texts]:
        """Every record, as `receive` takes them."""
        return {"local": self.local_storage.texts(), "session": self.session_storage.texts()}

    def take_news(self, with_files: bool) -> dict[str, Any]:
        """What the next frame has for the browser's stores. Most have nothing."""
        news = {
            "local": self.local_storage.take_unsent(),
            "session": self.session_storage.take_unsent(),
        }
        if with_files:
            news |= self.files.take_news()
        return {key: entries for key, entries in news.items() if entries}

    def keep_file(self, name: str, data: bytes) -> None:
        """Have the browser keep a file."""
        self.uploads.keep(f"file {name}", data, len(data))
        self.files.send(name, data)

    def file_returned(self, name: str, data: bytes) -> None:
        """Take a file that the browser was asked for."""
        if name in self.files.awaited:
            self.uploads.keep(f"file {name}", data, len(data))
            self.files.arrived(name)

    def file(self, name: str) -> bytes | None:
        """A kept file. None if it is lost, or has first to come from the browser."""
        data: bytes | None = self.uploads.find(f"file {name}")
        if data is None:
            self.files.ask_for(name)
        return data

    def hold(self, scenario: Scenario) -> list[str]:
        """Hold what a link to `scenario` cannot carry. Returns the names that the browser lacks."""
        kept = links.kept_parts(scenario)
        for name, part in kept.items():
            self.uploads.keep(name, part, len(part) if isinstance(part, str) else part.nbytes)
        return [name for name in kept if not self.files.has(name)]

    def part(self, name: str) -> Any:
        """The stems or the corners that a link calls `name`; None if they are not here."""
        if (part := self.uploads.find(name)) is not None:
            self.files.arrived(name)
            return part
        if (data := self.file(name)) is None:
            return None
        try:
            self.hold(scenario := _scenario_in(data))
        except InputError:
            self.files.give_up(name)
            return None
        return scenario.tract.boundary if name == links.kept_boundary(scenario) else scenario.own


def scenario_bytes(scenario: Scenario, units: str = "metric") -> bytes:
    """A scenario file, which is the form in which a browser keeps stems and boundaries."""
    # Most sessions never need the file modules, and a site starts sooner without them.
    from cwdcore.files import scenario_file

    return scenario_file.dumps(scenario, units).encode()


def _scenario_in(data: bytes) -> Scenario:
    from cwdcore.files import scenario_file

    return scenario_file.loads(data).scenario
