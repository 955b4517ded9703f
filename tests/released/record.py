"""Make `data/` with the released code. The tests need only what this wrote.

From the root of a checkout of 5fa1c8b, with a copy of this folder in its `tests/`:

    python -m tests.released.record

Run it again only to add a case, and never under later code.
"""

import contextlib
import json
import os
import re
import shutil
import tempfile
import tomllib
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import bokeh.io
from cwdcore.files.tally_exports import tally_csv
from cwdcore.inference.tally_sheets import random_points, simulated_tally
from cwdcore.methods.field import tally_methods
from dashboard.shell.catalogue import PAGES, page_class
from dashboard.shell.links import from_query

import cwdcore as cwd
from cwdcore.methods.registry import METHODS
from cwdcore.parameters import declared_on
from cwdcore.survey.scenario import all_parameters
from tests.released import cases, observe
from tests.released.cases import SMALL
from tests.released.observe import DATA, printed

ROOT = Path.cwd()
FILES = DATA / "files"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="")


def blocks(page, language):
    path = ROOT / ("" if page == "README" else "docs") / f"{page}.md"
    return re.findall(rf"```{language}\n(.*?)```", path.read_text("utf-8"), re.DOTALL)


def save_files():
    """Save what a user could have saved, and give the commands that open it again."""
    for page in [*cases.EXAMPLES, "adding-a-method"]:
        write(DATA / "examples" / f"{page}.txt", "\n".join(blocks(page, "python")))
    write(FILES / "mine.toml", blocks("lessons", "toml")[0])
    write(FILES / "limits.toml", blocks("studies", "toml")[0])
    shutil.copytree(ROOT / "assets" / "lessons", FILES / "lessons")
    os.chdir(FILES)
    for kind, name in (("logs", "class-logs"), ("trees", "stem-map")):
        for ending, units in (("", "metric"), ("-us", "us")):
            source = ROOT / "assets" / "examples" / f"{name}.csv"
            printed(f"{kind} {source} --units {units} --save {kind}{ending}.csv")
    scenarios = {
        "scenario": f"{SMALL} --method dlpds --k 80",
        "scenario-us": "--units us --method hps --baf 10 --slope 15 --correction mean --seed 9",
        "scenario-piles": "--method lis2 --shape L --clusters 3 --sizes ponderosa --edge mirage",
        "scenario-own-logs": "--logs logs.csv --method prism",
        "scenario-own-trees": "--trees trees-us.csv --method vls",
    }
    for name, settings in scenarios.items():
        printed(f"surface {settings} --save {name}.json")
    own = 'units = "us"\n\n[[populations]]\nlogs = "logs.csv"\n\n[[methods]]\n'
    write(FILES / "own.toml", f'{own}method = ["pds", "chainsaw", "lis1"]\n')
    for name in ("limits", "own"):
        printed(f"study {name}.toml --workers 1 --save {name}-results.csv")
    lines = [f"surface {name}.json" for name in scenarios]
    for name in tally_methods():
        design = cwd.Scenario.of(method=name, count=60, tract_width=50, tract_height=50).design()
        sheet = tally_csv(simulated_tally(design, random_points(design, 6)))
        write(FILES / "tallies" / f"{name}.csv", sheet)
        lines.append(f"tally tallies/{name}.csv --method {name}")
    return lines


def filled_templates():
    """Each method's blank sheet, with a row typed in at each of two points."""
    typed = {"butt": 12, "top": 5, "height": 20, "inside_from": 1, "inside_to": 3, "count": 2}
    for name in tally_methods():
        header = printed(f"tally --template --method {name} --units us").strip()
        row = [next((v for k, v in typed.items() if h.startswith(k)), 8) for h in header.split(",")]
        rest = ",".join(map(str, row[1:]))
        write(FILES / "templates" / f"{name}.csv", f"{header}\nA,{rest}\nB,{rest}\n")
        yield f"tally templates/{name}.csv --method {name} --points 3"


def links():
    presets = tomllib.loads((ROOT / "assets" / "presets.toml").read_text("utf-8"))
    more = [urlencode(p["settings"]) for kind in presets.values() for p in kind.values()]
    for link in [*cases.LINKS, *more]:
        query = dict(parse_qsl(link))
        state, notes = from_query(query)
        assert not notes, notes
        keys = [*query, *["effort"] * (query.get("page") == "compare")]
        yield link, observe.opened(state, keys)


def choices(parameters):
    """Each setting's key, with the words that it takes."""
    return {p.key: list(getattr(p, "choices", ())) for p in parameters}


@contextlib.contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(FILES, folder, dirs_exist_ok=True)
        shutil.copytree(ROOT / "assets" / "examples", "assets/examples")
        yield


def main():
    shutil.rmtree(DATA, ignore_errors=True)
    bokeh.io.show = lambda figure: None
    lines = [*cases.COMMANDS, *save_files(), *filled_templates()]
    lines += [f"surface {SMALL} --method {name}" for name in METHODS if name not in cases.WRONG]
    names = [f"{module}:{name}" for module, text in cases.NAMES.items() for name in text.split()]
    options = {page: declared_on(page_class(page).Options).values() for page in PAGES}
    with scratch():
        found = {
            "signatures": {name: observe.signature(name) for name in names},
            "examples": {page: observe.example(page, e) for page, e in cases.EXAMPLES.items()},
            "flags": {name: observe.flags(name) for name in cases.SUBCOMMANDS},
            "commands": {line: observe.command(line) for line in lines},
            "links": dict(links()),
            "options": {page: choices(declared) for page, declared in options.items()},
            "settings": choices(all_parameters().values()),
        }
    for name, entries in found.items():
        rows = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items())
        write(DATA / f"{name}.json", "{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    main()
