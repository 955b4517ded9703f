"""Writing a file whole or not at all. Nothing else in cwdlab writes to a disk."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

_HELD_OPEN = "If it is open in another program, such as Excel, close it and try again."


def write_file(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Make `content`, given at once or part by part, the file at `path`.

    A draft is written beside the file and then renamed, so a failure leaves the old file as it
    was, and of two writers at once the later one wins whole. A link is followed, and the file
    keeps its permissions. Any `OSError` names `path`.
    """
    parts = [content] if isinstance(content, bytes) else content
    with _errors_naming(path):
        if path.exists() and not path.is_file():
            # A pipe or a device holds nothing to lose, and must not be replaced by a file.
            with path.open("wb") as stream:
                stream.writelines(parts)
        else:
            _replace(Path(os.path.realpath(path)), parts)


def append_to_file(path: Path, content: bytes) -> None:
    """Add all of `content` to the end of a file, or none of it. Any `OSError` names `path`."""
    with _errors_naming(path):
        size = path.stat().st_size
        file = path.open("ab")
        try:
            with file:
                file.write(content)
        except OSError:
            os.truncate(path, size)
            raise


def _replace(target: Path, parts: Iterable[bytes]) -> None:
    # A rename would get past the protection of a read-only file.
    if target.exists() and _is_read_only(target):
        raise OSError(errno.EROFS, "The file is read-only.")
    draft = target.with_name(f".cwdlab-{secrets.token_hex(8)}.tmp")
    file = draft.open("xb")
    try:
        with file:
            if target.exists():
                shutil.copymode(target, draft)
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_read_only(path: Path) -> bool:
    """Whether this user may not write to it, or nobody may: that holds for root too."""
    return not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222)


@contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    """Re-raise an `OSError` with `path` as its file name, in place of the draft's or none."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113
            reason = f"{reason.rstrip('.')}. {_HELD_OPEN}"
        raise OSError(error.errno, reason, str(path)) from None
