"""Read logs, standing trees and field tallies from people's own tables. See docs/your-data.md.

A file is cut into a table, the table is described, the description is built, and the result is
checked.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, cast

from cwdcore.errors import InputError, Note, unknown
from cwdcore.files import stem_reading, tally_reading
from cwdcore.files.describe.added_columns import with_added_columns
from cwdcore.files.describe.describing import by_header, describe_table, first_values
from cwdcore.files.describe.description import HEADER, Description
from cwdcore.files.describe.roles import KINDS, UNUSED
from cwdcore.files.describe.saved import SavedDescription, load_description
from cwdcore.files.describe.sheets import kind_of, table_of
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Question
from cwdcore.files.tables.document import Source, opened
from cwdcore.files.tables.table import Table
from cwdcore.methods.base import Method
from cwdcore.methods.registry import method as as_method
from cwdcore.stems.base import Stems
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.tallies.estimates import estimate_tally
from cwdcore.tallies.tally import Tally
from cwdcore.units import counted

_FOR_TALLIES = (
    "lines", "area", "area_unit", "stand_area", "size_class", "stratum_areas", "plot_below",
    "points",
)  # fmt: skip


class Attempt(NamedTuple):
    """A `table`, how it was understood, and its `result` or else the `refusal`."""

    table: Table
    description: Description
    result: Stems | Tally | None = None
    refusal: InputError | None = None

    def result_or_raise(self) -> Stems | Tally:
        """The `result`."""
        if self.result is None:
            raise cast(InputError, self.refusal)
        return self.result


def attempt(
    source: Source, kind: str, method: Method[Any] | None = None, **options: Any
) -> Attempt:
    """Try to read `source` as that `kind` of table.

    Only a file that gives no table, or options that are none, raise an `InputError`. Any other
    refusal comes back beside the description, so that a user can see what to correct.
    """
    table, method, reading, saved = _table_and_options(source, kind, method, options)
    try:
        table, reading = _fitted(table, reading, saved)
        table, description = describe_table(table, kind, method, reading, saved)
    except InputError as error:
        header = tuple(table.header)
        error = _with_encoding(error, table)
        bare = Description(kind, method, reading, header, first_values(table), {}, {})
        return Attempt(table, replace(bare, questions=(error.note,)), refusal=error)
    read = tally_reading.read if kind == "tally" else stem_reading.read
    result: Stems | Tally | None = None
    refusal = None
    try:
        result, description = read(table, description)
    except InputError as error:
        refusal = _with_encoding(error, table)
        description = _in_doubt(description, refusal)
    # What an inventory adds is worked out again for the next file.
    description = replace(description, method=method, options=reading)
    return Attempt(table, description, result, refusal)


def _in_doubt(description: Description, refusal: InputError) -> Description:
    """`description` with the `refusal`, whose columns no header can call unused any more."""
    asked = refusal.columns if isinstance(refusal, Question) else []
    unused = {c.number for c in description.columns if (c.role, c.said_by) == (UNUSED, HEADER)}
    said_by = {i: who for i, who in description.said_by.items() if i + 1 not in unused & {*asked}}
    return replace(description, said_by=said_by, questions=(refusal.note,))


def _with_encoding(error: InputError, table: Table) -> InputError:
    """`error`, with the note on a guessed code page if the message has letters that it decides."""
    guesses = [note for note in table.notes if Note(note).code == "encoding"]
    if not guesses or error.note.isascii() or getattr(error, "answers", None):
        return error
    error.args = (error.note + " " + guesses[0],)
    if isinstance(error, Question):
        error.text += " " + guesses[0]
    return error


def _table_and_options(
    source: Source, kind: str, method: Method[Any] | None, options: Mapping[str, Any]
) -> tuple[Table, Method[Any] | None, ReadOptions, SavedDescription | None]:
    """The table; the method and the options, which overrule a saved description's; and that."""
    if kind not in KINDS:
        raise unknown("kind of table", kind, KINDS)
    options, saved = dict(options), None
    if (described := options.pop("description", None)) is not None:
        saved = load_description(described)
        if saved.kind != kind:
            raise InputError(f"The description is for {saved.kind}, not for {kind}.")
        if method not in (None, saved.method):
            options.setdefault("assumed", None)
        method, options = method or saved.method, saved.under(options)
    reading = ReadOptions.of(options)
    for name in _FOR_TALLIES if kind != "tally" else ():
        if getattr(reading, name):
            raise InputError(f"The option {name} is for tallies, not for {kind}.")
    table = table_of(opened(source), kind, method, reading)
    return table, method, reading, saved


def _fitted(
    table: Table, reading: ReadOptions, saved: SavedDescription | None
) -> tuple[Table, ReadOptions]:
    """The table with any columns that the options imply, and the options by its headers."""
    table = with_added_columns(table, reading)
    return table, by_header(saved.fitted(table, reading) if saved else reading, table)


def describe(
    source: Source, method: Method[Any] | str | None = None, kind: str | None = None, **options: Any
) -> Description:
    """Say how a table would be read: each column's role and unit, and what is still open.

    Parameters
    ----------
    source : path, bytes, file or data frame
        As for `read_logs`.
    method : str or Method, optional
        How a tally was made.
    kind : str, optional
        ``"logs"``, ``"trees"`` or ``"tally"``. Without it or a `method`, the headers decide.
    **options
        Those of the readers. ``description`` starts from an earlier description.

    Returns
    -------
    Description
        With its ``columns``, its ``effect`` and its ``questions``. Its ``save`` writes it, and
        every reader takes it, or the path of its file, as ``description``.

    Examples
    --------
    >>> print(describe(b"tag,round (cm)\\n1,94\\n2,63", kind="trees", columns={"girth": 2}))
    column      values  read as    said by
    tag         1, 2    id         header
    round (cm)  94, 63  girth, cm  user
    <BLANKLINE>
    2 trees
    """
    document = opened(source)
    if isinstance(method, str) and method in KINDS:
        method, kind = None, method
    method = None if method is None else as_method(method)
    if kind is None and method is not None:
        kind = "tally"
    elif kind is None and options.get("description") is not None:
        kind = load_description(options["description"]).kind
    tried = attempt(document, kind or kind_of(document, ReadOptions.of(options)), method, **options)
    description, result = tried.description, tried.result
    if isinstance(result, Stems):
        return replace(description, effect=counted(len(result), result.noun))
    if result is None:
        return description
    unknown_columns = tuple(note for note in result.notes if Note(note).code == "unknown_columns")
    try:
        effect = estimate_tally(result).understood
    except InputError as error:
        return replace(description, questions=(error.note, *unknown_columns))
    return replace(description, effect=effect, questions=unknown_columns)


def read_groups(
    source: Source, kind: str, breast_height: float | None = None, **options: Any
) -> dict[str, Stems]:
    """Logs or trees, by `kind`, for each value of the columns in the option ``by``."""
    options["breast_height"] = breast_height
    table, _, reading, saved = _table_and_options(source, kind, None, options)
    table, reading = _fitted(table, reading, saved)
    return stem_reading.read_groups(*describe_table(table, kind, None, reading, saved))


def read_logs(source: Source, **options: Any) -> Logs:
    """Read downed logs from a text table, a workbook, a data frame, or a map's points or lines.

    The plain format is ``id,x,y,angle,length,butt_diameter,top_diameter,taper``, in metres,
    degrees and, for diameters, centimetres. Other headers, units and layouts are understood too,
    and so are several rows to a log: its stations, sections or limbs.
    Whatever was assumed or skipped is in the result's `notes`.

    Parameters
    ----------
    source : path, bytes, file or data frame
        A file, or a pandas or Polars data frame.
    **options
        ``description``, which `describe` gives, and ``columns``, ``where``, ``sheet``, ``units``
        and the others of `cwdcore.files.options.ReadOptions`.

    Returns
    -------
    Logs
        In metres, whatever the file's units.

    Raises
    ------
    InputError
        If the file is ambiguous or impossible. The message names the row, column and value.

    Examples
    --------
    >>> logs = read_logs(b"Length (m);Mid diameter (mm)\\n4,5;300")
    >>> round(logs.total("volume"), 3)
    0.318
    >>> logs.notes[0]
    'Row 2: one diameter only, so taken as a cylinder.'
    """
    return cast(Logs, _stems(source, "logs", options))


def read_trees(source: Source, breast_height: float | None = None, **options: Any) -> Trees:
    """Read standing trees, whose plain format is ``id,x,y,dbh,height,taper``.

    Parameters
    ----------
    source : path, bytes, file or data frame
        As for `read_logs`.
    breast_height : float, optional
        In metres. It is 1.3 unless given, or 4.5 ft for a file in US units.
    **options
        As for `read_logs`.

    Returns
    -------
    Trees
        In metres, with whatever was assumed or skipped in their `notes`.

    Examples
    --------
    >>> read_trees(b"x,y,dbh (cm),height (m)\\n5,5,30,20").dbh.tolist()
    [0.3]
    """
    return cast(Trees, _stems(source, "trees", {**options, "breast_height": breast_height}))


def _stems(source: Source, kind: str, options: dict[str, Any]) -> Stems | Tally:
    if options.get("by"):
        raise InputError(f"The option by is for tallies, not for {kind}.")
    return attempt(source, kind, **options).result_or_raise()


def read_tally(
    source: Source,
    method: str | Method[Any] | None = None,
    breast_height: float | None = None,
    **options: Any,
) -> Tally:
    """Read a field tally, with one row a piece, for `estimate_tally`.

    Parameters
    ----------
    source : path, bytes, file or data frame
        As for `read_logs`.
    method : str or Method, optional
        How it was tallied, unless the option ``description`` says that. A name stands for the
        method with its defaults.
    breast_height : float, optional
        In metres. It is 1.3 unless given, or 4.5 ft for a file in US units.
    **options
        As for `read_logs`, and those for a survey's design, such as ``by`` and ``points``.

    Returns
    -------
    Tally
        Its points and pieces, with whatever was assumed or skipped in its `notes`.

    Raises
    ------
    InputError
        Where the survey's structure is open, it is a `Question`, each of whose ``answers`` has the
        ``options`` that settle it.

    Examples
    --------
    >>> read_tally(b"point,count\\nA,2\\nB,1", "pds")
    <Tally by pds: 2 rows at 2 points>
    """
    method = None if method is None else as_method(method)
    tried = attempt(source, "tally", method, breast_height=breast_height, **options)
    return cast(Tally, tried.result_or_raise())
