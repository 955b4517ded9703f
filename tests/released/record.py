"""Write `data/RELEASE/` with a release's own code. The tests need only what this wrote.

Put the release last in `observe.RELEASES`. Then, from the root of a clean checkout of it, with a
copy of this folder in its `tests/`:

    python -m tests.released.record

Run it again only to add a case, and never under later code. An earlier release's folder came from
this file as it then was.
"""

import contextlib
import json
import re
import shutil
import subprocess
import tempfile
from importlib import import_module
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import bokeh.io

import cwdcore as cwd
from cwdcore.files.writing.tally_exports import tally_csv
from cwdcore.methods.registry import METHODS, tally_methods
from cwdcore.parameters import Choice, Switch, declared_on
from cwdcore.survey.scenario import all_parameters
from cwdcore.tallies.sheets import random_points, simulated_tally
from dashboard.cli import COMMANDS
from dashboard.lessons.lesson import built_in, parse
from dashboard.lessons.readings import OF_SURFACE, Readings
from dashboard.lessons.steps import PredictionStep
from dashboard.pages.explore.presets import presets
from dashboard.session.session import Session
from dashboard.state.catalogue import PAGES, UNLISTED, page_class
from dashboard.state.links import from_query
from dashboard.state.state import Display
from dashboard.ui.elements import parts
from tests.released import cases, observe, student
from tests.released.cases import SCENE, SMALL
from tests.released.observe import DATA, act, printed, visited
from tests.sessions import topics

ROOT = Path.cwd()
*EARLIER, RELEASE = observe.RELEASES
FOLDER = DATA / RELEASE
FILES = FOLDER / "files"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="")


def blocks(page, language):
    path = ROOT / ("" if page == "README" else "docs") / f"{page}.md"
    return re.findall(rf"```{language}\n(.*?)```", path.read_text("utf-8"), re.DOTALL)


def after(link, gestures):
    session = visited(link)
    for gesture in gestures:
        act(session, *gesture)
    return session


def exported(session, what):
    session.change(page="field", topic="export")
    return student.downloaded(session, "export", what)


def save_docs():
    for page in [*cases.EXAMPLES, "adding-a-method"]:
        write(FOLDER / "examples" / f"{page}.txt", "\n".join(blocks(page, "python")))
    write(FILES / "mine.toml", blocks("lessons", "toml")[0])
    write(FILES / "limits.toml", blocks("studies", "toml")[0])
    shutil.copytree(ROOT / "assets" / "lessons", FILES / "lessons")


def save_stems():
    for kind, name in (("logs", "class-logs"), ("trees", "stem-map")):
        for ending, units in (("", "metric"), ("-us", "us")):
            source = ROOT / "assets" / "examples" / f"{name}.csv"
            printed(f"{kind} {source} --units {units} --save {kind}{ending}.csv")
    shapes = "count=4&crook=20&branching=2&sunken=0.5&hollow=0.5&elevated=0.5"
    write(FILES / "limbs.csv", exported(visited(shapes), "stems"))
    session = visited("boundary=pond&crs=EPSG:32633")
    write(FILES / "stand.geojson", exported(session, "boundary"))
    snag = cwd.Trees.from_profiles(x=5, y=5, height=[0, 2.6, 8], diameter=[0.4, 0.3, 0.2])
    session.use(cwd.Scenario.of(snag))
    write(FILES / "stations.csv", exported(session, "stems"))


def save_studies():
    own = 'units = "us"\n\n[[populations]]\nlogs = "logs.csv"\n\n'
    own += '[[populations]]\ncount = 12\ncrook = 20\nboundary = ["stand.geojson", "ell"]\n\n'
    write(FILES / "own.toml", f'{own}[[methods]]\nmethod = ["pds", "chainsaw", "lis1"]\n')
    for name in ("limits", "own"):
        printed(f"study {name}.toml --workers 1 --save {name}-results.csv")


def saved_scenarios():
    """Save each, and give the command that opens it again. So do the next three."""
    for name, settings in cases.SCENARIOS.items():
        printed(f"surface {settings} --save {name}.json")
        yield f"surface {name}.json"


def saved_by_hand():
    for name, gestures in cases.GESTURES.items():
        session = after(*gestures)
        if session.state.display.page == "cruise":
            act(session, "leave_to_crew")
            command = re.search("cwdlab (tally [^<]*)", session.slots["main"])[1]
            write(FILES / f"{name}.csv", student.downloaded(session, "save_sheet"))
            yield command.replace("cruise.csv", f"{name}.csv")
        elif session.state.scenario.own is not None:
            write(FILES / f"scenario-edited-{name}.json", exported(session, "scenario"))
            yield f"surface scenario-edited-{name}.json"


def saved_tallies():
    for name in tally_methods():
        design = cwd.Scenario.of(method=name, count=60, tract_width=50, tract_height=50).design()
        sheet = tally_csv(simulated_tally(design, random_points(design, 6)))
        write(FILES / "tallies" / f"{name}.csv", sheet)
        yield f"tally tallies/{name}.csv --method {name}"


def filled_templates():
    """Each method's blank sheet, with a row typed in at each of two points."""
    typed = {"butt": 12, "top": 5, "height": 20, "inside_from": 1, "inside_to": 3, "count": 2}
    for name in tally_methods():
        header = printed(f"tally --template --method {name} --units us").strip()
        row = [next((v for k, v in typed.items() if h.startswith(k)), 8) for h in header.split(",")]
        rest = ",".join(map(str, row[1:]))
        write(FILES / "templates" / f"{name}.csv", f"{header}\nA,{rest}\nB,{rest}\n")
        yield f"tally templates/{name}.csv --method {name} --points 3"


def small(topic):
    """The link to a topic on a quick scene."""
    wide = "&error=60&threshold=50" if topic.get("topic") in ("planner", "hours") else ""
    return f"{urlencode(topic)}&{SCENE}{wide}"


def links():
    for release in EARLIER:
        yield from json.loads((DATA / release / "links.json").read_text("utf-8"))
    yield from cases.LINKS
    yield from map(small, topics())
    gestures = [*cases.GESTURES.values(), *(("", [("preset", "", name)]) for name in presets())]
    yield from (after(*each).window()["query"] for each in gestures)
    for number, lesson in enumerate(built_in().values(), 1):
        yield from (f"lesson={number}", f"lesson={lesson.name}&step={len(lesson.step)}")


def scene(link):
    """Of the settings, those that the link gives, its page, and that page's options."""
    found = observe.scene(session := visited(link))
    keys = {
        *dict(parse_qsl(link)),
        "page",
        *(p.key for p in session.state.page_options.parameters()),
    }
    return found | {"settings": {k: v for k, v in found["settings"].items() if k in keys}}


def offered(html):
    """Each name that a lesson could take from `html`, with the mark of the thing that it names."""
    found = parts(html)
    kinds = {
        "views": found["view"],
        "figures": found["figure"],
        "controls": found["icon"] | found["button"] | found["control"],
    }
    return {
        kind: {name: student.marks(part)[0] for name, part in named.items()}
        for kind, named in kinds.items()
    }


def lesson_steps(source):
    """For each step, the marks of what it names and gets: before its move, and after."""
    lesson, found = parse(source), []
    for step, shown in zip(lesson.step, student.taken(source), strict=True):
        moments = lesson.moments(step, Display())
        page = offered(Session.pages_of([moments.before.state, moments.target.state]))
        own = [f"figure {name.rpartition(':')[0]}" for name in step.figures if "{" in name]
        names = {
            "views": [*step.views, step.figure],
            "figures": step.figures,
            "controls": [*step.controls, *step.move],
        }
        named = {*own, *(page[kind].get(name) for kind in names for name in names[kind])}
        found.append([sorted(named & marks) for marks in shown])
    return found


def lessons():
    """Earlier releases' lessons are taken too, as this release showed them."""
    for release in observe.RELEASES:
        files = DATA / release / "files"
        for path in [*sorted(files.glob("lessons/*.toml")), files / "mine.toml"]:
            yield path.relative_to(DATA).as_posix(), lesson_steps(path.read_bytes())


def state_of(link):
    """None if some of the link does not apply."""
    state, notes = from_query(dict(parse_qsl(link)))
    return None if notes else state


def variants(link, with_methods):
    """`link` with each of the settings that may bring more onto its page."""
    state = state_of(link)
    more = list(cases.VARIANTS)
    if with_methods:
        more += [f"method={name}" for name in METHODS]
    for p in state.page_options.parameters():
        if isinstance(p, Switch):
            more.append(f"{p.key}={str(not p.default).lower()}")
        elif isinstance(p, Choice) and p.key not in ("topic", "view", "vary", "against"):
            more += [f"{p.key}={word}" for word in p.choices if word != p.default]
    if re.search("topic=(planner|hours)", link):
        # Each plan takes seconds.
        more = more[:1]
    for each in more:
        changed = urlencode(dict(parse_qsl(f"{link}&{each}")), safe=",")
        if (found := state_of(changed)) and found.scenario.kind == state.scenario.kind:
            yield changed


def numbers(state):
    """The live numbers that exist in `state`, other than its settings."""
    names = [*OF_SURFACE, "coverage_20", "whole_coverage_20", "truth_coverage_20"]
    with contextlib.suppress(cwd.InputError):
        names += page_class(state.display.page).readings(state)
    readings = Readings(state)
    for name in names:
        with contextlib.suppress(cwd.InputError):
            if not isinstance(readings[name], str):
                yield name


def nameable(link):
    state = state_of(link)
    return offered(Session.pages_of([state])) | {"numbers": dict.fromkeys(numbers(state))}


def vocabulary():
    """All the names of each topic, for logs and trees; and those that a variant adds to a page."""
    for page in PAGES | UNLISTED:
        own = [topic for topic in topics() if topic["page"] == page] or [{"page": page}]
        plain = [small({**t, "stems": kind}) for t in own for kind in ("logs", "trees")]
        # A page's topics share the methods' controls, but Missed names a figure after one.
        others = [v for p in plain for v in variants(p, p in plain[:2] or "missed" in p)]
        if page == "cruise":
            others += [after(*g).window()["query"] for g in cases.GESTURES.values() if page in g[0]]
        seen = set()
        for link in plain + others:
            found = nameable(link)
            names = {(kind, name) for kind in found for name in found[kind]}
            wanted = names if link in plain else names - seen
            seen |= names
            if wanted and found["views"]:
                entry = {k: [name for name in found[k] if (k, name) in wanted] for k in found}
                # A step must name a view, and a card's own buttons come only with it.
                entry["views"] = list(found["views"])
                shown = student.named(link, entry)
                marks = {found[kind][name] for kind in found for name in entry[kind]}
                yield link, {"names": entry, "shown": sorted(marks & shown)}


def answers():
    """Answer every step, each lesson in its own way, and keep what the browser would."""
    session, given = Session(), {}
    own = parse((FILES / "mine.toml").read_bytes())
    student.load(session, own.source.encode())
    act(session, "sign", "student", "Åsa Ståhl")
    for turn, lesson in enumerate([own, *built_in().values()]):
        given[lesson.name] = []
        for number, step in enumerate(lesson.step, 1):
            if not isinstance(step, PredictionStep):
                continue
            first = guess = 1 + (turn + number) % len(step.choices)
            act(session, "lesson", lesson.name, number)
            act(session, "guess", first)
            if number == 2:
                act(session, "predict_again")
                act(session, "guess", guess := 1 + first % len(step.choices))
            if done := number < len(lesson.step) or turn % 2 == 0:
                act(session, "make_move")
            given[lesson.name].append([first, guess, done])
    stored = session.local_storage.texts()
    return {"local storage": {"stored": stored, "name": "Åsa Ståhl", "given": given}}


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
    head = subprocess.check_output(["git", "rev-parse", "HEAD"], text=True)
    assert head.startswith(RELEASE), f"This is not a checkout of {RELEASE}."
    assert Path(cwd.__file__).is_relative_to(ROOT), "Another cwdlab was imported."
    shutil.rmtree(FOLDER, ignore_errors=True)
    bokeh.io.show = lambda figure: None
    save_docs()
    with contextlib.chdir(FILES):
        save_stems()
        save_studies()
        lines = [*saved_scenarios(), *saved_by_hand(), *saved_tallies(), *filled_templates()]
    lines += [*cases.COMMANDS, *(f"surface {SMALL} --method {name}" for name in METHODS)]
    exports = {module: list(import_module(module).__all__) for module in cases.EXPORTING.split()}
    names = [f"{module}:{name}" for module in exports for name in exports[module]]
    names += [f"{module}:{name}" for module, text in cases.NAMES.items() for name in text.split()]
    options = {page: declared_on(page_class(page).Options).values() for page in PAGES | UNLISTED}
    with scratch():
        found = {
            "exports": exports,
            "signatures": {name: observe.signature(name) for name in names},
            "examples": {p: observe.example(RELEASE, p, e) for p, e in cases.EXAMPLES.items()},
            "flags": {name: observe.flags(name) for name in ["", *COMMANDS]},
            "commands": {line: observe.command(line) for line in lines},
            "links": {link: scene(link) for link in links()},
            "options": {page: choices(declared) for page, declared in options.items()},
            "settings": choices([*all_parameters().values(), *declared_on(Display).values()]),
            "lessons": dict(lessons()),
            "answers": answers(),
            "vocabulary": dict(vocabulary()),
        }
    for name, entries in found.items():
        rows = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items())
        write(FOLDER / f"{name}.json", "{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    main()
