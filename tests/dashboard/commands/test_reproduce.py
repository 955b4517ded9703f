import re

import pytest

import cwdcore as cwd
from dashboard.cli import main
from dashboard.paths import ASSETS

LOGS, TREES = (str(ASSETS / "examples" / name) for name in ("class-logs.csv", "stem-map.csv"))


def words_of(report):
    """What a reader sees of a report."""
    html = re.sub(r"(?s)<(script|style).*?</\1>", "", report.read_text(encoding="utf-8"))
    return " ".join(re.sub(r"<[^>]*>", " ", html).split())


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


@pytest.mark.slow
def test_a_report_on_your_logs_is_about_them_alone(tmp_path, capsys):
    report = tmp_path / "own.html"
    assert main(["reproduce", "--logs", LOGS, "--save", str(report)]) == 0
    printed, text = capsys.readouterr().out, words_of(report)
    for untrue in ("look-alike", "median", "whisker", "spread", "nexplained", "50 of", "It finds"):
        assert untrue not in printed + text
    for left_out in ("Figs 1 and 2.", "Tables 1 to 3.", "Tables 1 and 2."):
        assert left_out in printed
        assert left_out in text
    logs = cwd.read_logs(LOGS)
    k = float(re.search(r"Table 6 Zones follow volume, K = (\S+) per m", text)[1])
    s = cwd.sampling_surface(logs, cwd.Tract.around(logs), cwd.method("pds", k=k), edge="mirage")
    assert re.search(rf" PDS {s.mean:.2f} \S+ {s.sd:.1f} {s.max:.0f} {s.covered:,} ", text)


def test_unmapped_logs_are_read_by_the_flags_and_scattered_on_the_given_tract(tmp_path):
    logs, report = tmp_path / "a&amp;b.csv", tmp_path / "own.html"
    logs.write_text("<b>Piece</b>,butt_diameter,top_diameter\n10,12,6\n20,12,6\n")
    reading = ["--column", "length=<b>Piece</b>", "--units", "us"]
    tract = ["--tract-width", "100", "--tract-height", "200", "--papers", "williams2005"]
    assert main(["reproduce", "--logs", str(logs), *reading, *tract, "--save", str(report)]) == 0
    text = words_of(report)
    assert "a&amp;amp;b.csv 2 logs on a tract of 0.1858 ha" in text
    assert "Warning: The logs have no positions" in text
    assert " 4.57 0.305 " in text
    assert "<b>Piece" not in report.read_text(encoding="utf-8")


def test_the_report_never_takes_the_place_of_the_logs(tmp_path, capsys):
    logs = tmp_path / "logs.html"
    logs.write_text("length,butt_diameter,top_diameter\n5,30,10\n")
    assert main(["reproduce", "--logs", str(logs), "--save", str(logs)]) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert logs.read_text().startswith("length")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--papers", "gove"], "Unknown papers 'gove'"),
        (["--papers", ","], "at least one paper"),
        (["--populations", "1e9"], "populations must be a number from 2 to 1,000"),
        (["--logs", LOGS, "--populations", "30"], "which --logs replaces"),
        (["--logs", TREES], "read these as trees"),
        (["--logs", "absent.csv"], "absent.csv"),
        (["--cell", "1"], "--cell is for your own logs"),
        (["--sheet", "2"], "--sheet is for your own logs"),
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
