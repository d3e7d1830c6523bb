"""The state of the receivers and of the beacons."""

from galleria_collector.bodies import Json
from galleria_collector.core import Collector
from galleria_collector.live.receivers import Status
from galleria_collector.routing import Call, route

_MOST_BEACONS = 500


@route("GET", "/v1/receivers", "Each receiver's state and health, and beacons that need attention")
async def receivers(call: Call) -> Json:
    """{now, receivers: [{name, room, in_plan, enrolled, state, last_packet, last_packet_age_seconds,
    delay_seconds, clock_offset_seconds, packets, rejected_sightings, health}],
    beacons: [{beacon, problem, rssi, battery_mv, receiver, last_heard}]}.
    The state is ok, deaf, silent, catching up or wrong key.
    """
    collector = call.collector
    troubles = (await collector.live.beacon_troubles())[:_MOST_BEACONS]
    now, keys = collector.clock.now(), collector.credentials.keys()
    names = dict.fromkeys((*collector.plan.receivers, *sorted(keys)))
    return {
        "now": collector.iso(now),
        "receivers": [_described(collector, name, now) | {"enrolled": name in keys} for name in names],
        "beacons": [
            vars(trouble) | {"last_heard": collector.iso(trouble.last_heard)} for trouble in troubles
        ],
    }


def _described(collector: Collector, name: str, now: float) -> Json:
    plan = collector.plan
    status = collector.receivers.statuses.get(name) or Status()
    room = plan.receiver_rooms.get(name)
    return {
        "name": name,
        "room": None if room is None else plan.rooms[room].id,
        "in_plan": room is not None or name in plan.outside,
        "state": collector.receivers.state(name, now),
        "last_packet": collector.iso(status.last_packet),
        "last_packet_age_seconds": _seconds(status.last_packet and max(now - status.last_packet, 0)),
        "delay_seconds": _seconds(status.delay),
        "clock_offset_seconds": _seconds(status.clock_offset),
        "packets": status.packets,
        "rejected_sightings": status.rejected_sightings,
        "health": status.health,
    }


def _seconds(value: float | None) -> float | None:
    return None if value is None else round(value, 2)
