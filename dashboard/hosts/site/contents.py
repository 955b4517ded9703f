"""The Python that a site carries. It is found by looking, so a new page needs no entry here."""

import re
import sys
import tarfile
import zipfile
from importlib import metadata
from io import BytesIO
from pathlib import Path

from cwdcore.sources import files_of, imports_in
from dashboard.hosts.site import runtime
from dashboard.hosts.site.folder import LICENCES_MARK
from dashboard.hosts.site.inside.packs import Files
from dashboard.paths import ASSETS

PACKAGES = "site-packages/"
OWN_ASSETS = f"{PACKAGES}dashboard/assets/"

_AT_HAND = "cwdcore", "dashboard", "numpy", "pyodide"
_LEFT_OUT = "bokeh", "holoviews", "panel", "tzdata"
"""A site draws with BokehJS alone, and reads dates without their time zones."""
_COMPILED_ONLY_FOR_SPEED = "markupsafe", "charset-normalizer"
_NOT_FOR_PAGES = re.compile(
    r"cwdcore/(homework/|studies/|display/(notebook|pictures|scientific)\.py)"
    r"|dashboard/(assets/|commands/|figures/|homework/|(documents/)?report/|shell/"
    r"|(app|cli|__main__)\.py|hosts/(?!(site/)?__init__\.py|site/inside/))"
)
_FOR_DEVELOPERS = re.compile(
    r".*(/tests/|/f2py/|/testing/|/_pyinstaller/|/_examples/|\.dist-info/|/include/|conftest\.py"
    r"|_tests\.cpython|\.(pyi|pxd|pyx|h|a|c|pc|ini|md|typed)$)"
)
_LICENCE = re.compile(r"\.dist-info/.*(LICEN[CS]E|COPYING|NOTICE)[^/]*$", re.IGNORECASE)
_NOTICES = Path(__file__).with_name("notices.txt")
"""For Pyodide, Plotly.js, latex2mathml and what BokehJS bundles, whose packages hold none."""


def pyodide(folder: Path) -> Files:
    """The files of the npm package."""
    with tarfile.open(folder / runtime.PYODIDE.name) as archive:
        opened = ((member.name, archive.extractfile(member)) for member in archive)
        return {name.removeprefix("package/"): file.read() for name, file in opened if file}


def _unzipped(content: bytes) -> Files:
    with zipfile.ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def own_files() -> Files:
    """cwdlab's modules and assets, less those that only a server or a command uses."""
    modules = package_files("cwdcore") | package_files("dashboard")
    files = {n: c for n, c in modules.items() if not _NOT_FOR_PAGES.match(n, len(PACKAGES))}
    for path in ASSETS.rglob("*"):
        if path.is_file():
            files[OWN_ASSETS + path.relative_to(ASSETS).as_posix()] = path.read_bytes()
    return files


def package_files(name: str) -> Files:
    """The Python files of an imported package or module, where a site keeps them."""
    module = sys.modules[name]
    root = Path(getattr(module, "__path__", [module.__file__])[0]).parent
    return {PACKAGES + p.relative_to(root).as_posix(): p.read_bytes() for p in files_of(name)}


def _runs_in_a_browser(library: metadata.Distribution) -> bool:
    compiled = any(path.suffix in (".so", ".pyd") for path in library.files or ())
    name = library.name.lower().replace("_", "-")
    return name not in _LEFT_OUT and (name in _COMPILED_ONLY_FOR_SPEED or not compiled)


def libraries(own: Files) -> tuple[list[metadata.Distribution], list[str]]:
    """The installed libraries that `own` needs and a browser can run; and the modules it cannot."""
    providers = metadata.packages_distributions()
    wanted, absent = [], []
    imported = {name for n, c in own.items() if n.endswith(".py") for name in imports_in(c)}
    inside = {name.removeprefix(PACKAGES).partition("/")[0].removesuffix(".py") for name in own}
    for module in sorted(imported - {*sys.stdlib_module_names, *_AT_HAND, *inside}):
        names = providers.get(module, ())
        if names and all(_runs_in_a_browser(metadata.distribution(name)) for name in names):
            wanted += names
        else:
            absent.append(module)
    found: dict[str, metadata.Distribution] = {}
    while wanted:
        library = metadata.distribution(wanted.pop())
        if library.name not in found and _runs_in_a_browser(library):
            found[library.name] = library
            always = (line for line in library.requires or () if ";" not in line)
            wanted += [re.split(r"[^\w.-]", line)[0] for line in always]
    return [found[name] for name in sorted(found)], absent


def _installed(library: metadata.Distribution) -> Files:
    """Its files, without the compiled ones."""
    skipped = re.compile(r"\.\./|.*\.(pyc|so|pyd|dll|dylib)$")
    paths = (path for path in library.files or () if not skipped.match(path.as_posix()))
    return {path.as_posix(): path.read_binary() for path in paths}


def _version_file(library: metadata.Distribution) -> tuple[str, bytes]:
    """The least metadata, since a library may look up its own version when it is imported."""
    folder = f"{library.name.replace('-', '_')}-{library.version}.dist-info"
    text = f"Name: {library.name}\nVersion: {library.version}\n"
    return f"{PACKAGES}{folder}/METADATA", text.encode()


def borrowed_files(stdlib: bytes, folder: Path, own: Files) -> tuple[Files, bytes]:
    """The standard library, numpy and the other libraries; and the file of all licences."""
    files = _unzipped(stdlib)
    packages = _unzipped((folder / runtime.NUMPY.name).read_bytes())
    carried, absent = libraries(own)
    files["absent.txt"] = "\n".join(absent).encode()
    for library in carried:
        packages |= _installed(library)
    files |= {PACKAGES + n: c for n, c in packages.items() if not _FOR_DEVELOPERS.match(n)}
    files |= dict(map(_version_file, carried))
    bokeh = metadata.distribution("bokeh").files or ()
    packages |= {p.as_posix(): p.read_binary() for p in bokeh if _LICENCE.search(p.as_posix())}
    return files, _licences(packages)


def _licences(packages: Files) -> bytes:
    texts = [
        f"{LICENCES_MARK} ({runtime.PYODIDE.name} from npm), and the software below.",
        _NOTICES.read_text(encoding="utf-8"),
        (ASSETS / "maths/font-licence.txt").read_text(encoding="utf-8"),
    ]
    for name in sorted(filter(_LICENCE.search, packages)):
        texts.append(f"== {name}\n\n{packages[name].decode(errors='replace')}")
    # The byte order mark tells a browser the encoding, which most hosts do not.
    return "\n\n".join(texts).encode("utf-8-sig")
