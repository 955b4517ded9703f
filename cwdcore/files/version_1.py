"""What a scenario file of version 1 can hold. These lists never change."""

from functools import cache

from cwdcore.parameters import Setting
from cwdcore.survey.scenario import Scenario, all_parameters

_NUMBERS = """
    k limit radius baf angle transect cuts antithetic proxy_taper width max_height b0 b1 taper seed
    tract_width tract_height cell slope tract_x tract_y count margin clusters spread butt_min
    butt_max length_min length_max log_direction alignment dbh_min dbh_max breast_height
"""
_WORDS = {
    "stems": "logs trees",
    "method": """
        pds opds dlpds odlpds hdlpds dls dlmcs sausage standup chainsaw prism prs trs lis1 lis2
        kaiser lids plot hps strip hls vls minowa chs ichs aichs ueno cylinder
    """,
    "selection": "volume coverage_area surface_area",
    "split": "halves whole",
    "direction": "0 90 random",
    "shape": "straight L X Y",
    "model": "true cone paraboloid",
    "subsample": "none huber smalian newton cavalieri cavalieri_area crude importance control",
    "attribute": """
        volume density length coverage_area surface_area basal_area height biomass carbon
    """,
    "edge": "buffer none mirage walkthrough",
    "procedure": "ground level",
    "correction": "none per_log mean minimax",
    "visibility": "clear",
    "sizes": "uniform ponderosa",
    "orientation": "any aligned north_south",
}
_KEYS = {*_NUMBERS.split(), *_WORDS}
_COLUMNS = """
    id x y angle length butt_diameter top_diameter dbh height taper bulk_density carbon_fraction
    notes breast_height
"""


def without_later_defaults(settings: dict[str, Setting]) -> dict[str, Setting]:
    """`settings` as version 1 knew them, unless later ones have been changed."""
    return {
        key: value
        for key, value in settings.items()
        if key in _KEYS or key not in _later_defaults() or value != _later_defaults()[key]
    }


@cache
def _later_defaults() -> dict[str, Setting]:
    return {key: p.default for key, p in all_parameters().items() if key not in _KEYS}


def settings_of(scenario: Scenario) -> dict[str, Setting] | None:
    """The settings to write in a file of version 1, or None if the scenario needs a later one.

    Settings that came later are left out, so each must be at its default, and that default must
    do what version 1 did.
    """
    own = scenario.own
    if own is not None and own.arguments().keys() - _COLUMNS.split():
        return None
    declared, kept = all_parameters() | scenario.parameters(), {}
    for key, value in scenario.settings().items():
        if key in _KEYS:
            if key in _WORDS and isinstance(value, str) and value not in _WORDS[key].split():
                return None
            kept[key] = value
        elif key not in declared or value != declared[key].default:
            return None
    return kept
