import asyncio
import gzip
import json

import pytest

from galleria_collector.limits import Limits, Rate
from galleria_floorplans import parse_plan
from galleria_receiver import packet
from tests.collector.core.records import rows_of
from tests.support.collector import NOON, SMALL_PLAN_TEXT, running_collector, send, until

UUID = "e2c56db5-dffb-48d2-b060-d0f5a71096e0"


def stored(museum):
    return rows_of(museum.store.sightings.read())


async def test_the_signed_reply_comes_with_the_packet_on_disk(museum):
    reply = await museum.post_packet("H", [["b1", -72.5, NOON - 1.234]], id="p1", sent=NOON - 0.5)
    assert packet.check_reply(museum.keys["H"], "p1", reply.body, reply.headers[packet.SIGNATURE_HEADER])
    assert stored(museum) == [(NOON - 1.234, "b1", "H", -72.5)]
    assert list(museum.store.sightings.packets()) == [("H", "p1", NOON - 0.5, NOON)]


async def test_forged_and_unsigned_packets_are_refused(museum):
    body = packet.build_body("p", NOON, [("b1", -60, NOON)])
    good = packet.headers("H", museum.keys["H"], body)
    attempts = [
        ({}, body),
        ({packet.RECEIVER_HEADER: "H"}, body),
        (good | {packet.SIGNATURE_HEADER: "é"}, body),
        (good | {packet.RECEIVER_HEADER: "G"}, body),
        (packet.headers("nobody", "", body), body),
        (good, body.replace(b"-60", b"-61")),
        ({"Authorization": f"Bearer {museum.token}"}, body),
    ]
    for headers, sent in attempts:
        reply = await send(museum.session, "POST", museum.url + packet.ROUTE, data=sent, headers=headers)
        assert reply.status == 401 and "stored" not in reply.json
    assert stored(museum) == []


@pytest.mark.parametrize("name", ["p-1", "naïve \"\\ '", "a\0b", "\ud800"])
async def test_a_retry_is_stored_once_even_when_rebased_and_simultaneous(museum, name):
    def attempt(shift):
        return museum.post_packet("H", [["b1", -60, NOON - 9 + shift]], id=name, sent=NOON + shift)

    replies = [*await asyncio.gather(*(attempt(shift / 10) for shift in range(5))), await attempt(1)]
    assert [reply.json["stored"] for reply in replies] == [name] * 6
    assert len(stored(museum)) == 1
    await museum.post_packet("G", [["b1", -60, NOON]], id=name)
    await museum.post_packet("H", [["b1", -60, NOON]], id=name + "\0")
    assert len(stored(museum)) == 3


@pytest.mark.parametrize(
    ("offset", "kept"), [(1.9, 1.9), (2.1, 0), (-14 * 86_400, 0), (100 - NOON, 0), (9e8, 0)]
)
async def test_a_clock_over_two_seconds_wrong_is_corrected(museum, offset, kept):
    await museum.post_packet("H", [["b1", -60, NOON + offset - 600]], sent=NOON + offset)
    assert stored(museum)[0][0] == pytest.approx(NOON - 600 + kept, abs=0.002, rel=0)


async def test_bad_sightings_and_junk_extras_do_not_sink_the_packet(museum):
    bad = [None, [], ["b", -60], ["b", "-60", NOON], ["", -60, NOON], ["b", 127, NOON], ["b", True, NOON]]
    bad += [["b", float("nan"), NOON], ["b", -60, 1e300], ["b" * 129, -60, NOON], ["\x1b[2J", -60, NOON]]
    good = [["[bold]'; --", -60, NOON], ["日本\u00a0語", -61, NOON]]
    reply = await museum.post_packet("H", [*bad, *good], health=[1], batteries={"b": "x"}, more={})
    assert reply.status == 200
    assert [row[1] for row in stored(museum)] == ["[bold]'; --", "日本\u00a0語"]
    assert (await museum.get("/v1/receivers"))["receivers"][0]["rejected_sightings"] == len(bad)


async def test_untimed_sightings_are_stored_apart_and_never_tracked(museum):
    for second in range(12):
        await museum.post_packet("H", [["b1", -50, museum.now]], times_unknown=True, sent=second)
        await museum.step(5)
    assert len(museum.store.sightings.untimed()) == 12
    assert stored(museum) == [] and not museum.collector.live.reading.states


async def test_nothing_of_a_strangers_beacon_is_stored(tmp_path):
    async with running_collector(
        tmp_path, parse_plan(f'beacon_uuids = ["{UUID}"]\n{SMALL_PLAN_TEXT}')
    ) as museum:
        heard = [[f"{UUID}:1:2", -60, NOON], ["stranger:1:2", -60, NOON]]
        reply = await museum.post_packet("H", heard, batteries={"stranger:1:2": 2000})
        await museum.step(1)
        assert reply.json["beacon_uuids"] == [UUID]
        assert [row[1] for row in stored(museum)] == [f"{UUID}:1:2"]
        assert (await museum.get("/v1/receivers"))["beacons"] == []
    assert not any(b"stranger" in path.read_bytes() for path in tmp_path.iterdir() if path.is_file())


def envelope(sightings="[]", more="0"):
    return f'{{"id": "p", "sent": {NOON}, "sightings": {sightings}, "more": {more}}}'.encode()


async def test_the_stated_limits_of_a_packet(museum):
    row = ["b", -60, NOON]
    cases = [
        (envelope(json.dumps([row] * packet.MAX_SIGHTINGS)), 200),
        (envelope(json.dumps([row] * (packet.MAX_SIGHTINGS + 1))), 413),
        (envelope(more=f'"{"x" * packet.MAX_BODY_BYTES}"'), 413),
        (envelope(more="[" * 7 + "]" * 7), 200),
        (envelope(more="[" * 8 + "]" * 8), 400),
        (envelope("[" * 20_000 + "]" * 20_000), 400),
        (envelope(more="9" * 500_000), 200),
        (b"\xff\xfe{", 400),
        (b'{"id": "p", "sent": NaN, "sightings": []}', 400),
    ]
    assert [(await museum.post_body("H", body)).status for body, _ in cases] == [
        status for _, status in cases
    ]


async def test_a_body_of_unstated_length_or_compressed_is_refused_too(museum):
    async def endless():
        for _ in range(40):
            yield b" " * 65_536

    url, zipped = museum.url + packet.ROUTE, gzip.compress(b" " * 20_000_000)
    headers = packet.headers("H", museum.keys["H"], zipped)
    assert (await send(museum.session, "POST", url, data=endless(), headers=headers)).status == 413
    headers["Content-Encoding"] = "gzip"
    assert (await send(museum.session, "POST", url, data=zipped, headers=headers)).status == 415


async def test_rates_are_per_key_and_forgeries_do_not_use_them_up(tmp_path):
    async with running_collector(tmp_path, limits=Limits(packets=Rate(0.001, 3))) as museum:
        for _ in range(5):
            await museum.post_packet("H", key="wrong")
        replies = [await museum.post_packet("H", [[f"b{number}", -60, NOON]]) for number in range(4)]
        assert [reply.status for reply in replies] == [200, 200, 200, 429]
        assert int(replies[-1].headers["Retry-After"]) > 0
        assert len(stored(museum)) == 3
        assert (await museum.post_packet("G")).status == 200


async def test_a_flood_of_new_beacons_is_refused_and_the_tracked_are_capped(tmp_path):
    limits = Limits(new_beacons=Rate(0.001, 10), tracked_beacons=4)
    async with running_collector(tmp_path, limits=limits) as museum:
        await museum.stand({f"b{number}": "hall" for number in range(8)})
        assert (await museum.get("/v1/live"))["inside"]["beacons"] == 4
        assert len(museum.store.sightings.read().beacons) == 8
        flood = [[f"new{number}", -60, museum.now] for number in range(8)]
        assert (await museum.post_packet("H", flood)).status == 429
        assert (await museum.post_packet("H", [["b1", -60, museum.now]])).status == 200


async def test_a_slow_disk_turns_late_packets_away_before_live_ones(tmp_path):
    def packet_of(museum, age):
        return museum.post_packet("H", [[f"b{number}", -60, NOON - age] for number in range(60)])

    async with running_collector(tmp_path, limits=Limits(waiting_sightings=100)) as museum:
        writer = museum.collector.ingest.writer
        with museum.store.writing():
            first = asyncio.create_task(packet_of(museum, 1))
            await until(lambda: writer.waiting_sightings)
            late, live = await packet_of(museum, 3000), asyncio.create_task(packet_of(museum, 2))
            await until(lambda: writer.waiting_sightings > 100)
            assert not first.done()
        assert [late.status, (await first).status, (await live).status] == [429, 200, 200]
