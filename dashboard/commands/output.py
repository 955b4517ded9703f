"""What commands print. A user's text stays text, and every encoding gets readable figures."""

import codecs
import io
import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TextIO

from cwdcore.errors import MOST_WARNINGS, Caution, Note, Remedy, warnings_first, worded
from cwdcore.shell import shell_line
from cwdcore.units import counted

PAIRS = {"columns": "ROLE=HEADER", "column_units": "HEADER=UNIT", "stratum_areas": "NAME=AREA"}
"""The options that are mappings, and how their flags are written."""

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
"""What a terminal obeys, and what turns a line's direction. Tabs and line ends are harmless."""

_PLAIN_SPELLINGS = {
    "−": "-", "–": "-", "—": "-", "±": "+/-", "×": "x", "÷": "/", "·": "*", "≤": "<=", "≥": ">=",
    "²": "2", "³": "3", "₁": "1", "₂": "2", "½": "1/2", "°": " deg", "√": "sqrt", "†": "+",
    "′": "'", "″": '"', "’": "'", "“": '"', "”": '"', "…": "...",
    "α": "alpha", "β": "beta", "γ": "gamma", "θ": "theta", "ν": "nu", "π": "pi", "ρ": "rho",
    "σ": "sigma", "φ": "phi", "ψ": "psi", "Δ": "Delta", "Σ": "sum",
}  # fmt: skip


def _escaped(text: str) -> str:
    return text.encode("unicode_escape").decode()


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    """A codec's error handler. Returns ASCII for the signs that it lacks, and where to go on."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN_SPELLINGS.get(sign, _escaped(sign)) for sign in lacking), error.end


def allow_any_encoding() -> None:
    """Have the standard streams spell out the signs that their encoding lacks.

    Windows gives redirected output a code page, which has no minus sign. UTF-8 would be no cure,
    since PowerShell, or a program that reads the pipe, would still decode it by a code page.
    """
    codecs.register_error("cwdlab-plain", _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="cwdlab-plain")


def _visible(text: str) -> str:
    return _CONTROLS.sub(lambda found: _escaped(found[0]), text)


def one_line(text: str) -> str:
    """A user's text as a cell of a table."""
    return _visible(text).replace("\n", " ")


def flag_of(option: str) -> str:
    """The flag for an option of the core. One that takes a pair at a time is in the singular."""
    return "--" + (option.removesuffix("s") if option in PAIRS else option).replace("_", "-")


def flag_words(options: Remedy) -> list[str]:
    """Options of the core as words of a command.

    >>> flag_words({"columns": {"point": "plot"}, "lines": 3, "skip_bad_rows": True})
    ['--column', 'point=plot', '--lines', '3', '--skip-bad-rows']
    """
    words: list[str] = []
    for name, value in options.items():
        flag = flag_of(name)
        if isinstance(value, Mapping):
            value = [f"{role}={header}" for role, header in value.items()]
        for item in value if isinstance(value, list) else [value]:
            words += [flag] if item is True or item is ... else [flag, str(item)]
    return words


def with_flags(text: str) -> str:
    """A message of the core, with its remedies worded as flags."""

    def spell(options: Remedy) -> str:
        words = flag_words(options)
        only_names = all(value is ... for value in options.values())
        return f" ({', '.join(words) if only_names else shell_line(words)})"

    key = Note(text).facts.get("setting")
    return worded(text, spell, key and {key: flag_of(key)})


def print_text(text: str = "", file: TextIO | None = None) -> None:
    r"""Print lines in which control characters are shown, and so are not obeyed.

    >>> print_text("oak\x1b[2J")
    oak\x1b[2J
    """
    print(_visible(with_flags(text)), file=file)


def _all_with_flags(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _all_with_flags(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_all_with_flags(each) for each in value]
    return with_flags(value) if isinstance(value, Note) else value


def print_json(result: Mapping[str, object]) -> None:
    """Print strict JSON, in ASCII so that any pipe can carry it."""
    print(json.dumps(_all_with_flags(result), indent=2, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print aligned columns, the first to the left and the rest to the right."""
    shown = [list(map(one_line, row)) for row in rows]
    widths = [max(len(cell) for cell in column) for column in zip(*shown, strict=True)]
    for first, *rest in shown:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        print("  ".join([first.ljust(widths[0]), *cells]).rstrip())


def print_tables(warnings: Sequence[str], tables: Iterable[Sequence[Sequence[str]]]) -> None:
    """Print any warnings and then each table, with a blank line after each part."""
    if warnings:
        print_warnings(warnings)
        print_text()
    for table in tables:
        print_table(table)
        print_text()


def print_warnings(notes: Iterable[str], rest: str = "--json") -> None:
    """Print the gravest warnings among `notes`, and say what gives the `rest`."""
    warnings = [note for note in warnings_first(notes) if isinstance(note, Caution)]
    for warning in warnings[:MOST_WARNINGS]:
        print_text("Warning: " + warning)
    if more := len(warnings[MOST_WARNINGS:]):
        print_text(f"{rest} has {counted(more, 'more warning')}.")


def print_notes(notes: Iterable[str]) -> None:
    """Print the routine `notes`, but for those that only repeat the table of columns."""
    for note in notes:
        if not isinstance(note, Caution) and Note(note).code != "columns":
            print_text("Note: " + note)
