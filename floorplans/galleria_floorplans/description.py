"""A plan as it was understood: in JSON's terms, and its hours in words."""

from collections.abc import Iterable
from datetime import time

from typing_extensions import TypedDict

from galleria_floorplans.plan import Plan, Room
from galleria_floorplans.tickets import Tickets, Timetable


class RoomDescription(TypedDict):
    name: str
    wing: str
    receivers: list[str]
    capacity: int | None
    entrance: float
    exit: bool
    blind_seconds: float
    admit_per_minute: float | None
    formerly: list[str]


class TicketsDescription(TypedDict):
    slots: list[str]
    minutes: int
    visitors: int
    late_after_minutes: int
    late_visitors: int


class TimetableDescription(TypedDict):
    days: list[str]
    tickets: TicketsDescription | None
    opening_hours: list[str] | list[list[str]] | None


class CounterDescription(TypedDict):
    door: list[str]


class PlanDescription(TypedDict):
    name: str
    rooms: dict[str, RoomDescription]
    timezone: str
    bin_seconds: float
    doors: list[list[str]]
    one_way: list[list[str]]
    outside: list[str]
    beacon_uuids: list[str]
    people_per_beacon: float
    party_sizes: list[float]
    tickets: TicketsDescription | None
    opening_hours: list[str] | list[list[str]] | None
    closed: list[str]
    timetables: list[TimetableDescription]
    drawing: str
    counters: dict[str, CounterDescription]


def describe_plan(plan: Plan) -> PlanDescription:
    """The plan's own keys, with every default filled in."""
    return PlanDescription(
        name=plan.name,
        rooms={room.id: _describe_room(room) for room in plan.rooms},
        timezone=plan.timezone,
        bin_seconds=plan.bin_seconds,
        doors=[list(door) for door in plan.doors],
        one_way=[list(door) for door in plan.one_way],
        outside=list(plan.outside),
        beacon_uuids=list(plan.beacon_uuids),
        people_per_beacon=plan.people_per_beacon,
        party_sizes=list(plan.party_sizes),
        tickets=_describe_tickets(plan.tickets) if plan.tickets else None,
        opening_hours=_describe_hours(plan.usual_timetable),
        closed=list(plan.closed),
        timetables=[_describe_timetable(timetable) for timetable in plan.timetables],
        drawing=plan.drawing,
        counters={counter.name: {"door": list(counter.door)} for counter in plan.counters},
    )


def _describe_room(room: Room) -> RoomDescription:
    return RoomDescription(
        name=room.name,
        wing=room.wing,
        receivers=list(room.receivers),
        capacity=room.capacity,
        entrance=room.entrance,
        exit=room.exit,
        blind_seconds=room.blind_seconds,
        admit_per_minute=room.admit_per_minute,
        formerly=list(room.formerly),
    )


def _describe_tickets(tickets: Tickets) -> TicketsDescription:
    return TicketsDescription(
        slots=_clocks(tickets.slots),
        minutes=tickets.minutes,
        visitors=tickets.visitors,
        late_after_minutes=tickets.late_after_minutes,
        late_visitors=tickets.late_visitors,
    )


def _describe_timetable(timetable: Timetable) -> TimetableDescription:
    return TimetableDescription(
        days=list(timetable.days),
        tickets=_describe_tickets(timetable.tickets) if timetable.tickets else None,
        opening_hours=_describe_hours(timetable),
    )


def _describe_hours(timetable: Timetable) -> list[str] | list[list[str]] | None:
    periods = _periods(timetable)
    return periods if len(periods) > 1 else next(iter(periods), None)


def _periods(timetable: Timetable) -> list[list[str]]:
    return [
        [f"{minute // 60 % 24:02}:{minute % 60:02}" for minute in period] for period in timetable.open_periods
    ]


def _clocks(times: Iterable[time]) -> list[str]:
    return [f"{clock:%H:%M}" for clock in times]


def describe_admission(plan: Plan) -> list[str]:
    lines = [_in_words(plan.usual_timetable)]
    lines += [f"On {_days(timetable.days)}: {_in_words(timetable)}" for timetable in plan.timetables]
    if plan.closed:
        lines.append(f"Closed on {_days(plan.closed)}.")
    return lines


def _days(days: tuple[str, ...]) -> str:
    return ", ".join(day.capitalize().replace("..", " to ") for day in days)


def _in_words(timetable: Timetable) -> str:
    if tickets := timetable.tickets:
        slots = ", ".join(
            f"{clock:%H:%M} (the next day)" if later else f"{clock:%H:%M}" for later, clock in tickets.starts
        )
        late = f", and {tickets.late_visitors} more after {tickets.late_after_minutes} minutes"
        people = f"{tickets.visitors} visitors each{late if tickets.late_visitors else ''}"
        return f"Slots of {tickets.minutes} minutes at {slots}.\n{people}."
    if timetable.opening_hours:
        return f"Open admission from {' and '.join(map(' to '.join, _periods(timetable)))}."
    return "Open admission; the plan gives no hours."
