"""The rows of the screen's three tables."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.receivers.health import (
    STATE_WORDS,
    STATES,
    advice,
    is_spare,
    is_unheard,
    vital_signs,
    worries,
    worst_first,
)
from galleria_console.tui.widgets.clipping import clipped
from galleria_console.tui.widgets.table import Cell
from galleria_console.wording.words import beacon_tail, clock, duration, seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_as, tr_n, written
from galleria_receiver.packet import battery_text

if TYPE_CHECKING:
    from galleria_collector.features.keys.routes import ListedKey
    from galleria_collector.features.receivers.routes import BeaconWithProblem, ReceiverDetail
    from galleria_collector.live.receivers import State

Rows = tuple[list[str], dict[str, list[Cell]]]

_MARGINS = 7 * 2 + 1
"""The padding of seven columns, and a scroll bar."""
_PROBLEMS = {"weak": to_tr("weak"), "low battery": to_tr("low battery")}


def lead(receivers: list[ReceiverDetail], palette: Palette) -> Text:
    receivers = [receiver for receiver in receivers if not is_spare(receiver)]
    counts = Counter(receiver["state"] for receiver in receivers)
    if not receivers:
        return Text(tr("The plan lists no receivers."), "bold")
    if counts["ok"] == len(receivers):
        return Text(
            tr("All {count} receivers are ok.", count=len(receivers))
            if receivers[1:]
            else tr("The receiver is ok."),
            "bold",
        )
    said = {
        "wrong key": tr_n("{n} wrong key", "{n} wrong key", counts["wrong key"]),
        "silent": tr_n("{n} silent", "{n} silent", counts["silent"]),
        "deaf": tr_n("{n} deaf", "{n} deaf", counts["deaf"]),
        "catching up": tr_n("{n} catching up", "{n} catching up", counts["catching up"]),
    }
    troubles = (Text(said[s], _colour(s, palette)) for s in STATES if s != "ok" and counts[s])
    well = tr("{ok} of {all} ok", ok=counts["ok"], all=len(receivers))
    return Text.assemble(f"{well}: ", Text(", ").join(troubles), style="bold")


def receiver_rows(receivers: list[ReceiverDetail], plan: Plan, palette: Palette, width: int) -> Rows:
    receivers = worst_first(receivers)
    names, rooms = [each["name"] for each in receivers], [_room(each, plan) for each in receivers]
    name, room = tr("Name"), tr("Room")
    middle = [tr("State"), tr_as("message", "Last"), tr("Delay"), tr("Clock")]
    figures = [_figures(each, palette) for each in receivers]
    # The figures get room to grow, so that the names do not shift with each second.
    taken = sum(max(6, *map(len, column)) for column in zip(middle, *figures, strict=True))
    free = max(width - taken - _MARGINS, 24)
    name_width = min(max(map(len, [name, *names])), free // 3)
    room_width = min(max(map(len, [room, *rooms])), (free - name_width) * 5 // 9)
    health_width = free - name_width - room_width
    rows: dict[str, list[Cell]] = {
        each["name"]: [
            clipped(Text(each["name"]), name_width),
            clipped(Text(its_room), room_width),
            *its_figures,
            clipped(_health(each, palette, health_width), health_width),
        ]
        for each, its_room, its_figures in zip(receivers, rooms, figures, strict=True)
    }
    # A table narrows its columns only when a heading changes.
    health = tr("Health").ljust(health_width)
    return [name, room, middle[0], *(f">{heading}" for heading in middle[1:]), health], rows


def key_rows(receivers: list[ReceiverDetail], keys: list[ListedKey], plan: Plan, palette: Palette) -> Rows:
    by_name = {key["receiver"]: key for key in keys}
    rows: dict[str, list[Cell]] = {}
    for receiver in worst_first(receivers):
        key = by_name.get(receiver["name"])
        rows[receiver["name"]] = [
            clipped(Text(receiver["name"]), 16),
            clipped(Text(_room(receiver, plan)), 20),
            _state(receiver, palette),
            key["fingerprint"] if key else Text(tr("no key"), palette.near),
            written(plan.local(seconds(key["created"])), "%d %b %Y %H:%M") if key else "",
        ]
    return [tr("Name"), tr("Room"), tr("State"), tr("Fingerprint"), tr_as("key", "Made")], rows


def beacon_rows(beacons: list[BeaconWithProblem], plan: Plan, palette: Palette, width: int) -> Rows:
    longest = max(width - 64, 12)
    rows: dict[str, list[Cell]] = {}
    for beacon in beacons:
        name, rssi = beacon["beacon"], beacon["rssi"]
        rows[f"{name} {beacon['problem']}"] = [
            beacon_tail(name, longest),
            Text(tr(_PROBLEMS.get(beacon["problem"], beacon["problem"])), palette.near),
            "-" if rssi is None else f"{rssi:.0f} dBm",
            _battery(beacon),
            clipped(Text(beacon["receiver"] or "-"), 11),
            clock(plan, beacon["last_heard"]) if beacon["last_heard"] else "-",
        ]
    return [
        tr("Beacon"),
        tr("Problem"),
        ">" + tr("Signal"),
        ">" + tr("Battery"),
        tr_as("receiver", "By"),
        ">" + tr_as("beacon", "Heard"),
    ], rows


def beacon_lead(beacons: list[BeaconWithProblem], palette: Palette) -> Text:
    if not beacons:
        return Text(tr("No beacon is weak or low on battery."), palette.muted)
    count = len({beacon["beacon"] for beacon in beacons})
    return Text(tr_n("{n:,} beacon to check", "{n:,} beacons to check", count), "bold")


def detail(receiver: ReceiverDetail, palette: Palette) -> Text:
    facts = [Text(worry, palette.near) for worry in worries(receiver)]
    if signs := " · ".join(vital_signs(receiver)):
        facts.append(
            Text(
                tr("when last heard: {signs}", signs=signs) if is_unheard(receiver) else signs, palette.muted
            )
        )
    known = Text(" · ", palette.muted).join(facts or [Text(tr("has reported no health"), palette.muted)])
    return Text.assemble((receiver["name"], "bold"), "  ", known, "\n", advice(receiver))


def _figures(receiver: ReceiverDetail, palette: Palette) -> list[Cell]:
    """State, last packet, delay and clock."""
    age, delay = receiver["last_packet_age_seconds"], receiver["delay_seconds"]
    known: list[Cell] = [_state(receiver, palette), tr("never") if age is None else _span(age)]
    if is_unheard(receiver):
        return [*known, "-", "-"]
    late = "-" if delay is None else written(delay, ".1f") + " s" if delay < 10 else _span(delay)
    return [*known, late, _offset(receiver["clock_offset_seconds"], palette)]


def _battery(beacon: BeaconWithProblem) -> str:
    if (millivolts := beacon["battery_mv"]) is not None:
        return written(millivolts / 1000, ".2f") + " V"
    return battery_text(None, beacon.get("battery_percent"))


def _health(receiver: ReceiverDetail, palette: Palette, width: int) -> Text:
    """Worries, then as many vital signs as fit whole. Those of a receiver that is down would be stale."""
    text = Text(" · ".join(worries(receiver)), palette.near)
    if is_unheard(receiver):
        return text or Text(tr_as("health", "unknown"), palette.muted)
    for sign in vital_signs(receiver):
        more = f" · {sign}" if text else sign
        if not text or len(text) + len(more) <= width:
            text.append(more, palette.muted)
    return text


def _state(receiver: ReceiverDetail, palette: Palette) -> Text:
    state = receiver["state"]
    return Text(f"{STATES[state][0]} {tr(STATE_WORDS[state])}", _colour(state, palette))


def _colour(state: State, palette: Palette) -> str:
    return str(getattr(palette, STATES[state][1]))


def _room(receiver: ReceiverDetail, plan: Plan) -> str:
    if receiver["room"] in plan.index:
        return plan.name_of(receiver["room"])
    return tr("outside") if receiver["in_plan"] else "-"


def _offset(offset: float | None, palette: Palette) -> Text:
    if offset is None or abs(offset) <= 2:
        return Text("-" if offset is None else tr("ok"))
    return Text(f"{'+' if offset > 0 else '-'}{_span(abs(offset))}", palette.busy)


def _span(length: float) -> str:
    return duration(length) if length < 3570 or length >= 48 * 3600 else f"{length / 3600:.0f} h"
