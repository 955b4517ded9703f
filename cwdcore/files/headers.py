"""What a header means: a quantity from the vocabulary, and perhaps a unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from cwdcore.files.vocabulary import ABBREVIATIONS, GERMAN, GIRTHS, ROLES, UNITS, WORDS

_SIGNS = [
    (re.compile(pattern, re.IGNORECASE), f" {word} ")
    for pattern, word in {
        r"kg\W*_?(per)?[\W_]*m[\W_]*3": "kgm",
        r"(?<![a-z])(g[\W_]*(per)?[\W_]*(cm[\W_]*3|cc)|(t|mg)[\W_]*m[\W_]*3)": "gcm",
        r"lbs?[\W_]*(per)?[\W_]*ft[\W_]*3": "lbft",
        r"[°º]": "deg",
        r"%": "pct",
        r"(\"|″|′′|'')\W*$": "inch",
        r"['′]\W*$": "ft",
        r"(?<=[(\[_ .])foot(?=[)\]])": "ft",
        r"[⌀Ø∅](?![a-z])": "d",
    }.items()
]
_BREAK = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=^[a-z])(?=[A-Z][a-z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_YEAR = re.compile(r"(19|20)\d\d")
_NOUNS = {"log", "tree"}


class Heading(NamedTuple):
    """A header's `role` (empty if unknown), its `unit` if it has one, and its `rank` among
    names for that role, 0 being the best. A `girth` is to be divided by π."""

    role: str = ""
    unit: str | None = None
    rank: int = 0
    girth: bool = False


def folded(text: str) -> str:
    """`text` without case, accents or surplus spaces, for comparing names."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l").replace("ø", "o"))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def squashed(header: str) -> str:
    """A header's letters and digits alone: what ``PLT_CN`` and ``Plt cn`` have in common."""
    return "".join(filter(str.isalnum, folded(header)))


_WORDS = {folded(word): meaning for word, meaning in WORDS.items()}
_PHRASES = {
    tuple(sorted(phrase.split())): (name, 2 * rank)
    for name, role in ROLES.items()
    for rank, phrases in enumerate(role.phrases.split(";"))
    for phrase in phrases.split(",")
}
# These change what their numbered neighbours mean, which `matching` sees to.
_PHRASES[("diameter", "third")] = ("third_diameter", 0)
_PHRASES |= {(axis, "zeroth"): (f"zeroth_{axis}", 0) for axis in "xy"}


def _parts(token: str, first: bool = True) -> list[str] | None:
    """A run-together word such as ``buttdiamcm`` in pieces, if all of them are known."""
    if token in _WORDS or token in ABBREVIATIONS or token in UNITS:
        return [token] if first or len(token) > 1 or token in "mxy" else None
    for cut in range(min(len(token) - 1, 13), 0, -1):
        head = token[:cut]
        # A short word is too often the start of a longer one.
        is_short_word = cut == 2 and bool(_WORDS.get(head)) and len(token) > 3
        known = head in _WORDS and (cut > 2 or (first and (head in "xy" or is_short_word)))
        if known and (rest := _parts(token[cut:], False)):
            return [head, *rest]
    return None


def _tokens(header: str) -> list[str]:
    text = unicodedata.normalize("NFKC", header.replace("º", "°")).strip()
    if len(text) > 2 and text[0] == text[-1] and text[0] in "'\"":
        text = text[1:-1]
    for pattern, word in _SIGNS:
        text = pattern.sub(word, text)
    return [token for run in _TOKEN.findall(text) for token in _words_in(run)]


def _words_in(run: str) -> list[str]:
    """The words in a run of letters. Its case counts only where the vocabulary cannot part it."""
    if len(run) < 40 and (parts := _parts(folded(run))):
        return parts
    words = folded(_BREAK.sub(" ", run)).split()
    return [part for word in words for part in (len(word) < 40 and _parts(word)) or [word]]


def words_of(header: str) -> set[str]:
    """A header's words, as they are spelt and as the vocabulary means them."""
    tokens = _tokens(header[:120])
    return {*tokens, *(_WORDS[token] for token in tokens if _WORDS.get(token))}


def unit_named(text: str) -> str | None:
    """The unit that `text` is, if it is nothing else.

    >>> unit_named("[Inches]"), unit_named("°"), unit_named("oak")
    ('in', 'degrees', None)
    """
    tokens = _tokens(text) if len(text) < 20 else []
    return UNITS.get(tokens[0]) if len(tokens) == 1 else None


def _tokens_and_unit(header: str) -> tuple[list[str], str | None]:
    """A header's tokens without the last that names a unit, and that unit."""
    tokens = _tokens(header)
    if not GERMAN.isdisjoint(tokens):
        tokens = ["deg" if token == "grad" else token for token in tokens]
    # "in" is a unit only at the end or in brackets: "length in m", "in plot".
    bracketed = re.search(r"[(\[]\s*in\W*[)\]]", header, re.IGNORECASE)
    places = [
        i
        for i, token in enumerate(tokens)
        if token in UNITS and (token != "in" or bracketed or i == len(tokens) - 1)
    ]
    unit = UNITS[tokens.pop(places[-1])] if places and len(tokens) > 1 else None
    return tokens, unit


@lru_cache(maxsize=4096)
def _understood(header: str) -> Heading:
    tokens, unit = _tokens_and_unit(header)
    joined = "".join(tokens)
    # sampSurf gives each direction twice: in radians, and then with ".D" in degrees.
    if joined == "logangled":
        return Heading("angle", unit or "degrees")
    if joined == "logangle":
        return Heading("angle", unit, 1)
    girth = not GIRTHS.isdisjoint(tokens)
    if joined in ("specificgravity", "sg"):
        unit = unit or "g/cm³"
    tokens = ABBREVIATIONS[joined].split() if joined in ABBREVIATIONS else tokens
    meanings = (_WORDS.get(token, "?") for token in tokens if not _YEAR.fullmatch(token))
    words = list(filter(None, meanings))
    if unit == "%" and words == ["carbon"]:
        words.append("fraction")
    if words == ["longitude"] and unit not in (None, "degrees"):
        words = ["length"]
    for dropped in (set(), _NOUNS, {"end", *_NOUNS}):
        if found := _PHRASES.get(tuple(sorted(word for word in words if word not in dropped))):
            return Heading(found[0], unit, found[1], girth)
    return Heading("", unit, 0, girth)


def understand(header: str) -> Heading:
    """Read a header in any case and order of words.

    >>> understand("Large end (in)")[:2], understand("LOGLEN_M")[:2]
    (('butt_diameter', 'in'), ('length', 'm'))
    >>> understand("Crown length, ft")[:2]
    ('', 'ft')
    """
    return _understood(header) if len(header) <= 120 else Heading()
