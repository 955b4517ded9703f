"""Saving one of the views that a page is showing."""

from collections.abc import Callable, Mapping
from functools import partial

from cwdcore.errors import InputError
from dashboard.session.workspace import Workspace
from dashboard.ui.elements import parts
from dashboard.ui.picture_files import csv_of, picture_effect
from dashboard.ui.pictures import picture_of


def save_view(
    session: Workspace,
    slots: Mapping[str, str],
    settings: Callable[[], str],
    name: str,
    ending: str,
) -> None:
    """Have the browser save the view called `name` as ``svg``, ``png`` or ``csv``."""
    view = parts(slots["main"])["view"].get(name, "")
    picture = picture_of(view, settings)
    if picture is None or ending not in ("svg", "png", "csv"):
        raise InputError("That picture is no longer showing.")
    file = f"cwdlab-{name}.{ending}"
    if ending == "csv":
        columns = picture.data()
        session.errand(
            "Writing the file", lambda _: csv_of(columns), partial(session.download, file)
        )
    else:
        session.effects.append({"effect": "picture", "name": file, **picture_effect(picture)})
