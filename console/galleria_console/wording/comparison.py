"""Two periods side by side, the same in the command and on the screen."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Literal

from galleria_floorplans.language import to_tr, tr, tr_n, written

if TYPE_CHECKING:
    from galleria_analytics.comparison.records import ComparedPeriod, FigureChange
    from galleria_collector.features.statistics.changes import ChangeComparison
    from galleria_floorplans import Plan

Figure = Literal["minutes_over", "people", "seconds"]
HEADINGS = (to_tr("Before"), to_tr("After"), to_tr("Like for like"), to_tr("Likely"))
BY_ROOM: dict[str, Figure] = {
    to_tr("Minutes over"): "minutes_over",
    to_tr("People"): "people",
    to_tr("Time in room"): "seconds",
}
KEY = to_tr(
    "Like for like: the change on the same weekdays and slots, with as many visitors. * is beyond chance."
)


def periods(result: ChangeComparison) -> str:
    def words(period: ComparedPeriod) -> str:
        first, last = (date.fromisoformat(period[edge]) for edge in ("first_day", "last_day"))
        return tr(
            "{days}, {first_day} {first:%b} to {last_day} {last:%b %Y}",
            days=tr_n("{n:,} day", "{n:,} days", period["days"]),
            first_day=first.day,
            first=first,
            last_day=last.day,
            last=last,
        )

    return tr(
        "Before: {before}. After: {after}.", before=words(result["before"]), after=words(result["after"])
    )


def museum_rows(result: ChangeComparison, plan: Plan) -> list[tuple[str, ...]]:
    museum = result["museum"]
    rows = [
        (tr("Visitors a day"), *_cells(result["visitors"], 1)),
        (tr("People inside"), *_cells(museum["people"], 1)),
        (
            tr("Length of a visit, {unit}", unit=_unit(result)[0]),
            *_cells(museum["seconds"], _unit(result)[1]),
        ),
    ]
    limited = any(room.capacity for room in plan.rooms)
    return [(tr("Minutes over a day"), *_cells(museum["minutes_over"], 1)), *rows] if limited else rows


def room_heading(result: ChangeComparison, figure: Figure) -> str:
    headings = {"minutes_over": tr("Minutes over a day"), "people": tr("People, on average")}
    return headings.get(figure) or tr("Time in the room, {unit}", unit=_unit(result)[0])


def room_rows(result: ChangeComparison, plan: Plan, figure: Figure) -> list[tuple[str, ...]]:
    """The largest change first."""
    rooms = [room for room in plan.rooms if room.capacity or figure != "minutes_over"]
    rooms.sort(key=lambda room: -abs(result["rooms"][room.id][figure]["change"] or 0))
    unit = _unit(result)[1] if figure == "seconds" else 1
    return [(room.name, *_cells(result["rooms"][room.id][figure], unit)) for room in rooms]


def _unit(result: ChangeComparison) -> tuple[str, int]:
    return ("s", 1) if (result["museum"]["seconds"]["before"] or 0) < 180 else ("min", 60)


def _cells(figure: FigureChange, unit: int) -> tuple[str, ...]:
    size = max(figure["before"] or 0, figure["after"] or 0) / unit
    digits = 0 if size >= 20 else 1 if size >= 2 else 2

    def number(sign: str) -> Callable[[float | None], str]:
        return lambda value: "-" if value is None else written(value / unit, f"{sign}z,.{digits}f")

    plain, signed, low, high = number(""), number("+"), figure["low"], figure["high"]
    if low is None or high is None:
        return plain(figure["before"]), plain(figure["after"]), "-", "-"
    change = ("* " if low > 0 or high < 0 else "") + signed(figure["change"])
    return (
        plain(figure["before"]),
        plain(figure["after"]),
        change,
        tr("{low} to {high}", low=signed(low), high=signed(high)),
    )
