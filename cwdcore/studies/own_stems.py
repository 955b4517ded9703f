"""A population that a study reads from a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cwdcore.cache import cached_property
from cwdcore.errors import InputError, quoted, unknown, within
from cwdcore.files.options import UNIT_CHOICES
from cwdcore.files.reading import read_logs, read_trees
from cwdcore.stems.base import Stems
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract

KINDS = ("logs", "trees")
MAX_BYTES = 1 << 30
"""For all the scatterings of one file together."""

_TEXT = (str,), "text"
_OPTIONS: dict[str, tuple[tuple[type, ...], str]] = {
    **dict.fromkeys(["columns", "column_units"], ((dict,), "a table")),
    "where": ((dict, list, str), "a table or a list"),
    "sheet": ((str, int), "a name or a number"),
    "missing": ((list,), "a list"),
    "strict": ((bool,), "true or false"),
    **dict.fromkeys(["description", "separator", "table_rows", "side_by_side", "alike"], _TEXT),
    **dict.fromkeys(["rows", "volume_rule", "decimal", "encoding"], _TEXT),
    **{f"{kind}_unit": _TEXT for kind in UNIT_CHOICES},
}


class OwnStems:
    """The `kind` of stems that a population's `table` names, at a path that starts at `folder`."""

    def __init__(self, kind: str, table: Mapping[str, Any], folder: Path, units: str) -> None:
        name, options = table[kind], table.get("read", {})
        if not (isinstance(name, str) and name.isprintable()):
            raise InputError(f"{kind} must be the name of a file, not {quoted(name)}.")
        if table.get("stems", kind) != kind:
            raise InputError(f"The file holds {kind}, so stems cannot be {quoted(table['stems'])}.")
        self.kind, self.path, self.units = kind, folder / name, units
        if not self.path.is_file():
            raise InputError(f"There is no file {quoted(name)}. Paths start at the study's folder.")
        _check_options(options)
        self._options = {**options, "units": units}
        if "description" in options:
            self._options["description"] = folder / options["description"]
        if kind == "trees" and BREAST_HEIGHT.key in table:
            self._options[BREAST_HEIGHT.key] = BREAST_HEIGHT.parse(table[BREAST_HEIGHT.key], units)
        self.stems = self._read()
        self._scatterings: dict[tuple[int, Tract | None], Stems] = {}

    def _read(self, **placing: Any) -> Stems:
        with within(self.path.name):
            reader = read_logs if self.kind == "logs" else read_trees
            return reader(self.path, **self._options, **placing)

    @cached_property
    def mapped(self) -> bool:
        """Whether the file leaves nothing to chance."""
        return self._read(rng=1) == self.stems

    def placed(self, settings: Mapping[str, object]) -> Stems:
        """The stems, with any that are unmapped scattered by the seed and tract of `settings`."""
        tract = Tract.outlined(settings, self.units)
        if not (tract or "seed" in settings) or self.mapped:
            return self.stems
        seed = Variation.seed.parse(settings.get("seed", 0))
        if (seed, tract) not in self._scatterings:
            if len(self._scatterings) * self.stems.nbytes > MAX_BYTES:
                raise InputError(f"Too many scatterings of {self.path.name}: use fewer seeds.")
            self._scatterings[seed, tract] = self._read(rng=seed, tract=tract)
        return self._scatterings[seed, tract]

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader assumed or skipped, for the first scattering if there are several."""
        return next(iter(self._scatterings.values()), self.stems).notes


def _check_options(options: object) -> None:
    if not isinstance(options, dict):
        raise InputError('read must be a table, such as { diameter_unit = "mm" }.')
    for key, value in options.items():
        if key not in _OPTIONS:
            raise unknown("reading option", key, _OPTIONS)
        types, what = _OPTIONS[key]
        if not isinstance(value, types):
            raise InputError(f"read.{key} must be {what}, not {quoted(value)}.")
