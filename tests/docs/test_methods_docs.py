import re
import subprocess
import sys

from tests.docs.method_tables import PAGE, current

ROOT = PAGE.parents[1]


def examples(name):
    return "\n".join(
        re.findall(r"```python\n(.*?)```", (PAGE.parent / name).read_text("utf-8"), re.S)
    )


def test_the_tables_are_those_of_the_declarations():
    text = PAGE.read_text("utf-8")
    assert text == current(text), "Run: python tests/docs/method_tables.py"


def test_the_reference_examples_hold():
    source = examples("methods.md")
    assert "assert" in source
    exec(source, {})


def test_the_added_method_runs_and_keeps_the_contract():
    # In a process of its own, so that the method is not left in this one's registry.
    contract = (
        "from tests.cwdcore.methods.test_contract import test_contract\n"
        "test_contract(cwd.method('square'))"
    )
    script = examples("adding-a-method.md") + contract
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
