"""What a column is about, such as time, plots or pieces, as far as its header or words tell."""

import re
from collections.abc import Sequence
from functools import lru_cache

from cwdcore.files.describe.design_headers import TOTALS, design_of
from cwdcore.files.headers import folded, understand, words_of
from cwdcore.files.tables.labels import Labels
from cwdcore.files.vocabulary import ROLES

_STEMS = {
    # Said of a piece. Words of five letters or more also count inside longer ones.
    "piece": """species spp sp spcd spec taxon genus family scientific latin art baumart holzart
        essence espece especie specie gatunek puulaji laji tradslag treslag soort drevina druh
        fafaj порода вид 樹種 树种 decay decomp decaycd dc dkc rot rotten sound zersetz zerfall
        degrad descomp decadim rozklad laho nedbryt verteri разлож 腐朽 status live alive dead
        vital zustand etat estado condition damage health vigour vigor type kind typ tipo origin
        cause death died mortality fallen class klasse classe clase klasa luokka category size
        bark rinde moss hollow char charred burnt crown canopy layer storey quality grade product
        form shape cover contact comment comments remark remarks note notes bemerk observaciones
        taxa present fungi cavity cavities volume vol biomass mass weight carbon""",
    "crew": """crew team observer observers recorder recorded recordedby measuredby surveyor
        cruiser operator technician initials trupp aufnehmer bearbeiter equipe equipo cuadrilla
        brigada squadra mittaaja ryhma lag zespol day tag hour clock weather""",
    "time": """year yr invyr measyear census visit date survey inventory campaign cycle period
        season month occasion remeasurement round timestep event jahr datum aufnahme inventur annee
        campagne passage ano anio fecha visita medicion censo anno data rok vuosi pvm ar aar dato
        jaar год дата 年 年度 調査年""",
    "section": "section segment sect seg bolt abschnitt sektion troncon billon seccion troza cut",
    "sector": "quadrant quadrat quad sector quarter",
    "line": """line transect subplot subp microplot leg spoke arm linie linea ligne linha linja
        linje transekt transecto transetto subparcela""",
    "plot": """plot plt point pt station cluster punkt parcela placette parcelle koeala provyta
        trakt probekreis flache conglomerado""",
    "site": """site countycd statecd county stand block compartment stratum forest unit bestand
        standort rodal sitio""",
    # Said of the ground, and never of a design's size.
    "ground": """elevation elev altitude alt asl slope aspect exposition age temperature temp
        precipitation rainfall ph soil depth latitude longitude hohe hohenlage seehohe meereshohe
        neigung alter pente pendiente altitud edad quota korkeus""",
}
_PLANTS = re.compile(
    r"\b(abies|acer|alnus|betula|carpinus|castanea|eucalyptus|fagus|fraxinus|larix|nothofagus|picea"
    r"|pinus|populus|pseudotsuga|quercus|salix|sorbus|thuja|tilia|tsuga|ulmus|oak|ash|pine|fir"
    r"|spruce|beech|birch|maple|aspen|alder|larch|cedar|hemlock|conifer|hardwood|softwood|fichte"
    r"|buche|eiche|kiefer|tanne|birke|chene|hetre|sapin|epicea|pin|pino|roble|haya|encina|faggio"
    r"|abete|gran|tall|furu|bjork|kuusi|manty|koivu|sosna|swierk|buk|dab|smrk|eik|beuk|сосна|ель"
    r"|psme|pipo|pico|tshe|abco|acru|acsa|fasy|piab|pisy|live|dead|alive|sound|rotten|snag|stump)\b"
    r"|^[<>≤≥] ?\d|^\d+ ?-? ?hr?\b"
)
_DERIVED = re.compile(r"vol|mass|weight|carbon|area|class|code|zersetz|\bid\b|_id\b")
_OF_PIECES = re.compile(r"spec|decay|^status|live|dead|^type$|^kind$|^dc$|art$")
_RANGE = re.compile(r"([\d.,]+) ?[-–] ?([\d.,]+) ?[a-z]*$")
_IN_OR_OUT = re.compile(r"in\W*((or\W*)?out)?\W*")
STATUS = re.compile(r"status|^(in\W*(or\W*)?out|in|type|kind)\W*$|(\b|_)(a?live|dead)(\b|_)")
"""Headers of columns that sort stems into kinds."""
_STATES = re.compile(r"a|l|d|a?live|living|dead|snag|lebend|tot|vivant|mort|vivo|muerto|morto")
_YES_OR_NO = re.compile(r"y|n|yes|no|true|false|ja|nein|oui|non|si|sim|nao")
_ALONG = {"dist", "distance", "position", "pos", "location", "along", "tree", "log", "piece"}
"""Beside these, "plot" and "line" only say where a piece is, or number it there."""
_VAGUE = {"type", "typ", "kind", "status", "class", "category", "condition", "grade", "size"}
"""These describe a piece only when they stand alone, or beside one of `_NOUNS`."""
_NOUNS = {
    "tree",
    "log",
    "piece",
    "stem",
    "wood",
    "cwd",
    "dw",
    "fuel",
    "dbh",
    "diam",
    "diameter",
    "cm",
}
FINE_FUEL = re.compile(r"(?<!\d)(10{0,2}|one|ten|hundred)[\W_]*(h|hr|hour)s?(\b|_)|^hr?_?10{0,2}$")
_BY_ROLE = {
    **dict.fromkeys(("", "id", "point", "site", "azimuth", "bearing", "angle", "line_angle"), ""),
    **dict.fromkeys(("x", "y", "longitude", "latitude", "line_length"), "ground"),
}


@lru_cache(maxsize=4096)
def topic_of(header: str) -> str:
    """What a column seems to be about: one of the keys of `_STEMS`, or nothing.

    >>> [topic_of(name) for name in ("Zersetzungsgrad", "inv_yr", "permanent_plot", "zq")]
    ['piece', 'time', 'plot', '']
    """
    if found := _BY_ROLE.get(understand(header).role, "piece"):
        return found
    if _IN_OR_OUT.fullmatch(folded(header)):
        return "piece"
    if design_of(header).role not in ("", "stratum", *TOTALS):
        return "ground"
    words = {word for word in words_of(header) if word in folded(header)}
    words -= {"tag"} if understand(header).role == "id" else set()
    if words & {"plot", "site", "stand", "forest"} and words & {"type", "status", "class", "code"}:
        return "site"
    if words & _ALONG and words & {"plot", "line", "transect", "subplot"}:
        return "piece"
    if FINE_FUEL.search(folded(header)):
        return "piece"
    if words - _VAGUE and not words & _NOUNS:
        words -= _VAGUE
    return _topic_of_words(words) or {"point": "plot", "site": "site"}.get(
        understand(header).role, ""
    )


def _topic_of_words(words: set[str]) -> str:
    for name in ("piece", "crew", "ground", *_STEMS):
        for stem in _STEMS[name].split():
            inside = (len(stem) > 4 or not stem.isascii()) and name in ("piece", "crew", "time")
            if stem in words or (inside and len(stem) > 1 and any(stem in w for w in words)):
                return name
    return ""


def is_known_header(headers: Sequence[str], index: int) -> bool:
    """Whether a header says what its column is about, though the column may have no use."""
    role = understand(headers[index]).role
    if role == "longitude":
        # With no latitude beside it, "long" may be short for a length.
        return any(understand(header).role == "latitude" for header in headers)
    return bool(
        role not in ("", "id") or topic_of(headers[index]) or design_of(headers[index]).role
    )


def numbers_stems(header: str) -> bool:
    """Whether a header is such as "stem" or "tree no.", and no bare "No." or "ID"."""
    return understand(header).role == "id" and bool({"tag", "tree", "log"} & words_of(header))


def name_pieces(names: Sequence[str]) -> bool:
    """Whether a column's values are species, states or size classes."""
    some = [folded(name).replace("_", " ") for name in names[:60]]
    ranges = [found.groups() for name in some if (found := _RANGE.match(name))]
    if len(ranges) > 1 and len({low for low, _ in ranges}) == len(ranges):
        return len({low for low, _ in ranges} & {high for _, high in ranges}) == len(ranges) - 1
    return 3 * sum(bool(_PLANTS.search(name)) for name in some) >= max(len(some), 4)


def may_measure(header: str) -> bool:
    """Whether nothing in a header speaks against a diameter, a length or a position."""
    role, unit = understand(header)[:2]
    if role and role not in ("line_length", "line_angle"):
        return role in ROLES and ROLES[role].kind in ("diameter", "length")
    if _DERIVED.search(folded(header)) or FINE_FUEL.search(folded(header)):
        return False
    if surely_of_pieces(header):
        return any(understand(word).role in ("dbh", "diameter") for word in words_of(header))
    return topic_of(header) in ("", "piece") or (unit is not None and topic_of(header) != "ground")


def surely_of_pieces(header: str) -> bool:
    """Whether a header names a species, decay or vitality, even if that never varies in a plot."""
    return bool(_OF_PIECES.search(folded(header)) or _IN_OR_OUT.fullmatch(folded(header)))


def are_words(labels: Labels) -> bool:
    """Whether a column holds words, and not codes, numbers or points of the compass."""
    names = [folded(name) for name in labels.names[:60]]
    compass = sum(name.startswith(("nor", "sou", "sud", "eas", "est", "wes")) for name in names)
    return 2 * compass < len(names) and all(
        len(name) > 2 and not any(map(str.isdigit, name)) for name in names
    )


def name_traits(names: Sequence[str]) -> bool:
    """Whether a column's values say yes or no, or living or dead."""
    return name_states(names) or all(_YES_OR_NO.fullmatch(folded(name)) for name in names)


def name_states(names: Sequence[str]) -> bool:
    """Whether a column's values part the living from the dead."""
    return 2 <= len(names) <= 3 and all(_STATES.fullmatch(folded(name)) for name in names)
