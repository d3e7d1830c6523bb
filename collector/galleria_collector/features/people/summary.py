"""A timeline of people as a file, and in sum."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import TextIO

from typing_extensions import TypedDict

from galleria_analytics.arrays import OUT
from galleria_analytics.files import format_time, write_rows
from galleria_analytics.files.times import format_times
from galleria_analytics.people.doors.faults import CounterFault
from galleria_analytics.people.estimate import Source
from galleria_analytics.people.record import Record
from galleria_analytics.people.timeline import Timeline
from galleria_collector.features.alerts.troubles.counters import FAULTS
from galleria_collector.features.alerts.troubles.crowds import people_for_beacons
from galleria_collector.features.crowding.replay import crowd_alerts
from galleria_collector.features.people.counters import door_name
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

_ONE_SPELL_SECONDS = 12 * 3600.0
_GAVE = {
    "gate counts": to_tr("The gate counts gave {figures}"),
    "typed count": to_tr("The typed count gave {figures}"),
    "bookings": to_tr("The bookings gave {figures}"),
}


class RoomPeople(TypedDict):
    """`usual_margin` is half the mean width of the 90% band, while anybody is inside."""

    most_people: float
    usual_margin: float
    minutes_over: float


class CrowdingAlert(TypedDict):
    """An urgent one starts when it turned urgent."""

    room: str
    start: str
    end: str
    urgent: bool


class CountSetAside(TypedDict):
    """`door` is empty for the gate. `end` is null if it had not recovered."""

    name: str
    door: list[str]
    kind: str
    start: str
    end: str | None
    text: str


class PeopleSummary(TypedDict):
    """`minutes_over` is the sum over rooms and minutes of the chance of being over capacity."""

    minutes: int
    sources: list[Source]
    minutes_over: float
    rooms: dict[str, RoomPeople]
    alerts: list[CrowdingAlert]
    set_aside: list[CountSetAside]
    notes: list[str]


def write_people(timeline: Timeline, stream: TextIO) -> None:
    columns = (
        each.round(digits).tolist()
        for each, digits in ((timeline.people, 2), *((edge, 2) for edge in timeline.band), (timeline.over, 3))
    )
    rooms = [room.id for room in timeline.plan.rooms]
    minutes = zip(format_times(timeline.times, timeline.plan), *columns, strict=True)
    rows = ((time, *cells) for time, *figures in minutes for cells in zip(rooms, *figures, strict=True))
    write_rows(("time", "room", "people", "low", "high", "over"), rows, stream)


def summarise_people(timeline: Timeline, record: Record) -> PeopleSummary:
    plan, (low, high) = timeline.plan, timeline.band
    busy = timeline.people.sum(axis=1) >= 1
    margin = (high - low)[busy].sum(axis=0) / 2 / max(busy.sum(), 1)
    figures = (
        each.round(1).tolist()
        for each in (timeline.people.max(axis=0, initial=0), margin, timeline.over.sum(axis=0))
    )
    return {
        "minutes": len(timeline.times),
        "sources": timeline.sources,
        "minutes_over": round(float(timeline.over.sum()), 1),
        "rooms": {
            room.id: {"most_people": most, "usual_margin": reach, "minutes_over": over}
            for room, most, reach, over in zip(plan.rooms, *figures, strict=True)
        },
        "alerts": [
            {
                "room": each.room,
                "start": format_time(each.start, plan),
                "end": format_time(each.end, plan),
                "urgent": each.urgent,
            }
            for each in crowd_alerts(timeline)
        ],
        "set_aside": counts_set_aside(timeline),
        "notes": list(_notes(timeline, record)),
    }


def counts_set_aside(timeline: Timeline) -> list[CountSetAside]:
    plan = timeline.plan
    found: list[tuple[float, float, str, tuple[int, ...], str, str]] = [
        (
            fault.since,
            fault.until,
            door_name(plan, fault.door),
            fault.door,
            str(fault.kind),
            tr(
                "Door counter {name} {wrong}",
                name=door_name(plan, fault.door),
                wrong=tr(FAULTS[fault.kind][0]),
            ),
        )
        for fault in _spells(timeline.faults)
    ]
    found += [
        (
            each.since,
            each.until,
            each.source,
            (),
            "wrong",
            tr(_GAVE[each.source], figures=people_for_beacons(each.people, each.beacons)),
        )
        for each in timeline.set_aside
    ]
    return [
        {
            "name": name,
            "door": list(map(plan.id_of, door)),
            "kind": kind,
            "start": format_time(start, plan),
            "end": format_time(end, plan) if end < inf else None,
            "text": tr(
                "{what} {when}, and is not used as it stands.", what=words, when=_stretch(start, end, plan)
            ),
        }
        for start, end, name, door, kind, words in sorted(found, key=lambda each: each[0])
    ]


def _stretch(start: float, end: float, plan: Plan) -> str:
    if end == inf:
        return tr("from {start:%Y-%m-%d %H:%M} on", start=plan.local(start))
    return tr(
        "from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}", start=plan.local(start), end=plan.local(end)
    )


def _spells(faults: Sequence[CounterFault]) -> list[CounterFault]:
    """A fault that comes and goes is told once."""
    spells: list[CounterFault] = []
    latest: dict[object, int] = {}
    for fault in faults:
        at = latest.get((fault.door, fault.kind))
        if at is not None and fault.since - spells[at].until < _ONE_SPELL_SECONDS:
            spells[at] = replace(spells[at], until=max(fault.until, spells[at].until))
        else:
            latest[fault.door, fault.kind] = len(spells)
            spells.append(fault)
    return spells


def _notes(timeline: Timeline, record: Record) -> Iterator[str]:
    plan, counts, visits = timeline.plan, record.counts, record.visits
    if not len(timeline.times):
        yield "The files hold nothing within the plan's opening hours, so there are no rows."
    names = {beacon or name for beacon, name in zip(visits.beacons, visits.ids, strict=True)}
    if counts.handouts and not any(each.beacon in names for each in counts.handouts):
        yield "No hand-out names a beacon of the visits, so none was used. Give the visits a column beacon."
    if counts.gate and not len(visits):
        yield "Gate counts are used only with visits, so the door counts stand alone."
    street = {max(row.origin, row.target) for row in counts.doors if OUT in (row.origin, row.target)}
    lacking = [
        room.name for position, room in enumerate(plan.rooms) if room.entrance and position not in street
    ]
    if counts.doors and not len(visits) and (lacking or not street):
        where = ", ".join(lacking[:6]) or "any entrance"
        yield f"No counts lead from outside to {where}. Anybody who came or left that way is missing."
    days = {plan.local(moment).date() for moment in visits.entered.tolist()}
    counted = {plan.local(row.time - 1).date() for part in (counts.gate, counts.doors) for row in part}
    if (counts.gate or counts.doors) and (uncounted := sorted(days - counted)):
        yield f"{len(uncounted)} of the visits' days have no counts, the first being {uncounted[0]}."
    if days and not days & counted:
        yield f"Nobody was counted. This follows the plan's people_per_beacon = {plan.people_per_beacon:g}."
        if plan.people_per_beacon <= 1:
            yield "That means that no party comes without a beacon. If some do, every figure is too low."
