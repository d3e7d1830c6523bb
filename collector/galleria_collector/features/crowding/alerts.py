"""A room that is forecast to be full, nearly full or over capacity: the severities of one alert."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import ceil, floor, sqrt

from galleria_collector.collector import Collector
from galleria_collector.features.alerts.alert import (
    FORECAST,
    URGENT,
    WARNING,
    Alert,
    Finding,
    OpenAlerts,
    bundled,
)
from galleria_collector.features.alerts.troubles.crowds import (
    Crowd,
    ExpectedCrowd,
    ExpectedCrowds,
    UnheardCrowd,
)
from galleria_collector.features.forecasts.service import LatestForecast, RoomWarning
from galleria_collector.live.picture import NEAR, Picture, RoomCount
from galleria_floorplans import Plan, Room

EASED = 0.8
"""The share of capacity under which a crowd has passed: less than it takes to raise an alert."""
WORSE = 1.2
"""Over capacity, each further severity is this many times the people of the one before."""
CLEAR_SECONDS, DOUBTFUL_CLEAR_SECONDS = 600.0, 900.0
"""An estimate wanders more than a count does, so its alert is slower to clear."""
OVER_WAIT, NEAR_WAIT = 15.0, 45.0
POSSIBLY_OVER = 0.4
"""The chance from which a crowd counts, if it lasts."""
DOUBT_WAIT, CERTAIN_ERRORS = 100.0, 4.0
"""Seconds more that a count on the line waits. That falls to none, so many standard errors above the line."""
NEAR_DOUBT = 3.0
"""A room that is only near its capacity waits this many times as long, so that warnings stay few."""
FAULT_SHOWS_WITHIN = 180.0
"""Seconds. A crowd that went longer than this before its receivers were found to be down had really gone."""
LIKELY, STILL_LIKELY = 0.8, 0.6
AHEAD_SECONDS = 20 * 60.0


def watch_crowds(collector: Collector, picture: Picture, alerts: OpenAlerts) -> list[Finding] | None:
    # With no beacons the museum looks empty after a start, until the day's counts have been read.
    if picture.stale or (not collector.plan.receivers and collector.live.people.behind):
        return None
    expected = collector.state(LatestForecast).warnings(picture.now)
    return crowding(collector.plan, picture.rooms, expected, picture.now, alerts)


def crowding(
    plan: Plan,
    counts: Mapping[str, RoomCount],
    expected: Sequence[RoomWarning],
    now: float,
    alerts: OpenAlerts,
) -> list[Finding]:
    findings: list[Finding] = []
    for room in plan.rooms:
        if room.capacity:
            findings += _crowded(room, room.capacity, counts[room.id], alerts.get(_key(room)))
    many = partial(_many_expected, plan, any(warning.guessed for warning in expected))
    return findings + bundled(list(_expected(plan, expected, now, alerts)), alerts, many)


def _key(room: Room) -> str:
    return f"room {room.id}"


def _crowded(room: Room, capacity: int, count: RoomCount, alert: Alert | None) -> Iterator[Finding]:
    people = round(count.people)
    was_crowded = alert is not None and alert.worst.severity > FORECAST
    if alert and was_crowded and count.uncertain and people < NEAR * capacity:
        # Receivers that die do not empty a room.
        if alert.eased_seconds < FAULT_SHOWS_WITHIN:
            yield replace(alert.worst, trouble=UnheardCrowd(room.name), size=0, presumed=True)
        return
    if people < (EASED if was_crowded else NEAR) * capacity:
        return
    nearly = ceil(NEAR * capacity) - 1
    crowd = Crowd(room.name, people, capacity, count.low, count.high, count.uncertain)
    near = Finding(
        _key(room),
        "near capacity",
        crowd,
        WARNING,
        size=people / capacity,
        wait=NEAR_WAIT + NEAR_DOUBT * _doubt(count, nearly),
        clear_after=CLEAR_SECONDS if count.exact else DOUBTFUL_CLEAR_SECONDS,
        room=room.id,
    )
    if people > nearly or (alert and alert.severity >= WARNING):
        yield near
    over = replace(near, kind="over capacity", trouble=replace(crowd, possibly_over=people <= capacity))
    severity, line = URGENT, float(capacity)
    while people > line or (severity == URGENT and not count.exact and count.over >= POSSIBLY_OVER):
        yield replace(over, severity=severity, wait=OVER_WAIT + _doubt(count, line))
        severity, line = severity + 1, line * WORSE


def _doubt(count: RoomCount, line: float) -> float:
    """Seconds more to wait. Where a beacon stands for six, one that strays in can fill a small room."""
    if count.exact:
        return 0.0
    errors = (count.people - floor(line) - 0.5) / sqrt(count.variance)
    return DOUBT_WAIT * min(max(1 - errors / CERTAIN_ERRORS, 0.0), 1.0)


def _expected(
    plan: Plan, warnings: Sequence[RoomWarning], now: float, alerts: OpenAlerts
) -> Iterator[Finding]:
    latest_first = sorted((each for each in warnings if each.end >= now), key=lambda each: -each.start)
    soonest = {warning.room: warning for warning in latest_first}
    for warning in soonest.values():
        room = plan.rooms[warning.room]
        alert = alerts.get(_key(room))
        # Else forecasts would hold a crowd's alert open for ever.
        if not room.capacity or (alert and alert.worst.severity > FORECAST):
            continue
        least, ahead = (STILL_LIKELY, 1.5 * AHEAD_SECONDS) if alert else (LIKELY, AHEAD_SECONDS)
        if warning.chance >= least and warning.start <= now + ahead:
            start = warning.start if warning.start > now else None
            yield Finding(
                _key(room),
                "forecast",
                ExpectedCrowd(room.name, room.capacity, start, warning.percent, warning.guessed),
                FORECAST,
                size=warning.chance,
                clear_after=CLEAR_SECONDS,
                room=room.id,
            )


def _many_expected(plan: Plan, guessed: bool, findings: Sequence[Finding]) -> Finding:
    names = tuple(plan.rooms[plan.index[finding.room]].name for finding in findings if finding.room)
    return Finding(
        "rooms expected", "forecast", ExpectedCrowds(names, guessed), FORECAST, clear_after=CLEAR_SECONDS
    )
