import zipfile
from xml.etree import ElementTree

import pytest

from dashboard.cli import main


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_both_banks_have_the_same_variants_and_say_what_they_lack(capsys):
    flags = ["--moodle", "m.xml", "--qti", "c.zip", "--variants", "2"]
    assert not main(["assign", "prism-cruise", *flags])
    said = capsys.readouterr().out
    assert "No real Moodle or Canvas has imported" in said
    assert "cannot carry an error forward" in said
    moodle = ElementTree.parse("m.xml").findall("question/questiontext/text")
    with zipfile.ZipFile("c.zip") as archive:
        root = ElementTree.fromstring(archive.read(archive.namelist()[1]))
    canvas = root.findall(".//{*}presentation/{*}material/{*}mattext")

    def distances(question):
        return [cell.text for cell in ElementTree.fromstring(question.text).iterfind(".//td[3]")]

    assert list(map(distances, moodle)) == list(map(distances, canvas))
    assert distances(moodle[0]) != distances(moodle[1])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--variants 3", "Add --moodle FILE or --qti FILE"),
        ("--moodle m.xml --roster class.csv", "needs no roster"),
        ("--moodle m.xml --qti c.xml", "--qti needs a name that ends in .zip"),
        ("--moodle none/m.xml", "There is no folder none"),
        ("--qti c.zip --variants 0", "200"),
        ("--qti c.zip --variants 201", "200"),
        ("--qti c.zip --variants many", "many"),
    ],
)
def test_a_refusal_writes_nothing(flags, message, capsys, tmp_path):
    assert main(["assign", "pds-cruise", *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert not any(tmp_path.iterdir())
