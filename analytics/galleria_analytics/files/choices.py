"""What --column says, now and for earlier files with the same header."""

import hashlib
import json
import logging
import os
from collections.abc import Collection, Sequence
from pathlib import Path

from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import bare
from galleria_floorplans import GalleriaError

FORMAT = 1
EVERY_ROW, FILE_NAME = "@", "@file"
LISTS = ("keep", "drop")
"""These name values and not columns, and may be given many times."""

Pair = tuple[str, str]

log = logging.getLogger(__name__)


def parse_choice(text: str) -> Pair:
    ours, equals, theirs = text.partition("=")
    if not equals or not ours.strip():
        raise GalleriaError(f"--column {quote(text)} must be OURS=THEIRS, such as --column time=Ora.")
    return ours.strip().lower(), theirs.strip()


def position_of(theirs: str, header: Sequence[str]) -> int | None:
    """The column with this name, else with this number, counted from 1."""
    for spell in (str.strip, _spelling):
        if spell(theirs) in (names := list(map(spell, header))):
            return names.index(spell(theirs))
    is_number = theirs.isascii() and theirs.isdigit() and len(theirs) < 6
    return int(theirs) - 1 if is_number and 1 <= int(theirs) <= len(header) else None


def positions_of(theirs: str, header: Sequence[str]) -> tuple[int, ...]:
    """One column, or those of A+B+C. Empty unless the header has them all."""
    if (whole := position_of(theirs, header)) is not None:
        return (whole,)
    parts = [position_of(part.strip(), header) if part.strip() else None for part in theirs.split("+")]
    return () if None in parts else tuple(dict.fromkeys(at for at in parts if at is not None))


def conflict(given: Sequence[Pair]) -> str | None:
    """What is wrong, if one of our columns is given twice."""
    for name, theirs in given:
        if name not in LISTS and (last := dict(given)[name]) != theirs:
            adds_up = name in ("visitors", "out", "people") and EVERY_ROW not in theirs + last
            remedy = f", or add columns up with --column {name}=A+B" if adds_up else ""
            return f"--column {name} is given as {quote(theirs)} and as {quote(last)}. Give it once{remedy}."
    return None


def _spelling(name: str) -> str:
    return " ".join(bare(name).strip("\ufeff").split())


class Choices:
    """Those of one reading. `memory` is the file in which they are remembered, if they are."""

    def __init__(self, given: Sequence[str], memory: str | None) -> None:
        self.unused = self._given = list(dict.fromkeys(map(parse_choice, given)))
        self._memory = Path(memory) if memory else None
        self._remembered = self._load()
        self._learned: dict[str, list[Pair]] = {}

    def found_in(self, kind: str, row: Sequence[str]) -> int:
        """How many of them name a cell of this row."""
        names = set(map(_spelling, row)) if self._given else set()
        remembered = self._remembered.get(_key(kind, row), ()) if self._remembered else ()
        return sum(_spelling(theirs) in names - {""} for _, theirs in self._given) + 2 * len(remembered)

    def for_header(
        self, kind: str, ours: Collection[str], header: Sequence[str]
    ) -> tuple[list[Pair], list[Pair]]:
        """Those given that apply to it, and those remembered that they do not overrule."""
        given = [pair for pair in self._given if pair[0] in ours and _applies(pair, header)]
        self.unused = [pair for pair in self.unused if pair not in given]
        if not any(header):
            return given, []
        key = _key(kind, header)
        names = {name for name, _ in given if name not in LISTS}
        values = {theirs for name, theirs in given if theirs and not theirs.startswith(EVERY_ROW)}
        earlier = [
            pair
            for pair in self._remembered.get(key, ())
            if pair[0] not in names and pair[1] not in values and pair not in given
        ]
        # A value for every row belongs to one file: the next may come from another receiver.
        lasting = [pair for pair in given if pair[1] == FILE_NAME or not pair[1].startswith(EVERY_ROW)]
        if lasting:
            self._learned[key] = earlier + lasting
        return given, earlier

    def remember(self) -> None:
        if not (self._memory and self._learned):
            return
        draft = self._memory.with_name(f".{self._memory.name}.{os.getpid()}.part")
        try:
            headers = self._load() | self._learned
            self._memory.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(json.dumps({"format": FORMAT, "headers": headers}, indent=1), encoding="utf-8")
            draft.replace(self._memory)
        except OSError as error:
            log.warning(
                "--column is not remembered, as %s cannot be written: %s.", self._memory, error.strerror
            )

    def _load(self) -> dict[str, list[Pair]]:
        if self._memory is None:
            return {}
        try:
            stored = json.loads(self._memory.read_text(encoding="utf-8"))
            if stored["format"] > FORMAT:
                raise GalleriaError(f"{self._memory} was saved by a newer Galleria. Upgrade, or delete it.")
            return {key: [(str(a), str(b)) for a, b in pairs] for key, pairs in stored["headers"].items()}
        except OSError:
            return {}
        except GalleriaError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError):
            remedy = "Delete it, and give --column again where it is needed."
            raise GalleriaError(f"{self._memory}, which remembers --column, is damaged. {remedy}") from None


def _applies(pair: Pair, header: Sequence[str]) -> bool:
    ours, theirs = pair
    return ours in LISTS or not theirs or theirs[0] == EVERY_ROW or bool(positions_of(theirs, header))


def _key(kind: str, header: Sequence[str]) -> str:
    names = json.dumps(list(map(_spelling, header)))
    return f"{kind} {hashlib.sha256(names.encode()).hexdigest()[:16]}"
