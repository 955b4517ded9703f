"""Each public docstring says what goes in and what comes back, with an example."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import cwdcore as cwd
from cwdcore.methods import field
from dashboard import figures
from tests.cwdcore.display.results import MAKERS, result

API = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
PUBLIC = {
    "cwdcore": cwd.__all__,
    "cwdcore.contract": ["check_method"],
    "cwdcore.inference.effort": ["equal_effort"],
    "cwdcore.methods": ["register"],
    "cwdcore.methods.base": ["LogMethod", "Term"],
    "cwdcore.methods.field": field.__all__,
    "cwdcore.methods.plugins": ["load_plugin"],
    "cwdcore.methods.shapes": ["Box", "Ring"],
    "cwdcore.methods.upright": ["TreeMethod", "Disc"],
    "cwdcore.papers.reproduce": ["reproduce"],
    "cwdcore.parameters": ["Number"],
    "cwdcore.stereology.probes": ["probe_trials"],
    "cwdcore.studies": ["run_study"],
    "dashboard": ["Lab"],
    "dashboard.figures": figures.__all__,
    "dashboard.shell.look": ["Look"],
}
CALLED = set(re.findall(r"[`.](\w+)\(", API)) - set(cwd.__all__) | {"true_surface_area"}


def sections(thing):
    """The text under each heading of a numpydoc docstring."""
    parts = re.split(r"(?m)^(\w+)\n-{4,}\n", inspect.getdoc(thing) or "")
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def undocumented(thing):
    """The parameters and sections that a function's or a class's docstring lacks."""
    found = sections(thing)
    lacking = [] if ">>>" in found.get("Examples", "") else ["Examples"]
    if inspect.isclass(thing):
        return lacking if found.keys() & {"Parameters", "Attributes"} else [*lacking, "Parameters"]
    signature = inspect.signature(thing)
    heads = re.findall(r"(?m)^\S[^:\n]*", found.get("Parameters", ""))
    named = re.findall(r"\w+", " ".join(heads))
    lacking += sorted(signature.parameters.keys() ^ set(named))
    returns = signature.return_annotation not in (None, "None")
    return [*lacking, "Returns"] if returns and "Returns" not in found else lacking


@pytest.mark.parametrize(("module", "name"), [(m, n) for m in PUBLIC for n in PUBLIC[m]])
def test_every_name_that_stays_has_a_whole_docstring(module, name):
    assert undocumented(getattr(import_module(module), name)) == []


@pytest.mark.parametrize("name", [name for name in MAKERS if name != "findings"])
def test_so_has_every_method_of_a_result_that_the_manual_calls(name):
    value = result(name)
    methods = [n for n in CALLED if inspect.ismethod(getattr(value, n, None))]
    assert inspect.getdoc(type(value))
    assert {n: lacks for n in methods if (lacks := undocumented(getattr(value, n)))} == {}
