"""The files of boundaries that a study names, each read once."""

from collections.abc import Mapping
from pathlib import Path

from cwdcore.files.boundaries import names_a_file, with_boundary_read
from cwdcore.stems.reference import UNKNOWN
from cwdcore.studies.own_stems import OwnStems


class Boundaries:
    """Paths start at `folder`. `paths` and `notes` are those of the files read so far."""

    def __init__(self, folder: Path, units: str) -> None:
        self._folder, self._units = folder, units
        self._read: dict[tuple[str, str], dict[str, object]] = {}
        self.paths: list[Path] = []
        self.notes: list[str] = []

    def read(self, settings: Mapping[str, object], own: OwnStems | None) -> dict[str, object]:
        """`settings` with the corners of any file that they name, placed as `own` stems are."""
        name = str(settings.get("boundary", "rectangle"))
        if not names_a_file(name):
            return dict(settings)
        crs = str(settings.get("crs", own.stems.crs if own else UNKNOWN))
        if (name, crs) not in self._read:
            found, notes = with_boundary_read({"boundary": name}, self._folder, crs, self._units)
            self._read[name, crs] = found
            self.paths.append(self._folder / name)
            self.notes += [f"{name}: " + note for note in notes]
        found = self._read[name, crs]
        return {**found, **settings, "boundary": found["boundary"], "crs": found["crs"]}
