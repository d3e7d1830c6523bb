"""A packet's way in: its signature, the limits, the disk, and only then the live picture."""

import asyncio
import time
from collections import Counter
from collections.abc import Iterable

from prometheus_client import Histogram

from galleria_collector.clock import Clock, with_slack
from galleria_collector.credentials import Credentials
from galleria_collector.errors import ApiError, StoreError
from galleria_collector.ingest.parsing import OFFSET_SECONDS, Packet, parse_packet
from galleria_collector.ingest.writer import PacketWriter
from galleria_collector.limits import Limits, Meter
from galleria_collector.live.state import Live
from galleria_collector.store import Store
from galleria_floorplans import Plan
from galleria_receiver.packet import beacon_families, build_reply, sign, verify

LATE_SECONDS = 120.0
_LATE_AT_ONCE = 48
_GENERATION_SECONDS = 3600.0


class Ingest:
    def __init__(
        self, plan: Plan, clock: Clock, store: Store, credentials: Credentials, live: Live, limits: Limits
    ) -> None:
        self.writer = PacketWriter(store.database)
        self.counts: Counter[str] = Counter()
        self.acknowledgements = Histogram(
            "galleria_commit_seconds", "A packet's wait for the disk", registry=None
        )
        self._plan = plan
        self._clock = clock
        self._credentials = credentials
        self._live = live
        self._limits = limits
        self._families = beacon_families(plan.beacon_uuids)
        self._packets = Meter(limits.packets)
        self._new_beacons = Meter(limits.new_beacons)
        self._recent = RecentBeacons()
        self._late_turns = asyncio.Semaphore(_LATE_AT_ONCE)
        self._late_sightings = 0
        self._late: tuple[float, float] | None = None

    @property
    def failure(self) -> str | None:
        return self.writer.failure

    def key_of(self, receiver: str) -> str:
        """Asked before the body is read, so that a stranger's body never is."""
        key = self._credentials.key_of(receiver)
        if key is None:
            raise self._refused(receiver)
        return key.secret

    async def accept(
        self, receiver: str, key: str, body: bytes, signature: str | None, received: float
    ) -> tuple[bytes, str]:
        """The acknowledgement and its signature, once the packet is on disk."""
        if not verify(key, body, signature):
            raise self._refused(receiver)
        if wait := self._packets.take(receiver):
            raise ApiError(429, "This receiver is sending too many packets.", wait)
        slack = with_slack(self._clock, OFFSET_SECONDS)
        packet = parse_packet(body, receiver, received, self._families, slack, self._recent.young)
        late = packet.times_unknown or packet.delay > with_slack(self._clock, LATE_SECONDS)
        self._check_room_for(packet, late)
        try:
            fresh = await (self._store_late(packet) if late else self._store(packet))
        except StoreError:
            raise ApiError(503, "The collector cannot write to its disk. Keep the packet.", 5) from None
        self._note(packet, fresh, late)
        reply = build_reply(packet.id, self._plan.beacon_uuids, self._clock.now())
        return reply, sign(key, reply)

    def take_late(self) -> tuple[float, float] | None:
        """The span of the sightings that have come late since this was last asked."""
        late, self._late = self._late, None
        return late

    async def _store(self, packet: Packet) -> bool:
        began = time.monotonic()
        fresh = await self.writer.store(packet)
        self.acknowledgements.observe(time.monotonic() - began)
        return fresh

    async def _store_late(self, packet: Packet) -> bool:
        """Backlogs take turns, so that a live packet shares its commit with only a few of them."""
        self._late_sightings += len(packet) + 1
        try:
            await self._late_turns.acquire()
        finally:
            self._late_sightings -= len(packet) + 1
        try:
            return await self._store(packet)
        finally:
            self._late_turns.release()

    def _refused(self, receiver: str) -> ApiError:
        if self._credentials.key_of(receiver) or receiver in self._plan.receivers:
            self._live.receivers.refused(receiver, self._clock.now())
        return ApiError(
            401, "The signature does not match a key of this receiver. Enrol it, or set it up again."
        )

    def _check_room_for(self, packet: Packet, late: bool) -> None:
        waiting = self.writer.waiting_sightings + self._late_sightings
        if waiting > self._limits.waiting_sightings // (2 if late else 1):
            raise ApiError(429, "The disk is behind. Send the packet again shortly.", 1)
        if new := self._recent.unknown(packet.beacons):
            if wait := self._new_beacons.take(packet.receiver, len(new)):
                raise ApiError(
                    429, "This receiver reports too many new beacons. Set beacon_uuids in the plan.", wait
                )
            self._recent.add(new)

    def _note(self, packet: Packet, fresh: bool, late: bool) -> None:
        self.counts["stored" if fresh else "repeated"] += 1
        if packet.probe and not packet:
            return
        self._live.receivers.heard(packet, fresh, late, self._clock.now())
        if not fresh:
            return
        self.counts["sightings"] += len(packet)
        self.counts["rejected"] += packet.rejected
        if packet.times_unknown:
            return
        self._live.hear(packet, late)
        if packet and packet.received - min(packet.times) > LATE_SECONDS:
            first, last = min(packet.times), max(packet.times)
            self._late = (
                (min(first, self._late[0]), max(last, self._late[1])) if self._late else (first, last)
            )


class RecentBeacons:
    """The names reported in the last one to two hours, in two generations so that old ones fall away."""

    def __init__(self) -> None:
        self.young: set[str] = set()
        self._old: set[str] = set()
        self._since = time.monotonic()

    def unknown(self, names: Iterable[str]) -> set[str]:
        if time.monotonic() - self._since > _GENERATION_SECONDS:
            self.young, self._old, self._since = set(), self.young, time.monotonic()
        absent = set(names) - self.young
        if absent:
            self.young |= absent & self._old
        return absent - self._old

    def add(self, names: set[str]) -> None:
        self.young |= names
