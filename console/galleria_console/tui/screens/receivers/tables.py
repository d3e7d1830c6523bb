"""The rows of the screen's three tables."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.receivers.health import (
    STATES,
    advice,
    is_spare,
    vital_signs,
    worries,
    worst_first,
)
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.table import Cell
from galleria_console.wording.words import beacon_tail, clock, counted, duration, seconds
from galleria_floorplans import Plan
from galleria_receiver.packet import battery_text

if TYPE_CHECKING:
    from galleria_collector.features.keys.routes import ListedKey
    from galleria_collector.features.receivers.routes import BeaconWithProblem, ReceiverDetail
    from galleria_collector.live.receivers import State

Rows = tuple[list[str], dict[str, list[Cell]]]

# State, last packet, delay, clock, the padding of seven columns, and a scroll bar.
_FIXED_WIDTH = 13 + 6 + 6 + 7 + 14 + 1


def lead(receivers: list[ReceiverDetail], palette: Palette) -> Text:
    receivers = [receiver for receiver in receivers if not is_spare(receiver)]
    counts = Counter(receiver["state"] for receiver in receivers)
    if not receivers:
        return Text("The plan lists no receivers.", "bold")
    if counts["ok"] == len(receivers):
        return Text(
            f"All {len(receivers)} receivers are ok." if receivers[1:] else "The receiver is ok.", "bold"
        )
    troubles = (Text(f"{counts[s]} {s}", _colour(s, palette)) for s in STATES if s != "ok" and counts[s])
    return Text.assemble(f"{counts['ok']} of {len(receivers)} ok: ", Text(", ").join(troubles), style="bold")


def receiver_rows(receivers: list[ReceiverDetail], plan: Plan, palette: Palette, width: int) -> Rows:
    room_names = {receiver["name"]: _room(receiver, plan) for receiver in receivers}
    free = max(width - _FIXED_WIDTH, 24)
    name_width = min(max(map(len, ["Name", *room_names])), free // 3)
    room_width = min(max(map(len, ["Room", *room_names.values()])), (free - name_width) // 2)
    health_width = free - name_width - room_width
    rows: dict[str, list[Cell]] = {}
    for receiver in worst_first(receivers):
        name, age, delay = receiver["name"], receiver["last_packet_age_seconds"], receiver["delay_seconds"]
        rows[name] = [
            clipped(Text(name), name_width),
            clipped(Text(room_names[name]), room_width),
            _state(receiver, palette),
            "never" if age is None else _span(age),
            "-" if delay is None else f"{delay:.1f} s" if delay < 10 else _span(delay),
            _offset(receiver["clock_offset_seconds"], palette),
            clipped(_health(receiver, palette, health_width), health_width),
        ]
    return ["Name", "Room", "State", ">Last", ">Delay", ">Clock", "Health"], rows


def key_rows(receivers: list[ReceiverDetail], keys: list[ListedKey], plan: Plan, palette: Palette) -> Rows:
    by_name = {key["receiver"]: key for key in keys}
    rows: dict[str, list[Cell]] = {}
    for receiver in worst_first(receivers):
        key = by_name.get(receiver["name"])
        rows[receiver["name"]] = [
            clipped(Text(receiver["name"]), 16),
            clipped(Text(_room(receiver, plan)), 20),
            _state(receiver, palette),
            key["fingerprint"] if key else Text("no key", palette.near),
            f"{plan.local(seconds(key['created'])):%d %b %Y %H:%M}" if key else "",
        ]
    return ["Name", "Room", "State", "Fingerprint", "Made"], rows


def beacon_rows(beacons: list[BeaconWithProblem], plan: Plan, palette: Palette, width: int) -> Rows:
    longest = max(width - 56, 12)
    rows: dict[str, list[Cell]] = {}
    for beacon in beacons:
        name, rssi = beacon["beacon"], beacon["rssi"]
        rows[f"{name} {beacon['problem']}"] = [
            beacon_tail(name, longest),
            Text(beacon["problem"], palette.near),
            "-" if rssi is None else f"{rssi:.0f} dBm",
            battery_text(beacon["battery_mv"], beacon.get("battery_percent")),
            clipped(Text(beacon["receiver"] or "-"), 11),
            clock(plan, beacon["last_heard"]) if beacon["last_heard"] else "-",
        ]
    return ["Beacon", "Problem", ">Signal", ">Battery", "By", ">Heard"], rows


def beacon_lead(beacons: list[BeaconWithProblem], palette: Palette) -> Text:
    if not beacons:
        return Text("No beacon is weak or low on battery.", palette.muted)
    return Text(f"{counted(len({beacon['beacon'] for beacon in beacons}), 'beacon')} to check", "bold")


def detail(receiver: ReceiverDetail, palette: Palette) -> Text:
    facts = [Text(worry, palette.near) for worry in worries(receiver)]
    facts += [Text(sign, palette.muted) for sign in vital_signs(receiver)]
    known = Text(" · ", palette.muted).join(facts or [Text("has reported no health", palette.muted)])
    return Text.assemble((receiver["name"], "bold"), "  ", known, "\n", advice(receiver))


def _health(receiver: ReceiverDetail, palette: Palette, width: int) -> Text:
    """Worries, then as many vital signs as fit whole. Those of a receiver that is down would be stale."""
    text = Text(" · ".join(worries(receiver)), palette.near)
    for sign in vital_signs(receiver) if receiver["state"] not in ("silent", "wrong key") else ():
        more = f" · {sign}" if text else sign
        if not text or len(text) + len(more) <= width:
            text.append(more, palette.muted)
    return text


def _state(receiver: ReceiverDetail, palette: Palette) -> Text:
    state = receiver["state"]
    return Text(f"{STATES[state][0]} {state}", _colour(state, palette))


def _colour(state: State, palette: Palette) -> str:
    return str(getattr(palette, STATES[state][1]))


def _room(receiver: ReceiverDetail, plan: Plan) -> str:
    if receiver["room"] in plan.index:
        return plan.name_of(receiver["room"])
    return "outside" if receiver["in_plan"] else "-"


def _offset(offset: float | None, palette: Palette) -> Text:
    if offset is None or abs(offset) <= 2:
        return Text("-" if offset is None else "ok")
    return Text(f"{'+' if offset > 0 else '-'}{_span(abs(offset))}", palette.busy)


def _span(length: float) -> str:
    return duration(length) if length < 3570 or length >= 48 * 3600 else f"{length / 3600:.0f} h"
