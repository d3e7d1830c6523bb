"""A real collector on loopback, with a clock that the test steps."""

import asyncio
import inspect
import json
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import aiohttp

from galleria_collector.clock import SimulatedClock
from galleria_collector.server import serve
from galleria_floorplans import parse_plan
from galleria_receiver import packet

SMALL_PLAN_TEXT = """
name = "Small museum"
timezone = "Europe/Rome"
doors = [["hall", "gallery"], ["gallery", "vault"]]
outside = ["D"]

[rooms.hall]
name = "Hall"
receivers = ["H"]
entrance = 1
capacity = 10

[rooms.gallery]
name = "Gallery"
receivers = ["G"]
capacity = 5

[rooms.vault]
name = "Vault"
receivers = ["V"]
capacity = 2
"""
SMALL_PLAN = parse_plan(SMALL_PLAN_TEXT)
NOON = datetime.fromisoformat("2026-06-02T12:00:00+02:00").timestamp()


@dataclass
class Reply:
    status: int
    body: bytes
    headers: dict

    @property
    def json(self):
        return json.loads(self.body)


async def until(condition, seconds=60):
    """Waits for a plain or async condition to give something true, and returns that."""
    async with asyncio.timeout(seconds):
        while True:
            result = condition()
            if result := await result if inspect.isawaitable(result) else result:
                return result
            await asyncio.sleep(0.02)


async def send(session, method, url, **options):
    async with session.request(method, url, **options) as response:
        return Reply(response.status, await response.read(), response.headers)


class Harness:
    def __init__(self, collector, session):
        self.collector, self.session = collector, session
        self.plan, self.clock, self.store = collector.plan, collector.clock, collector.store
        self.url, self.token = collector.url, collector.token
        self.keys = collector.credentials.enroll_all(self.plan.receivers)
        self._ids = packet.packet_ids()

    @property
    def now(self):
        return self.clock.now()

    @cached_property
    def read_only_token(self):
        return self.collector.credentials.issue_token("wall", "read-only")

    async def request(self, method, path, token=None, **options):
        headers = {"Authorization": f"Bearer {self.token if token is None else token}"}
        return await send(self.session, method, self.url + path, headers=headers, **options)

    async def get(self, path, **options):
        reply = await self.request("GET", path, **options)
        assert reply.status == 200, reply.body
        return reply.json

    async def post_body(self, receiver, body, key=None):
        headers = packet.headers(receiver, key or self.keys[receiver], body)
        return await send(self.session, "POST", self.url + packet.ROUTE, data=body, headers=headers)

    async def post_packet(self, receiver, sightings=(), key=None, **fields):
        """Sightings are [beacon, rssi, time]. `fields` set id, sent, health and the like."""
        said = {"id": next(self._ids), "sent": self.now, "sightings": list(sightings)} | fields
        return await self.post_body(receiver, json.dumps(said).encode(), key)

    async def step(self, seconds=0):
        self.clock.advance(seconds)
        await self.collector.live.refresh()

    async def stand(self, places, seconds=60, silent=(), every=5):
        """Beacons stand in rooms, or by an outside receiver, while all receivers but the silent report."""
        for _ in range(round(seconds / every)):
            self.clock.advance(every)
            names = [name for name in self.plan.receivers if name not in silent]
            replies = await asyncio.gather(
                *(self.post_packet(name, self._heard(name, places)) for name in names)
            )
            assert all(reply.status == 200 for reply in replies), replies
            await self.step()

    async def job(self, kind, params=None, token=None):
        """The result of a job that must succeed."""
        started = await self.request("POST", "/v1/jobs", token, json={"kind": kind, "params": params or {}})
        assert started.status == 202, started.body
        ended = await self.ended(started.json["id"])
        assert ended["state"] == "done", ended
        return ended["result"]

    async def ended(self, job):
        while (record := await self.get(f"/v1/jobs/{job}?wait=10"))["state"] in ("queued", "running"):
            pass
        return record

    def _heard(self, receiver, places):
        room = self.plan.receiver_rooms.get(receiver)
        here = receiver if room is None else self.plan.rooms[room].id
        next_door = (
            () if room is None else [self.plan.rooms[other].id for other in self.plan.neighbours[room]]
        )
        levels = dict.fromkeys(next_door, -84) | {here: -58}
        return [[beacon, levels[place], self.now - 1] for beacon, place in places.items() if place in levels]


@asynccontextmanager
async def running_collector(data, plan=None, start=NOON, mode="live", clock=None, **options):
    """Workers start with the first job, so that a test without jobs does not pay for them."""
    clock = clock or SimulatedClock(start, paused=True)
    options = {"warm_jobs": False} | options
    async with (
        serve(plan or SMALL_PLAN, data, clock=clock, mode=mode, **options) as collector,
        aiohttp.ClientSession() as session,
    ):
        yield Harness(collector, session)
