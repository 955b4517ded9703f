import re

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
