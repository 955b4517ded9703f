import pytest


@pytest.fixture
def write(tmp_path):
    """Writes a file, a study unless it is named otherwise, and gives its path."""

    def write(text, name="study.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def mixed(write):
    """48 rows on logs and trees, with random directions and intervals."""
    write("id,x,y,dbh,height\na,30,40,30,20\nb,60,55,45,26\n", "stand.csv")
    return write("""
        [settings]
        seed = { from = 1, to = 4 }
        cell = 1
        [[populations]]
        name = "synthetic"
        stems = "logs"
        count = [10, 30]
        [[populations]]
        trees = "stand.csv"
        [[methods]]
        method = ["lis2", "pds", "hps", "ueno"]
        direction = "random"
        [intervals]
        n = [5, 20]
        replicates = 100
    """)
