import codecs
import errno

import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.files.writing import exports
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


LOGS = "id,length,diameter\n1,4,30\n2,5,20\n"


def test_a_blank_sheet_replaces_a_blank_one_but_never_a_filled_one(tmp_path, capsys):
    sheet = tmp_path / "sheet.csv"
    command = ["tally", "--template", "--save", str(sheet), "--method"]
    assert main([*command, "hps"]) == main([*command, "lis2"]) == 0
    filled = sheet.read_bytes() + b"1,30,4,0,1"
    sheet.write_bytes(filled)
    assert main([*command, "lis2"]) == 2
    assert "sheet.csv is filled in" in capsys.readouterr().err
    assert sheet.read_bytes() == filled


@pytest.mark.parametrize("command", ["logs -", "surface --logs -", "tally - --method lis2"])
def test_the_file_behind_standard_input_is_not_overwritten(tmp_path, monkeypatch, capsys, command):
    source = tmp_path / "in.csv"
    source.write_text(LOGS)
    with source.open() as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        assert main([*command.split(), "--save", str(source)]) == 2
        assert "would overwrite in.csv" in capsys.readouterr().err
        assert main(["logs", "-", "--save", str(tmp_path / "out.csv")]) == 0
    assert source.read_text() == LOGS


@pytest.mark.parametrize("command", ["card", "plan"])
def test_nor_is_the_table_that_a_card_is_made_from(tmp_path, command):
    source = tmp_path / "in.html"
    source.write_text(LOGS)
    assert main([command, "--logs", str(source), "--save", str(source)]) == 2
    assert source.read_text() == LOGS


def test_a_grid_leaves_the_projection_of_a_shapefile_of_its_name(tmp_path, capsys):
    (tmp_path / "stand.shp").touch()
    (tmp_path / "stand.prj").write_text("the shapefile's")
    grids = [word for name in ("stand", "other") for word in ("--save", f"{tmp_path / name}.asc")]
    assert main(["surface", "--crs", "EPSG:32633", *grids]) == 0
    assert "Warning: stand.prj was not written" in capsys.readouterr().out
    assert (tmp_path / "stand.prj").read_text() == "the shapefile's"
    assert "UTM" in (tmp_path / "other.prj").read_text()


def test_a_save_that_fails_midway_leaves_the_good_file(tmp_path, monkeypatch, capsys):
    def parts(surface, units):
        yield "x,y\n"
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(exports, "surface_csv_parts", parts)
    good = tmp_path / "good.csv"
    good.write_text(LOGS)
    assert main(["surface", "--save", str(good)]) == 2
    assert capsys.readouterr().err == f"cwdlab: {good}: No space left on device\n"
    assert good.read_text() == LOGS
