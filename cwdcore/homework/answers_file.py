"""The small file that a sheet saves, and what students hand in by mistake in its place."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from cwdcore.errors import InputError, quoted
from cwdcore.files.tables.json_text import parsed

FORMAT = 1
MAX_ANSWERS_BYTES = 200_000

_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "rich text",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"\x1f\x8b": "a gzip archive",
}
_BEFORE_TEXT = b"\xef\xbb\xbf\xff\xfe \t\r\n"
"""Byte order marks and white space."""


@dataclass(frozen=True)
class Submission:
    """One file of answers, from the file or the place in a zip that `source` names.

    `student` is the id on the sheet, and `sheet` its code. `saved` is in UTC, by the student's
    own clock. `answers` has the text that was typed, by the id of its field.
    """

    source: str
    assignment: str
    student: str
    sheet: str
    saved: datetime
    answers: dict[str, str]


def not_answers(what: str) -> InputError:
    """The error for a file of another kind."""
    return InputError(f"This is {what}, not the file of answers that a sheet saves.")


def read_answers(data: bytes, source: str) -> Submission:
    """The submission in `data`, in any form of Unicode, or else an `InputError` that says why not.

    A file is known by its content and not by its name.
    """
    _refuse_other_files(data)
    content = parsed(data, "The file is damaged")
    if not isinstance(content, dict) or "cwdlab_answers" not in content:
        raise not_answers("another program's JSON")
    version = content["cwdlab_answers"]
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"The file has the newer format {quoted(version)}. Update cwdlab.")
    if version != FORMAT:
        raise _damaged("cwdlab_answers")
    return Submission(
        source=source,
        assignment=_text(content, "assignment"),
        student=_text(content, "student"),
        sheet=_text(content, "sheet"),
        saved=_time(_text(content, "saved")),
        answers=_answers(content.get("answers")),
    )


def encodable(text: str) -> str:
    """`text` with a question mark for each lone surrogate, which no file could hold."""
    return text.encode(errors="replace").decode()


def _refuse_other_files(data: bytes) -> None:
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise not_answers(what)
    first = data.replace(b"\0", b"").lstrip(_BEFORE_TEXT)[:1]
    if not first:
        raise InputError("The file is empty.")
    if first == b"<":
        raise not_answers("a web page, such as the sheet itself")
    if first != b"{":
        raise not_answers("some other file")
    if len(data) > MAX_ANSWERS_BYTES:
        limit = MAX_ANSWERS_BYTES // 1000
        raise InputError(f"The file is larger than the limit of {limit} kB for answers.")


def _damaged(key: str) -> InputError:
    return InputError(f"The file is damaged: its '{key}' is missing or cannot be read.")


def _text(content: dict[str, Any], key: str) -> str:
    value = content.get(key)
    if not isinstance(value, str) or not value.strip():
        raise _damaged(key)
    return encodable(value.strip())


def _time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise _damaged("saved") from None


def _answers(given: object) -> dict[str, str]:
    """The answers as text. Somebody who edits the file may leave the quotes off a number."""
    if not isinstance(given, dict):
        raise _damaged("answers")
    answers = {}
    for field, value in given.items():
        if isinstance(value, list | dict):
            raise _damaged("answers")
        answers[encodable(field)] = "" if value is None else encodable(str(value))
    return answers
