"""Against real Dask clusters that the tests start on the loopback interface."""

import socket
import sys

import pytest

import cwdcore as cwd
from cwdcore.methods.plugins import load_plugin
from cwdcore.studies import cluster, run_study
from tests.plugins import HALVED, SQUARE, write_plugin

distributed = pytest.importorskip("distributed")


def start(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=2,
        processes=True,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )


@pytest.fixture(scope="module")
def address():
    with start(2) as running:
        yield running.scheduler_address


def test_a_cluster_finishes_what_was_begun_locally_with_the_same_bytes(mixed, tmp_path, address):
    whole = run_study(mixed, tmp_path / "whole.csv", workers=1).path.read_bytes()
    out = tmp_path / "out.csv"
    out.write_bytes(whole[: len(whole) // 4])
    outcome = run_study(mixed, out, scheduler=address)
    assert 0 < outcome.kept < outcome.rows
    assert out.read_bytes() == whole
    with distributed.Client(address) as client:
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 1


def test_workers_with_another_version_are_refused(mixed, tmp_path, address, monkeypatch):
    monkeypatch.setattr(cluster, "VERSION", "0.0.0")
    with pytest.raises(cwd.InputError, match=r"Every worker needs 0\.0\.0"):
        run_study(mixed, tmp_path / "out.csv", scheduler=address)


def test_a_cluster_without_workers_is_refused(mixed, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 1.5)
    with start(0) as empty, pytest.raises(cwd.InputError, match="has no workers"):
        run_study(mixed, tmp_path / "out.csv", scheduler=empty.scheduler_address)


def test_finished_rows_outlast_a_cluster_that_stops(mixed, tmp_path):
    out = tmp_path / "out.csv"
    with start(1) as doomed, pytest.raises(cwd.InputError, match="cluster stopped"):
        run_study(
            mixed,
            out,
            scheduler=doomed.scheduler_address,
            progress=lambda done, total: done and doomed.close(),
        )
    assert run_study(mixed, out, workers=1).kept > 0


def test_a_study_says_when_the_last_worker_is_gone(mixed, tmp_path, monkeypatch):
    out = tmp_path / "out.csv"
    with start(1) as emptied:

        def kill_the_worker(done, total):
            if done and emptied.workers:
                monkeypatch.setattr(cluster, "PATIENCE", 1)
                emptied.scale(0)
                emptied.sync(emptied._correct_state)

        with pytest.raises(cwd.InputError, match="lost its last worker"):
            run_study(mixed, out, scheduler=emptied.scheduler_address, progress=kill_the_worker)
    assert run_study(mixed, out, workers=1).kept > 0


def test_a_scheduler_that_does_not_answer_is_named(mixed, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(cwd.InputError, match=f"No Dask scheduler answers at '{address}'"):
            run_study(mixed, tmp_path / "out.csv", scheduler=address)
    assert not (tmp_path / "out.csv").exists()


def test_without_dask_the_message_names_the_extra(mixed, tmp_path, address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cwd.InputError, match=r"cwdlab\[dask\]"):
        run_study(mixed, tmp_path / "out.csv", scheduler=address)


def test_workers_get_each_version_of_a_plugin_without_its_file(
    write, tmp_path, address, forget_plugins
):
    study = write('[[methods]]\nmethod = "square"\nside = [3, 4, 5]')
    for source in (SQUARE, HALVED):
        load_plugin(path := write_plugin(tmp_path, source))
        path.unlink()
        there = run_study(study, tmp_path / "there.csv", scheduler=address)
        here = run_study(study, tmp_path / "here.csv", workers=1, overwrite=True)
        assert not there.errors
        assert there.path.read_bytes() == here.path.read_bytes()
