"""A beacon and its visit in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.painted import Painted, spread
from galleria_console.tui.widgets.room_strip import room_strip, room_tag
from galleria_console.tui.widgets.table import Cell
from galleria_console.wording.words import beacon_tail, clock, counted, day_and_clock, duration, seconds
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_analytics.rooms.positions import State
    from galleria_collector.features.beacons.routes import BeaconSearch, BeaconWithVisit
    from galleria_collector.features.beacons.whereabouts import BeaconWhereabouts

STATES: dict[State, str] = {
    "lost": "signal lost",
    "still": "lying still",
    "inside": "inside",
    "waiting": "not yet in",
    "left": "left",
}
_WORRYING = ("lost", "still")


def lead(found: BeaconSearch, wanted: str, palette: Palette) -> Text:
    if not found["total"]:
        return Text(
            f'No beacon of the last week has "{wanted}" in its name.' if wanted else "Every beacon is back.",
            "bold",
        )
    how_many = counted(found["total"], "beacon")
    states = ", ".join(
        f"{found['states'][state]:,} {word}" for state, word in STATES.items() if state in found["states"]
    )
    if len(found["beacons"]) < found["total"]:
        states += f"; {len(found['beacons'])} listed"
    return Text.assemble(
        (f"{how_many} {'found' if wanted else 'not returned'}: ", "bold"), (f"{states}.", palette.muted)
    )


def beacon_rows(
    beacons: Sequence[BeaconWhereabouts], plan: Plan, now: float, palette: Palette, width: int
) -> tuple[list[str], dict[str, list[Cell]]]:
    name_width = max(12, width - 60)
    return ["Beacon", "State", "Room", "Came in", "Last heard"], {
        each["beacon"]: [
            beacon_tail(each["beacon"], name_width),
            Text(STATES[each["state"]], palette.near if each["state"] in _WORRYING else ""),
            clipped(Text(_room(plan, each["room"])), 19),
            day_and_clock(plan, each["entered"], now),
            "now" if _just_heard(each, now) else day_and_clock(plan, each["last_heard"], now),
        ]
        for each in beacons
    }


def whereabouts(beacon: BeaconWhereabouts, plan: Plan, now: float) -> str:
    room, heard = _room(plan, beacon["room"]), day_and_clock(plan, beacon["last_heard"], now)
    lasted = duration(now - seconds(beacon["since"])) if beacon["since"] else "a while"
    if beacon["state"] == "inside" and not _just_heard(beacon, now):
        return f"was last heard in {room} at {heard}, and may still be there."
    return {
        "inside": f"is in {room}, and has been for {lasted}.",
        "still": f"lies still in {room}. It may have been left behind.",
        "lost": f"was last heard in {room or 'the galleries'} at {heard}, and was not seen to leave.",
        "waiting": f"has not come in yet. It was last heard at {heard}.",
        "left": f"has left the galleries. It was last heard at {heard}.",
    }[beacon["state"]]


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
        sentence = Text(f"{beacon['beacon']} {whereabouts(beacon, plan, now)}", "bold")
        lines = list(sentence.wrap(self.app.console, width))
        if beacon["visit"] is None:
            return lines
        stays = [
            (stay["room"], seconds(stay["start"]), seconds(stay["end"]) if stay["end"] else now)
            for stay in beacon["visit"]["stays"]
        ]
        start, end = stays[0][1], stays[-1][2]
        title = "Its visit so far" if beacon["state"] == "inside" else "Its last visit"
        rooms = counted(len({room for room, _, _ in stays}), "room")
        summary = f"{title}: {duration(end - start)} from {clock(plan, start)}, {rooms}"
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
