"""`cwdlab assign` and `cwdlab mark`, as a teacher uses them."""

import csv
import shutil
import zipfile
from pathlib import Path

import pytest

from cwdcore.homework import record
from tests.cwdcore.homework.classes import SECRET, roster_text
from tests.dashboard.commands.running import printed, run
from tests.dashboard.homework.student import Paper, work

GRADEBOOK = Path("hw/teacher-only/gradebook.csv")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(record, "new_secret", lambda: SECRET)
    Path("in").mkdir()


def assign(roster, assignment="pds-cruise", folder="hw"):
    Path("roster.csv").write_text(roster, encoding="utf-8")
    return printed("assign", assignment, "--roster", "roster.csv", "--save", folder)


def files(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def table(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def paper_of(id):
    [page] = Path("hw/sheets").glob(f"*-{id}.html")
    return Paper(page.read_text(encoding="utf-8"))


def hand_in(id, *slips, name=None, **changes):
    paper, path = paper_of(id), Path("in", name or f"{id}.json")
    path.write_text(paper.file(work(paper, *slips), **changes))
    return path


def totals():
    return {row["id"]: row["total"] for row in table(GRADEBOOK)}


def test_the_key_has_what_a_student_works_out_and_is_not_among_the_sheets():
    assert assign(roster_text("ab"))[0] == 0
    names = sorted(path.name for path in files("hw/sheets"))
    assert names == [f"pds-cruise-{id}.{ending}" for id in "ab" for ending in ("csv", "html")]
    for row in table("hw/teacher-only/key.csv"):
        answers = work(paper_of(row["id"]), figures=12)
        for box in ("mean", "sd", "se", "t", "low", "high", "needed"):
            assert float(row[box]) == pytest.approx(float(answers[box]), rel=1e-3)
        assert [f"call-{stem}" for stem in row["out"].split()] == [
            box for box, answer in answers.items() if answer == "out"
        ]


def test_late_students_and_another_order_change_no_earlier_sheet():
    assign(roster_text("cd"))
    before = files("hw/sheets")
    assert "Made 2 sheets, and left 2 as before." in assign(roster_text("dbCa"))[1]
    assert before.items() <= files("hw/sheets").items()
    assert "keeps 4 students not on this roster" in assign(roster_text("e"))[1]
    before = files("hw")
    shutil.rmtree("hw/sheets")
    assign(roster_text("e"))
    assert files("hw") == before


def test_a_changed_assignment_is_refused_but_a_comment_is_no_change():
    assign(roster_text("a"))
    before, text = files("hw"), Path("hw/teacher-only/pds-cruise.toml").read_text(encoding="utf-8")
    Path("pds-cruise.toml").write_text(text.replace("butt_min = 20", "butt_min = 21"), "utf-8")
    assert (
        "changed since this folder's sheets were made: 'butt_min'"
        in assign(roster_text("ab"), "pds-cruise.toml")[2]
    )
    assert "is for the assignment 'pds-cruise'" in assign(roster_text("ab"), "prism-cruise")[2]
    assert "ids are from the column 'id'" in assign("Email address\na@example.org")[2]
    assert files("hw") == before
    Path("pds-cruise.toml").write_text("# Week 3\n" + text, "utf-8")
    assert assign(roster_text("ab"), "pds-cruise.toml")[0] == 0


def test_a_place_that_is_unfit_is_refused():
    assert "is a file" in assign(roster_text("a"), folder="roster.csv")[2]
    assert "There is no folder" in assign(roster_text("a"), folder="no/such")[2]
    assert "Did you mean 'pds-cruise'" in assign(roster_text("a"), "pds-cruse")[2]
    assert "not a folder that cwdlab assign saved" in printed("mark", "in", "in")[2]
    assign(roster_text("a"))
    assert "is for students" in assign(roster_text("a"), folder="hw/sheets")[2]
    Path("hw/teacher-only/record.json").unlink()
    assert "record.json is missing" in assign(roster_text("a"))[2]


def test_a_zip_is_marked_and_its_problems_stop_nothing():
    assign(roster_text("abcd"))
    hand_in("a")
    hand_in("b", name="b-early.json", saved="2027-03-01T09:00:00Z")
    hand_in("b", "zeros", "z")
    hand_in("c", name="stranger.json", student="nobody")
    hand_in("c", name="borrowed.json", student="d")
    hand_in("c", name="other.json", assignment="prism-cruise")
    Path("in/cut.json").write_text(Path("in/a.json").read_text()[:100])
    with zipfile.ZipFile("all.zip", "w") as archive:
        for path in Path("in").iterdir():
            archive.write(path)
    status, out, _ = printed("mark", "hw", "all.zip")
    assert (status, "Marked 2 of 4 students" in out) == (0, True)
    assert [list(row.values()) for row in table(GRADEBOOK)] == [
        ["a", "Student a", "20", "5", "5", "2", "3", "3", "2", "marked", ""],
        [
            *("b", "Student b", "17", "5", "5", "0", "3", "2", "2"),
            "marked, latest of 2",
            "zeros dropped; z for t",
        ],
        ["c", "Student c", *[""] * 7, "missing", ""],
        ["d", "Student d", *[""] * 7, "missing", ""],
    ]
    problems = table("hw/teacher-only/problems.csv")
    assert {Path(row["file or student"]).name: row["problem"] for row in problems} == {
        **dict.fromkeys(["stranger.json", "borrowed.json", "other.json"], "unknown"),
        **{"cut.json": "damaged", "b-early.json": "repeated", "c": "missing", "d": "missing"},
    }
    assert all(row["file or student"] in out for row in problems)
    assert len(files("hw/solutions")) == 2
    before = files("hw")
    assert printed("mark", "hw", "all.zip")[1] == out
    assert files("hw") == before


def test_a_late_file_adds_to_the_marks_and_an_edited_gradebook_is_kept():
    assign(roster_text("ab"))
    printed("mark", "hw", hand_in("a"))
    edited = GRADEBOOK.read_bytes().replace(b"missing", b"excused")
    GRADEBOOK.write_bytes(edited)
    assert "gradebook-edited-1.csv" in printed("mark", "hw", hand_in("b", "z"))[1]
    assert GRADEBOOK.with_name("gradebook-edited-1.csv").read_bytes() == edited
    assert totals() == {"a": "20", "b": "19"}
    Path("hw/teacher-only/handed-in.json").unlink()
    printed("mark", "hw", "in/b.json")
    assert totals() == {"a": "", "b": "19"}
    assert len(files("hw/solutions")) == 1


def test_a_copy_of_a_file_is_listed_and_counts_once():
    assign(roster_text("a"))
    hand_in("a")
    hand_in("a", name="a (1).json")
    assert "Repeated (1)" in printed("mark", "hw", "in")[1]
    assert table(GRADEBOOK)[0]["status"] == "marked"


def test_the_rosters_headers_are_kept_and_its_formulas_disarmed():
    assign("First name,Last name,Email address\n=1+1,Ståhl,a@example.org\n")
    printed("mark", "hw", hand_in("a@example.org"))
    assert list(table(GRADEBOOK)[0].items())[:4] == [
        *(("First name", "'=1+1"), ("Last name", "Ståhl")),
        *(("Email address", "a@example.org"), ("total", "20")),
    ]
    assert table("hw/teacher-only/key.csv")[0]["name"] == "'=1+1 Ståhl"


def test_the_tally_command_takes_the_csv_once_the_calls_are_in_it():
    assign(roster_text("a"), "line-intersect")
    paper, readings = paper_of("a"), Path("hw/sheets/line-intersect-a.csv")
    words = ("tally", readings, "--method", "lis2", "--transect", 2 * float(paper.limit))
    assert "'1 or 0' is not a number" in run(*words)
    answers, text = work(paper), readings.read_text()
    for _, stem, _ in paper.rows:
        text = text.replace("1 or 0", "1" if answers[f"call-{stem}"] == "in" else "0", 1)
    readings.write_text(text)
    volume = run(*words)
    for box in ("mean", "se", "high"):
        assert volume[box] == pytest.approx(float(answers[box]), rel=2e-3)


def test_an_id_that_lost_its_zeros_gets_no_second_sheet():
    assign("id\n007\n008\n")
    before = files("hw")
    assert "dropped the zeros" in assign("id\n7\n8\n9\n")[2]
    assert files("hw") == before


def test_the_homeworks_own_files_are_not_listed_as_damaged():
    assign("id\na1\n")
    hand_in("a1")
    Path("roster.csv").unlink()
    for _ in range(2):
        assert "Damaged" not in printed("mark", "hw", ".")[1]
    assert totals() == {"a1": "20"}


def test_a_name_is_put_right_by_its_encoding_and_keeps_its_numbers():
    Path("roster.csv").write_bytes("id,name\na1,Żółć\n".encode("cp1250"))
    words = "assign", "pds-cruise", "--roster", "roster.csv", "--save", "hw"
    printed(*words, "--encoding", "cp1252")
    [before] = table("hw/teacher-only/key.csv")
    assert "1 name changed" in printed(*words, "--encoding", "cp1250")[1]
    assert table("hw/teacher-only/key.csv") == [before | {"name": "Żółć"}]
