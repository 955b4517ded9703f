"""The example notebook runs, and shows and prints the core's numbers."""

import io
import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient
from pypdf import PdfReader

import cwdcore as cwd
from tests.browser.driver import ROOT

METHODS = ["dlpds", "sausage", "standup"]


def read():
    return nbformat.read(ROOT / "examples" / "compare_logs.ipynb", as_version=4)


def text_of(path):
    (page,) = PdfReader(path).pages
    return " ".join(page.extract_text().split())


def test_it_is_stored_without_outputs():
    cells = [cell for cell in read().cells if cell.cell_type == "code"]
    assert cells
    assert not any(cell.outputs or cell.execution_count for cell in cells)


@pytest.mark.slow
def test_it_goes_from_a_data_frame_to_pdfs_of_the_comparison(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = read()
    for name in ("frame", "comparison.to_dataframe()"):
        notebook.cells.append(nbformat.v4.new_code_cell(f"print({name}.to_csv(index=False))"))
    NotebookClient(notebook, timeout=300).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    frame, shown = (pd.read_csv(io.StringIO(output.text)) for output in outputs[-2:])

    # The same logs without the reader. Each is the frustum of a cone.
    x, y, angle, length, butt, top = frame.to_numpy(float).T
    butt, top = butt / 100, top / 100
    volume = np.sum(np.pi / 12 * length * (butt**2 + butt * top + top**2))
    logs = cwd.Logs(x=x, y=y, angle=angle, length=length, butt_diameter=butt, top_diameter=top)
    scenario = cwd.Scenario.of(logs, tract_width=50, tract_height=50, method="dlpds", k=50, limit=3)
    surfaces = [entry.surface for entry in cwd.compare(scenario, METHODS, "covered").entries]
    assert list(shown["method"]) == METHODS
    assert list(shown["truth_m3"]) == pytest.approx([volume] * len(METHODS))
    assert list(shown["sd_m3"]) == pytest.approx([surface.sd for surface in surfaces])

    table = text_of(tmp_path / "comparison.pdf")
    spread = text_of(tmp_path / "distributions.pdf")
    assert "SD (m³)" in table
    assert "12 logs on 50 m × 50 m" in table
    rows = re.split(f" (?:{'|'.join(METHODS)}) ", table)[1:]
    for name, surface, row in zip(METHODS, surfaces, rows, strict=True):
        for number in (volume, surface.mean, surface.sd, surface.max):
            assert f" {number:.4g} " in row
        assert name in spread
        assert f"{100 * np.mean(surface.sampled == 0):.0f} % of points say 0" in spread
