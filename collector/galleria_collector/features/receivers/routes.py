"""The state of the receivers and of the beacons."""

from typing import Literal

from typing_extensions import TypedDict

from galleria_collector.collector import Collector
from galleria_collector.http.routing import Call, route
from galleria_collector.ingest.extras import ReceiverHealth
from galleria_collector.live.receivers import State, Status
from galleria_receiver.packet import battery_units

_MOST_BEACONS = 500


class ReceiverDetail(TypedDict):
    """`health` is what the receiver says of itself."""

    name: str
    room: str | None
    in_plan: bool
    enrolled: bool
    state: State
    last_packet: str | None
    last_packet_age_seconds: float | None
    delay_seconds: float | None
    clock_offset_seconds: float | None
    packets: int
    rejected_sightings: int
    health: ReceiverHealth


class BeaconWithProblem(TypedDict):
    beacon: str
    problem: Literal["weak", "low battery"]
    rssi: float | None
    battery_mv: int | None
    battery_percent: int | None
    receiver: str
    last_heard: str


class ReceiverList(TypedDict):
    now: str
    receivers: list[ReceiverDetail]
    beacons: list[BeaconWithProblem]


@route("GET", "/v1/receivers", "Each receiver's state and health, and beacons that need attention")
async def receivers(call: Call) -> ReceiverList:
    collector = call.collector
    # A tracker that has stopped must not hide the receivers from the technician.
    troubles = [] if collector.live.picture.stale else await collector.live.beacon_troubles()
    keys = collector.credentials.keys()
    counters = {counter.name for counter in collector.plan.counters}
    names = dict.fromkeys((*collector.plan.receivers, *sorted(keys.keys() - counters)))
    return {
        "now": collector.iso(collector.clock.now()),
        "receivers": [_described(collector, name, name in keys) for name in names],
        "beacons": [
            {
                "beacon": each.beacon,
                "problem": each.problem,
                "rssi": each.rssi,
                "battery_mv": battery_units(each.battery_mv)[0],
                "battery_percent": battery_units(each.battery_mv)[1],
                "receiver": each.receiver,
                "last_heard": collector.iso(each.last_heard),
            }
            for each in troubles[:_MOST_BEACONS]
        ],
    }


def _described(collector: Collector, name: str, enrolled: bool) -> ReceiverDetail:
    plan, receivers = collector.plan, collector.receivers
    status = (receivers.statuses.get(name) or Status()).shifted(collector.clock.offset())
    room = plan.receiver_rooms.get(name)
    return {
        "name": name,
        "room": None if room is None else plan.rooms[room].id,
        "in_plan": room is not None or name in plan.outside,
        "enrolled": enrolled,
        "state": receivers.state(name),
        "last_packet": collector.iso(status.last_packet),
        "last_packet_age_seconds": _seconds(receivers.silence(name)),
        "delay_seconds": _seconds(status.delay),
        "clock_offset_seconds": _seconds(status.clock_offset),
        "packets": status.packets,
        "rejected_sightings": status.rejected_sightings,
        "health": status.health,
    }


def _seconds(value: float | None) -> float | None:
    return None if value is None else round(value, 2)
