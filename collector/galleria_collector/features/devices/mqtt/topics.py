"""The topics that the collector listens to. Each names its device in one place, which a broker can guard."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from galleria_collector.features.devices.makes import espresense, minew, openmqtt, ruuvi
from galleria_collector.features.devices.makes.reading import ANY_MAKE, Reader
from galleria_collector.features.devices.makes.report import GatewayReport
from galleria_collector.features.devices.makes.values import fields


class Topic(NamedTuple):
    """At `qos` 1 the broker keeps messages while the collector is away, which helps if they have times."""

    pattern: str
    readers: Sequence[Reader]
    qos: int = 0
    one_advert_of: tuple[str, re.Pattern[bytes]] | None = None
    """Where each message is one advert: the make, and what marks a beacon's."""

    @property
    def filter(self) -> str:
        return self.pattern.replace("NAME", "+")

    def make_of_stranger(self, body: bytes) -> str | None:
        """Nine messages in ten are plainly about somebody's phone, and need not be read."""
        if self.one_advert_of is None or not (body.endswith(b"}") and b'"rssi"' in body):
            return None
        make, marks = self.one_advert_of
        return None if marks.search(body.lower()) else make


def _status(make: str) -> Reader:
    """A device says `online` when it connects, and the broker says `offline` for it when it is gone."""

    def read(said: object) -> GatewayReport | None:
        state = fields(said).get("state", said)
        return GatewayReport(make, offline=state == "offline") if state in ("online", "offline") else None

    return read


TOPICS = (
    Topic(
        "espresense/devices/+/NAME",
        [espresense.read],
        one_advert_of=(espresense.MAKE, espresense.BEACON_MARKS),
    ),
    Topic("espresense/rooms/NAME/telemetry", [espresense.read_telemetry]),
    Topic("espresense/rooms/NAME/status", [_status(espresense.MAKE)]),
    Topic(
        "home/NAME/BTtoMQTT/+",
        [openmqtt.read, openmqtt.read_sensor],
        one_advert_of=(openmqtt.MAKE, openmqtt.BEACON_MARKS),
    ),
    Topic("home/NAME/SYStoMQTT", [openmqtt.read_system]),
    Topic("home/NAME/LWT", [_status(openmqtt.MAKE)]),
    Topic("/gw/NAME/status", [minew.read], qos=1),
    Topic("/mg3/NAME/status", [minew.read], qos=1),
    Topic("ruuvi/NAME/+", [ruuvi.read, _status(ruuvi.MAKE)], qos=1),
    Topic("galleria/NAME", ANY_MAKE, qos=1),
)
_MATCHERS = [
    (re.compile(topic.pattern.replace("+", "[^/]*").replace("NAME", "([^/]*)")).fullmatch, topic)
    for topic in TOPICS
]


def sender_of(topic: str) -> tuple[str, Topic] | None:
    """The device's name as it spells it, and the kind of topic."""
    for match, kind in _MATCHERS:
        if found := match(topic):
            return found[1], kind
    return None
