"""TOML files: studies, lessons and assignments."""

import tomllib
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.tables.decoding import unicode_text


def toml_table(data: bytes) -> dict[str, Any]:
    """The table in a TOML file, in any form of Unicode. Bad TOML is refused with its line."""
    text = unicode_text(data)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid TOML: {error}.") from None
