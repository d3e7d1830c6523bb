"""Door counts, hand-outs and guards' counts in the store. Saving the same again changes nothing."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterable

from galleria_analytics.arrays import OUT
from galleria_analytics.people.evidence import GuardCount
from galleria_analytics.records import DoorCounts, Handout
from galleria_collector.store import Store
from galleria_floorplans import Plan

DOORS, HANDOUT, ROOM_COUNT = "door counts", "handout", "room count"
_HOUR = 3600
# Door counts are merged into their hour's document, and two counters may post at once.
_MERGING = threading.Lock()


def save_doors(store: Store, plan: Plan, counts: DoorCounts, who: str, sensor: str = "") -> None:
    """These replace any stored for the same time, door, way and sensor. Among themselves, they add up."""
    hours: defaultdict[int, Counter[tuple[float, str, str, str]]] = defaultdict(Counter)
    for moment, origin, target, people in counts.rows():
        hours[int(moment // _HOUR) * _HOUR][moment, plan.id_of(origin), plan.id_of(target), sensor] += people
    for hour, counted in hours.items():
        with _MERGING:
            stored = store.documents.get(DOORS, str(hour))
            merged = {tuple(row[:4]): row[4] for row in (stored.body if stored else ())}
            rows = [[*key, people] for key, people in sorted({**merged, **counted}.items())]
            store.documents.put(DOORS, str(hour), rows, who, hour)


def stored_doors(store: Store, plan: Plan, start: float, end: float) -> DoorCounts:
    """In order of time: those after `start`, up to `end`, between rooms that the plan still has."""
    hours = store.documents.list(DOORS, start - _HOUR, end + 1)
    rows = [row for hour in hours for row in hour.body if start < row[0] <= end]
    rooms = {name: OUT if name == "out" else plan.find_room(name) for row in rows for name in row[1:3]}
    return DoorCounts.from_rows(
        (moment, one, other, people)
        for moment, origin, target, _, people in rows
        if (one := rooms[origin]) is not None and (other := rooms[target]) is not None and one != other
    )


def save_handouts(store: Store, handouts: Iterable[Handout], who: str) -> None:
    """Each is a document about its beacon, so that it goes when the visit is erased or expires."""
    for moment, beacon, people in handouts:
        body = {"beacon": beacon, "people": people}
        store.documents.put(HANDOUT, f"{beacon}@{moment:.3f}", body, who, moment, about=(beacon, moment))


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
