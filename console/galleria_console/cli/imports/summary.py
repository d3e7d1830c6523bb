"""What an import understood, as fields and in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from typing_extensions import TypedDict

from galleria_console.wording.words import counted, people

if TYPE_CHECKING:
    from galleria_analytics.files.account import Account, FileUnderstood
    from galleria_analytics.files.periods import PeriodCount
    from galleria_floorplans import Plan

_NAMES_SHOWN = 8


class Understood(TypedDict):
    """`first` and `last` are None with no rows. `left_out` counts rows by their reason."""

    files: list[FileUnderstood]
    first: str | None
    last: str | None
    left_out: dict[str, int]
    remarks: list[str]
    dry_run: bool


def understood(account: Account, plan: Plan, times: Sequence[float], dry_run: bool) -> Understood:
    from galleria_analytics.files import format_time

    passed_over = (f"{name} was not read, as it lacks the columns." for name in account.passed_over)
    return Understood(
        files=account.files,
        first=format_time(min(times), plan) if times else None,
        last=format_time(max(times), plan) if times else None,
        left_out=dict(account.left_out),
        remarks=list(dict.fromkeys([*account.remarks, *account.assumed, *passed_over])),
        dry_run=dry_run,
    )


def account_in_words(account: Understood) -> list[str]:
    lines, previous = [], None
    for file in account["files"]:
        is_alike = previous == (previous := (file["columns"], file["unused"]))
        lines += [f"{file['name']}: the same columns"] if is_alike else _file_in_words(file)
    if (first := account["first"]) and (last := account["last"]):
        start, end = (moment[:16].replace("T", " ") for moment in (first, last))
        until = "" if start == end else f" to {end.removeprefix(start[:11])}"
        lines.append(f"Period: {start}{until}, the museum's time.")
    reasons = ", ".join(f"{rows:,} {reason}" for reason, rows in account["left_out"].items())
    lines.append(f"Rows left out: {reasons or 'none'}.")
    return lines + account["remarks"]


def _file_in_words(file: FileUnderstood) -> list[str]:
    from galleria_analytics.files.account import source_of

    lines = [f"{file['name']}:"]
    lines += [f"  {column['ours']:<9} {source_of(column)}" for column in file["columns"]]
    if unused := [" ".join(name.split())[:40] for name in file["unused"]]:
        more = f" and {len(unused) - _NAMES_SHOWN} more" if len(unused) > _NAMES_SHOWN else ""
        lines.append(f"  {'not used':<9} {', '.join(unused[:_NAMES_SHOWN])}{more}")
    return lines


def span_of(counts: Sequence[PeriodCount]) -> list[float]:
    return [moment for count in counts for moment in (count.time, count.start) if moment is not None]


def replaced_in_words(gone: Sequence[PeriodCount], new: Sequence[PeriodCount], dry_run: bool) -> list[str]:
    """Says which stored counts were the same, and which were not."""
    same = {(count.time, count.people) for count in new}
    changed = [count for count in gone if (count.time, count.people) not in same]
    lines = []
    if known := len(gone) - len(changed):
        lines.append(f"{known:,} of them {'was' if known == 1 else 'were'} there already, and count once.")
    if changed:
        verb = "would replace" if dry_run else "replaced"
        total = people(sum(count.people for count in changed))
        lines.append(f"They {verb} {counted(len(changed), 'other count')} of the same period, of {total}.")
        if not any(count.sensor for count in new):
            lines.append("If those were of another sensor, import each file with --column sensor=@NAME.")
    return lines
