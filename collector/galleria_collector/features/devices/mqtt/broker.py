"""Stays connected to the broker. A broker that is gone is an alert, and no failure of the collector."""

import asyncio
import hashlib
import logging
import socket

from typing_extensions import TypedDict

from galleria_collector.collector import Collector
from galleria_collector.features.devices.mqtt.address import BrokerAddress
from galleria_collector.features.devices.mqtt.connection import Connection, LinkLost
from galleria_collector.features.devices.mqtt.inbox import Inbox

log = logging.getLogger(__name__)

RETRY_SECONDS = 2.0


class BrokerStatus(TypedDict):
    """`dropped_as_old` counts the messages that had no time, and had waited at the broker."""

    address: str
    connected: bool
    problem: str | None
    messages: int
    dropped_as_old: int


class Broker:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._address: BrokerAddress | None = None
        self._given = asyncio.Event()
        self._inbox: Inbox | None = None
        self._connected = False
        self._problem: str | None = None
        # The same after a restart, so that the broker hands over what it kept. No other collector has it.
        place = f"{socket.gethostname()} {collector.store.folder.resolve()}"
        self._client_id = f"galleria{hashlib.sha256(place.encode(errors='replace')).hexdigest()[:15]}"

    def listen_to(self, address: BrokerAddress) -> None:
        self._address = address
        self._given.set()

    def status(self) -> BrokerStatus | None:
        if self._address is None:
            return None
        return {
            "address": str(self._address),
            "connected": self._connected,
            "problem": self._problem,
            "messages": self._inbox.messages if self._inbox else 0,
            "dropped_as_old": self._inbox.dropped_as_old if self._inbox else 0,
        }

    async def run(self) -> None:
        while self._address is None:
            await self._given.wait()
        async with asyncio.TaskGroup() as tasks:
            inbox = self._inbox = Inbox(self._collector, tasks)
            tasks.create_task(inbox.keep_gathering())
            while True:
                inbox.connection = Connection(self._address, self._client_id, inbox.deliver)
                welcome = tasks.create_task(self._welcome(inbox.connection))
                try:
                    await inbox.connection.run()
                except LinkLost as lost:
                    if str(lost) != self._problem:
                        log.warning(
                            "No link to the MQTT broker at %s: %s. Trying again.", self._address, lost
                        )
                    self._problem = str(lost)
                finally:
                    self._connected = False
                    welcome.cancel()
                await asyncio.sleep(RETRY_SECONDS)

    async def _welcome(self, connection: Connection) -> None:
        await connection.subscribed.wait()
        self._connected, self._problem = True, None
        log.info("Listening to the MQTT broker at %s.", self._address)


async def keep_listening(collector: Collector) -> None:
    await collector.state(Broker).run()
