"""Door counts, hand-outs and guards' counts in the store. Saving the same again changes nothing."""

from collections.abc import Iterable

from galleria_analytics.files.periods import PeriodCount
from galleria_analytics.people.evidence import GuardCount
from galleria_analytics.records import DoorCounts, Handout
from galleria_collector.store import Store
from galleria_collector.store.changes import Changes, all_at_once
from galleria_collector.store.counts import HourlyCounts
from galleria_floorplans import Plan

DOORS, HANDOUT, ROOM_COUNT = "door counts", "handout", "room count"
DOOR_COUNTS = HourlyCounts(
    DOORS,
    1,
    lambda count: [count.time, *count.place, count.sensor, count.people, count.start],
    lambda row: PeriodCount(row[0], (row[1], row[2]), row[4], row[3], *row[5:]),
)


def save_doors(store: Store, plan: Plan, counts: DoorCounts, who: str, sensor: str = "") -> None:
    """These replace any stored for the same time, door, way and sensor. Among themselves, they add up."""
    periods = [
        PeriodCount(moment, (plan.id_of(origin), plan.id_of(target)), people, sensor)
        for moment, origin, target, people in counts.rows()
    ]
    with all_at_once(store, who) as changes:
        DOOR_COUNTS.replace(changes, periods)


def stored_doors(store: Store, plan: Plan, start: float, end: float) -> DoorCounts:
    """In order of time: those after `start`, up to `end`, between rooms that the plan still has."""
    counts = DOOR_COUNTS.read(store.documents, start, end)
    names = {name for count in counts for name in count.place}
    rooms = {name: plan.find_room_or_out(name) for name in names}
    return DoorCounts.from_rows(
        (moment, one, other, people)
        for moment, (origin, target), people, *_ in counts
        if (one := rooms[origin]) is not None and (other := rooms[target]) is not None and one != other
    )


def save_handouts(store: Store, handouts: Iterable[Handout], who: str) -> None:
    with all_at_once(store, who) as changes:
        put_handouts(changes, handouts)


def put_handouts(changes: Changes, handouts: Iterable[Handout]) -> None:
    """Each is a document about its beacon, so that it goes when the visit is erased or expires."""
    for moment, beacon, people in handouts:
        body = {"beacon": beacon, "people": people}
        changes.put(HANDOUT, f"{beacon}@{moment:.3f}", body, moment, about=(beacon, moment))


def stored_handouts(store: Store, start: float, end: float) -> list[Handout]:
    """In order of time: those after `start`, up to `end`."""
    documents = store.documents.list(HANDOUT, start, end + 1)
    return [Handout(each.when, **each.body) for each in documents if start < each.when <= end]


def save_room_count(store: Store, plan: Plan, count: GuardCount, who: str) -> None:
    room = plan.id_of(count.room)
    body = {"room": room, "people": count.people}
    store.documents.put_soon(ROOM_COUNT, f"{room}@{count.time:.3f}", body, who, count.time)


def stored_room_counts(store: Store, plan: Plan, start: float, end: float) -> list[GuardCount]:
    return [
        GuardCount(each.when, room, each.body["people"])
        for each in store.documents.list(ROOM_COUNT, start, end + 1)
        if start < each.when <= end and (room := plan.find_room(each.body["room"])) is not None
    ]
