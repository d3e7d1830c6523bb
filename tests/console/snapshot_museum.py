"""The museum that the snapshots show: the same visits, crowd and faults on every run."""

import asyncio
import json
import shutil
from contextlib import asynccontextmanager
from unittest.mock import patch

from galleria_collector.features.people.service import People
from galleria_collector.live.state import Live
from galleria_collector.store import Store
from tests.support.collector import running_collector
from tests.support.walks import BORGHESE, NINE, crowd, visits_of, walk

DAY = 86_400
START = NINE + 2 * 3600 + 20 * 60
SILENT = "A7"
BEACONS_IN_ROOMS = {"r1": 15, "r2": 7, "r3": 5, "r4": 4, "r5": 9, "r6": 2, "r8": 1, "r9": 6}
HEALTH = {"adverts_per_second": 42.0, "temperature": 51.0, "restarts": 0, "backlog": 0, "version": "1.0"}


@asynccontextmanager
async def seeded_museum(folder):
    _write_fixed_keys(folder)
    roomy_disk = shutil.disk_usage(folder)._replace(total=10**12, used=10**11, free=9 * 10**11)
    crowd_is_in = asyncio.Event()
    with (
        patch("shutil.disk_usage", return_value=roomy_disk),
        # The size of SQLite's log depends on when it was last emptied.
        patch.object(Store, "database_bytes", return_value=4_100_000),
        _held_until(crowd_is_in, "keep_tracking"),
        _held_until(crowd_is_in, "keep_publishing"),
    ):
        async with running_collector(folder, BORGHESE, START) as h:
            await h.collector.state(People).supply()
            await _let_the_crowd_in(h)
            crowd_is_in.set()
            h.store.visits.save(_past_visits(), BORGHESE)
            # A collector whose clock runs does this within a minute.
            await h.collector.state(People).learn()
            await _do_the_desk_work(h)
            yield h


def _held_until(event, name):
    """These loops go by real time, and would look at the museum between two packets on some runs only."""
    loop = getattr(Live, name)

    async def held(live):
        await event.wait()
        await loop(live)

    return patch.object(Live, name, held)


def _write_fixed_keys(folder):
    """The Receivers screen shows each key's fingerprint and date."""
    keys = {name: {"secret": f"key of {name}", "created": NINE - 30 * DAY} for name in BORGHESE.receivers}
    folder.mkdir(mode=0o700)
    path = folder / "credentials.json"
    path.touch(mode=0o600)
    path.write_text(json.dumps({"format": 1, "keys": keys, "tokens": {}}))


def _past_visits():
    yesterday = NINE - DAY
    this_morning = [(f"today {name}", *stay) for name, *stay in crowd(24, seed=1, start=NINE + 1800, slots=1)]
    friends_route = "5:9 1:4 2:7 3:3 4:6 6:4 7:3 8:8 5:1"
    return visits_of(
        crowd(60, start=yesterday),
        walk("odd", yesterday, "5:2 1:90 2:2 3:2 4:1"),
        *(walk(f"friend {number}", yesterday + 900 + number, friends_route) for number in (1, 2)),
        [(name, room, start, min(end, START)) for name, room, start, end in this_morning if start < START],
    )


async def _let_the_crowd_in(h):
    """Four minutes of packets, which fit between two of the collector's own forecasts.

    A forecast made while the clock is being stepped would start from a different moment on each run.
    The first is due after a minute, and is skipped because nothing has been heard by then.
    """
    await h.get("/v1/live")
    await h.step(60)
    await h.get("/v1/live")
    rooms = [room for room, count in BEACONS_IN_ROOMS.items() for _ in range(count)]
    places = {f"tag {number:02}": room for number, room in enumerate(rooms, 1)}
    for step in range(24):
        if step == 3:
            del places["tag 49"]
        if step == 6:
            await _post(h, "/v1/calibration/labels", beacon="tag 01", room="r1")
        await _send_packets(h, places, silent=SILENT if step > 8 else None)
        await h.step(10)
    await _send_packets(h, places, silent=SILENT)
    await h.step()


async def _send_packets(h, places, silent):
    """Only one receiver hears each beacon, so the order in which packets are tracked does not matter."""
    for room in BORGHESE.rooms:
        heard = [[beacon, -58, h.now] for beacon, place in places.items() if place == room.id]
        for receiver in room.receivers:
            if receiver != silent:
                sightings = heard if receiver == room.receivers[0] else []
                assert (await h.post_packet(receiver, sightings, health=HEALTH)).status == 200


async def _do_the_desk_work(h):
    alerts = (await h.get("/v1/live"))["alerts"]
    await _post(h, f"/v1/alerts/{alerts[-1]['id']}/acknowledge")
    assert (await h.request("PUT", "/v1/clearing/r8")).status == 200
    await _post(h, "/v1/admitted", visitors=294, since="2026-06-02T11:00:00")
    entries = [{"time": time, "entrance": "r5", "visitors": 200} for time in ("09:00", "12:00", "15:00")]
    await _post(h, "/v1/scenarios", name="Three entries", entries=entries, closes="19:00")
    await h.step()


async def _post(h, path, **body):
    reply = await h.request("POST", path, json=body)
    assert reply.status == 200, reply.body
