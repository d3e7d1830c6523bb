"""What a kind of file must hold, and where one file holds it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import TYPE_CHECKING, Literal

from galleria_analytics.files.names import Naming

if TYPE_CHECKING:
    from galleria_analytics.files.matching import Matching

Cells = Sequence[Sequence[str]]
"""Some rows of a file, as one sequence a column."""


@dataclass(frozen=True)
class Column:
    """One of ours. An `optional` one may be absent or have empty cells. One that `may_be_empty` is there.

    A `level` is a signal strength, or a filler for none. A `verdict` says why its row does not count.
    """

    name: str
    kind: Literal["time", "number", "level", "count", "room", "room or out", "text", "verdict"]
    optional: bool = False
    may_be_empty: bool = False
    naming: Naming = field(default_factory=Naming)


@dataclass(frozen=True)
class Kind:
    """`match` finds the columns in a file, where finding each by itself will not do.

    `counted` files hold numbers of people: they may have total rows, and rows that repeat. In `private` ones,
    no message may quote a cell that could be a person's name. Those `of_counters` may hold whole days.
    `extras` are further names for --column.
    """

    name: str
    columns: Sequence[Column]
    match: Callable[[Matching], None] | None = None
    counted: bool = False
    private: bool = False
    of_counters: bool = False
    extras: tuple[str, ...] = ()

    @property
    def choices(self) -> set[str]:
        dates = [f"{column.name}_date" for column in self.columns if column.kind == "time"]
        return {*(column.name for column in self.columns), *dates, "date", *self.extras}


@dataclass(frozen=True)
class Pick:
    """Where one of our columns comes from. `make` gives its cell from those at `positions`, if not as it is.

    `how` is "given" by --column, "ours" by our own name, or found by its "name" or its "content" alone.
    """

    positions: tuple[int, ...]
    how: Literal["given", "ours", "name", "content"]
    make: Callable[..., str] | None = None
    zone: tzinfo | None = None
    remark: str = ""

    def cells(self, cells: Cells) -> Sequence[str]:
        if self.make is None:
            return cells[self.positions[0]]
        if not self.positions:
            return (self.make(),) * len(cells[0])
        return list(map(self.make, *(cells[position] for position in self.positions)))


def constant(value: str, how: Literal["given", "content"] = "content") -> Pick:
    """The same for every row."""
    return Pick((), how, lambda: value, remark=f"{value} in every row")


@dataclass
class Layout:
    """`header` has an empty name for each column of a file with no header.

    A wide file has a group of columns for each receiver or sensor. `parts` holds each group under its label,
    which goes to our column `part_column`. `forms` says how the file gives some of our times, such
    as by a "date" alone. `stated` is true for the words of --column keep, and false for those of drop.
    An empty cell in a column of `filled_down` means the same as the cell above.
    """

    header: Sequence[str]
    picks: dict[str, Pick] = field(default_factory=dict)
    parts: dict[str, dict[str, Pick]] = field(default_factory=dict)
    part_column: str = ""
    forms: dict[str, str] = field(default_factory=dict)
    stated: dict[str, bool] = field(default_factory=dict)
    filled_down: tuple[int, ...] = ()

    @property
    def used(self) -> set[int]:
        groups = (self.picks, *self.parts.values())
        return {position for picks in groups for pick in picks.values() for position in pick.positions}

    def has(self, column: str) -> bool:
        in_parts = any(column in (self.part_column, *picks) for picks in self.parts.values())
        return column in self.picks or in_parts

    def how(self, column: str) -> str | None:
        return self.picks[column].how if column in self.picks else None

    def title(self, position: int) -> str:
        return self.header[position].strip() or f"column {position + 1}"

    def titles(self, column: str) -> list[str]:
        """The file's names for the columns that one of ours is made from."""
        picks = [picks[column] for picks in (self.picks, *self.parts.values()) if column in picks]
        return [self.title(position) for pick in picks for position in pick.positions]
