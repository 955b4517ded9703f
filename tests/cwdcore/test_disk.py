import os
import stat
from contextlib import contextmanager
from pathlib import Path

import pytest

from cwdcore.disk import append_to_file, write_file

posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits, links or permissions")


@pytest.fixture
def good(tmp_path):
    path = tmp_path / "good.csv"
    path.write_bytes(b"old")
    return path


@contextmanager
def disk_full_at(size):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@posix
@pytest.mark.parametrize("write", [write_file, append_to_file])
@pytest.mark.parametrize("size", [2000, 100_000], ids=["buffered", "direct"])
def test_a_full_disk_leaves_the_old_file_and_is_named(good, write, size):
    with pytest.raises(OSError, match=r"too large.*good\.csv"), disk_full_at(1000):
        write(good, bytes(size))
    assert contents(good.parent) == {"good.csv": b"old"}


def test_ctrl_c_leaves_the_old_file_and_no_draft(good):
    def parts():
        yield b"new"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_file(good, parts())
    assert contents(good.parent) == {"good.csv": b"old"}


def test_of_two_writers_at_once_one_wins_whole(good):
    def parts():
        yield b"a" * 100_000
        write_file(good, b"b" * 300_000)
        yield b"a"

    write_file(good, parts())
    assert contents(good.parent) == {"good.csv": b"a" * 100_001}


def test_a_file_that_is_held_open_gets_advice(good, monkeypatch):
    def refuse(draft, target):
        raise PermissionError(13, "Access is denied", str(draft))

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PermissionError, match=r"Excel, close it.*good\.csv"):
        write_file(good, b"new")
    assert contents(good.parent) == {"good.csv": b"old"}


def test_a_read_only_file_stays(good):
    good.chmod(0o444)
    with pytest.raises(OSError, match="read-only"):
        write_file(good, b"new")
    assert contents(good.parent) == {"good.csv": b"old"}


@posix
def test_a_link_is_followed_and_permissions_are_kept(good):
    good.chmod(0o640)
    link = good.with_name("link.csv")
    link.symlink_to(good)
    write_file(link, b"new")
    assert link.is_symlink()
    assert (good.read_bytes(), stat.S_IMODE(good.stat().st_mode)) == (b"new", 0o640)


@posix
def test_a_named_pipe_is_written_to(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.csv")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file(pipe, b"new")
        assert reader.read() == b"new"
