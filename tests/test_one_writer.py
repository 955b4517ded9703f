"""Source writes files through `cwdcore.disk` alone."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
EXEMPT = (
    "cwdcore/disk.py",
    # These fill Pyodide's file system, which is in memory, before cwdcore is there to import.
    "dashboard/hosts/site/inside/packs.py",
    "dashboard/hosts/site/inside/rehearsal.py",
)
WRITERS = re.compile(
    r".*\.(write_text|write_bytes|touch|tofile|to_csv|extractall|dump)"
    r"|shutil\.(copy\w*|move|make_archive|unpack_archive)"
    r"|(np|numpy)\.save\w*|os\.open|(.*\.)?(NamedTemporaryFile|mkstemp|FileHandler)"
)
OPENERS = re.compile(r"(.*\.)?(open|ZipFile)")
WRITING_MODE = re.compile(r"[bt]?([wax]|r[bt]?\+)[bt+]*(:\w*)?")
IN_MEMORY = "buffer"
"""The name that source gives to a `BytesIO` in which it builds an archive."""


def writes(call):
    name = ast.unparse(call.func)
    if not OPENERS.fullmatch(name):
        return bool(WRITERS.fullmatch(name))
    arguments = [*call.args, *(keyword.value for keyword in call.keywords)]
    if IN_MEMORY in map(ast.unparse, arguments):
        return False
    constants = (part.value for part in arguments if isinstance(part, ast.Constant))
    return any(WRITING_MODE.fullmatch(str(value)) for value in constants)


def writing_lines(source):
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    return [call.lineno for call in calls if writes(call)]


@pytest.mark.parametrize(
    "line",
    [
        "path.write_text(text)",
        "(folder / name).write_bytes(data)",
        "open(name, 'w')",
        "path.open(mode='ab')",
        "path.open('r+b')",
        "zipfile.ZipFile(path, 'w')",
        "shutil.copy(a, b)",
        "np.savez(path, a)",
    ],
)
def test_another_way_of_writing_is_noticed(line):
    assert writing_lines(line) == [1]


def test_no_source_writes_a_file_another_way():
    paths = [*ROOT.glob("cwdcore/**/*.py"), *ROOT.glob("dashboard/**/*.py")]
    assert paths
    found = [
        f"{name}:{line}"
        for path in paths
        if (name := path.relative_to(ROOT).as_posix()) not in EXEMPT
        for line in writing_lines(path.read_bytes())
    ]
    assert found == [], "Use cwdcore.disk.write_file."
