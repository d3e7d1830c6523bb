"""From the broker's messages to the disk. A message is acknowledged only once what it says is stored."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable
from functools import partial

from galleria_collector.collector import Collector
from galleria_collector.errors import ApiError, StoreError
from galleria_collector.features.devices.makes.reading import read_message
from galleria_collector.features.devices.makes.report import CounterReport, GatewayReport, Report
from galleria_collector.features.devices.mqtt.connection import Connection, Message, Receipt
from galleria_collector.features.devices.mqtt.topics import sender_of
from galleria_collector.features.devices.service import NOT_IN_PLAN, Devices
from galleria_collector.ingest.parsing import Packet
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr

GATHER_SECONDS = 1.0
MOST_WRITES = 10_000
"""Waiting for the disk. Beyond that, messages that the broker does not keep are dropped."""
RETRY_SECONDS = 2.0
_OFFLINE = to_tr("The broker says that it has gone offline. Check its power and network.")


class Inbox:
    def __init__(self, collector: Collector, tasks: asyncio.TaskGroup) -> None:
        self.messages = 0
        self.dropped_as_old = 0
        self.connection: Connection | None = None
        self._collector, self._devices, self._tasks = collector, collector.state(Devices), tasks
        self._gathered: list[Packet] = []
        self._alive: dict[str, int] = {}
        """Gateways that have talked with nothing to store, and their readings that made no sense."""
        self._strangers: Counter[tuple[str, str]] = Counter()
        """By gateway and make."""
        self._writes = 0

    def deliver(self, message: Message) -> None:
        self.messages += 1
        if not self._began_storing(message) and message.receipt:
            message.receipt.due = True

    async def keep_gathering(self) -> None:
        while True:
            await asyncio.sleep(GATHER_SECONDS)
            for (name, make), adverts in self._strangers.items():
                self._devices.gateways.note(name, GatewayReport(make, adverts=adverts), "MQTT")
                self._alive.setdefault(name, 0)
            self._strangers.clear()
            gateways, alive, gathered = self._devices.gateways, self._alive, self._gathered
            self._alive, self._gathered = {}, []
            for packet in gateways.joined(gathered):
                packet.rejected += alive.pop(packet.receiver, 0)
                self._store(packet.receiver, partial(self._collector.ingest.take, packet), None)
            for name, rejected in alive.items():
                gateways.show_alive(name, rejected)

    def _began_storing(self, message: Message) -> bool:
        devices, sender = self._devices, sender_of(message.topic)
        # An empty message only wipes a retained one.
        if sender is None or not message.body:
            return False
        given, topic = sender
        if (name := devices.names.find(given)) is None:
            if message.fresh or message.receipt:
                devices.refusals.add(given, "MQTT", NOT_IN_PLAN)
            return False
        if name not in devices.counters.statuses and (make := topic.make_of_stranger(message.body)):
            if message.fresh:
                self._strangers[name, make] += 1
                devices.refusals.mend(name)
            return False
        if topic.one_advert_of and not message.fresh:
            self.dropped_as_old += 1
            return False
        try:
            # The others wait for their receipts, which slows their sender without losing anything.
            if message.receipt is None:
                devices.check_rate(name, len(message.body), posted=False)
            report = read_message(message.body, topic.readers)
            devices.check_kind(name, report)
        except GalleriaError as error:
            devices.refusals.add(name, "MQTT", error)
            return False
        return self._take(name, report, message)

    def _take(self, name: str, report: Report, message: Message) -> bool:
        devices, received = self._devices, self._collector.clock.now()
        if not isinstance(report, CounterReport) and report.offline:
            devices.refusals.add(name, "MQTT", _OFFLINE)
            return False
        if message.fresh:
            devices.refusals.mend(name)
        if isinstance(report, CounterReport):
            self._store(
                name, partial(devices.counters.take, name, report, received, message.fresh), message.receipt
            )
            return True
        packet = devices.gateways.packet(name, report, received, message.fresh, "MQTT")
        if packet is None:
            if message.fresh:
                self._alive[name] = self._alive.get(name, 0) + report.rejected
            elif report.sightings and report.stamp is None:
                self.dropped_as_old += 1
            return False
        if message.receipt is None and report.stamp is None:
            self._gathered.append(packet)
        else:
            self._store(name, partial(self._collector.ingest.take, packet), message.receipt)
        return True

    def _store(self, name: str, write: Callable[[], Awaitable[object]], receipt: Receipt | None) -> None:
        """In a task of its own, so that a slow disk holds up neither the broker nor the live counts."""
        if receipt or self._writes < MOST_WRITES:
            self._writes += 1
            self._tasks.create_task(self._write(name, write, receipt))

    async def _write(
        self, name: str, write: Callable[[], Awaitable[object]], receipt: Receipt | None
    ) -> None:
        connection = self.connection
        try:
            while not await self._written(name, write):
                # After a new connection the broker sends the message again.
                if receipt is None or connection is not self.connection:
                    return
                await asyncio.sleep(RETRY_SECONDS)
        finally:
            self._writes -= 1
        if receipt and connection:
            receipt.due = True
            connection.send_receipts()

    async def _written(self, name: str, write: Callable[[], Awaitable[object]]) -> bool:
        try:
            await write()
        except (ApiError, StoreError) as error:
            self._devices.refusals.add(name, "MQTT", error)
            return False
        return True
