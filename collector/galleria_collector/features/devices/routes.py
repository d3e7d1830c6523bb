"""What a technician needs to know of the door counters, the broker, and devices that are not used."""

from typing_extensions import TypedDict

from galleria_collector.collector import Collector
from galleria_collector.features.alerts.troubles.counters import FAULTS
from galleria_collector.features.alerts.troubles.devices import clock_fault
from galleria_collector.features.devices.counter_clock import ClockFault
from galleria_collector.features.devices.counters import CounterStatus
from galleria_collector.features.devices.mqtt.broker import Broker, BrokerStatus
from galleria_collector.features.devices.mqtt.problems import in_words
from galleria_collector.features.devices.refusals import Via
from galleria_collector.features.devices.service import Devices
from galleria_collector.features.people.counters import CounterReply, counter_replies
from galleria_collector.http.routing import Call, route
from galleria_floorplans.language import tr

_LATE_SECONDS = 300.0


class CounterDetail(TypedDict):
    """`state` is the estimator's, as in /v1/people. `problem` and `remedy` put the worst thing into words."""

    name: str
    door: list[str]
    enrolled: bool
    make: str | None
    state: str
    clock: ClockFault | None
    last_message_age_seconds: float | None
    last_count: str | None
    late_seconds: float | None
    lines: int
    intervals_set_aside: int
    problem: str | None
    remedy: str | None


class RefusedDevice(TypedDict):
    """It is `mended` if a later message was taken, and `harmless` if an empty room would explain it."""

    name: str
    via: Via
    reason: str
    messages: int
    age_seconds: float
    mended: bool
    harmless: bool


class DeviceList(TypedDict):
    """Gateways are in /v1/receivers. `refused` covers the last hour. `broker` is null without --mqtt."""

    counters: list[CounterDetail]
    refused: list[RefusedDevice]
    broker: BrokerStatus | None


@route("GET", "/v1/devices", "The door counters, the MQTT broker, and devices whose messages are not used")
async def list_devices(call: Call) -> DeviceList:
    collector, devices = call.collector, call.collector.state(Devices)
    doors = {frozenset(each["door"]): each for each in counter_replies(collector)}
    if (broker := collector.state(Broker).status()) and broker["problem"]:
        broker["problem"] = in_words(broker["problem"])
    return {
        "counters": [
            _described(collector, status, doors[frozenset(status.counter.door)])
            for status in devices.counters.statuses.values()
        ],
        "refused": [
            {
                "name": each.name,
                "via": each.via,
                "reason": each.in_words(),
                "messages": each.messages,
                "age_seconds": round(collector.clock.monotonic() - each.last, 1),
                "mended": each.mended,
                "harmless": each.harmless,
            }
            for each in devices.refusals.recent(devices.gateways.unused())
        ],
        "broker": broker,
    }


def _described(collector: Collector, status: CounterStatus, door: CounterReply) -> CounterDetail:
    clock, last = status.clock, status.last_message
    fault = FAULTS.get(door["state"])
    words = (tr(fault[0]), tr(fault[1])) if fault else (None, None)
    if clock.fault and clock.shows is not None:
        words = clock_fault(clock.fault, clock.shows, collector.plan)
    return {
        "name": status.counter.name,
        "door": list(status.counter.door),
        "enrolled": collector.credentials.key_of(status.counter.name) is not None,
        "make": status.make,
        "state": door["state"],
        "clock": clock.fault,
        "last_message_age_seconds": None if last is None else round(collector.clock.monotonic() - last, 1),
        "last_count": door["last_count"],
        "late_seconds": round(status.late_seconds) if status.late_seconds > _LATE_SECONDS else None,
        "lines": status.lines,
        "intervals_set_aside": status.set_aside,
        "problem": words[0],
        "remedy": words[1],
    }
