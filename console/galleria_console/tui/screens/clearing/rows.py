"""A clearing in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.floor_plan import Mark
from galleria_console.tui.widgets.table import Cell, width_left
from galleria_console.wording.words import beacon_tail, clock, duration, people, seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_as, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.beacons.whereabouts import BeaconWhereabouts
    from galleria_collector.features.clearing.service import ClearingList, ClearingRoom

Rows = tuple[list[str], dict[str, list[Cell]]]
_NAME_WIDTH = 24


def is_done(room: ClearingRoom) -> bool:
    """Checked, and no beacon has come in since."""
    return bool(room["checked"]) and not room["entered_since"]


def lead(picture: ClearingList, plan: Plan, palette: Palette) -> Text:
    rooms, inside = picture["rooms"], picture["inside"]
    held, done = sum(room["beacons"] > 0 for room in rooms), sum(map(is_done, rooms))
    if held:
        where = tr_n("{n:,} room", "{n:,} rooms", held)
        who = tr(
            "{beacons} in {rooms}, about {people}.",
            beacons=_beacons(inside["beacons"]),
            rooms=where,
            people=people(inside["people"]),
        )
    elif not plan.receivers:
        who = tr("By the door counters, about {people} inside.", people=people(inside["people"]))
    elif plan.counters and round(inside["people"]) > 0:
        who = tr("No beacon is heard, but about {people} may be inside.", people=people(inside["people"]))
    elif blind := sum(room["uncertain"] for room in rooms):
        who = tr_n(
            "No beacon heard, but receivers are down in {n:,} room.",
            "No beacon heard, but receivers are down in {n:,} rooms.",
            blind,
        )
    else:
        who = tr("No beacon is heard moving inside.")
    checked = tr("{done} of {rooms} rooms checked.", done=done, rooms=len(rooms))
    return Text.assemble(
        (who, "bold"), (f"  {checked}", f"bold {palette.ok}" if done == len(rooms) else palette.muted)
    )


def room_rows(rooms: Sequence[ClearingRoom], plan: Plan, palette: Palette, width: int) -> Rows:
    """Rooms where someone may be come first; otherwise they keep the plan's order."""
    headings = ["", tr("Room"), ">" + tr("Beacons"), ">" + tr("People")]
    rows: dict[str, list[Cell]] = {}
    for room in sorted(rooms, key=lambda room: not _may_hold_someone(room)):
        box = Text("[✓]", palette.ok) if is_done(room) else Text("[!]" if room["checked"] else "[ ]")
        rows[room["id"]] = [
            box,
            _both_ends(room_name(plan, room["id"]), "bold" if room["beacons"] else ""),
            Text(str(room["beacons"]), f"bold {palette.near}") if room["beacons"] else _nobody(room, palette),
            f"{room['people']:.0f}" if room["beacons"] or _is_counted(room, plan) else "",
        ]
    left = width_left(width, *zip(headings, *rows.values(), strict=True))
    for room in rooms:
        rows[room["id"]].append(clipped(_remarks(room, plan, palette), left))
    return [*headings, ""], rows


def present(room: ClearingRoom, plan: Plan, palette: Palette, width: int) -> Text:
    """As many of its beacons' names as fit."""
    names, total = [beacon_tail(name, 12) for name in room["present"]], room["beacons"] + room["still"]

    def naming(count: int) -> str:
        beacons = ", ".join(names[:count])
        if not names:
            beacons = tr("its receivers are down") if room["uncertain"] else tr("no beacon is heard")
        elif total > count:
            beacons = tr_n("{names} and {n} more", "{names} and {n} more", total - count, names=beacons)
        return tr("In {room}: {beacons}", room=room_name(plan, room["id"]), beacons=beacons)

    lines = (naming(count) for count in range(len(names), 1, -1))
    return Text(next((line for line in lines if cell_len(line) <= width), naming(1)), palette.muted)


def lost_lead(lost: Sequence[BeaconWhereabouts], palette: Palette) -> Text:
    if not lost:
        return Text(tr("No beacon's signal is lost."), palette.muted)
    words = tr_n(
        "Signal lost: {n:,} beacon may still be inside.",
        "Signal lost: {n:,} beacons may still be inside.",
        len(lost),
    )
    return Text(words, f"bold {palette.near}")


def lost_rows(lost: Sequence[BeaconWhereabouts], plan: Plan, now: float) -> Rows:
    return [tr("Beacon"), tr("Last heard in"), tr("At"), ">" + tr("Ago")], {
        each["beacon"]: [
            beacon_tail(each["beacon"], 30),
            clipped(Text(room_name(plan, each["room"])), 20),
            clock(plan, each["last_heard"]),
            duration(now - seconds(each["last_heard"])),
        ]
        for each in lost
    }


def mark(room: ClearingRoom) -> Mark:
    if room["beacons"]:
        return Mark(figure=_beacons(room["beacons"]), sign="✓" if is_done(room) else "▲", colour="near")
    if is_done(room):
        return Mark(figure=tr_as("room", "checked"), sign="✓", colour="ok")
    return Mark(figure=tr("to check"), sign="?" if _may_hold_someone(room) else "·", colour="unknown")


def _beacons(count: int) -> str:
    return tr_n("{n:,} beacon", "{n:,} beacons", count)


def _both_ends(name: str, style: str) -> Text:
    """Long names often differ only at the end, as in a number."""
    if cell_len(name) <= _NAME_WIDTH:
        return Text(name, style)
    end = Text(name[-6:], style)
    return clipped(Text(name, style), _NAME_WIDTH - end.cell_len) + end


def _is_counted(room: ClearingRoom, plan: Plan) -> bool:
    """Door counters see people who carry no beacon."""
    return bool(plan.counters or not plan.receivers) and round(room["people"]) > 0


def _may_hold_someone(room: ClearingRoom) -> bool:
    return bool(room["beacons"] or room["still"] or room["lost"] or room["uncertain"])


def _nobody(room: ClearingRoom, palette: Palette) -> Text:
    return Text("?", palette.near) if room["uncertain"] else Text("0", palette.muted)


def _remarks(room: ClearingRoom, plan: Plan, palette: Palette) -> Text:
    came_in = room["entered_since"]
    warnings = {
        tr_n("check again: {n} came in", "check again: {n} came in", came_in): came_in,
        tr("receivers down"): room["uncertain"],
        tr_n("{n} signal lost here", "{n} signals lost here", room["lost"]): room["lost"],
        tr_n("{n} beacon lying still", "{n} beacons lying still", room["still"]): room["still"],
    }
    parts = [Text(warning, palette.near) for warning, applies in warnings.items() if applies]
    if checked := room["checked"]:
        words = tr("checked {time} by {who}", time=clock(plan, checked["at"]), who=checked["who"])
        parts.append(Text(words, palette.muted))
    return Text(", ").join(parts)


def room_name(plan: Plan, room: str | None) -> str:
    return plan.name_of(room) if room in plan.index else tr("an unknown room")
