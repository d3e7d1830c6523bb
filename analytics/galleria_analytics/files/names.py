"""What a column's name means, and how well that suits one of our columns."""

import re
from collections import defaultdict
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple
from unicodedata import combining, normalize

from galleria_analytics.files.glossary import MEANINGS, SMALL_WORDS
from galleria_analytics.files.zones import without_zone

_SMALL = frozenset(SMALL_WORDS.split())
_UNIT = re.compile(r"\s*[(\[].*[)\]]$")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z][a-z])(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_PHRASES = re.compile(r"time zone|fuso orario|fuseau horaire|zona horaria|huso horario")
# Elsewhere, an index is a row's number.
_METER = re.compile(r"\b(?:index|stand)\b(?= (?:des? |d )?(?:entree|sortie|ein|aus|in\b|out\b))")
_LONGEST_WORD = 32

_meanings: dict[str, set[str]] = defaultdict(set)
for _meaning, _words in MEANINGS.items():
    for _word in _words.split():
        _meanings[_word].add(_meaning)


class Word(NamedTuple):
    """`meanings` is empty for a word that the glossary lacks."""

    text: str
    meanings: frozenset[str]


class Naming(NamedTuple):
    """A name needs a word of `called`, which gives its weight. Any others must be of `beside`, or unknown.

    Both are written as "meaning:weight, meaning".
    """

    called: str = ""
    beside: str = ""

    def score(self, name: str) -> float:
        """0 if the name is not of this kind."""
        called, beside = _weights(self.called), _weights(self.beside)
        words = words_of(name)
        known = [word.meanings for word in words if word.meanings]
        if any(not (meanings & (called.keys() | beside.keys())) for meanings in known):
            return 0.0
        weights = [max(called.get(meaning, 0.0) for meaning in meanings) for meanings in known]
        if not any(weights):
            return 0.0
        del known[weights.index(max(weights))]
        bonus = sum(max(beside.get(meaning, 0.0) for meaning in meanings) for meanings in known)
        return max(max(weights) + bonus - any(not word.meanings for word in words), 0.5)


@lru_cache(maxsize=256)
def _weights(text: str) -> dict[str, float]:
    parts = (part.strip().partition(":") for part in text.split(",") if part)
    return {meaning: float(weight or 0) for meaning, _, weight in parts}


def bare(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    return "".join(sign for sign in normalize("NFKD", text) if not combining(sign)).casefold()


@lru_cache(maxsize=4096)
def plain(cell: str) -> str:
    """A column's name without its case, spaces, punctuation or unit. "(out)" and "(start)" are no units."""
    name = cell.strip()[:100]
    if (unit := _UNIT.search(name)) and not meanings_of(unit[0]) & {"out", "start", "running", "money"}:
        name = name[: unit.start()]
    return re.sub(r"[\W_]+", "", name).casefold()


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[Word, ...]:
    text = bare(_CAMEL.sub(" ", without_zone(name.strip()[:100])))
    for sign, word in (("#", "id"), ("°", ""), ("€", "eur"), ("$", "usd"), ("£", "gbp"), ("%", "percent")):
        text = text.replace(sign, f" {word} ")
    text = _METER.sub("meter", _PHRASES.sub("timezone", re.sub(r"[\W_]+", " ", text)))
    text = re.sub(r"\bq (t[aey])\b", r"q\1", text)  # As in "Q.tà".
    found = re.findall(r"[^\W\d_]+|\d+", text)
    # The letter of "Door A" is a label, and no word.
    is_labelled = len(found) > 1 and found[-1] in set("abcdefgh")
    label = [Word(found.pop(), frozenset())] if is_labelled else []
    if len(found) > 1:
        found = [word for word in found if word not in _SMALL] or found
    # In "pedoni in uscita", "in" is no direction.
    if any(
        "out" in _meanings.get(following, ())
        for word, following in pairwise(found)
        if word == "in" and len(following) > 4
    ):
        found.remove("in")
    parts = (part for word in found for part in _compound(word) or (word,))
    return (*(Word(part, frozenset(_meanings.get(part, ()))) for part in parts), *label)


def meanings_of(name: str) -> frozenset[str]:
    return frozenset(meaning for word in words_of(name) for meaning in word.meanings)


def unknown_words(name: str) -> str:
    return " ".join(word.text for word in words_of(name) if not word.meanings)


@lru_cache(maxsize=4096)
def _compound(word: str) -> tuple[str, ...] | None:
    """The known words that make it up, as in "besuchsdatum" and "beaconid"."""
    if word in _meanings:
        return (word,)
    for cut in range(min(len(word), _LONGEST_WORD) - 2, 2, -1):
        if word[:cut] in _meanings:
            for rest in (word[cut:], word[cut:].removeprefix("s"), word[cut:].removeprefix("n")):
                if (len(rest) > 2 or rest in ("id", "in", "nr")) and (tail := _compound(rest)):
                    return (word[:cut], *tail)
    return None
