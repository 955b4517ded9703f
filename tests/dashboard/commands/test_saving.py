import codecs

import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.studies import run_study
from dashboard.cli import main


@pytest.mark.parametrize(("name", "marked"), [("Hêtre 1", True), ("Beech 1", False)])
def test_a_csv_file_is_marked_for_excel_if_it_has_accents(tmp_path, name, marked):
    source, out = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text(f"id,length,diameter\n{name},4,30\n", encoding="utf-8")
    assert main(["logs", str(source), "--save", str(out)]) == 0
    assert out.read_bytes().startswith(codecs.BOM_UTF8) == marked
    assert list(cwd.read_logs(out).id) == [name]


def test_so_are_a_studys_results_which_still_resume(tmp_path):
    study, out = tmp_path / "study.toml", tmp_path / "study.csv"
    text = '[[populations]]\nname = "Forêt"\n[[methods]]\nmethod = ["pds", "dls"]'
    study.write_text(text, encoding="utf-8")
    whole = run_study(study, out, workers=1).path.read_bytes()
    assert whole.startswith(codecs.BOM_UTF8)
    out.write_bytes(whole[:-10])
    assert run_study(study, out, workers=1).kept == 1
    assert out.read_bytes() == whole


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_scenario_opens_in_any_form_of_unicode(tmp_path, encoding):
    path = tmp_path / "scenario.json"
    path.write_text(scenario_file.dumps(cwd.Scenario.of(count=3)), encoding=encoding)
    assert main(["surface", str(path)]) == 0
