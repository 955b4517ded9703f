"""A table of a TOML file as a dataclass, with a clear refusal for each slip."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin

from cwdcore.errors import InputError, unknown

T = TypeVar("T")

_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


def _kinds(annotation: Any) -> tuple[Any, ...]:
    if isinstance(annotation, UnionType):
        return get_args(annotation)
    return (get_origin(annotation) or annotation,)


def from_table(cls: type[T], table: Mapping[str, Any], **given: Any) -> T:
    """An instance of the dataclass `cls`, from the `given` fields and those of `table`."""
    wanted = {f.name: f for f in fields(cls) if f.name not in given}  # type: ignore[arg-type]
    for key in table.keys() - wanted.keys():
        raise unknown("field", key, wanted)
    for key, spec in wanted.items():
        if key not in table:
            if spec.default is spec.default_factory is MISSING:
                raise InputError(f"{key} is missing.")
            continue
        kinds, value = _kinds(spec.type), table[key]
        if type(value) not in kinds and not (type(value) is int and float in kinds):
            raise InputError(f"{key} must be {' or '.join(_KINDS[kind] for kind in kinds)}.")
        if isinstance(value, list) and not all(isinstance(text, str) for text in value):
            raise InputError(f"{key} must be a list of text in quotes.")
    return cls(**given, **table)
