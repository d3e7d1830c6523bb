"""Turns gateways' reports into packets, which then take the same way as those of our own receivers."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from galleria_collector.collector import Collector
from galleria_collector.features.devices.gateway_clock import NEVER_SET_SECONDS, GatewayClock
from galleria_collector.features.devices.makes.report import GatewayReport, Sighting
from galleria_collector.features.devices.refusals import Refusal, Via
from galleria_collector.features.devices.unused import Unused
from galleria_collector.ingest.extras import ReceiverHealth
from galleria_collector.ingest.parsing import AHEAD_SECONDS, Packet
from galleria_receiver.packet import beacon_families, is_ours, packet_ids

DEAF_SECONDS, QUIET_DEAF_SECONDS = 60.0, 600.0
"""Without any advert for so long, a gateway that still talks is deaf. The second is for a quiet place."""
_BUSY_STRANGERS_A_SECOND = 1.0
_RATE_SECONDS = 10.0


@dataclass
class _Gateway:
    """Its moments are on the monotonic clock."""

    last_advert: float
    counting_since: float
    last_message: float
    clock: GatewayClock = field(default_factory=GatewayClock)
    health: ReceiverHealth = field(default_factory=dict)
    unused: Unused = field(default_factory=Unused)
    adverts: int = 0
    strangers: int = 0
    adverts_ever: float | None = None
    busy: bool = False

    def note(self, report: GatewayReport, ours: int, now: float) -> None:
        # A gateway that was away has not been deaf meanwhile.
        was_away = now - self.last_message > DEAF_SECONDS
        if report.adverts or was_away or report.adverts_ever not in (None, self.adverts_ever):
            self.last_advert = now
        self.last_message, self.adverts_ever = now, report.adverts_ever or self.adverts_ever
        self.adverts += report.adverts
        self.strangers += report.adverts - ours
        if (seconds := now - self.counting_since) >= _RATE_SECONDS:
            self.health["adverts_per_second"] = round(self.adverts / seconds, 2)
            if self.adverts:
                self.busy = self.strangers / seconds >= _BUSY_STRANGERS_A_SECOND
            self.adverts, self.strangers, self.counting_since = 0, 0, now
        deaf = now - self.last_advert > (DEAF_SECONDS if self.busy else QUIET_DEAF_SECONDS)
        self.health.update(report.health, make=report.make, deaf=deaf)


class Gateways:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._families = beacon_families(collector.plan.beacon_uuids)
        self._gateways: dict[str, _Gateway] = {}
        self._ids = packet_ids()

    def packet(
        self, name: str, report: GatewayReport, received: float, fresh: bool = True, via: Via = "HTTP"
    ) -> Packet | None:
        """None if there is nothing to store. A report that is not `fresh` may have waited for any time."""
        gateway = self._gateway(name)
        ours = [each for each in report.sightings if is_ours(each.beacon, self._families)]
        if fresh:
            self.note(name, report, via, len(ours))
            if report.stamp is not None:
                gateway.clock.observe(report.stamp, received, report.stamped_when_sent)
        if not ours:
            return None
        behind, unstamped = gateway.clock.behind, received if fresh else None
        dated = [
            (each, time)
            for each in ours
            if (time := _time(each, report, behind, unstamped)) is not None
            and -AHEAD_SECONDS <= received - time < NEVER_SET_SECONDS
        ]
        if not dated:
            return None
        packet = self._empty(name, self._id(report, ours, received), received)
        packet.beacons, packet.rssi = [each.beacon for each, _ in dated], [each.rssi for each, _ in dated]
        packet.times = [time for _, time in dated]
        packet.batteries = {each.beacon: each.battery for each, _ in dated if each.battery}
        packet.rejected = report.rejected + len(ours) - len(dated)
        return packet

    def note(self, name: str, report: GatewayReport, via: Via, ours: int = 0) -> None:
        """Takes in what a fresh report says of the gateway's health."""
        gateway, now = self._gateway(name), self._collector.clock.monotonic()
        gateway.note(report, ours, now)
        gateway.unused.note(name, via, report, ours, now)

    def unused(self) -> list[Refusal]:
        now = self._collector.clock.monotonic()
        return [found for gateway in self._gateways.values() if (found := gateway.unused.worst(now))]

    def show_alive(self, name: str, rejected: int = 0) -> None:
        """For a gateway that talks and has nothing to store. It costs no write to the disk."""
        packet = self._empty(name, "", self._collector.clock.now())
        packet.rejected = rejected
        self._collector.receivers.heard(packet, new=True, late=False)

    def joined(self, packets: Sequence[Packet]) -> list[Packet]:
        """One for each gateway, since each packet's id is kept for ever. Repeats are no longer told apart."""
        own: defaultdict[str, list[Packet]] = defaultdict(list)
        for packet in packets:
            own[packet.receiver].append(packet)
        joined = []
        for name, parts in own.items():
            whole = self._empty(name, next(self._ids), parts[-1].received)
            whole.beacons = [beacon for part in parts for beacon in part.beacons]
            whole.rssi = [rssi for part in parts for rssi in part.rssi]
            whole.times = [time for part in parts for time in part.times]
            whole.batteries = {beacon: level for part in parts for beacon, level in part.batteries.items()}
            whole.rejected = sum(part.rejected for part in parts)
            joined.append(whole)
        return joined

    def _gateway(self, name: str) -> _Gateway:
        if name not in self._gateways:
            now = self._collector.clock.monotonic()
            self._gateways[name] = _Gateway(now, now, now)
        return self._gateways[name]

    def _empty(self, name: str, packet_id: str, received: float) -> Packet:
        gateway = self._gateways[name]
        packet = Packet(name, packet_id, received - gateway.clock.behind, received)
        packet.health = dict(gateway.health) or None
        packet.arrived = received - self._collector.clock.offset()
        return packet

    def _id(self, report: GatewayReport, ours: list[Sighting], received: float) -> str:
        """The same for a repeat. With no time and no serial, the same reading again is a new reading."""
        if report.stamp is None and report.serial is None:
            return next(self._ids)
        # A serial, and the time of a clock that was never set, come round again after a restart.
        comes_round = report.stamp is None or received - report.stamp > NEVER_SET_SECONDS
        marks = (report.stamp, report.serial, received // 3600 if comes_round else None)
        return hashlib.sha256(repr((marks, ours)).encode()).hexdigest()[:20]


def _time(sighting: Sighting, report: GatewayReport, behind: float, unstamped: float | None) -> float | None:
    stamp = report.stamp if sighting.time is None else sighting.time
    return unstamped if stamp is None else stamp + behind
