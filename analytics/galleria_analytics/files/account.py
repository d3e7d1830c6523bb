"""What a reading understood: which column became what, what was left out and why, and what was assumed."""

import logging
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from typing_extensions import TypedDict

from galleria_analytics.files.choices import Choices
from galleria_analytics.files.columns import Kind, Layout, Pick
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.times import DateRules

log = logging.getLogger(__name__)


class ColumnUnderstood(TypedDict):
    """Our column `ours` was made from the file's `theirs`."""

    ours: str
    theirs: list[str]
    remark: str


class FileUnderstood(TypedDict):
    name: str
    columns: list[ColumnUnderstood]
    unused: list[str]


@dataclass
class Account:
    """`left_out` counts rows by their reason. In a wide file, each receiver's or sensor's cell is a row."""

    choices: Choices
    files: list[FileUnderstood] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    remarks: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    """What holds for our own files too, and so is told only in an import's summary."""
    passed_over: list[str] = field(default_factory=list)
    """Worksheets that lack the columns."""
    _foreign: list[FileUnderstood] = field(default_factory=list)

    @classmethod
    def under(cls, rules: DateRules) -> "Account":
        return cls(Choices(rules.columns, rules.memory))

    def leave_out(self, rows: int, reason: str) -> None:
        if rows:
            self.left_out[reason] += int(rows)

    def say(self, remark: str) -> None:
        if remark not in self.remarks:
            self.remarks.append(remark)

    def add_file(self, name: str, kind: Kind, layout: Layout) -> None:
        columns = []
        groups = (layout.picks, *layout.parts.values())
        for ours in (column.name for column in kind.columns):
            if picks := [picks[ours] for picks in groups if ours in picks]:
                columns.append(
                    ColumnUnderstood(ours=ours, theirs=layout.titles(ours), remark=_remark(picks[0]))
                )
            elif layout.parts and ours == layout.part_column:
                columns.append(ColumnUnderstood(ours=ours, theirs=[], remark="the name of each column"))
        used = layout.used
        unused = [title.strip() for at, title in enumerate(layout.header) if at not in used and title.strip()]
        self.files.append(FileUnderstood(name=name, columns=columns, unused=unused))
        if layout.parts or any(pick.how != "ours" or pick.zone for pick in layout.picks.values()):
            self._foreign.append(self.files[-1])

    def warn(self) -> None:
        """Says what was not plain, for a command that prints no account."""
        for file in self._foreign:
            columns = "; ".join(f"{column['ours']}: {source_of(column)}" for column in file["columns"])
            log.warning("%s was read with %s.", file["name"], columns)
        for remark in self.remarks:
            log.warning("%s", remark)
        if self.left_out:
            reasons = ", ".join(f"{rows:,} {reason}" for reason, rows in self.left_out.items())
            log.warning(
                "Rows left out of %s: %s.", ", ".join(file["name"] for file in self.files[:3]), reasons
            )


def source_of(column: ColumnUnderstood) -> str:
    more = f" and {len(column['theirs']) - 6} more" if len(column["theirs"]) > 6 else ""
    theirs = " + ".join(map(quote, column["theirs"][:6])) + more
    return ", ".join(filter(None, (theirs, column["remark"])))


def _remark(pick: Pick) -> str:
    by_content = "by its content" if pick.how == "content" and pick.positions else ""
    return ", ".join(filter(None, (pick.remark, by_content, f"in {pick.zone}" if pick.zone else "")))


@contextmanager
def accounting(account: Account | None, rules: DateRules, kind: Kind) -> Iterator[Account]:
    """The caller's account, which the caller then tells. Else one that is logged if the reading succeeds."""
    if account is not None:
        yield account
        return
    account = Account.under(rules)
    yield account
    for ours, theirs in account.choices.unused:
        # A command may read several kinds of file, and the choice may be for another.
        if ours in kind.choices and account.files:
            account.say(
                f"{account.files[0]['name']} has no column {quote(theirs)}, so --column is not used for it."
            )
    account.warn()
    account.choices.remember()
