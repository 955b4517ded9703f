import csv
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from dashboard.cli import main


def test_the_example_runs_on_logs_and_trees_and_is_not_computed_twice(tmp_path, capsys):
    assert main(["study", "--example"]) == 0
    study = tmp_path / "example.toml"
    study.write_text(capsys.readouterr().out, encoding="utf-8")
    assert main(["study", str(study), "--workers", "1"]) == 0
    assert "720/720" in capsys.readouterr().err
    with (tmp_path / "example.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert {(row["stems"], row["method"]) for row in rows} == {
        ("logs", "opds"),
        ("logs", "odlpds"),
        ("trees", "hps"),
    }
    assert main(["study", str(study)]) == 0
    assert "720 rows, 720 of them from before" in capsys.readouterr().out


def test_bad_input_and_refused_rows_end_with_status_2(tmp_path, capsys):
    study = tmp_path / "s.toml"
    assert main(["study", str(study)]) == 2
    assert "s.toml" in capsys.readouterr().err
    study.write_text('[[methods]]\nmethod = "pds"\nk = [50, 1e6]')
    assert main(["study", str(study), "--workers", "1"]) == 2
    printed = capsys.readouterr()
    assert "holds 2 rows" in printed.out
    assert "1 of the rows could not be computed" in printed.err


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_a_stopped_study_keeps_its_rows_and_leaves_no_process(tmp_path, how):
    study, out = tmp_path / "s.toml", tmp_path / "s.csv"
    study.write_text('[[methods]]\nmethod = "pds"\ncell = 0.1\nseed = { from = 1, to = 2000 }')
    command = [sys.executable, "-m", "dashboard", "study", str(study), "--workers", "2"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            while process.poll() is None and not (out.exists() and out.read_text().count("\n") > 2):
                time.sleep(0.02)
            before = out.read_text()
            assert len(psutil.Process(process.pid).children()) >= 2
            os.killpg(process.pid, signal.SIGINT) if how == "ctrl-c" else process.kill()
            # The workers share this pipe, so it ends only when all of them have.
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert out.read_text().startswith(before)
    if how == "ctrl-c":
        assert process.returncode == 130
        assert "run the same command to go on" in errors
        assert "Traceback" not in errors
