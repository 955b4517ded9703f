import re

import pytest

import cwdcore as cwd
from cwdcore.studies import read_study

PDS = '[[methods]]\nmethod = "pds"\n'
UNMAPPED = "length,butt_diameter,top_diameter\n5,30,20\n7,25,10\n"


def settings(study, *keys):
    return [tuple(case.settings.get(key) for key in keys) for case in study.cases]


def test_one_method_is_a_whole_study(write):
    (case,) = read_study(write(PDS)).cases
    assert case.scenario == cwd.Scenario.of(method="pds")


def test_a_method_takes_only_the_settings_that_apply_and_repeats_are_dropped(write):
    study = read_study(
        write('[[methods]]\nmethod = ["pds", "dlpds"]\nk = [20, 20.0]\nlimit = [2, 4]')
    )
    assert settings(study, "method", "k", "limit") == [
        ("pds", 20, None),
        ("dlpds", 20, 2),
        ("dlpds", 20, 4),
    ]


def test_a_setting_that_is_switched_off_is_not_swept(write):
    study = read_study(write("[settings]\nclusters = [0, 3]\nspread = [5, 8]\n" + PDS))
    assert settings(study, "clusters", "spread") == [(0, None), (3, 5), (3, 8)]


def test_a_table_overrules_the_shared_settings(write):
    study = read_study(
        write("[settings]\nk = 10\n" + PDS + PDS + "k = { from = 20, to = 45, step = 10 }")
    )
    assert settings(study, "k") == [(10,), (20,), (30,), (40,)]


def test_populations_meet_the_methods_of_their_kind(write):
    study = read_study(
        write("""
        populations = [{ butt_max = 60 }, { dbh_max = 60 }, { count = 7 }]
        methods = [{ method = ["pds", "hps"] }]
    """)
    )
    assert [(case.population, case.settings["method"]) for case in study.cases] == [
        ("1", "pds"),
        ("2", "hps"),
        ("3", "pds"),
        ("3", "hps"),
    ]


def test_us_units(write):
    (case,) = read_study(write('units = "us"\n[[methods]]\nmethod = "dls"\nlimit = 10')).cases
    assert case.scenario.method.limit == pytest.approx(3.048)


def test_own_stems_are_found_from_the_study_and_read_with_its_options(write):
    write("dbh,height,site\n300,20,A\n400,25,B\n", "stand.csv")
    study = read_study(
        write("""
        [[populations]]
        trees = "stand.csv"
        breast_height = 1.5
        read = { diameter_unit = "mm", where = { site = "A" } }
        [[methods]]
        method = "hps"
    """)
    )
    trees = study.cases[0].scenario.stems
    assert (study.cases[0].population, trees.dbh.tolist(), trees.breast_height) == (
        "stand",
        [0.3],
        1.5,
    )
    assert any("scattered" in note for note in study.notes)


def test_each_seed_scatters_unmapped_logs_afresh_over_the_tract(write):
    path = write(UNMAPPED, "mine.csv")
    study = read_study(
        write('[[populations]]\nlogs = "mine.csv"\nseed = [1, 2]\ntract_width = 40\n' + PDS)
    )
    expected = [cwd.read_logs(path, rng=seed, tract=cwd.Tract(40, 100)) for seed in (1, 2)]
    assert [case.scenario.stems for case in study.cases] == expected
    assert expected[0] != expected[1]


def test_the_fingerprint_follows_the_meaning_and_not_the_text(write):
    first = read_study(write(PDS + "k = [20, 30]")).fingerprint
    same = "\ufeff# Notes\n" + PDS + "k = { from = 20, to = 30, step = 10 }"
    assert read_study(write(same)).fingerprint == first
    others = [PDS + "k = [30, 20]", PDS + "k = [20, 31]", PDS + "k = [20, 30]\n[intervals]"]
    assert len({first, *(read_study(write(text)).fingerprint for text in others)}) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "No method is named"),
        ("k = ", "not valid TOML"),
        ("a = " + "[" * 5000, "not valid TOML"),
        ("k = 3\n" + PDS, "k belongs under [settings]"),
        ('[[method]]\nmethod = "pds"', "Did you mean 'methods'?"),
        ("methods = 3", "headed [[methods]]"),
        ("settings = 3\n" + PDS, "headed [settings]"),
        ('units = "si"\n' + PDS, "Unknown units 'si'"),
        ("[[methods]]\nk = 3", "[[methods]] 1 names no method"),
        ('[settings]\nmethod = "pds"', "method belongs under [[methods]]"),
        ('[[methods]]\nmethod = "pdss"', "[[methods]] 1: Unknown method 'pdss'"),
        (PDS + "limt = 3", "Did you mean 'limit'?"),
        (PDS + "limit = 3", "[[methods]] 1: limit has no effect on any row"),
        (PDS + "k = [5, -1]", "k must be a number from"),
        (PDS + "k = nan", "k must be a number from"),
        (PDS + "k = []", "k is an empty list"),
        (PDS + "k = [[1, 2]]", "k takes a value, a list"),
        (PDS + "k = 2020-01-01", "k takes a value, a list"),
        (PDS + "k = { from = 1 }", "k: A range is written"),
        (PDS + "k = { from = 1, to = 2, step = 0 }", "step must be above 0"),
        (PDS + 'k = { from = 1, to = "9" }', "to must be a number"),
        (PDS + "k = { from = 1, to = 9, step = 1e-320 }", "limit of 100,000 rows"),
        (PDS + "k = { from = 1, to = 9999 }\nseed = { from = 1, to = 9999 }", "100,000 rows"),
        (PDS + "cell = 0.001", "cells are more than the limit"),
        ('[[methods]]\nmethod = "chs"\nattribute = "density"', "height” cannot estimate"),
        ("[[populations]]\nseed = 1\n" + PDS + "seed = 2", "seed is set by both"),
        ('[[populations]]\nstems = "trees"\n' + PDS, "no population is logs"),
        ('populations = [{}, { stems = "trees" }]\n' + PDS, "2: none of the methods samples"),
        ("[[populations]]\ndbh_max = 50\nbutt_max = 50\n" + PDS, "mixes settings"),
        ('populations = [{ name = "a" }, { name = "a" }]\n' + PDS, "Two populations are called"),
        ('[[populations]]\nname = "a\\nb"\n' + PDS, "one line of text"),
        ('[[populations]]\nlogs = "gone.csv"\n' + PDS, "no file 'gone.csv'"),
        ("[[populations]]\nlogs = 3\n" + PDS, "logs must be the name of a file"),
        ('[[populations]]\nlogs = "mine.csv"\ntrees = "mine.csv"\n' + PDS, "not both"),
        ('[[populations]]\ntrees = "mine.csv"\n' + PDS, "[[populations]] 1: mine.csv: "),
        ('[[populations]]\nlogs = "mine.csv"\ncount = 5\n' + PDS, "count has no effect"),
        ('[[populations]]\nlogs = "mine.csv"\nread = { rng = 1 }\n' + PDS, "reading option 'rng'"),
        ('[[populations]]\nlogs = "mine.csv"\nread = { encoding = 1 }\n' + PDS, "must be text"),
        (PDS + "[intervals]\nn = 1", "[intervals]: n must be a number"),
        (PDS + "[intervals]\nlevels = 0.9", "Did you mean 'level'?"),
        (PDS + "[intervals]\nn = 100000\nreplicates = 1000000", "draws a surface"),
    ],
    ids=lambda value: value[-30:],
)
def test_refusals_name_the_file_and_the_cause(write, text, message):
    write(UNMAPPED, "mine.csv")
    with pytest.raises(cwd.InputError, match=f"^study.toml: .*{re.escape(message)}"):
        read_study(write(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_form_of_unicode_is_read(tmp_path, encoding):
    text = f'[[populations]]\r\nname = "Forêt"\r\n{PDS}'
    (tmp_path / "s.toml").write_bytes(text.encode(encoding))
    (case,) = read_study(tmp_path / "s.toml").cases
    assert (case[0], case.scenario.method.name) == ("Forêt", "pds")


def test_code_pages_and_huge_files_are_refused(tmp_path):
    for content, message in (("# é".encode("cp1252"), "UTF-8"), (b"#" * (2 << 20), "at most 1 MB")):
        (tmp_path / "s.toml").write_bytes(content)
        with pytest.raises(cwd.InputError, match=message):
            read_study(tmp_path / "s.toml")
