import shutil

import pytest

from dashboard.paths import ASSETS
from tests.released.observe import DATA

# It imports the released code.
collect_ignore = ["record.py"]


@pytest.fixture
def saved(release, tmp_path, monkeypatch):
    """Work among copies of the files that a release saved."""
    shutil.copytree(DATA / release / "files", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ASSETS / "examples", tmp_path / "assets" / "examples")
    monkeypatch.chdir(tmp_path)
