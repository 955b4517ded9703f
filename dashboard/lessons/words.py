"""The glossary's entries for the words that a lesson's text uses."""

import re
import tomllib
from functools import cache, lru_cache

from dashboard.paths import ASSETS


@cache
def _entries() -> list[tuple[re.Pattern[str], str, str]]:
    """Words and abbreviations, with their usual endings. A lone letter would match anything."""
    groups = tomllib.loads((ASSETS / "glossary.toml").read_text(encoding="utf-8"))
    found = []
    for term, meaning in (entry for group in groups.values() for entry in group.items()):
        words = [word for word in term.split(", ") if len(word) > 1]
        stems = "|".join(re.sub("y$", "[yi]", re.escape(word)) for word in words)
        if words:
            found.append((re.compile(rf"\b({stems})(e?s|e?d|ing)?\b", re.I), term, meaning))
    return found


@lru_cache(maxsize=256)
def words_in(text: str) -> tuple[tuple[str, str], ...]:
    """Each term in `text` with its meaning, in the order in which they come."""
    text = re.sub(r"\{[^{}]*\}", "", text)
    places = ((pattern.search(text), term, meaning) for pattern, term, meaning in _entries())
    met = sorted((place.start(), term, meaning) for place, term, meaning in places if place)
    return tuple((term, meaning) for _, term, meaning in met)
