"""`galleria-receiver run`: the scanner, the sender and the loop that joins them."""

import asyncio
import logging
import time
from contextlib import AsyncExitStack, suppress
from pathlib import Path

from galleria_receiver import systemd
from galleria_receiver.clock import Clock
from galleria_receiver.config import Config, Learnt
from galleria_receiver.delivery.backlog import Backlog
from galleria_receiver.delivery.link import Link
from galleria_receiver.delivery.sender import Sender
from galleria_receiver.errors import ReceiverError
from galleria_receiver.host import Host, card_fault, version
from galleria_receiver.radio.listener import Listener
from galleria_receiver.radio.scanner import Scanner
from galleria_receiver.settings import Settings
from galleria_receiver.status import Health, LinkStatus, Status, claim, serve_status

log = logging.getLogger(__name__)

_LAST_PACKET_SECONDS = 2.0


async def run_receiver(config: Config, state: Path, settings: Settings, stop: asyncio.Event) -> None:
    """Runs until `stop` is set, then sends or spools what it still holds."""
    async with AsyncExitStack() as stack:
        listening = stack.enter_context(claim(state))
        link = Link(config, settings.reply_timeout)
        stack.push_async_callback(link.close)
        receiver = _Receiver(config, state, settings, link)
        stack.callback((await serve_status(listening, receiver.status)).close)
        await receiver.run(stop)
    if receiver.outgrown:
        raise ReceiverError(
            f"Stopped, because it held over {settings.most_resident_bytes >> 20} MB of memory. "
            "Its systemd unit starts it again; without the unit, do so yourself."
        )


class _Receiver:
    def __init__(self, config: Config, state: Path, settings: Settings, link: Link) -> None:
        self._config = config
        self._state = state
        self._settings = settings
        self._host = Host(settings.root)
        self._version = version()
        self._began = time.monotonic()
        self._learnt = Learnt(state)
        self._learnt.last_run = config
        self._backlog = Backlog(state, settings)
        self._sender = Sender(link, self._backlog, Clock(self._host), self._learnt, settings)
        self._listener = Listener(self._learnt.beacon_uuids)
        self._scanner = Scanner(self._listener, config.adapter, settings)
        self._sending: set[asyncio.Task[None]] = set()
        self.outgrown = False

    async def run(self, stop: asyncio.Event) -> None:
        log.info(
            "Receiver %s, version %s, posts to %s.", self._config.name, self._version, self._config.collector
        )
        self._sender.save_learnt()
        self._scanner.start()
        systemd.notify("READY=1")
        try:
            # An unforeseen error in any task ends the process, and systemd starts a new one.
            async with asyncio.TaskGroup() as tasks:
                draining = tasks.create_task(self._sender.drain())
                await self._send_regularly(tasks, stop)
                draining.cancel()
                self._send(tasks)
                await asyncio.wait(self._sending, timeout=_LAST_PACKET_SECONDS)
                for task in self._sending:
                    task.cancel()
        finally:
            await self._sender.close()
            await self._scanner.close()
        log.info("Stopped, with %d packets unsent.", self._backlog.waiting)

    def status(self) -> Status:
        return Status(
            config=self._config.public(),
            health=self._health(),
            link=self._link_status(),
            knows_beacons=self._learnt.beacon_uuids is not None,
            beacons=self._listener.beacons(),
        )

    async def _send_regularly(self, tasks: asyncio.TaskGroup, stop: asyncio.Event) -> None:
        due = time.monotonic()
        while not stop.is_set():
            # Raspberry Pi OS boots without the memory cgroup, so the unit's own limit cannot be relied on.
            if (self._host.resident_bytes() or 0) > self._settings.most_resident_bytes:
                self.outgrown = True
                return
            self._send(tasks)
            if self._scanner.responsive:
                systemd.notify("WATCHDOG=1")
            # After a stall the timing starts again from now, so that no burst of packets follows.
            due = (
                max(due, time.monotonic() - self._settings.packet_seconds / 2) + self._settings.packet_seconds
            )
            with suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), due - time.monotonic())

    def _send(self, tasks: asyncio.TaskGroup) -> None:
        async def send() -> None:
            await self._sender.send(*self._listener.cut(), self._health())
            self._listener.restrict(self._learnt.beacon_uuids or ())

        task = tasks.create_task(send())
        self._sending.add(task)
        task.add_done_callback(self._sending.discard)

    def _link_status(self) -> LinkStatus | None:
        outcome, stored = self._sender.latest, self._sender.last_stored
        if outcome is None:
            return None
        return LinkStatus(
            result=outcome.result,
            detail=outcome.detail,
            stored_ago=None if stored is None else time.monotonic() - stored,
            clock_offset=outcome.clock_offset,
        )

    def _health(self) -> Health:
        return Health(
            **self._scanner.status(),
            backlog=self._backlog.waiting,
            dropped=self._backlog.dropped,
            spool_fault=card_fault(self._state) or (self._backlog.fault if self._backlog.waiting else None),
            temperature=self._host.temperature(),
            under_voltage=self._host.under_voltage(),
            uptime=round(time.monotonic() - self._began),
            version=self._version,
        )
