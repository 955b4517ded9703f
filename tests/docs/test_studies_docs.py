import re
from pathlib import Path

import bokeh.io
from bokeh.embed import json_item

DOC = (Path(__file__).parents[2] / "docs" / "studies.md").read_text(encoding="utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)```", DOC, re.DOTALL)[1]


def test_the_study_and_the_notebook_example_run_and_every_column_is_described(
    tmp_path, monkeypatch
):
    shown, names = [], {}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(bokeh.io, "show", shown.append)
    Path("limits.toml").write_text(block("toml"), encoding="utf-8")
    exec(block("python"), names)

    attributes, seeds, designs, sizes = 2, 3, 1 + 3 + 2, 2
    assert names["outcome"].rows == attributes * seeds * designs * sizes
    assert "Cells covered" in str(json_item(*shown))
    header = Path("limits.csv").read_text(encoding="utf-8").partition("\n")[0].split(",")
    described = header[: header.index("seed")] + header[header.index("count") :]
    assert not [column for column in described if f"`{column}`" not in DOC]
