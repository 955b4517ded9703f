"""A teacher's own plug-ins, and lessons and scenarios: checked, named, and each given a link."""

import json
import pickle
import re
import unicodedata
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from cwdcore.errors import within
from cwdcore.files import scenario_file
from cwdcore.methods.plugins import LOADED
from dashboard.hosts.site import contents
from dashboard.hosts.site.inside.packs import PLUGINS, Files
from dashboard.lessons import lesson as lessons
from dashboard.lessons.checking import check
from dashboard.session.session import Session
from dashboard.state import links
from dashboard.state.state import Display, State


class Link(NamedTuple):
    """`kind` is ``lesson`` or ``scenario``."""

    kind: str
    name: str
    title: str

    @property
    def query(self) -> str:
        """What follows the site's address."""
        return f"?{self.kind}={self.name}"


def _name(path: Path, kind: str, taken: Collection[str]) -> str:
    """A name for links, from the file's own.

    >>> [_name(Path(name), "lesson", ["taper"]) for name in ("Övning 2.toml", "03-taper.toml")]
    ['ovning-2', 'taper-2']
    """
    plain = unicodedata.normalize("NFKD", path.stem).encode("ascii", "ignore").decode()
    name = "-".join(re.findall("[a-z0-9]+", re.sub(r"^\d+-", "", plain.lower())))
    # A number stands for a lesson's place in the list, and "own-" for one that was uploaded.
    if not name or name.isdigit() or f"{name}-".startswith("own-"):
        name = f"{kind}-{name}".rstrip("-")
    numbered = (f"{name}-{number}" for number in range(2, len(taken) + 3))
    return next(free for free in (name, *numbered) if free not in taken)


def read(lesson_paths: Sequence[Path], scenario_paths: Sequence[Path]) -> tuple[Files, list[Link]]:
    """Files for the site's assets, and their links. The lessons follow the built-in ones."""
    files: Files = {}
    found: list[Link] = []
    for path in lesson_paths:
        name = _name(path, "lesson", [*lessons.built_in(), *(link.name for link in found)])
        with within(path.name):
            lesson = lessons.parse(content := path.read_bytes(), name)
            check(lesson, Session.pages_of)
        files[f"lessons/99{len(found):03}-{name}.toml"] = content
        found.append(Link("lesson", name, lesson.title))
    queries: dict[str, str] = {}
    for path in scenario_paths:
        name = _name(path, "scenario", queries)
        with within(path.name):
            saved = scenario_file.loads(content := path.read_bytes())
            state = State(saved.scenario, Display(units=saved.units))
            state.design  # noqa: B018
        files[f"scenarios/{name}.json"], queries[name] = content, links.to_query(state)
        found.append(Link("scenario", name, path.stem))
    return {**files, "scenarios/links": json.dumps(queries).encode()}, found


def plugins() -> Files:
    """The files that carry this process's plug-ins. What they import in vain is printed."""
    files: Files = {}
    carried = []
    for plugin in LOADED:
        name = Path(plugin.path).name
        own = {f"{contents.OWN_ASSETS}{plugin.module}.py": plugin.source}
        if plugin.package:
            own = contents.package_files(plugin.package)
        if absent := contents.libraries(own)[1]:
            print(f"{name} imports {', '.join(absent)}, but a site has only numpy and pure Python.")
        # Nobody asked for an installed one, so it must not stop the build.
        if absent and plugin.package:
            print(f"{name} is left out.")
        else:
            print(f"The site carries {name}, whose source its visitors can read.")
            files |= own
            carried.append(plugin._replace(path=name))
    return files | {PLUGINS: pickle.dumps(carried)}
