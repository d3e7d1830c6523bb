"""A room that is forecast to be full, nearly full or over capacity: three stages of one alert."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from galleria_collector.alerts.alert import Alert, Finding, bundled, listed
from galleria_collector.bodies import Json
from galleria_collector.live.picture import NEAR
from galleria_floorplans import Plan, Room

EASED = 0.8
"""The share of capacity under which a crowd has passed: less than it takes to raise an alert."""
LINGER_SECONDS = 600.0
OVER_WAIT, NEAR_WAIT = 15.0, 45.0
DOUBT_WAIT = 420.0
LIKELY, STILL_LIKELY = 0.8, 0.6
AHEAD_SECONDS = 20 * 60.0
_FORECAST_KEEPS_SECONDS = 20 * 60.0
_FORECAST, _NEAR, _OVER = range(3)


def crowding(plan: Plan, snapshot: Json, now: float, active: Mapping[str, Alert]) -> list[Finding]:
    findings: list[Finding] = []
    for room in plan.rooms:
        if room.capacity:
            findings += _crowded(room, room.capacity, snapshot["rooms"][room.id], active.get(_key(room)))
    expected = list(_expected(plan, snapshot.get("forecast"), now, active))
    return findings + bundled(expected, active, partial(_many_expected, plan))


def _key(room: Room) -> str:
    return f"room {room.id}"


def _crowded(room: Room, capacity: int, count: Json, alert: Alert | None) -> Iterator[Finding]:
    people = round(count["people"])
    was_crowded = alert is not None and alert.worst.stage > _FORECAST
    if alert and was_crowded and count["uncertain"] and people < NEAR * capacity:
        # Receivers that die do not empty a room.
        text = f"{room.name} was crowded, and is now unheard"
        yield replace(alert.worst, text=text, advice="Its receivers are down. Send a guard to look.", size=0)
        return
    if people < (EASED if was_crowded else NEAR) * capacity:
        return
    exact = count["low"] == count["high"]
    figure = f"{people} of {capacity}" if exact else f"about {people} of {capacity}"
    band = "" if exact else f"Likely {count['low']:.0f} to {count['high']:.0f} people. "
    state = "near capacity" if people >= NEAR * capacity else "still busy"
    near = Finding(
        _key(room),
        "near capacity",
        f"{room.name} is {state}: {figure}",
        f"{band}Slow the flow into the room.",
        f"{room.name} is no longer crowded",
        stage=_NEAR,
        size=people / capacity,
        wait=NEAR_WAIT + _doubt(count, NEAR * capacity),
        linger=LINGER_SECONDS,
        room=room.id,
        past=f"{room.name} was near capacity: {figure}",
    )
    if people <= capacity:
        yield near
        return
    over = replace(
        near,
        kind="over capacity",
        text=f"{room.name} is over capacity: {figure}",
        advice=f"{band}Hold the doors into the room, and move visitors on.",
        past=f"{room.name} was over capacity: {figure}",
    )
    # Until it has been over for long enough, it counts towards the lesser alert.
    yield replace(over, kind=near.kind)
    yield replace(over, urgent=True, stage=_OVER, wait=OVER_WAIT + _doubt(count, capacity))


def _doubt(count: Json, line: float) -> float:
    """Seconds more to wait: DOUBT_WAIT times the share of the band's lower half that is under the line.

    Where a beacon stands for six people, one that strays in takes a small room over its capacity.
    """
    reach = float(count["people"] - count["low"])
    return DOUBT_WAIT * min(max(float(line - count["low"]) / reach, 0.0), 1.0) if reach else 0.0


def _expected(
    plan: Plan, forecast: Json | None, now: float, active: Mapping[str, Alert]
) -> Iterator[Finding]:
    if not forecast or now - _seconds(forecast["at"]) > _FORECAST_KEEPS_SECONDS:
        return
    for warning in _soonest(forecast["warnings"], plan.index, now):
        room = plan.rooms[plan.index[warning["room"]]]
        start, alert = _seconds(warning["start"]), active.get(_key(room))
        # Else forecasts would hold a crowd's alert open, and the next crowd would ask for no attention.
        if alert and alert.worst.stage > _FORECAST:
            continue
        least, ahead = (STILL_LIKELY, 1.5 * AHEAD_SECONDS) if alert else (LIKELY, AHEAD_SECONDS)
        if warning["chance"] < least or start > now + ahead:
            continue
        when = f"from {plan.local(start):%H:%M}" if start > now else "soon"
        chance = f"({warning['percent']}% chance)"
        yield Finding(
            _key(room),
            "forecast",
            f"{room.name} may pass {room.capacity} {when} {chance}",
            "There is time to act. The forecast shows what holding an entrance would do.",
            f"{room.name} is no longer expected to fill",
            stage=_FORECAST,
            size=warning["chance"],
            linger=LINGER_SECONDS,
            room=room.id,
            past=f"{room.name} was forecast to pass {room.capacity} {chance}",
        )


def _soonest(warnings: Sequence[Json], rooms: Collection[str], now: float) -> list[Json]:
    """Of each room's warnings, the first that has not run out."""
    standing = [each for each in warnings if each["room"] in rooms and _seconds(each["end"]) >= now]
    latest_first = sorted(standing, key=lambda each: -_seconds(each["start"]))
    return list({each["room"]: each for each in latest_first}.values())


def _many_expected(plan: Plan, findings: Sequence[Finding]) -> Finding:
    names = [plan.rooms[plan.index[finding.room]].name for finding in findings if finding.room]
    return Finding(
        "rooms expected",
        "forecast",
        f"{len(names)} rooms are likely to pass capacity soon",
        f"{listed(names)}. The forecast shows what holding an entrance would do.",
        "Fewer rooms are expected to fill",
        linger=LINGER_SECONDS,
        past=f"{len(names)} rooms were forecast to pass capacity",
    )


def _seconds(stamp: str) -> float:
    return datetime.fromisoformat(stamp).timestamp()
