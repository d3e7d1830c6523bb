"""A bad network, a wrong clock and a failing card, between a real scan and a real collector."""

import asyncio
import errno
import os
import sqlite3
import time
from types import SimpleNamespace

import psutil
import pytest
from aiohttp import web

from galleria_receiver import clock, packet
from galleria_receiver.clock import Boot
from galleria_receiver.delivery.batch import Batch
from galleria_receiver.delivery.spool import Spool
from tests.receiver.air import ELSEWHERE, ibeacon, name
from tests.support.collector import until

FORTNIGHT = 14 * 86_400


def leave_backlog(rig, count):
    """Packets of this boot, five seconds apart, each with a beacon of its own."""
    boot, now = Boot("first", time.time() - time.monotonic(), checked=False), time.monotonic()
    batches = (Batch(f"old-{n}", boot, [(name(1000 + n), -70, now - 5 * (count - n))]) for n in range(count))
    Spool(rig.state, 1 << 20).add((batch.pack() for batch in batches), boot)
    return {name(1000 + n) for n in range(count)}


async def heard_offline(rig, air, minor):
    """One advert while the network is down. Returns the times between which it was heard."""
    await rig.learnt()
    await until(air.scanning)
    rig.network.down = True
    before = time.time()
    await air.emit(ibeacon(minor))
    await rig.tried(name(minor))
    after = time.time()
    await rig.health(lambda health: health["backlog"] >= 1)
    return before, after


def set_clocks(monkeypatch, wall=0.0, uptime=0.0):
    shifted = SimpleNamespace(time=lambda: time.time() + wall, monotonic=lambda: time.monotonic() + uptime)
    for module in ("clock", "delivery.sender", "radio.listener", "radio.scanner"):
        monkeypatch.setattr(f"{clock.__package__}.{module}.time", shifted)


async def assert_lands_between(rig, minor, before, after):
    [(_, _, moment)] = await rig.hears(name(minor))
    # The collector takes a packet's time on the way for part of a wrong clock's offset.
    assert before - 2 <= moment <= after + 2


async def test_ten_minutes_of_backlog_arrive_once_and_behind_live_packets(rig, air):
    backlog, lost, opened = leave_backlog(rig, 120), set(), asyncio.Event()

    async def slow_and_lossy(sent, deliver):
        if sent["id"].startswith("old"):
            await opened.wait()
        response = await deliver()
        if sent["id"].endswith("7") and sent["id"] not in lost:
            return lost.add(sent["id"])
        return response

    rig.network.meddle = slow_and_lossy
    await air.repeat(ibeacon(1))
    async with rig.receiver():
        await until(lambda: len(rig.stored(name(1))) >= 3)
        await rig.shown_as("catching up")
        assert not backlog & {row[0] for row in rig.stored()}
        opened.set()
        await rig.health(lambda health: health["backlog"] == 0)
    assert sorted(row[0] for row in rig.stored() if row[0] != name(1)) == sorted(backlog)
    assert len(lost) >= 12
    # A packet sent twice is rebased twice, so only its id keeps it from being stored twice.
    assert len(rig.stored(name(1))) == len(
        {p["id"] for p in rig.network.delivered if repr(name(1)) in str(p)}
    )


async def test_slow_replies_do_not_hold_up_the_beat(rig, air):
    answered = asyncio.Event()

    async def slow(_, deliver):
        response = await deliver()
        await answered.wait()
        return response

    await air.repeat(ibeacon(1))
    async with rig.receiver(spool_after_seconds=0.05):
        await rig.learnt()
        rig.network.meddle = slow
        await rig.health(lambda health: health["backlog"] >= 3)
        answered.set()
        await rig.health(lambda health: health["backlog"] == 0)
    ids = [sent["id"] for sent in rig.network.tried]
    assert len(ids) == len(set(ids))


async def test_a_login_page_or_a_forged_reply_acknowledges_and_changes_nothing(rig, air):
    async def impostor(sent, _):
        body = packet.build_reply(sent["id"], [ELSEWHERE], 0)
        return web.Response(body=body, headers={packet.SIGNATURE_HEADER: packet.sign("guess", body)})

    async with rig.receiver():
        await heard_offline(rig, air, 1)
        rig.network.meddle, rig.network.down = impostor, False
        assert all(sent["health"]["backlog"] == 1 for sent in await rig.packets(5))
        assert ELSEWHERE not in (rig.state / "learnt.json").read_text()
        rig.network.meddle = None
        await rig.hears(name(1))


async def test_retry_after_pauses_the_backlog_alone(rig):
    backlog, tries = leave_backlog(rig, 1), []

    async def busy_once(sent, deliver):
        if sent["id"] == "old-0":
            tries.append((time.monotonic(), len(rig.live())))
            if len(tries) == 1:
                return web.Response(status=429, headers={"Retry-After": "1"})
        return await deliver()

    rig.network.meddle = busy_once
    async with rig.receiver():
        await rig.hears(*backlog)
    assert tries[1][0] - tries[0][0] >= 1 and tries[1][1] > tries[0][1]


async def test_a_packet_that_is_always_refused_is_dropped_and_counted(rig):
    async def refusing(sent, deliver):
        return web.Response(status=400) if sent["id"] == "old-0" else await deliver()

    leave_backlog(rig, 6)
    rig.network.meddle = refusing
    async with rig.receiver():
        assert (await rig.health(lambda health: health["backlog"] == 0))["dropped"] == 1
    assert len(rig.stored()) == 5


async def test_a_clock_two_weeks_behind_that_then_jumps(rig, air, monkeypatch):
    set_clocks(monkeypatch, wall=-FORTNIGHT)
    async with rig.receiver():
        await until(air.scanning)
        before = time.time()
        await air.emit(ibeacon(1))
        await rig.hears(name(1))
        await assert_lands_between(rig, 1, before, time.time())
        assert (await rig.at_collector())["clock_offset_seconds"] == pytest.approx(-FORTNIGHT, abs=5)
        span = await heard_offline(rig, air, 2)
        set_clocks(monkeypatch)
        rig.network.down = False
        await assert_lands_between(rig, 2, *span)


async def test_times_checked_before_a_reboot_stay_true_after_it(rig, air, monkeypatch):
    set_clocks(monkeypatch, wall=-FORTNIGHT, uptime=9_000)
    async with rig.receiver():
        span = await heard_offline(rig, air, 1)
    rig.boot("second")
    set_clocks(monkeypatch, wall=-3_600)
    rig.network.down = False
    async with rig.receiver():
        await assert_lands_between(rig, 1, *span)


@pytest.mark.parametrize("ntp_arrives", [False, True])
async def test_a_boot_that_never_learnt_the_time_is_marked(rig, air, monkeypatch, ntp_arrives):
    async with rig.receiver():
        await rig.learnt()
    rig.boot("second")
    rig.network.down = True
    set_clocks(monkeypatch, wall=-FORTNIGHT, uptime=9_000)
    async with rig.receiver():
        span = await heard_offline(rig, air, 1)
        if ntp_arrives:
            set_clocks(monkeypatch, uptime=9_000)
            rig.write("run/systemd/timesync/synchronized", "")
    rig.boot("third")
    set_clocks(monkeypatch)
    rig.network.down = False
    async with rig.receiver():
        [sent] = await until(lambda: [sent for sent in rig.network.delivered if sent["sightings"]])
    if ntp_arrives:
        await assert_lands_between(rig, 1, *span)
    else:
        assert sent["times_unknown"] and not rig.stored()


async def test_the_spool_survives_sigkill(rig, air):
    await air.repeat(ibeacon(1))
    with rig.process() as process:
        await rig.learnt()
        rig.network.down = True
        await rig.health(lambda health: health["backlog"] >= 8)
        process.kill()
    delivered = {sent["id"] for sent in rig.network.delivered}
    unsent = [sent["id"] for sent in rig.network.tried if sent["sightings"] and sent["id"] not in delivered]
    rig.network.down = False
    async with rig.receiver():
        await rig.health(lambda health: health["backlog"] == 0)
    ids = [sent["id"] for sent in rig.network.delivered]
    assert len(set(unsent) & set(ids)) >= 7 and len(ids) == len(set(ids))


async def test_nothing_is_written_while_the_collector_answers(rig, air):
    async with rig.receiver():
        await rig.learnt()
    files = rig.files()
    await air.repeat(ibeacon(1))
    async with rig.receiver():
        await until(lambda: len(rig.stored()) >= 10)
        assert rig.files() == files and list(files) == ["learnt.json"]


async def test_a_full_card_loses_nothing_and_is_used_again_once_it_has_room(rig, air):
    with rig.process() as process:
        await rig.learnt()
        process.rlimit(psutil.RLIMIT_FSIZE, (0, psutil.RLIM_INFINITY))
        await heard_offline(rig, air, 1)
        await rig.health(lambda health: health["spool_fault"])
        rig.network.down = False
        await rig.hears(name(1))
        await heard_offline(rig, air, 2)
        process.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)
        await rig.health(lambda health: health["backlog"] and not health["spool_fault"])
    rig.network.down = False
    async with rig.receiver():
        await rig.hears(name(2))


@pytest.mark.parametrize("error", [errno.ENOSPC, errno.EROFS], ids=["no inodes", "read-only"])
async def test_a_card_that_takes_no_new_file_stops_nothing(rig, air, monkeypatch, error):
    """Mounting such a disk takes privileges, so the calls that would fail on it are made to."""
    backlog = leave_backlog(rig, 6) if error == errno.EROFS else set()
    real_open, real_connect = os.open, sqlite3.connect

    def refusing_open(path, flags, *rest, **options):
        if str(path).startswith(str(rig.state)) and flags & os.O_CREAT:
            raise OSError(error, os.strerror(error))
        return real_open(path, flags, *rest, **options)

    def read_only_connect(path, **options):
        if str(path).startswith(str(rig.state)):
            return real_connect(f"file:{path}?mode=ro", uri=True)
        return real_connect(path, **options)

    monkeypatch.setattr(os, "open", refusing_open)
    monkeypatch.setattr(sqlite3, "connect", read_only_connect)
    await air.repeat(ibeacon(1))
    async with rig.receiver():
        await rig.hears(name(1))
        rig.network.down = True
        await air.emit(ibeacon(2))
        await rig.tried(name(2))
        await rig.health(lambda health: health["spool_fault"])
        rig.network.down = False
        await rig.health(lambda health: health["backlog"] == 0)
    assert {row[0] for row in rig.stored()} == {name(1), name(2), *backlog}
    assert sum(sent["id"].startswith("old") for sent in rig.network.delivered) == len(backlog)
