import _thread
import csv
import multiprocessing
import os
import signal
from concurrent.futures import Future

import pytest

import cwdcore as cwd
from cwdcore.studies import run_study, workers

PDS = '[[methods]]\nmethod = "pds"\n'


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.csv"


@pytest.fixture
def whole(mixed, tmp_path):
    """The file that `mixed` gives in one go."""
    return run_study(mixed, tmp_path / "whole.csv", workers=1).path.read_bytes()


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def stop_at(rows):
    def progress(done, total):
        if done >= rows:
            raise KeyboardInterrupt

    return progress


def test_every_row_is_what_its_own_columns_give(mixed, out):
    outcome = run_study(mixed, out, workers=1)
    rows = rows_of(out)
    assert (outcome.rows, outcome.kept, outcome.errors) == (48, 0, {})
    assert [int(row["row"]) for row in rows] == list(range(1, 49))
    stand = cwd.read_trees(mixed.parent / "stand.csv")
    for row in rows:
        seed = int(row["seed"])
        synthetic = cwd.Scenario.of(count=row["count"], seed=seed).stems
        stems = stand if row["population"] == "stand" else synthetic
        line = {"direction": row["direction"]} if row["direction"] else {}
        method = cwd.method(row["method"], **line)
        surface = cwd.sampling_surface(stems, cwd.Tract(100, 100, cell=1), method, rng=seed)
        for name in ("truth", "mean", "sd", "max", "covered", "tally", "longest_search"):
            assert float(row[name]) == pytest.approx(getattr(surface, name), rel=1e-13)
        rate = cwd.coverage(surface, [int(row["n"])], replicates=100, rng=seed).rate[0]
        assert float(row["coverage"]) == pytest.approx(rate)


def test_us_units_come_back_as_they_were_given(write, out):
    run_study(write('units = "us"\n[[methods]]\nmethod = "dls"\nlimit = 10'), out, workers=1)
    (row,) = rows_of(out)
    assert (row["limit"], row["unit"], row["units"]) == ("10", "ft3", "us")
    assert float(row["truth"]) == pytest.approx(cwd.Scenario.of().stems.total("volume") * 35.31467)
    assert float(row["longest_search"]) == pytest.approx(10)
    assert float(row["area"]) == pytest.approx(2.47105, rel=1e-5)


def test_spawned_processes_write_the_same_bytes_even_when_interrupted(mixed, out, whole):
    with pytest.raises(KeyboardInterrupt):
        run_study(mixed, out, workers=2, progress=stop_at(10))
    assert not multiprocessing.active_children()
    assert len(rows_of(out)) == 10
    assert run_study(mixed, out, workers=3).kept == 10
    assert out.read_bytes() == whole


def test_a_resumed_study_computes_only_what_is_missing(mixed, out, whole):
    with pytest.raises(KeyboardInterrupt):
        run_study(mixed, out, workers=1, progress=stop_at(40))
    seen = []
    run_study(mixed, out, workers=1, progress=lambda done, total: seen.append(done))
    assert seen == [40, 42, 44, 46, 48]
    assert out.read_bytes() == whole


def test_a_file_cut_off_anywhere_is_completed(mixed, out, whole):
    header, last = whole.index(b"\n"), whole.rindex(b"\n", 0, -1)
    for size in (0, 9, header - 5, header + 1, last - 5, last + 1, len(whole) - 3, len(whole) - 1):
        out.write_bytes(whole[:size])
        run_study(mixed, out, workers=1)
        assert out.read_bytes() == whole


def test_rows_that_were_sorted_repeated_or_saved_on_windows_are_kept(mixed, out, whole):
    header, *lines = whole.splitlines()
    out.write_bytes(b"\xef\xbb\xbf" + b"\r\n".join([header, *lines[:3:-1], lines[9], b"", b""]))
    assert run_study(mixed, out, workers=1).kept == 44
    assert out.read_bytes() == whole


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("study.toml", "to = 4", "to = 5"),
        ("study.toml", "cell = 1", "cell = 1\nslope = 5"),
        ("study.toml", "replicates = 100", "replicates = 200"),
        ("stand.csv", "45,26", "46,26"),
    ],
)
def test_a_changed_study_never_mixes_with_old_rows(mixed, out, whole, name, old, new):
    out.write_bytes(whole)
    changed = mixed.parent / name
    changed.write_text(changed.read_text().replace(old, new))
    with pytest.raises(cwd.InputError, match=r"another study.*overwrite=True"):
        run_study(mixed, out, workers=1)
    assert out.read_bytes() == whole
    assert run_study(mixed, out, workers=1, overwrite=True).kept == 0
    assert len({row["study"] for row in rows_of(out)}) == 1


def test_other_files_are_left_alone(mixed, out, whole):
    damaged = whole.replace(b"\n3,", b"\nx,")
    for content, message in ((b"id,x\n1,2", "not hold the rows"), (damaged, "Line 4 of out.csv")):
        out.write_bytes(content)
        with pytest.raises(cwd.InputError, match=message):
            run_study(mixed, out, workers=1)
        assert out.read_bytes() == content
    for path in (mixed, mixed.parent / "stand.csv"):
        with pytest.raises(cwd.InputError, match="The study reads"):
            run_study(mixed, path, workers=1, overwrite=True)
    for path, message in ((out.parent, "not an ordinary file"), (out.parent / "a/b", "no folder")):
        with pytest.raises(cwd.InputError, match=message):
            run_study(mixed, path, workers=1)


def test_two_studies_that_save_one_file_at_once_never_mix_their_rows(mixed, out, whole, tmp_path):
    other = tmp_path / "other.toml"
    other.write_text(PDS)

    def progress(done, total):
        if done == 2:
            run_study(other, out, workers=1, overwrite=True)
        stop_at(6)(done, total)

    with pytest.raises(KeyboardInterrupt):
        run_study(mixed, out, workers=1, progress=progress)
    assert out.read_bytes().splitlines() == whole.splitlines()[:7]


def test_an_unfinished_file_with_accents_is_marked_for_excel(write, out):
    study = write('populations = [{ name = "Forêt" }, { name = "b" }]\n' + PDS)
    with pytest.raises(KeyboardInterrupt):
        run_study(study, out, workers=1, progress=stop_at(1))
    assert out.read_bytes().startswith(b"\xef\xbb\xbfrow,")


def test_a_bad_number_of_workers_is_refused_before_anything_is_overwritten(mixed, out):
    out.write_text("mine")
    with pytest.raises(cwd.InputError, match="workers must be"):
        run_study(mixed, out, workers=0, overwrite=True)
    assert out.read_text() == "mine"


def test_names_stay_text_in_a_spreadsheet_through_a_resume(write, out):
    study = write("""populations = [{ name = '=SUM(A1,"å")' }, { name = "@b" }]\n""" + PDS)
    with pytest.raises(KeyboardInterrupt):
        run_study(study, out, workers=1, progress=stop_at(1))
    run_study(study, out, workers=1)
    assert [row["population"] for row in rows_of(out)] == ['\'=SUM(A1,"å")', "'@b"]


def test_a_surface_that_is_refused_does_not_stop_the_others(write, out):
    study = write(PDS + "k = [1e6, 50]")
    for _ in range(2):
        assert list(run_study(study, out, workers=1).errors) == [1]
    refused, done = rows_of(out)
    assert ("limit" in refused["error"], refused["sd"], done["error"]) == (True, "", "")
    assert float(done["sd"]) > 0


def test_a_worker_that_dies_is_reported():
    with pytest.raises(cwd.InputError, match="ended unexpectedly"), workers.local_pool(2) as pool:
        list(pool.map(os._exit, [1]))


def test_tasks_that_a_worker_had_no_time_for_are_sent_again(monkeypatch):
    from concurrent.futures import ThreadPoolExecutor

    monkeypatch.setattr(workers, "_BATCH_SECONDS", -1)
    with ThreadPoolExecutor(2) as executor:
        assert sorted(workers.Pool(executor, lambda: 2).map(abs, range(300))) == list(range(300))


def test_ctrl_c_never_breaks_into_the_executor():
    """`interrupt_main` acts as a signal that another thread has taken, which no mask holds."""
    finished = []

    class Interrupted:
        def submit(self, work):
            _thread.interrupt_main()
            (future := Future()).set_result(work())
            finished.append(future)
            return future

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            list(workers.Pool(Interrupted()).map(abs, [-1]))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert len(finished) == 1
