"""Refusals that the user can answer, each answer being a set of reading options."""

from collections.abc import Iterable, Mapping
from typing import Any

from cwdcore.errors import InputError, Note, Remedy, remedy

REPEATED = ("where", "by", "across")
"""The options to whose earlier values an answer adds its own."""


class Answer:
    """One way to read a file: a `label` in the user's terms, and the `options` that say so.

    The options are those of `Reading`, and ``settings`` for the method's. An `unlikely` answer
    goes against what the data suggest, and is there for the user who knows better.
    """

    def __init__(self, label: str, *, unlikely: bool = False, **options: Any) -> None:
        self.label, self.unlikely, self.options = label, unlikely, options

    def added_to(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """`options` with this answer's.

        >>> Answer("", by=["year"], columns={"line": 2}).added_to({"by": ["species"]})
        {'by': ['species', 'year'], 'columns': {'line': 2}}
        """
        merged = dict(options)
        for name, value in self.options.items():
            if name in REPEATED:
                value = list(dict.fromkeys([*merged.get(name, ()), *value]))
            elif isinstance(value, Mapping):
                earlier = merged.get(name, {})
                value = {**earlier, **value}
                if name == "columns" and earlier.get("unused") and "unused" in self.options[name]:
                    value["unused"] = f"{earlier['unused']}+{value['unused']}"
            merged[name] = value
        return merged

    @property
    def remedy(self) -> Remedy:
        """The options, and beside them the method's settings."""
        options = {**self.options, **self.options.get("settings", {})}
        options.pop("settings", None)
        return options


class Question(InputError):
    """How a file is to be read is open. `text` says why, without the `answers`.

    A header or an inventory stands behind each answer. Where only values raise the doubt there is
    none, and the user says what the columns hold.

    Attributes
    ----------
    columns, roles
        The numbers, from 1, of the columns in doubt, and the roles that they most likely have.
    role
        The role that no column has yet, or ``"method"``.
    """

    def __init__(
        self,
        text: str,
        answers: Iterable[Answer] = (),
        columns: Iterable[int] = (),
        roles: Iterable[str] = (),
        role: str = "",
    ) -> None:
        self.text, self.answers = text, list(answers)
        self.columns, self.roles, self.role = list(columns), list(roles), role
        offers = (Note(f" {answer.label}", answer.remedy, ".") for answer in self.answers)
        if self.roles and all(answer.unlikely for answer in self.answers):
            naming = remedy(columns={"ROLE": self.columns[0]})
            text += f" Give it a role, such as {', '.join(self.roles)}" + naming + "."
        super().__init__(Note(text, *offers))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.text, self.answers), vars(self)


class BadRows(Question):
    """Some `rows`, by their numbers in the file, are impossible. The rest may be sound.

    A fault `of_design` leaves open how the row's point was sampled, not only what its piece was.
    """

    def __init__(
        self,
        text: str,
        answers: Iterable[Answer] = (),
        rows: Iterable[int] = (),
        of_design: bool = False,
    ) -> None:
        super().__init__(text, answers)
        self.rows, self.of_design = list(rows), of_design
