"""A packet's way in: its signature, the limits, the disk and the live picture."""

import asyncio
import time
from collections import Counter
from collections.abc import Awaitable, Callable, Iterable
from math import inf

from prometheus_client import Histogram

from galleria_collector.auth.credentials import Credentials
from galleria_collector.clock import Clock, with_slack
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
_SLOW_DISK_SECONDS = 0.5
_MOST_HEARD_EARLY = 100_000
_GENERATION_SECONDS = 3600.0


class Ingest:
    def __init__(
        self, plan: Plan, clock: Clock, store: Store, credentials: Credentials, live: Live, limits: Limits
    ) -> None:
        self.writer = PacketWriter(store.database)
        self.counts: Counter[str] = Counter()
        self.commit_seconds = Histogram(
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
        self._heard_early: dict[tuple[str, str], None] = {}
        """Receiver and id of the packets that the live picture has and the disk has not, oldest first."""

    @property
    def failure(self) -> str | None:
        return self.writer.failure

    async def accept(
        self, receiver: str, read_body: Callable[[], Awaitable[bytes]], signature: str | None
    ) -> tuple[bytes, str]:
        """The receipt and its signature, once the packet is on disk."""
        # Taken before the body is read, so that a slow upload does not pass for a wrong clock.
        received, offset = self._clock.now(), self._clock.offset()
        key = self._credentials.key_of(receiver)
        # A stranger's body is never read.
        if key is None or not verify(key.secret, body := await read_body(), signature):
            raise self._refused(receiver)
        if wait := self._packets.take(receiver):
            raise ApiError(429, "This receiver is sending too many packets.", wait)
        slack = with_slack(self._clock, OFFSET_SECONDS)
        packet = parse_packet(body, receiver, received, self._families, slack, self._recent.young)
        packet.arrived = received - offset
        await self.take(packet)
        receipt = build_reply(packet.id, self._plan.beacon_uuids, self._clock.now())
        return receipt, sign(key.secret, receipt)

    async def take(self, packet: Packet) -> None:
        """Returns once the packet is on disk. Its sender has been proven."""
        self._check_new_beacons(packet)
        await self._take(packet, packet.times_unknown or packet.delay > with_slack(self._clock, LATE_SECONDS))

    def take_late(self) -> tuple[float, float] | None:
        """The span of the sightings that have come late since this was last asked."""
        late, self._late = self._late, None
        return late

    async def _take(self, packet: Packet, late: bool) -> None:
        """The disk tells a new packet from a repeat, so it comes first. If it is slow, the guards do."""
        waiting = self.writer.waiting_sightings + self._late_sightings
        if waiting > self._limits.waiting_sightings // (2 if late else 1):
            self._hear_early(packet, late)
            raise ApiError(429, "The disk is behind. Send the packet again shortly.", 1)
        slow = asyncio.get_running_loop().call_later(_SLOW_DISK_SECONDS, self._hear_early, packet, late)
        try:
            fresh = await (self._store_late(packet) if late else self._store(packet))
        except StoreError:
            self._hear_early(packet, late)
            raise ApiError(503, "The collector cannot write to its disk. Keep the packet.", 5) from None
        finally:
            slow.cancel()
        name = (packet.receiver, packet.id)
        self._hear(packet, late, new=fresh and name not in self._heard_early)
        self._heard_early.pop(name, None)
        self._count(packet, fresh)

    async def _store(self, packet: Packet) -> bool:
        began = time.monotonic()
        fresh = await self.writer.store(packet)
        self.commit_seconds.observe(time.monotonic() - began)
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
            self._live.receivers.refused(receiver)
        return ApiError(
            401, "The signature does not match a key of this receiver. Enrol it, or set it up again."
        )

    def _check_new_beacons(self, packet: Packet) -> None:
        if new := self._recent.unknown(packet.beacons):
            if wait := self._new_beacons.take(packet.receiver, len(new)):
                raise ApiError(
                    429, "This receiver reports too many new beacons. Set beacon_uuids in the plan.", wait
                )
            self._recent.add(new)

    def _hear_early(self, packet: Packet, late: bool) -> None:
        name = (packet.receiver, packet.id)
        # A sender that only repeats one packet tells nothing new of its room, so it must not pass for up.
        if late or name in self._heard_early:
            return
        self._hear(packet, late, new=True)
        self._heard_early[name] = None
        if len(self._heard_early) > _MOST_HEARD_EARLY:
            del self._heard_early[next(iter(self._heard_early))]

    def _hear(self, packet: Packet, late: bool, new: bool) -> None:
        if packet.probe and not packet:
            return
        self._live.receivers.heard(packet, new, late)
        if new and not packet.times_unknown:
            self._live.hear(packet, late)

    def _count(self, packet: Packet, fresh: bool) -> None:
        self.counts["stored" if fresh else "repeated"] += 1
        if not fresh:
            return
        self.counts["sightings"] += len(packet)
        self.counts["rejected"] += packet.rejected
        if packet and not packet.times_unknown and packet.received - min(packet.times) > LATE_SECONDS:
            first, last = self._late or (inf, -inf)
            self._late = (min(first, *packet.times), max(last, *packet.times))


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
