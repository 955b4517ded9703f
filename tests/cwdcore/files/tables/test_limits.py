"""Refusals that come before the cost. bench_reading measures their time and memory."""

import tracemalloc

import numpy as np
import pytest

from cwdcore.budget import BUDGET, OverBudgetError
from cwdcore.errors import InputError
from cwdcore.files import scenario_file
from cwdcore.files.reading import read_logs
from cwdcore.files.tables.document import Document
from tests.cwdcore.files import made_files as made
from tests.cwdcore.files.hostile_files import HOSTILE


@pytest.mark.parametrize("name", HOSTILE)
def test_a_file_that_would_unfold_is_refused_by_its_cause(name):
    make, said = HOSTILE[name]
    with pytest.raises(InputError, match=said):
        read_logs(make())


@pytest.mark.parametrize("value", [b"[],", b"{},", b"1.5,", b'"ab",'])
def test_a_scenario_file_of_too_many_values_is_never_parsed(value, monkeypatch):
    monkeypatch.delattr("json.loads")
    with pytest.raises(InputError, match="more values than"):
        scenario_file.loads(b"[" + value * ((63 << 20) // len(value)) + b"0]")


def test_500_columns_are_read_and_empty_ones_do_not_count():
    names = ",".join(f"band{i}" for i in range(498))
    text = f"{names},length,diameter{',' * 900}\n{'1.5,' * 498}4,20{',' * 900}\n"
    assert read_logs(text.encode()).length.tolist() == [4]


def test_a_sheet_that_is_too_wide_spares_the_others():
    sheets = {"spectra": [[1] * 600], "logs": [["length", "diameter"], [4, 20]]}
    for book in (made.xlsx, made.ods):
        assert read_logs(book(sheets)).length.tolist() == [4]


def repeated_logs(rows):
    header = "".join(f'<t:table-cell o:string-value="{h}"/>' for h in ("length", "diameter"))
    cells = '<t:table-cell t:number-columns-repeated="2" o:value-type="float" o:value="12"/>'
    return made.raw_ods(
        f"<t:table-row>{header}</t:table-row>"
        f'<t:table-row t:number-rows-repeated="{rows}">{cells}</t:table-row>'
    )


def test_a_tiny_file_claims_what_it_unfolds_to(monkeypatch):
    monkeypatch.setattr(BUDGET, "limit", BUDGET.used + (20 << 20))
    with pytest.raises(OverBudgetError):
        read_logs(repeated_logs(150_000))


@pytest.mark.parametrize("kind", ["text", "ods"])
def test_the_claim_covers_the_memory_that_is_taken(kind):
    numbers = np.random.default_rng(0).uniform(10, 20, (5000, 12)).round(4).astype(str)
    text = "length,diameter" + ",other" * 10 + "\n" + "\n".join(map(",".join, numbers))
    data = text.encode() if kind == "text" else repeated_logs(5000)
    read_logs(data)
    tracemalloc.start()
    read_logs(document := Document(data))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < document.claimed < 4 * peak
