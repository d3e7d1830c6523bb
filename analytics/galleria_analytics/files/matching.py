"""Which of a file's columns is which of ours: by --column, by our own names, by other names, by content."""

import shlex
from collections.abc import Callable, Iterable, Sequence
from pathlib import PurePath

from galleria_analytics.files.cells import NO_VALUE_WORDS, OUTSIDE
from galleria_analytics.files.choices import EVERY_ROW, FILE_NAME, LISTS, Pair, positions_of
from galleria_analytics.files.columns import Column, Kind, Layout, Pick, constant
from galleria_analytics.files.content import is_number, is_plainly_time, is_statistic, is_total, share
from galleria_analytics.files.header import Header, our_names
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import Naming, meanings_of, plain
from galleria_analytics.files.rows import BATCH
from galleria_analytics.files.sums import added, added_counts
from galleria_floorplans import GalleriaError, Plan

Test = Callable[[int], bool]
_CELLS_JUDGED, _MOST_ADDED = 120, 30
_KINDS = {
    "sightings": {"time", "beacon", "receiver", "rssi"},
    "visits": {"visit", "room", "start", "end"},
    "labels": {"beacon", "start", "end", "room"},
    "arrivals": {"time", "entrance", "visitors"},
    "doors": {"time", "from", "to", "people"},
    "handouts": {"time", "beacon", "people"},
}


class MissingColumnsError(GalleriaError):
    """In a workbook, another sheet may have them."""


class Matching:
    """The work on one header. A kind's `match` calls its methods, and leaves the result in `layout`."""

    def __init__(
        self, name: str, kind: Kind, header: Header, sample: Sequence[Sequence[str]], plan: Plan, stem: str
    ) -> None:
        self.name, self.kind, self.header, self.plan = name, kind, header, plan
        self.stem = stem or PurePath(name).name.partition(".")[0]
        self.layout = Layout(header.cells)
        self.picks = self.layout.picks
        self.columns = {column.name: column for column in kind.columns}
        self.choices: list[Pair] = []
        self.hints: dict[str, str] = {}
        """For a missing column, a remedy that suits it better than the usual one."""
        self._rows = [row for row in sample if any(row) and list(row) != list(header.cells)]
        self._rows = [row for row in self._rows if not (any(map(is_total, row[:2])) or is_statistic(row[0]))]
        self.has_more_rows = len(sample) >= BATCH
        self._samples: dict[int, list[str]] = {}

    def sample(self, position: int) -> list[str]:
        """Some of the column's cells that are not empty, from all through the top of the file."""
        if position not in self._samples:
            cells = [
                cell
                for row in self._rows
                if position < len(row) and (cell := row[position].strip()).lower() not in NO_VALUE_WORDS
            ]
            self._samples[position] = cells[:: len(cells) // _CELLS_JUDGED + 1]
        return self._samples[position]

    def cells_of(self, *positions: int) -> list[tuple[str, ...]]:
        """For each row at the top of the file."""
        return [tuple(row[at].strip() for at in positions) for row in self._rows if max(positions) < len(row)]

    def free(self) -> list[int]:
        """The columns that have no use yet."""
        given = (
            position
            for ours, theirs in self.choices
            if ours not in LISTS and theirs
            for position in positions_of(theirs, self.header.cells)
        )
        taken = {*self.layout.used, *given}
        return [position for position in range(len(self.header.cells)) if position not in taken]

    def is_settled(self, name: str) -> bool:
        """It has been found, or --column says that there is none."""
        return self.layout.has(name) or (name, "") in self.choices

    def given(self, name: str) -> Pick | None:
        theirs = dict(self.choices).get(name)
        if not theirs or name in LISTS:
            return None
        if len(positions := positions_of(theirs, self.header.cells)) > 1:
            if name not in self.columns or self.columns[name].kind != "count":
                raise self.error(f"only numbers of people add up. Give one column for {name}.")
            return Pick(positions, "given", added_counts if self.kind.of_counters else added)
        if positions:
            return Pick(positions, "given")
        return constant(self.stem if theirs == FILE_NAME else theirs.removeprefix(EVERY_ROW), "given")

    def ours(self, column: Column) -> int | None:
        free = self.free()
        for name in our_names(column):
            if found := [position for position in free if plain(self.header.cells[position]) == name]:
                cells = {self.header.cells[position].strip().casefold() for position in found}
                if len(cells) > 1 and column.kind != "text":
                    return None  # They differ by what is in brackets.
                if len(found) > 1:
                    twice = f'there are two columns called "{column.name}"'
                    raise self.error(f"{twice}. Rename one, or give {self.flags(column.name, found)}.")
                return found[0]
        return None

    def take_stated(self) -> None:
        """Takes every column that --column or our own name states. Times are left to `pick_time`."""
        others = [column for column in self.kind.columns if column.kind not in ("time", "verdict")]
        for column in others:
            if pick := self.given(column.name):
                self.picks[column.name] = pick
        for column in others:
            if not self.is_settled(column.name) and (position := self.ours(column)) is not None:
                self.picks[column.name] = Pick((position,), "ours")

    def scores(self, naming: Naming, fits: Test, among: Iterable[int] | None = None) -> dict[int, float]:
        """Of the free columns whose name and content suit. An empty one comes after all others."""
        positions = self.free() if among is None else among
        named = {position: naming.score(self.header.cells[position]) for position in positions}
        return {
            position: score if self.sample(position) or not self._rows else score / 1000
            for position, score in named.items()
            if score and (not self.sample(position) or fits(position))
        }

    def best(self, name: str, scores: dict[int, float]) -> int | None:
        """Refuses where several score alike and differ in content."""
        if not scores:
            return None
        top = max(scores, key=scores.__getitem__)
        rivals = [
            position for position, score in scores.items() if score > scores[top] - min(1, scores[top] / 2)
        ]
        if any(self.sample(rival) != self.sample(top) for rival in rivals):
            raise self.doubt(name, rivals)
        return top

    def by_name(self, name: str, fits: Test | None = None) -> None:
        column = self.columns[name]
        if not self.is_settled(name):
            position = self.best(name, self.scores(column.naming, fits or self.test_for(column)))
            if position is not None:
                self.picks[name] = Pick((position,), "name")

    def unnamed(self, fits: Test) -> list[int]:
        """The free columns whose content suits, and whose name says nothing to us."""
        cells = self.header.cells
        free = (at for at in self.free() if len(cells[at].strip()) < 2 or not meanings_of(cells[at]))
        return [position for position in free if self.sample(position) and fits(position)]

    def by_content(self, name: str, fits: Test | None = None) -> None:
        if not self.is_settled(name):
            found = self.unnamed(fits or self.test_for(self.columns[name]))
            if (position := self.best(name, dict.fromkeys(found, 1.0))) is not None:
                self.picks[name] = Pick((position,), "content")

    def holds(self, test: Callable[[str], object], least: float = 0.5) -> Test:
        return lambda position: share(self.sample(position), test) >= least

    def test_for(self, column: Column) -> Test:
        if column.kind.startswith("room"):
            return self.holds(
                lambda cell: self.plan.find_room(cell) is not None or cell.casefold() in OUTSIDE
            )
        if column.kind == "text":
            return self.holds(lambda cell: is_number(cell) or not is_plainly_time(cell))
        return self.holds(lambda cell: is_number(cell) and not is_plainly_time(cell))

    def require(self, *names: str) -> None:
        missing = [name for name in names if not self.layout.has(name)]
        if not missing:
            return
        cells = self.header.cells
        kind = next((kind for kind, known in _KINDS.items() if known <= set(map(plain, cells))), None)
        if kind and kind != self.kind.name:
            remedy = f"This is a file of {kind}."
        elif self.header.is_absent:
            flags = " ".join(f"--column {name}=NUMBER" for name in missing)
            remedy = f"Put the names in a row above the data, or give {flags}, counting from 1."
        else:
            remedy = "Say which is which with " + " ".join(f"--column {name}=NAME" for name in missing) + "."
        # A row that we take for the header could be a person's.
        is_shown = not self.header.is_absent and (not self.kind.private or self.header.merit[1] > 1)
        found = f" in {quote(', '.join(cells), 200)}" if is_shown else ""
        hints = "".join(f" {self.hints[name]}" for name in missing if name in self.hints)
        lacks = f"no column {' or '.join(map(quote, missing))}{found}"
        raise MissingColumnsError(str(self.error(f"{lacks}. {remedy}{hints}")))

    def doubt(self, name: str, positions: Sequence[int]) -> GalleriaError:
        flags = f"{self.flags(name, positions)}.{self.or_sum(positions) if name == 'visitors' else ''}"
        return self.error(f"{name} could be {self.titles(positions)}. Give {flags}")

    def titles(self, positions: Sequence[int]) -> str:
        return " or ".join(quote(self.layout.title(position)) for position in positions[:6])

    def flags(self, name: str, positions: Sequence[int]) -> str:
        """As they can be pasted into a shell."""
        return " or ".join(f"--column {shlex.quote(f'{name}={self._called(at)}')}" for at in positions[:6])

    def sum_flag(self, positions: Sequence[int]) -> str:
        names = (str(at + 1) if "+" in self._called(at) else self._called(at) for at in positions)
        return f"--column {shlex.quote('visitors=' + '+'.join(names))}"

    def or_sum(self, positions: Sequence[int]) -> str:
        if not 1 < len(positions) <= _MOST_ADDED:
            return ""
        return f" If each has other people who come in, add them up with {self.sum_flag(sorted(positions))}."

    def _called(self, position: int) -> str:
        title = self.header.cells[position].strip()
        is_clear = title.isprintable() and title and len(title) < 60
        is_clear = is_clear and [plain(cell) for cell in self.header.cells].count(plain(title)) == 1
        return title if is_clear else str(position + 1)

    def error(self, message: str) -> GalleriaError:
        place = f", line {max(self.header.line, 1)}" if self.header.unit == "line" else ""
        return GalleriaError(f"{self.name}{place}: {message}")
