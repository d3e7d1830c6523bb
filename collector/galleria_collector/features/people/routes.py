"""Evidence of people: door counts, the parties that take beacons, and guards' counts of a room."""

import asyncio

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.files import parse_time
from galleria_analytics.files.cells import beacon_name
from galleria_analytics.files.readers import LARGEST_PARTY, MOST_PEOPLE
from galleria_analytics.people.estimate import Source
from galleria_analytics.people.evidence import GuardCount
from galleria_analytics.records import DoorCounts, Handout
from galleria_collector.collector import Collector
from galleria_collector.features.people import records
from galleria_collector.features.people.counters import CounterReply, counter_replies
from galleria_collector.features.people.desk_notes import MOST_WAITING, DeskNotes
from galleria_collector.features.people.service import People
from galleria_collector.http.bodies import MOST_ROWS, Body, each_row
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_collector.live.replies import LiveCount
from galleria_collector.live.snapshot import count_reply
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr

_CLOCK_SLACK_SECONDS = 300.0
_CORRECTED_WITHIN_SECONDS = 60.0


class DoorEntry(Body):
    time: str = Field(max_length=64, description="ISO 8601: the end of the period")
    origin: str = Field(alias="from", max_length=200, description="a room, or out")
    to: str = Field(max_length=200, description="a room, or out")
    people: int = Field(ge=0, le=MOST_PEOPLE)


class DoorEntries(Body):
    rows: list[DoorEntry] = Field(min_length=1, max_length=MOST_ROWS)


class HandoutEntry(Body):
    time: str | None = Field(None, max_length=64, description="ISO 8601; now by default")
    beacon: str = Field(min_length=1, max_length=200)
    people: int = Field(ge=1, le=LARGEST_PARTY)


class HandoutEntries(Body):
    rows: list[HandoutEntry] = Field(min_length=1, max_length=MOST_ROWS)


class Party(Body):
    people: int = Field(ge=1, le=LARGEST_PARTY)


class Seen(Body):
    people: int = Field(ge=0, le=100_000)


class RowsStored(TypedDict):
    rows: int


class PartiesWaiting(TypedDict):
    """The sizes that wait for a beacon to come in, oldest first."""

    waiting: list[int]


class PeopleEvidence(PartiesWaiting):
    """`sources` are what the estimate rests on now. `noted` counts the last hour's hand-outs."""

    sources: list[Source]
    noted: int
    counters: list[CounterReply]


@route("GET", "/v1/people", "What the estimate of people rests on, and how the door counters are")
async def get_people(call: Call) -> PeopleEvidence:
    collector, now = call.collector, call.collector.clock.now()
    estimate = collector.live.picture.people
    noted = await asyncio.to_thread(records.stored_handouts, collector.store, now - 3600, now)
    rooms = range(len(collector.plan.rooms))
    return {
        **_waiting(collector),
        "sources": list(dict.fromkeys(source for room in rooms for source in estimate.rests_on(room))),
        "noted": len(noted),
        "counters": counter_replies(collector),
    }


@route("POST", "/v1/doors", "Add door counts")
async def post_doors(call: Call, body: DoorEntries) -> RowsStored:
    """Each row is the people through a door, one way, in the period that ends at its time. It replaces any
    stored for the same time and way, so a retry is safe. They take effect within 15 seconds."""
    collector, plan = call.collector, call.collector.plan

    def read(row: DoorEntry) -> tuple[float, int, int, int]:
        origin, target = _room(row.origin, plan), _room(row.to, plan)
        if mistake := plan.why_no_door(origin, target):
            raise GalleriaError(mistake)
        return _past(row.time, collector), origin, target, row.people

    def save() -> None:
        records.save_doors(collector.store, plan, DoorCounts.from_rows(each_row(body.rows, read)), call.who)

    await asyncio.to_thread(save)
    return {"rows": len(body.rows)}


@route("POST", "/v1/handouts", "Note the parties that took beacons")
async def post_handouts(call: Call, body: HandoutEntries) -> RowsStored:
    """A size holds until the beacon is handed out again, or for 12 hours. One for the same beacon and time
    replaces what was stored."""
    collector = call.collector

    def save() -> None:
        now, sizes = collector.clock.now(), dict[tuple[float, str], int]()

        def read(row: HandoutEntry) -> Handout:
            handout = Handout(
                now if row.time is None else _past(row.time, collector), beacon_name(row.beacon), row.people
            )
            if sizes.setdefault(handout[:2], row.people) != row.people:
                raise GalleriaError(
                    f"beacon {row.beacon!r} is handed out twice at once. Correct it or its time."
                )
            return handout

        records.save_handouts(collector.store, each_row(body.rows, read), call.who)

    await asyncio.to_thread(save)
    await collector.state(People).supply()
    return {"rows": len(body.rows)}


@route("POST", "/v1/handouts/next", "Note the party of the next beacon to come in")
async def post_next_party(call: Call, body: Party) -> PartiesWaiting:
    """Sizes are given to beacons in turn. One that no beacon has claimed within 10 minutes is dropped."""
    notes = call.collector.state(DeskNotes)
    if len(notes.waiting) >= MOST_WAITING:
        raise ApiError(
            409,
            tr(
                "{most_waiting} parties are waiting for a beacon already. Are the receivers up?",
                most_waiting=MOST_WAITING,
            ),
        )
    notes.add(body.people, call.who)
    return _waiting(call.collector)


@route("DELETE", "/v1/handouts/next", "Take back the last party that waits for a beacon")
@safe_to_resend(lambda call: str(list(call.collector.state(DeskNotes).waiting)))
async def delete_next_party(call: Call) -> PartiesWaiting:
    notes = call.collector.state(DeskNotes)
    if not notes.waiting:
        raise ApiError(404, tr("No party is waiting for a beacon."))
    notes.waiting.pop()
    return _waiting(call.collector)


@route("POST", "/v1/rooms/{id}/count", "Say how many people a guard has just counted in a room")
async def post_room_count(call: Call, body: Seen) -> LiveCount:
    """Gives the room's new estimate. A count within a minute of the last corrects it."""
    collector, plan = call.collector, call.collector.plan
    if (room := plan.index.get(call.path["id"])) is None:
        raise ApiError(404, tr("The plan has no room {id!r}.", id=call.path["id"][:40]))
    count = GuardCount(collector.clock.now(), room, body.people)

    def save() -> None:
        for earlier in collector.store.documents.list(
            records.ROOM_COUNT, count.time - _CORRECTED_WITHIN_SECONDS
        ):
            if earlier.body["room"] == plan.id_of(count.room):
                collector.store.documents.delete_soon(records.ROOM_COUNT, earlier.name)
        records.save_room_count(collector.store, plan, count, call.who)

    await asyncio.to_thread(save)
    await collector.state(People).supply()
    await collector.live.refresh()
    return count_reply(collector.live.picture.rooms[plan.id_of(room)])


def _waiting(collector: Collector) -> PartiesWaiting:
    return {"waiting": [note.people for note in collector.state(DeskNotes).waiting]}


def _room(name: str, plan: Plan) -> int:
    if (room := plan.find_room_or_out(name)) is None:
        raise GalleriaError(f"the plan has no room {name!r}. Give a room's id, or out.")
    return room


def _past(text: str, collector: Collector) -> float:
    if (moment := parse_time(text, collector.plan)) > collector.clock.now() + _CLOCK_SLACK_SECONDS:
        raise GalleriaError(f"{text} is in the future. Set the sender's clock and time zone.")
    return moment
