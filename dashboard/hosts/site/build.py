"""Write the site: one page, a service worker, and a folder of files named by their contents."""

import gzip
import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from markupsafe import Markup

from dashboard.hosts.page import Opening, web_page
from dashboard.hosts.site import bytecode, contents, material, runtime
from dashboard.hosts.site.folder import (
    FILES,
    LICENCES,
    LINKS,
    PAGE,
    PAGE_MARK,
    SERVICE_WORKER,
    check_folder,
    write_site,
)
from dashboard.hosts.site.inside.packs import Files, pack
from dashboard.paths import ASSETS
from dashboard.session.exchange import Exchange
from dashboard.session.session import Session
from dashboard.ui import offline
from dashboard.ui.markup import join, tag

_STARTING = tag(
    "div.busy.starting",
    tag("span.own-scene", "Starting Python in your browser…"),
    tag("span.other-scene", "Starting Python to open this link…"),
    tag("progress", aria_label="Progress"),
)


def _fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


class _Site(Files):
    """A name changes with its file's contents, so that no cache can mix two builds."""

    def add(self, name: str, content: bytes) -> str:
        stem, dot, ending = name.partition(".")
        self[path := f"{FILES}/{stem}-{_fingerprint(content)}{dot}{ending}"] = content
        return path

    def add_zipped(self, stem: str, content: bytes) -> dict[str, object]:
        """Hosts seldom compress these. Some would unpack a name that ends in .gz on the way."""
        zipped = gzip.compress(content, compresslevel=7, mtime=0)
        return {"path": self.add(f"{stem}.bin", zipped), "size": len(zipped)}


def _python(site: _Site, source: Path, assets: Files) -> dict[str, object]:
    """Add all that the worker needs, and return where it is."""
    pyodide, own = contents.pyodide(source), contents.own_files() | material.plugins()
    borrowed, site[LICENCES] = contents.borrowed_files(pyodide["python_stdlib.zip"], source, own)
    own |= {contents.OWN_ASSETS + name: content for name, content in assets.items()}
    packs = bytecode.packs(pyodide, borrowed, own)
    scripts = {path.name: path.read_bytes() for path in (ASSETS / "js/site").glob("*.js")}
    # Not every host knows that .mjs is a script.
    scripts |= {f"{name}.js": pyodide[f"{name}.mjs"] for name in ("pyodide", "pyodide.asm")}
    for name in ("rehearsal.js", "offline.js", "early.js"):
        del scripts[name]
    folder = f"{FILES}/worker-{_fingerprint(pack(scripts))}"
    site |= {f"{folder}/{name}": content for name, content in scripts.items()}
    return {
        "worker": f"{folder}/worker.js",
        "wasm": site.add_zipped("pyodide", pyodide["pyodide.asm.wasm"]),
        "first": site.add_zipped("first", packs.first),
        "numpy": {"path": site.add("numpy.bin", packs.numpy), "size": len(packs.numpy)},
        "later": site.add("later.bin", packs.later),
        "lock": {"info": json.loads(pyodide["pyodide-lock.json"])["info"], "packages": {}},
    }


def _script(name: str, settings: object) -> str:
    """A classic script, with its `SETTINGS` filled in."""
    source = (ASSETS / "js/site" / name).read_text(encoding="utf-8")
    return source.replace("/* global SETTINGS */", f"const SETTINGS = {json.dumps(settings)};")


def _links_page(links: Sequence[material.Link]) -> Markup:
    items = (
        tag("li", tag("a", link.title, href=f"./{link.query}"), f" ({link.kind})") for link in links
    )
    head = Markup(
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">'
        '<meta name="viewport" content="width=device-width"><title>Links · cwdlab</title>'
        "<style>body{font:1.2rem/1.8 system-ui,sans-serif;margin:3rem auto;padding:0 1rem;"
        "max-width:40rem}</style>"
    )
    return join(head, tag("main", tag("h1", "For this course"), tag("ul", items)))


def _service_worker(site: Files, python: str) -> str:
    """The script that keeps `site` for use offline. Only this build's page names `python`."""
    unnamed = {PAGE, LINKS, LICENCES}
    settings = {
        "build": _fingerprint(site[PAGE]),
        "fingerprints": {name: _fingerprint(site[name]) for name in sorted(site.keys() - unnamed)},
        "others": sorted(site.keys() & unnamed),
        "pageMark": python,
    }
    return _script("offline.js", settings)


def build(
    folder: Path,
    lessons: Sequence[Path] = (),
    scenarios: Sequence[Path] = (),
    runtime_folder: Path | None = None,
) -> list[material.Link]:
    """Write the site into `folder`, and return the links to the `lessons` and `scenarios`."""
    check_folder(folder)
    # Drawn before anything else is, so that its plots have the ids that the worker's will have.
    session = Session()
    session.settle()
    opening = Opening.of(Exchange(session))
    assets, links = material.read(lessons, scenarios)
    source = runtime.checked(runtime_folder) if runtime_folder else runtime.fetched()

    site = _Site()
    bokeh = site.add("bokeh.js", offline.bokeh_file().read_bytes())
    plotly = site.add("plotly.js", offline.plotly_file().read_bytes())
    assets["libraries/bokeh-version"] = offline.bokeh_version().encode()
    assets["libraries/plotly-address"] = plotly.encode()
    settings: dict[str, Any] = {
        **_python(site, source, assets),
        "bokeh": bokeh,
        "offline": SERVICE_WORKER,
        "query": opening.window["query"],
        "plots": " ".join(view.root.id for view in session.views if view.shown),
    }
    page = web_page(
        "site",
        opening,
        head=join(PAGE_MARK, tag("script", Markup(_script("early.js", settings)))),
        bokeh=join(tag("script", "cwdlabSite.startWorker()"), tag("script", src=bokeh)),
        starting=_STARTING,
    )
    if links:
        site[LINKS] = _links_page(links).encode()
    site[PAGE] = page.encode()
    site[SERVICE_WORKER] = _service_worker(site, settings["first"]["path"]).encode()
    write_site(folder, site)
    return links
