import io

import openpyxl
import pytest

from cwdcore.errors import InputError
from cwdcore.homework.roster import MAX_STUDENTS, read_roster

MOODLE = {
    "participants": '"First name","Last name","ID number","Email address",Groups\n'
    'Student,One,,s1@example.org,"A, B"\nStudent,Two,0042,s2@example.org,\n',
    "gradebook": '"First name",Surname,"ID number",Institution,Department,"Email address",'
    '"Quiz: Plots (Real)","Course total (Real)","Last downloaded from this course"\n'
    "Student,One,0041,,,s1@example.org,7.50,7.50,1700000000\n"
    "Student,Two,0042,,,s2@example.org,-,-,1700000000\n",
    "worksheet": '\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade",'
    '"Grade can be changed","Last modified (submission)","Last modified (grade)"\n'
    '"Participant 31","Student One",s1@example.org,"No submission",,100.00,Yes,-,-\n'
    '"Participant 32","Student Two",s2@example.org,"No submission",,100.00,Yes,-,-\n',
    "german": "Vorname;Nachname;ID-Nummer;E-Mail-Adresse\n"
    "Student;One;;s1@example.org\nStudent;Two;;s2@example.org\n",
}
CANVAS_GRADEBOOK = f"""\
Student,ID,SIS User ID,SIS Login ID,Section,Plots (901),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"One, Student",501,0041,s1,Lab A,7.50,75.00
"Two, Student",502,,s2,Lab B,,
"Student, Test",599,,{"5e" * 20},Lab A and Lab B,,
"""
CANVAS_ROSTER = """\
Student Name,Student ID,Student SIS ID,Email,Section Name
Student One,501,0041,s1@example.org,Lab A
Student Two,502,,s2@example.org,Lab B
"""


def read(content, id_column=None):
    data = content.encode() if isinstance(content, str) else content
    return read_roster(data, "class.csv", id_column)


def pairs(content, id_column=None):
    return [(student.id, student.name) for student in read(content, id_column).students]


def workbook(*sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("layout", MOODLE)
def test_every_export_of_moodle_gives_the_same_students(layout):
    expected = [("s1@example.org", "Student One"), ("s2@example.org", "Student Two")]
    assert pairs(MOODLE[layout]) == expected


@pytest.mark.parametrize("hidden", ["Manual Posting", "Muted"])
def test_canvas_gradebook_loses_its_extra_rows_and_says_so(hidden):
    roster = read(CANVAS_GRADEBOOK.replace("Manual Posting", hidden))
    assert [(s.id, s.name) for s in roster.students] == [
        ("501", "One, Student"),
        ("502", "Two, Student"),
    ]
    assert roster.notes[0] == "The ids are from the column 'ID'."
    assert roster.notes[-1] == "Row 6: skipped, as Canvas's test student."


def test_a_student_keeps_the_columns_that_canvas_imports():
    assert list(read(CANVAS_GRADEBOOK).students[0].columns.items()) == [
        ("Student", "One, Student"),
        ("ID", "501"),
        ("SIS User ID", "0041"),
        ("SIS Login ID", "s1"),
        ("Section", "Lab A"),
    ]


def test_canvas_gradebook_with_names_apart():
    text = "LastName,FirstName,ID,SIS Login ID,Section\n    Points Possible,,,,\n"
    text += "One,Student,501,s1,A\nStudent,Test,599,,A\n"
    assert pairs(text) == [("501", "Student One")]


def test_canvas_gradebook_with_its_columns_moved():
    text = "ID,SIS Login ID,Plots,Student\n,,Muted,\n,,10,Points Possible\n501,s1,,A\n```"
    assert pairs(text) == [("501", "A")]


def test_canvas_class_roster_has_the_gradebooks_ids():
    assert pairs(CANVAS_ROSTER) == [("501", "Student One"), ("502", "Student Two")]


def test_a_late_student_with_blanks_does_not_change_the_column():
    before = read(MOODLE["gradebook"])
    after = read(MOODLE["gradebook"] + "Student,Three,,,,s3@example.org,-,-,1700000000\n")
    assert after.id_header == before.id_header == "Email address"
    assert after.students[:2] == before.students


@pytest.mark.parametrize("column", ["ID number", "id NUMBER", "3"])
def test_the_column_can_be_chosen(column):
    assert [id for id, _ in pairs(MOODLE["gradebook"], column)] == ["0041", "0042"]


def test_a_column_with_an_unknown_header_can_be_chosen():
    assert pairs("Class of 2027\nKod;Imię\nab;x\ncd;y", "kod") == [("ab", ""), ("cd", "")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_any_encoding_and_separator(encoding, separator):
    text = 'id,name\r\n007,"Étudiant é"\r\n12345678901234567890,Student ü\r\n'
    data = text.replace(",", separator).encode(encoding)
    assert pairs(data) == [("007", "Étudiant é"), ("12345678901234567890", "Student ü")]


@pytest.mark.parametrize("head", ["", "Student ID\n", "Kennung\n", "Class list\n\nemail\n"])
@pytest.mark.parametrize("ids", [["007", "12E3"], ["a@example.org", "b@example.org"]])
def test_one_column(head, ids):
    assert pairs(head + "\n".join(ids)) == [(id, "") for id in ids]


def test_names_that_look_like_totals_formulas_or_gaps_are_students():
    names = ["Sum", "Mean Student", "NA", "=1+1", "<b>", "#1"]
    text = "name,id\n" + "".join(f"{name},{i}\n" for i, name in enumerate(names))
    assert [name for _, name in pairs(text)] == names


def test_a_workbook_gives_whole_numbers_and_text_as_typed():
    rows = [["Class"], ["Name", "ID"], ["A", 12345.0], ["B", "007"], ["C", 123456789012345]]
    data = workbook([["Notes", "none"]], rows)
    assert pairs(data) == [("12345", "A"), ("007", "B"), ("123456789012345", "C")]
    assert "Read the sheet 'Sheet2', not 'Sheet1'." in read(data).notes


def test_lines_pasted_into_a_workbook():
    assert pairs(workbook([["id,name"], ["007,A"]])) == [("007", "A")]


def test_ids_that_other_programs_dressed_up():
    assert pairs('id,name\n12345.0,A\n="007",B') == [("12345", "A"), ("007", "B")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "The roster is empty"),
        ("id,name\n", "no students"),
        ("id,name\n1,A\n2,B\n1,C", "Rows 2 and 4 have the same id, '1'"),
        ("a@example.org\nA@example.org", "Rows 1 and 2 have the same id"),
        ("id,name\n1,A\n\n,B", "Row 4 has no id under 'id'"),
        ("id,name\n1.23E+11,A", "Row 2 has the id '1.23E\\+11', which a spreadsheet"),
        ("id;name\n1,23457E+11;A", "Row 2 .* spreadsheet"),
        (workbook([["id", "name"], [1234567890123456, "A"]]), "Row 2 .* spreadsheet"),
        ("name,id\nOne, Student,1", "Row 2 has more cells"),
        ("1,A\n2,B", "No column of ids was found among '1', 'A'"),
        ("first name,last name\nA,B", "No column of ids"),
        ("id,name,id\n1,A,2", "Columns 1 and 3 are all called"),
        ("id\n" + "x" * 300, "Row 2 has an id of more than"),
        (b"%PDF-1.7", "This is a PDF"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_refusals_name_the_file_and_the_cause(content, message):
    with pytest.raises(InputError, match=f"^class.csv: .*({message})"):
        read(content)


def test_the_limit():
    text = "id\n" + "".join(f"{i}\n" for i in range(MAX_STUDENTS))
    assert len(read(text).students) == 1000
    with pytest.raises(InputError, match="Row 1002 is past the limit of 1,000 students"):
        read(text + "late")
