"""Those who write to the collector: real receivers without their radios, and a desk."""

import asyncio
import itertools
import json
import random
import time
from contextlib import AsyncExitStack
from datetime import UTC, datetime
from pathlib import Path

from galleria_console.client import Client
from galleria_floorplans import Plan
from galleria_receiver.clock import Clock
from galleria_receiver.config import Config, Learnt
from galleria_receiver.delivery.backlog import Backlog
from galleria_receiver.delivery.link import Link, Outcome, Result
from galleria_receiver.delivery.sender import Sender
from galleria_receiver.host import Host
from galleria_receiver.settings import Settings
from soak.kills.ledger import PREFIX, Ledger, Row

DAYS_BACK = (0, 2, 3, 4)
"""A packet is of now, or as late as one from a receiver that was cut off for days."""
_SETTINGS = Settings(packet_seconds=0.1, drain_pause=0.01)
_MOST_SIGHTINGS = 20
_MOST_WAITING = 20
"""Packets in a spool. On a slow machine it would otherwise grow faster than it drains."""


class _NotingLink(Link):
    """Notes in the ledger what each signed receipt was for."""

    def __init__(self, config: Config, ledger: Ledger) -> None:
        super().__init__(config, _SETTINGS.reply_timeout)
        self._name, self._ledger = config.name, ledger

    async def post(self, packet_id: str, body: bytes) -> Outcome:
        outcome = await super().post(packet_id, body)
        if outcome.result is Result.STORED:
            self._ledger.packets += 1
            self._ledger.promised.sightings.update(
                Row(moment, beacon, self._name, rssi).key
                for beacon, rssi, moment in json.loads(body)["sightings"]
            )
        return outcome


class Receiver:
    def __init__(self, config: Config, state: Path, ledger: Ledger, seed: float) -> None:
        self.hearing = True
        self._name, self._ledger, self._random = config.name, ledger, random.Random(seed)
        self._link = _NotingLink(config, ledger)
        self._backlog, clock = Backlog(state, _SETTINGS), Clock(Host(_SETTINGS.root))
        self._sender = Sender(self._link, self._backlog, clock, Learnt(state), _SETTINGS)

    async def run(self) -> None:
        """Until cancelled."""
        async with AsyncExitStack() as stack:
            stack.push_async_callback(self._link.close)
            stack.push_async_callback(self._sender.close)
            tasks = await stack.enter_async_context(asyncio.TaskGroup())
            tasks.create_task(self._sender.drain())
            while True:
                hearing = self.hearing and self._backlog.waiting < _MOST_WAITING
                await self._sender.send(self._heard() if hearing else [], {}, {})
                await asyncio.sleep(self._random.uniform(0, 2 * _SETTINGS.packet_seconds))

    def _heard(self) -> list[tuple[str, float, float]]:
        ago = self._random.choice(DAYS_BACK) * 86_400
        rows = [
            self._ledger.new_sighting(self._name, time.time() - ago - self._random.random())
            for _ in range(self._random.randint(1, _MOST_SIGHTINGS))
        ]
        booted = time.time() - time.monotonic()
        return [(row.beacon, row.rssi, row.time - booted) for row in rows]


class Desk:
    """Each of its methods raises ApiError if the collector dies before it answers."""

    def __init__(self, plan: Plan, ledger: Ledger) -> None:
        self._plan, self._promised = plan, ledger.promised
        self._numbers = itertools.count(1)
        self._yesterday = time.time() // 60 * 60 - 86_400

    async def acknowledge(self, client: Client) -> None:
        active = (await client.get("/v1/alerts", limit=0))["active"]
        # An alert about one of the soak's beacons may be erased with it.
        lasting = [alert for alert in active if not (alert["beacon"] or "").startswith(PREFIX)]
        if alert := next((alert for alert in lasting if not alert["acknowledged"]), None):
            reply = await client.post(f"/v1/alerts/{alert['id']}/acknowledge", {"level": alert["level"]})
            if reply["acknowledged"]:
                self._promised.alerts.add((alert["id"], alert["level"]))

    async def count_at_the_gate(self, client: Client) -> None:
        people = next(self._numbers)
        moment = self._yesterday + 60 * people
        await client.post("/v1/counts", {"rows": [{"time": _iso(moment), "visitors": people}]})
        self._promised.counts.add(("gate", moment, people))

    async def type_a_total(self, client: Client) -> None:
        people, midnight = next(self._numbers), self._plan.moment(self._plan.local(time.time()).date())
        await client.post("/v1/admitted", {"visitors": people, "since": _iso(midnight)})
        self._promised.counts.add(("typed", midnight, people))


def _iso(moment: float) -> str:
    return datetime.fromtimestamp(moment, UTC).isoformat()
