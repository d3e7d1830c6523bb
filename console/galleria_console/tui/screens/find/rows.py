"""A beacon and its visit in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.painted import Painted, spread
from galleria_console.tui.widgets.room_strip import room_strip, room_tag
from galleria_console.tui.widgets.table import Cell, width_left
from galleria_console.wording.words import beacon_tail, clock, day_and_clock, duration, seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_n

if TYPE_CHECKING:
    from galleria_analytics.rooms.positions import State
    from galleria_collector.features.beacons.routes import BeaconSearch, BeaconWithVisit
    from galleria_collector.features.beacons.whereabouts import BeaconWhereabouts

STATES: dict[State, str] = {
    "lost": to_tr("signal lost"),
    "still": to_tr("lying still"),
    "inside": to_tr("inside"),
    "waiting": to_tr("not yet in"),
    "left": to_tr("has left"),
}
_WORRYING = ("lost", "still")


def lead(found: BeaconSearch, wanted: str, palette: Palette) -> Text:
    if not (total := found["total"]):
        none = tr('No beacon of the last week has "{text}" in its name.', text=wanted)
        return Text(none if wanted else tr("Every beacon is back."), "bold")
    if wanted:
        how_many = tr_n("{n:,} beacon found", "{n:,} beacons found", total)
    else:
        how_many = tr_n("{n:,} beacon not returned", "{n:,} beacons not returned", total)
    states = ", ".join(
        _so_many(found["states"][state], state) for state in STATES if state in found["states"]
    )
    if len(found["beacons"]) < total:
        states += "; " + tr("{count} listed", count=len(found["beacons"]))
    return Text.assemble((f"{how_many}: ", "bold"), (f"{states}.", palette.muted))


def _so_many(count: int, state: State) -> str:
    return {
        "lost": tr_n("{n:,} with signal lost", "{n:,} with signal lost", count),
        "still": tr_n("{n:,} lying still", "{n:,} lying still", count),
        "inside": tr_n("{n:,} inside", "{n:,} inside", count),
        "waiting": tr_n("{n:,} not yet in", "{n:,} not yet in", count),
        "left": tr_n("{n:,} has left", "{n:,} have left", count),
    }[state]


def beacon_rows(
    beacons: Sequence[BeaconWhereabouts], plan: Plan, now: float, palette: Palette, width: int
) -> tuple[list[str], dict[str, list[Cell]]]:
    headings = [tr("State"), tr("Room"), tr("Came in"), tr("Last heard")]
    rows: dict[str, list[Cell]] = {
        each["beacon"]: [
            Text(tr(STATES[each["state"]]), palette.near if each["state"] in _WORRYING else ""),
            clipped(Text(_room(plan, each["room"])), 19),
            day_and_clock(plan, each["entered"], now),
            tr("now") if _just_heard(each, now) else day_and_clock(plan, each["last_heard"], now),
        ]
        for each in beacons
    }
    name_width = max(12, width_left(width, *zip(headings, *rows.values(), strict=True)))
    return [tr("Beacon"), *headings], {
        name: [beacon_tail(name, name_width), *row] for name, row in rows.items()
    }


def whereabouts(beacon: BeaconWhereabouts, plan: Plan, now: float) -> str:
    sentence = {
        "inside": to_tr("{beacon} is in {room}, and has been for {lasted}."),
        "still": to_tr("{beacon} lies still in {room}. It may have been left behind."),
        "lost": to_tr("{beacon} was last heard in {room} at {time}, and was not seen to leave."),
        "waiting": to_tr("{beacon} has not come in yet. It was last heard at {time}."),
        "left": to_tr("{beacon} has left the galleries. It was last heard at {time}."),
    }[beacon["state"]]
    if beacon["state"] == "inside" and not _just_heard(beacon, now):
        sentence = to_tr("{beacon} was last heard in {room} at {time}, and may still be there.")
    return tr(
        sentence,
        beacon=beacon["beacon"],
        room=_room(plan, beacon["room"]) or tr("an unknown room"),
        time=day_and_clock(plan, beacon["last_heard"], now),
        lasted=duration(now - seconds(beacon["since"])) if beacon["since"] else tr("a while"),
    )


class VisitView(Painted):
    """Where one beacon is, its visit as a strip, and its stays from the latest back."""

    _shown: tuple[BeaconWithVisit, Plan, float] | None = None

    def show(self, beacon: BeaconWithVisit | None, plan: Plan, now: float) -> None:
        self._shown = None if beacon is None else (beacon, plan, now)
        self.repaint()

    def paint(self, width: int, height: int, palette: Palette) -> list[Text]:
        if self._shown is None:
            return []
        beacon, plan, now = self._shown
        sentence = Text(whereabouts(beacon, plan, now), "bold")
        lines = list(sentence.wrap(self.app.console, width))
        if beacon["visit"] is None:
            return lines
        stays = [
            (stay["room"], seconds(stay["start"]), seconds(stay["end"]) if stay["end"] else now)
            for stay in beacon["visit"]["stays"]
        ]
        start, end = stays[0][1], stays[-1][2]
        title = tr("Its visit so far") if beacon["state"] == "inside" else tr("Its last visit")
        rooms = tr_n("{n:,} room", "{n:,} rooms", len({room for room, _, _ in stays}))
        summary = f"{title}: " + tr(
            "{lasted} from {time}, {rooms}",
            lasted=duration(end - start),
            time=clock(plan, start),
            rooms=rooms,
        )
        lines.append(spread(Text(summary, palette.muted), Text(clock(plan, end), palette.muted), width))
        lines.append(room_strip(plan, palette, stays, (start, max(end, start + 1)), width))
        return lines + _stay_lines(stays, plan, palette, width, height - len(lines))


def _stay_lines(
    stays: Sequence[tuple[str, float, float]], plan: Plan, palette: Palette, width: int, height: int
) -> list[Text]:
    if height < 1:
        return []
    columns = max(1, width // 38)
    cells = [
        spread(
            Text.assemble(
                (f"{clock(plan, start)} {room_tag(plan, room):>2} ", palette.muted), _room(plan, room)
            ),
            Text(f"{duration(end - start)}   ", palette.muted),
            width // columns,
        )
        for room, start, end in stays[::-1][: columns * height]
    ]
    return [Text().join(cells[row::height]) for row in range(height)]


def _room(plan: Plan, room: str | None) -> str:
    return plan.name_of(room) if room in plan.index else ""


def _just_heard(beacon: BeaconWhereabouts, now: float) -> bool:
    return beacon["last_heard"] is not None and now - seconds(beacon["last_heard"]) < 60
