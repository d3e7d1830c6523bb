"""Faults of a collector that runs as a process of its own."""

import asyncio
import io
import random
import sqlite3
import subprocess
import time
from collections import Counter
from contextlib import closing, suppress

import aiohttp
import psutil
import pytest

from galleria_collector.store import Store
from galleria_receiver import packet
from tests.collector.core.records import rows_of, sightings, visit, walk
from tests.support.collector import NOON, SMALL_PLAN, SMALL_PLAN_TEXT, send, until
from tests.support.process import CollectorProcess


class Sender:
    """Receivers that rebase a packet at every attempt, so that one stored twice would show as more rows."""

    def __init__(self, collector, session):
        self.collector, self.session = collector, session
        self.keys = {name: collector.key(name) for name in SMALL_PLAN.receivers}

    async def attempt(self, receiver, name, beacons, age=0.0):
        """The status, or 0 if the connection failed."""
        now = time.time()
        body = packet.build_body(name, now, [(beacon, -60, now - age) for beacon in beacons])
        headers = packet.headers(receiver, self.keys[receiver], body)
        with suppress(aiohttp.ClientError):
            return (
                await send(
                    self.session, "POST", self.collector.url + packet.ROUTE, data=body, headers=headers
                )
            ).status
        return 0

    async def deliver(self, *arguments):
        while await self.attempt(*arguments) != 200:
            await asyncio.sleep(0.2)

    async def get(self, path):
        headers = {"Authorization": f"Bearer {self.collector.token}"}
        return await send(self.session, "GET", self.collector.url + path, headers=headers)


@pytest.fixture
async def sender(plan_file, tmp_path):
    with CollectorProcess(plan_file, tmp_path / "data") as collector:
        async with aiohttp.ClientSession() as session:
            yield Sender(collector, session)


def times_stored(data):
    with Store.open(data) as store:
        return Counter(row[1] for row in rows_of(store.sightings.read()))


async def test_five_kills_under_load_lose_and_double_nothing(sender):
    collector, acknowledged, done = sender.collector, [], False

    async def post(stream):
        for number in range(10**9):
            beacons = [f"{stream}-{number}-{beacon}" for beacon in range(5)]
            # A day old, so that the restarts need not track so many beacons.
            await sender.deliver("HGVD"[stream % 4], f"{stream}-{number}", beacons, 86_400)
            acknowledged.extend(beacons)
            if done:
                return

    streams = [asyncio.create_task(post(stream)) for stream in range(12)]
    for packets in random.Random(0).sample(range(50, 250), 5):
        enough = len(acknowledged) + 5 * packets
        await until(lambda enough=enough: len(acknowledged) > enough)
        workers = psutil.Process(collector.process.pid).children()
        collector.kill()
        assert set(acknowledged) <= times_stored(collector.data).keys()
        await asyncio.to_thread(collector.start)
    done = True
    await asyncio.gather(*streams)
    assert times_stored(collector.data) == dict.fromkeys(acknowledged, 1)
    await until(lambda: not any(worker.is_running() and worker.status() != "zombie" for worker in workers))
    assert collector.stop() == 0


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs Linux's prlimit")
async def test_a_full_disk_refuses_packets_and_then_recovers(sender):
    def beacons(number):
        return [f"{number}-{beacon}" for beacon in range(100)]

    # A limit on the size of files stands in for the disk: it fails the same writes, and needs no mount.
    process = psutil.Process(sender.collector.process.pid)
    unlimited = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (500_000, unlimited[1]))
    statuses = [await sender.attempt("H", str(number), beacons(number)) for number in range(40)]
    assert set(statuses) == {200, 503}
    assert len(times_stored(sender.collector.data)) == 100 * statuses.count(200)
    assert (await sender.get("/healthz")).status == 503

    async def told():
        return (await sender.get("/v1/live")).json["storage_error"]

    async def healthy():
        return (await sender.get("/healthz")).status == 200

    assert "disk is full" in await until(told)
    process.rlimit(psutil.RLIMIT_FSIZE, unlimited)
    await until(healthy)
    assert {await sender.attempt("H", str(number), beacons(number)) for number in range(40)} == {200}
    assert times_stored(sender.collector.data) == {
        name: 1 for number in range(40) for name in beacons(number)
    }


@pytest.mark.long
async def test_live_counts_move_while_every_receiver_drains_an_hour(sender):
    drained, counted = Counter(), asyncio.Event()

    async def drain(receiver):
        # Goes on past the hour until the visitors show, so that they must show during the flood.
        while drained[receiver] < 720 or not counted.is_set():
            drained[receiver] += 1
            age = 4500 - 5 * (drained[receiver] % 720)
            await sender.deliver(receiver, f"old-{drained[receiver]}", [f"old{n}" for n in range(10)], age)

    async def visitors_show():
        await sender.deliver("H", f"live-{time.time()}", ["a", "b", "c"])
        await asyncio.sleep(0.3)
        return (await sender.get("/v1/occupancy")).json["rooms"]["hall"]["beacons"] == 3

    drains = [asyncio.create_task(drain(receiver)) for receiver in 4 * SMALL_PLAN.receivers]
    await until(visitors_show)
    assert {row["state"] for row in (await sender.get("/v1/receivers")).json["receivers"]} == {"catching up"}
    counted.set()
    await asyncio.gather(*drains)
    with Store.open(sender.collector.data) as store:
        assert sum(name.startswith("old") for _, name, _, _ in store.sightings.packets()) == drained.total()


def refusal(plan_file, data, port=0):
    collector = CollectorProcess(plan_file, data)
    collector.port = port
    ended = subprocess.run(collector.command(), capture_output=True, text=True, timeout=120)
    assert ended.returncode == 1 and "Traceback" not in ended.stderr
    return ended.stderr


async def test_a_second_collector_is_refused_the_folder_and_the_port(sender, plan_file, tmp_path):
    first = sender.collector
    assert f"already running on {first.data} (process {first.process.pid}" in refusal(plan_file, first.data)
    assert "--port" in refusal(plan_file, tmp_path / "other", first.port)
    assert await sender.attempt("H", "p", ["b1"]) == 200


def make_newer(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")


def spoil(start, length):
    def overwrite(path):
        with path.open("r+b") as file:
            file.seek(int(start * path.stat().st_size))
            file.write(b"\xff" * length)

    return overwrite


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (make_newer, "newer Galleria"),
        (spoil(0, 100), "galleria restore"),
        (spoil(0.8, 9000), "galleria restore"),
    ],
    ids=["newer", "damaged header", "damaged page"],
)
def test_a_newer_or_damaged_database_is_refused_untouched(store, plan_file, harm, message):
    store.sightings.add(sightings(*(walk(f"b{number}", NOON) for number in range(20))))
    store.close()
    harm(store.database.path)
    before = store.database.path.read_bytes()
    assert message in refusal(plan_file, store.folder)
    assert store.database.path.read_bytes() == before


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_DATA"), reason="needs Linux's prlimit")
async def test_oversized_bodies_are_refused_under_a_cap_on_memory(sender):
    process = psutil.Process(sender.collector.process.pid)
    assert await sender.attempt("H", "first", ["b1"]) == 200
    process.rlimit(psutil.RLIMIT_DATA, (process.memory_info().data + (250 << 20),) * 2)
    bodies = [
        b"[" * 1_000_000,
        b"[" + b"{}," * 330_000 + b"0]",
        b"[" + b"0," * 500_000 + b"0]",
        b" " * 8_000_000,
    ]

    async def status(body):
        headers = packet.headers("H", sender.keys["H"], body)
        url = sender.collector.url + packet.ROUTE
        return (await send(sender.session, "POST", url, data=io.BytesIO(body), headers=headers)).status

    assert set(await asyncio.gather(*map(status, bodies * 15))) <= {400, 413, 429}
    assert await sender.attempt("H", "last", ["b1"]) == 200


async def test_a_restart_with_an_edited_plan_keeps_the_last_hour(store, plan_file):
    store.visits.save(visit("earlier", "b1", time.time() - 3000), SMALL_PLAN)
    plan_file.write_text(SMALL_PLAN_TEXT.replace("gallery", "salon") + "[rooms.shop]\nentrance = 1\n")
    with CollectorProcess(plan_file, store.folder) as collector:
        async with aiohttp.ClientSession() as session:
            history = (await Sender(collector, session).get("/v1/rooms/salon")).json["history"]
    assert sum(history["beacons"]) == pytest.approx(800 / 60, abs=1.5)
    assert "gallery is now salon" in collector.log.read_text()
