import random
import zipfile

import pytest

from cwdcore.errors import InputError
from cwdcore.homework import submissions
from cwdcore.homework.submissions import read_submissions
from tests.cwdcore.homework.handed_in import answers, zipped


@pytest.fixture
def read(tmp_path, monkeypatch):
    """The students that are found in one file, and the reasons by their sources."""
    monkeypatch.chdir(tmp_path)

    def read(data):
        (tmp_path / "all.zip").write_bytes(data)
        found, unread = read_submissions(["all.zip"])
        assert [path.name for path in tmp_path.iterdir()] == ["all.zip"]
        return [each.student for each in found], dict(unread)

    return read


def test_moodles_zip(read):
    files = {
        "Student 1_31_assignsubmission_file_/": b"",
        "Student 1_31_assignsubmission_file_/pds-cruise-s1-answers.json": answers("s1"),
        "Student 2_32_assignsubmission_file/pds-cruise-s2-answers (1).json.txt": answers("s2"),
        "Student 3_33_assignsubmission_file_answers.json": answers("s3"),
        "Student <4>_34_assignsubmission_file_/work.pdf": b"%PDF-1.7",
    }
    students, reasons = read(zipped(files))
    assert students == ["s1", "s2", "s3"]
    assert list(reasons) == ["all.zip/Student <4>_34_assignsubmission_file_/work.pdf"]


def test_canvas_zip_with_a_students_own_zip_from_a_mac(read):
    own = {"a.json": answers("s2"), "__MACOSX/._a.json": b"\0\5", ".DS_Store": b"\0"}
    files = {
        "onestudent_501_9001_pds-cruise-501-answers-1.json": answers("s1"),
        "twostudent_LATE_502_9002_Archive.zip": zipped(own),
        "twostudent_LATE_502_9003_work.docx": zipped({"[Content_Types].xml": b"<a/>"}),
    }
    students, reasons = read(zipped(files))
    assert students == ["s1", "s2"]
    assert [reason[:18] for reason in reasons.values()] == ["This is a document"]


def test_folders_are_searched_and_a_file_given_twice_is_read_once(tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    (tmp_path / "a" / "b" / "one").write_bytes(answers("s1"))
    (tmp_path / "a" / "Thumbs.db").write_bytes(b"\0")
    (tmp_path / "two.json").write_bytes(zipped({"../../x": answers("s2")}))
    found, unread = read_submissions([tmp_path, tmp_path / "a" / "b" / "one"])
    assert ([each.student for each in found], unread) == (["s1", "s2"], [])


def test_a_mistyped_path_is_refused(tmp_path):
    with pytest.raises(InputError, match="no file or folder"):
        read_submissions([tmp_path / "missing.zip"])


def with_password(data):
    flags = data.index(b"PK\x01\x02") + 8
    return data[:flags] + b"\1" + data[flags + 1 :]


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (with_password(zipped({"a": answers()})), "password"),
        (zipped({"a": answers()})[:-30], "zip is damaged"),
        (zipped({"a": answers()}, zipfile.ZIP_STORED).replace(b"12,5", b"13,5"), "damaged in its"),
        (zipped({"a": answers()}, zipfile.ZIP_BZIP2), "unusual"),
        (zipped({}), "empty"),
        (zipped({"b": zipped({"c": zipped({"d": answers()})})}), "inside 3 others"),
        (b"{" + b" " * 5_000_000, "limit of 200 kB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_stops_nothing(read, bad, reason):
    students, reasons = read(zipped({"1": answers("s1"), "2": bad, "3": answers("s3")}))
    assert students == ["s1", "s3"]
    [(source, given)] = reasons.items()
    assert source.startswith("all.zip/2")
    assert reason in given


def test_a_zip_that_unpacks_to_too_much_spares_the_next(read):
    large = zipped({f"{i:03}": b"x" * 200_000 for i in range(600)})
    students, reasons = read(zipped({"1.zip": large, "2.zip": zipped({"a": answers("s2")})}))
    assert students == ["s2"]
    assert reasons["all.zip/1.zip"] == "This zip unpacks to more than 100 MB."
    assert len(reasons) < 600


def test_too_many_files(read, tmp_path, monkeypatch):
    monkeypatch.setattr(submissions, "MAX_FILES", 2)
    assert "more files" in read(zipped(dict.fromkeys("abc", b"")))[1]["all.zip"]
    for name in "ab":
        (tmp_path / name).touch()
    with pytest.raises(InputError, match="more files than the limit of 2"):
        read_submissions([tmp_path])


def test_a_name_in_utf8_that_does_not_say_so(read):
    data = zipped({"XX\\a.pdf": b"%PDF"}).replace(b"XX", "Å".encode())
    assert list(read(data)[1]) == ["all.zip/Å/a.pdf"]


def test_any_damage_gives_the_true_answers_or_a_reason(tmp_path):
    whole, draws = zipped({"a": answers(), "b.zip": zipped({"c": answers()})}), random.Random(1)
    for _ in range(300):
        data = bytearray(whole)
        data[draws.randrange(len(data))] = draws.randrange(256)
        (tmp_path / "all.zip").write_bytes(data)
        found, unread = read_submissions([tmp_path])
        assert found or unread
        assert all(each.answers == {"mean": "12,5 m³"} for each in found)
