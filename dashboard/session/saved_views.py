"""Saving one of the views that a page is showing."""

from collections.abc import Callable, Mapping
from functools import partial

from cwdcore.errors import InputError
from dashboard.session.workspace import Workspace
from dashboard.ui.elements import elements, parts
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
    if _is_out_of_date(slots["main"], name):
        raise InputError("That picture is still being worked out. Save it when it is ready.")
    file = f"cwdlab-{name}.{ending}"
    if ending == "csv":
        columns = picture.data()
        session.errand(
            "Writing the file", lambda _: csv_of(columns), partial(session.download, file)
        )
    else:
        session.effects.append({"effect": "picture", "name": file, **picture_effect(picture)})


def _is_out_of_date(main: str, name: str) -> bool:
    """Whether the view is an earlier result, which stands dimmed while the next is on its way."""
    dimmed = (one for one in elements(main) if one.attributes.get("aria_busy") == "true")
    return any(name in parts(one)["view"] for one in dimmed)
