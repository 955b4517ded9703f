import pytest

from dashboard.cli import main


def test_the_report_is_the_same_for_any_number_of_workers(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = ["reproduce", "--papers", "stahl2002,lynch2018", "--populations", "3"]
    assert main([*words, "--workers", "1"]) == 0
    printed = capsys.readouterr()
    assert ["Ståhl", "2002", "1", "76", "0", "0"] in [
        line.split() for line in printed.out.splitlines()
    ]
    assert "100%" in printed.err
    assert main([*words, "--workers", "2", "--save", "other.html"]) == 0
    report = (tmp_path / "cwdlab-papers.html").read_text(encoding="utf-8")
    assert report == (tmp_path / "other.html").read_text(encoding="utf-8")
    assert "3 simulations" in report
    assert "Gove 2013" not in report


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--papers", "gove"], "Unknown papers 'gove'"),
        (["--papers", ","], "at least one paper"),
        (["--populations", "1e9"], "populations must be a number from 2 to 1,000"),
        (["--workers", "0"], "workers must be"),
        (["--save", "."], "is a folder"),
        (["--save", "absent/report.html"], "no folder absent"),
    ],
)
def test_refusals(tmp_path, capsys, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    assert main(["reproduce", *words]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
