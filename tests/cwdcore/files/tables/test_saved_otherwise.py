"""Each sample file, and simulated surveys, give the same figures however they are saved."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest

from cwdcore.files.tables.decoding import decode
from tests.cwdcore.files.simulated_surveys import METHODS, Survey
from tests.dashboard.commands.running import cases_of, trusting

CASES = [
    case["args"]
    for case in cases_of("inputs") + cases_of("surveys")
    if case["args"][1].endswith(".csv")
]
CHANGES = {
    "separator": [";", "\t", "|", ","],
    "case": [str.upper, str.lower, str.title, str.swapcase],
    "encoding": ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"],
    "titles": [
        [["Forêt de Saint-Aubin"], []],
        [["Field sheet"], ["Crew:", "AB", "Year:", "2021"], []],
        [["# exported 2021-07-02"]],
        [["Observer", "Weather"], ["A. Ståhl", "dry"], [], ["Data"]],
    ],
}


def saved(rows, separator, case=str, encoding="utf-8", titles=()):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows([*titles, map(case, rows[0]), *rows[1:]])
    return file.getvalue().encode(encoding)


def figures(words):
    result = trusting(*words)
    if not isinstance(result, dict):
        return "refused"
    return {name: value for name, value in result.items() if isinstance(value, int | float)}


def assert_same_however_saved(words, rng, path):
    text = decode(Path(words[1]).read_bytes(), None, [])[0]
    own = max(",;\t", key=text.partition("\n")[0].count)
    rows, clean = list(csv.reader(io.StringIO(text), delimiter=own)), figures(words)
    for names in [*([name] for name in CHANGES), CHANGES]:
        change = {name: CHANGES[name][rng.integers(len(CHANGES[name]))] for name in names}
        try:
            path.write_bytes(saved(rows, **{"separator": own} | change))
        except UnicodeEncodeError:
            continue
        assert figures([words[0], path, *words[2:]]) == clean, change


@pytest.mark.parametrize("number", range(len(CASES)), ids=[Path(words[1]).name for words in CASES])
def test_a_sample_file(number, tmp_path):
    assert_same_however_saved(CASES[number], np.random.default_rng(number), tmp_path / "other.csv")


@pytest.mark.parametrize("seed", range(20))
def test_a_simulated_survey(seed, tmp_path):
    survey, path = Survey(seed), tmp_path / "clean.csv"
    path.write_bytes(survey.written())
    header, words = survey.header, ["tally", path, "--method", survey.method.name]
    words += [f"--{name}={value}" for name, value in METHODS[survey.method.name].items()]
    point = [header[survey.upper]] if survey.restart else []
    words += [
        "--attribute",
        survey.attribute,
        "--column",
        "point=" + "+".join([*point, header["plot"]]),
    ]
    roles = {"line": "line", "visit": "visit", "stratum": "stratum", "area": "stratum_area"}
    for name in filter(roles.get, survey.structure):
        words += ["--column", f"{roles[name]}={header[name]}"]
    present = path.read_text(encoding="utf-8").splitlines()[0].split(",")
    words += [f"--across={header[n]}" for n in ("tag", "decay", "crew") if header[n] in present]
    assert figures(words) != "refused", trusting(*words)
    assert_same_however_saved(words, survey.rng, tmp_path / "other.csv")
