"""A clearing in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.floor_plan import Mark
from galleria_console.tui.widgets.table import Cell
from galleria_console.wording.words import beacon_tail, clock, counted, duration, people, seconds
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_collector.features.beacons.whereabouts import BeaconWhereabouts
    from galleria_collector.features.clearing.service import ClearingList, ClearingRoom

Rows = tuple[list[str], dict[str, list[Cell]]]


def is_done(room: ClearingRoom) -> bool:
    """Checked, and no beacon has come in since."""
    return bool(room["checked"]) and not room["entered_since"]


def lead(picture: ClearingList, palette: Palette) -> Text:
    rooms, inside = picture["rooms"], picture["inside"]
    held, done = sum(room["beacons"] > 0 for room in rooms), sum(map(is_done, rooms))
    beacons = counted(inside["beacons"], "beacon")
    who = f"{beacons} in {counted(held, 'room')}, about {people(inside['people'])}."
    if not held:
        blind = sum(room["uncertain"] for room in rooms)
        unheard = f"No beacon heard, but receivers are down in {counted(blind, 'room')}."
        who = unheard if blind else "No beacon is heard moving inside."
    return Text.assemble(
        (who, "bold"),
        (
            f"  {done} of {len(rooms)} rooms checked.",
            f"bold {palette.ok}" if done == len(rooms) else palette.muted,
        ),
    )


def room_rows(rooms: Sequence[ClearingRoom], plan: Plan, palette: Palette, width: int) -> Rows:
    """Rooms where someone may be come first; otherwise they keep the plan's order."""
    name_width = min(24, max(len(room.name) for room in plan.rooms))
    rows: dict[str, list[Cell]] = {}
    for room in sorted(rooms, key=lambda room: not _may_hold_someone(room)):
        box = Text("[✓]", palette.ok) if is_done(room) else Text("[!]" if room["checked"] else "[ ]")
        rows[room["id"]] = [
            box,
            clipped(Text(room_name(plan, room["id"]), "bold" if room["beacons"] else ""), name_width),
            Text(str(room["beacons"]), f"bold {palette.near}") if room["beacons"] else _nobody(room, palette),
            f"{room['people']:.0f}" if room["beacons"] else "",
            clipped(_remarks(room, plan, palette), width - name_width - 28),
        ]
    return ["", "Room", ">Beacons", ">People", ""], rows


def present(room: ClearingRoom, plan: Plan, palette: Palette) -> Text:
    nobody = "its receivers are down" if room["uncertain"] else "no beacon is heard"
    more = room["beacons"] + room["still"] - len(room["present"])
    names = ", ".join(beacon_tail(name, 12) for name in room["present"])
    names += f" and {more} more" if more > 0 else ""
    return Text(f"In {room_name(plan, room['id'])}: {names or nobody}", palette.muted)


def lost_lead(lost: Sequence[BeaconWhereabouts], palette: Palette) -> Text:
    if not lost:
        return Text("No beacon's signal is lost.", palette.muted)
    return Text(f"Signal lost: {counted(len(lost), 'beacon')} may still be inside.", f"bold {palette.near}")


def lost_rows(lost: Sequence[BeaconWhereabouts], plan: Plan, now: float) -> Rows:
    return ["Beacon", "Last heard in", "At", ">Ago"], {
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
        return Mark(
            figure=counted(room["beacons"], "beacon"), sign="✓" if is_done(room) else "▲", colour="near"
        )
    if is_done(room):
        return Mark(figure="checked", sign="✓", colour="ok")
    return Mark(figure="to check", sign="?" if _may_hold_someone(room) else "○", colour="unknown")


def _may_hold_someone(room: ClearingRoom) -> bool:
    return bool(room["beacons"] or room["still"] or room["lost"] or room["uncertain"])


def _nobody(room: ClearingRoom, palette: Palette) -> Text:
    return Text("?", palette.near) if room["uncertain"] else Text("0", palette.muted)


def _remarks(room: ClearingRoom, plan: Plan, palette: Palette) -> Text:
    warnings = {
        f"check again: {room['entered_since']} came in": room["entered_since"],
        "receivers down": room["uncertain"],
        f"{room['lost']} lost here": room["lost"],
        f"{room['still']} lying still": room["still"],
    }
    parts = [Text(warning, palette.near) for warning, applies in warnings.items() if applies]
    if checked := room["checked"]:
        parts.append(Text(f"{clock(plan, checked['at'])} by {checked['who']}", palette.muted))
    return Text(", ").join(parts)


def room_name(plan: Plan, room: str | None) -> str:
    return plan.name_of(room) if room in plan.index else "an unknown room"
