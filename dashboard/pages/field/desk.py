"""Where one topic's upload is kept, changed and read.

The open upload is a record in the tab's session storage, so each tab has its own. The visitor's
last few files have a copy of that in local storage, to be opened again after the browser is closed.
"""

import logging
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, Generic, TypeVar

from cwdcore.errors import InputError, quoted, worded
from cwdcore.files.tables.document import Document, is_text
from cwdcore.survey.tract import Tract
from dashboard.pages.base import Page
from dashboard.pages.field.outcome import ReadResult
from dashboard.pages.field.upload import SCATTER, Upload

log = logging.getLogger("cwdlab")
T = TypeVar("T")
R = TypeVar("R")

MOST_EARLIER = 5
"""How many of a topic's files are offered again."""
_QUICK = 20_000
_CELL = Tract.cell.default


def is_quick(data: bytes) -> bool:
    """Whether a file is small text, which is read without leaving the server's own thread."""
    return len(data) < _QUICK and is_text(data)


def _parse_copy(record: Any) -> tuple[int, Upload]:
    """A copy's place in the order of use, and its upload."""
    return int(record["order"]), Upload.from_json(record["upload"])


class Desk(Generic[T]):
    """One topic's upload, and the `outcome` of reading it. Its attributes are only caches."""

    def __init__(self, page: Page[Any], name: str) -> None:
        self._page, self._session, self.name = page, page.session, name
        self._record = f"field.{name}"
        self.outcome: ReadResult[T] = ReadResult()
        self._source: tuple[str, str] | None = None
        """The file, and the kind that it is read as, to which the caches belong."""
        self.document: Document | None = None
        self._quick = False
        self._read_as: tuple[str, Hashable] | None = None
        """The upload's identity and the context for which `outcome` holds."""

    # The record

    @property
    def upload(self) -> Upload | None:
        """The file that is open in this tab."""
        return self._session.session_storage.get(self._record, self._parse)

    def choice(self, key: str) -> str:
        """What has been chosen for the open file, or nothing."""
        return self.upload.choice(key) if self.upload else ""

    def _parse(self, record: Any) -> Upload:
        upload = Upload.from_json(record)
        if upload.desk != self.name:
            raise ValueError(upload.kind)
        return upload

    def _copies(self) -> list[tuple[int, Upload]]:
        """The copies in local storage, with the newest first."""
        copies = self._session.local_storage.get_all(f"{self._record}.", _parse_copy)
        return sorted(copies.values(), key=lambda copy: -copy[0])

    def earlier(self) -> list[Upload]:
        """The visitor's last few files that were not closed, with the newest first."""
        return [upload for _, upload in self._copies()[:MOST_EARLIER]]

    def _save(self, upload: Upload) -> None:
        upload.check()
        self._session.session_storage.put(self._record, upload.to_json())
        if upload.made_up:
            return
        store = self._session.local_storage
        others = [copy for copy in self._copies() if copy[1].file != upload.file]
        order = others[0][0] + 1 if others else 0
        store.put(f"{self._record}.{upload.file}", {"order": order, "upload": upload.to_json()})
        for _, oldest in others[MOST_EARLIER - 1 :]:
            store.remove(f"{self._record}.{oldest.file}")

    def open(self, upload: Upload, document: Document, data: bytes) -> None:
        """Take a new file, whose `data` have been opened as `document`."""
        if before := self.upload:
            self._session.offer_undo(f"{quoted(upload.name)} has replaced {quoted(before.name)}.")
        elif any(each.file == upload.file for each in self.earlier()):
            self._session.offer_undo(
                f"{quoted(upload.name)} is read afresh, without earlier answers."
            )
        self._session.keep_file(upload.file, data)
        self._save(upload)
        self.drop_stale()
        self.document, self._quick = document, is_quick(data)

    def reopen(self, file: str) -> None:
        """Take one of the `earlier` files, as it was left."""
        for upload in self.earlier():
            if upload.file == file and self.upload is None:
                self._save(upload)

    def close(self) -> None:
        """Have no file open, and do not offer this one again."""
        if upload := self.upload:
            self._session.session_storage.remove(self._record)
            self._session.local_storage.remove(f"{self._record}.{upload.file}")
            self._session.offer_undo(f"{quoted(upload.name)} was closed.")

    def change(self, **changes: Any) -> None:
        """Change some fields of the open upload."""
        if upload := self.upload:
            self._replace(upload, replace(upload, **changes))

    def _replace(self, before: Upload, after: Upload) -> None:
        self._save(after)
        if (before.answers and not after.answers) or (before.mapping and not after.mapping):
            self._session.offer_undo(f"Your answers about {quoted(before.name)} were taken back.")

    def answer(self, number: int) -> None:
        """Take one of the answers to the question on screen, or with -1 take all answers back."""
        upload, outcome = self.upload, self.outcome
        if upload and number < 0:
            self._replace(upload, upload.afresh())
        elif upload and self._is_read(upload) and number < len(outcome.answers):
            self._save(upload.answering(outcome.answers[number], outcome.header))

    def describe(self, upload: Upload, name: str) -> None:
        """Take the open file as the description called `name` has it read."""
        if self.upload and self.upload.file == upload.file:
            self._save(upload)
            text = f"{quoted(upload.name)} is read as {quoted(name)} says."
            if upload.design and upload.design.points > 1:
                text += f" Check that {upload.design.points} points were visited this time too."
            self._session.offer_undo(text)

    def choose(self, key: str, value: str) -> None:
        """Take a choice about the file, about a column's role (``3``) or its unit (``3.unit``)."""
        if (upload := self.upload) is None:
            return
        place, _, of_unit = key.partition(".")
        if key == "shown":
            self.change(shown=value)
        elif place.isdecimal():
            columns, choose = self.outcome.columns, upload.with_unit if of_unit else upload.mapped
            if 0 < int(place) <= len(columns):
                self._save(replace(choose(columns[int(place) - 1], value, columns), editing=True))
        else:
            if key in SCATTER:
                number = SCATTER[key].parse(value, self._page.units)
                value = str(number if key == "seed" else max(round(number / _CELL), 1) * _CELL)
            self._replace(upload, upload.choosing(key, value))

    # Reading

    def _is_read(self, upload: Upload) -> bool:
        return self._read_as is not None and self._read_as[0] == upload.identity

    @property
    def ready(self) -> T | None:
        """The result, if it is that of the upload as it now stands."""
        upload = self.upload
        return self.outcome.result if upload and self._is_read(upload) else None

    @property
    def sheets(self) -> Sequence[str]:
        """The names of a workbook's sheets."""
        return self.document.sheets if self.document else ()

    def drop_stale(self) -> None:
        """Let go of what was read from a file that is no longer the open one."""
        upload = self.upload
        source = (upload.file, upload.kind) if upload else None
        if source != self._source:
            self._source, self.document = source, None
            self.outcome, self._read_as = ReadResult(), None

    def refresh(self, context: Hashable, work: Callable[[Document], ReadResult[T]]) -> None:
        """Bring `outcome` up to date with the upload and a `context`, at once or as a job."""
        if (upload := self.upload) is None or (key := (upload.identity, context)) == self._read_as:
            return
        # Until the new outcome is there, the old figures stay, but not the old question.
        self._read_as = None
        if self.outcome.refusal:
            self.outcome = replace(self.outcome, refusal="", answers=(), doubted=())
        try:
            document = self._opened(upload)
            if document is None or (self._page.dragging and not self._quick):
                return
            outcome = self._compute(key, lambda: work(document))
        except InputError as error:
            self.outcome = ReadResult(refusal=worded(error.note))
            return
        except Exception:
            # The file outlasts a reload, so the page must still draw, with its Close button.
            log.exception("A visitor's file could not be read")
            why = "This file could not be read, because of a fault in cwdlab."
            outcome = ReadResult(refusal=why)
        if outcome is not None:
            self.outcome, self._read_as = outcome, key

    def _opened(self, upload: Upload) -> Document | None:
        """The document, or None while its bytes are fetched from the browser and opened."""
        if self.document is None and (data := self._session.kept_file(upload.file)) is not None:
            self._quick = is_quick(data)
            self.document = self._compute(upload.file, lambda: Document(data))
        return self.document

    def _compute(self, key: Hashable, work: Callable[[], R]) -> R | None:
        if self._quick:
            return work()
        return self._page.job(self.name, key, lambda _: work(), "Reading the file")
