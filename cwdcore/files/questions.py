"""Refusals that the user can answer, each answer being a set of reading options."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from cwdcore.errors import InputError
from cwdcore.shell import shell_line

_REPEATED = ("where", "by", "across")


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
            if name in _REPEATED:
                value = list(dict.fromkeys([*merged.get(name, ()), *value]))
            elif isinstance(value, Mapping):
                value = {**merged.get(name, {}), **value}
            merged[name] = value
        return merged

    def flags(self) -> list[str]:
        """The same as words of a command.

        >>> Answer("", columns={"point": "plot"}, lines=3, skip_bad_rows=True).flags()
        ['--column', 'point=plot', '--lines', '3', '--skip-bad-rows']
        """
        words: list[str] = []
        options = {**self.options, **self.options.get("settings", {})}
        options.pop("settings", None)
        for name, value in options.items():
            flag = "--" + name.replace("_", "-")
            if name == "columns":
                flag, value = "--column", [f"{role}={header}" for role, header in value.items()]
            for item in value if isinstance(value, list) else [value]:
                words += [flag] if item is True else [flag, str(item)]
        return words


class Question(InputError):
    """The data cannot settle how a file is to be read. `text` says why, without the `answers`."""

    def __init__(self, text: str, answers: Iterable[Answer] = ()) -> None:
        self.text, self.answers = text, list(answers)
        offers = (f" {answer.label} ({shell_line(answer.flags())})." for answer in self.answers)
        super().__init__(text + "".join(offers))

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        return type(self), (self.text, self.answers)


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
