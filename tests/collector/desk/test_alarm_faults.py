"""Ways in which a screen could be quiet and wrong. Each is tried on a real collector, through its API."""

import asyncio
import json
import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest

from galleria_analytics.rooms.live import LiveTracker
from galleria_collector.features.alerts.alert import Finding
from galleria_collector.features.alerts.board import AlertBoard
from galleria_collector.features.alerts.troubles.equipment import ClockWasSet
from galleria_floorplans import load_plan, parse_plan
from tests.support.collector import NOON, SMALL_PLAN_TEXT, running_collector, send, until

BORGHESE = load_plan("borghese")
CLOSED_AT_NOON = parse_plan(SMALL_PLAN_TEXT + '[tickets]\nslots = ["10:00"]\nminutes = 100\nvisitors = 10\n')
CLOSES_AT_NOON = parse_plan(SMALL_PLAN_TEXT + '[tickets]\nslots = ["10:00"]\nminutes = 120\nvisitors = 10\n')


def crowd(people, room="gallery"):
    return {f"{room}{number}": room for number in range(people)}


async def shown(h, kind):
    return [alert for alert in (await h.get("/v1/live"))["alerts"] if alert["kind"] == kind]


async def asking(h, kind):
    return [alert for alert in await shown(h, kind) if not alert["acknowledged"]]


async def acknowledge_all(h):
    for alert in (await h.get("/v1/live"))["alerts"]:
        assert (await h.request("POST", f"/v1/alerts/{alert['id']}/acknowledge")).json["acknowledged"]


async def healthz(h):
    return (await send(h.session, "GET", f"{h.url}/healthz")).status


@pytest.mark.parametrize("second", [6, 9])
@pytest.mark.parametrize("restart", [False, True])
async def test_a_second_crowd_asks_again(tmp_path, second, restart):
    async def second_crowd_asks(h):
        await h.stand(crowd(second), 90, every=10)
        assert [alert["urgent"] for alert in await asking(h, "over capacity")] == [True]

    async with running_collector(tmp_path) as h:
        await h.stand(crowd(6), 60, every=10)
        await acknowledge_all(h)
        await h.stand(dict.fromkeys(crowd(6), "hall"), 150, every=10)
        assert await shown(h, "over capacity") == []
        if not restart:
            return await second_crowd_asks(h)
    async with running_collector(tmp_path, start=h.now + 5) as h:
        return await second_crowd_asks(h)


async def test_a_crowd_that_grows_asks_again_and_a_late_answer_does_not_count(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand(crowd(6), 60, every=10)
        (seen,) = await shown(h, "over capacity")
        await acknowledge_all(h)
        await h.stand(crowd(12), 60, every=10)
        (worse,) = await asking(h, "over capacity")
        one, several = f"/v1/alerts/{seen['id']}/acknowledge", "/v1/alerts/acknowledge"
        assert not (await h.request("POST", one, json={"level": seen["level"]})).json["acknowledged"]
        late = {"ids": [seen["id"]], "levels": {seen["id"]: seen["level"]}}
        assert (await h.request("POST", several, json=late)).json == {"acknowledged": []}
        answered = (await h.request("POST", one, json={"level": worse["level"]})).json
        assert answered["acknowledged"]
        levels = [step["level"] for step in answered["steps"] if step["event"] == "acknowledged"]
        assert levels == [seen["level"], worse["level"]]


async def test_the_fullest_room_comes_first(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand(crowd(11, "hall"), 60, every=10)
        await h.stand(crowd(11, "hall") | crowd(9), 60, every=10)
        assert [alert["room"] for alert in await shown(h, "over capacity")] == ["gallery", "hall"]


async def test_an_acknowledged_outage_that_turns_urgent_asks_again(tmp_path):
    async with running_collector(tmp_path, BORGHESE) as h:
        await h.stand({}, 80, silent=BORGHESE.receivers[:4], every=20)
        await acknowledge_all(h)
        await h.stand({}, 100, silent=BORGHESE.receivers[:7], every=20)
        assert [(alert["text"], alert["urgent"]) for alert in await asking(h, "receiver")] == [
            ("7 of 14 receivers are down", True)
        ]


async def test_receivers_lost_one_by_one_turn_urgent(tmp_path):
    async with running_collector(tmp_path, BORGHESE) as h:
        for lost in range(1, 15):
            await h.stand({}, 100, silent=BORGHESE.receivers[:lost], every=25)
            assert any(alert["urgent"] for alert in await asking(h, "receiver")) == (lost >= 7)
            assert await asking(h, "receiver")
            await acknowledge_all(h)
        assert len(await shown(h, "receiver")) <= 4


@pytest.mark.parametrize("step", [-600, 600, -86_400, 4 * 3600])
async def test_a_step_of_the_clock_is_survived_and_told(tmp_path, step):
    async with running_collector(tmp_path) as h:
        await h.stand(crowd(6), 300, every=10)
        before = await shown(h, "over capacity")
        h.clock.step(step)
        await h.step(1)
        live = await h.get("/v1/live")
        assert (live["rooms"]["gallery"]["beacons"], live["receivers"]["down"]) == (6, [])
        assert live["data_age_seconds"] == 1
        assert await shown(h, "over capacity") == before
        (told,) = await asking(h, "clock")
        assert ("back" if step < 0 else "forward") in told["text"]
        await h.stand(dict.fromkeys(crowd(6), "hall"), 60, silent=("V",), every=10)
        live = await h.get("/v1/live")
        assert (live["rooms"]["hall"]["beacons"], live["receivers"]["down"]) == (6, ["V"])


async def test_a_clock_set_back_while_the_collector_was_off_revives_no_receiver(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({}, 20, every=10)
    async with running_collector(tmp_path, start=NOON - 600) as h:
        await h.step(40)
        assert (await h.get("/v1/live"))["receivers"]["up"] == 0
        assert "back" in (await shown(h, "clock"))[0]["text"]


@pytest.mark.parametrize(
    ("offsets", "blamed"),
    [((3600, 3601, 3600, 3599), True), ((3600, 0, 0, 0), False), ((3600, -900, 7200, 0), False)],
)
async def test_receivers_that_agree_with_each_other_put_the_collectors_clock_in_doubt(
    tmp_path, offsets, blamed
):
    async with running_collector(tmp_path) as h:
        for _ in range(10):
            for name, offset in zip(h.plan.receivers, offsets, strict=True):
                await h.post_packet(name, sent=h.now + offset)
            await h.step(10)
        texts = [alert["text"] for alert in await shown(h, "clock")]
        assert texts == (["The collector's clock is 60 minutes behind its receivers"] if blamed else [])


async def test_a_source_that_fails_hides_no_alert_and_is_itself_urgent(tmp_path):
    def fail(*arguments):
        raise RuntimeError("a bug")

    async with running_collector(tmp_path, CLOSED_AT_NOON) as h:
        await h.stand(crowd(6), 70, every=10)
        with pytest.MonkeyPatch.context() as broken:
            broken.setattr("galleria_collector.features.clearing.alerts.is_after_closing", fail)
            await h.stand(crowd(6) | crowd(3, "vault"), 200, every=10)
            assert len(await shown(h, "over capacity")) == 2
            assert await shown(h, "after closing")
            assert all(alert["urgent"] for alert in await asking(h, "failure"))
            assert any("after closing" in alert["text"] for alert in await asking(h, "failure"))
            assert await healthz(h) == 503
        await h.step(1)
        assert not any("after closing" in alert["text"] for alert in await shown(h, "failure"))


async def test_a_frozen_tracker_is_stale_urgent_and_unhealthy(tmp_path, monkeypatch):
    monkeypatch.setattr("galleria_collector.live.state.STALE_SECONDS", 2.0, raising=False)
    thawed, advance = threading.Event(), LiveTracker.advance

    def frozen(*arguments):
        thawed.wait()
        advance(*arguments)

    async with running_collector(tmp_path) as h:
        await h.stand(crowd(6), 60, every=10)
        (crowded,) = await shown(h, "over capacity")
        monkeypatch.setattr(LiveTracker, "advance", frozen)
        try:
            h.clock.advance(40)
            await h.post_packet("H")
            assert (await until(lambda: asking(h, "failure"), 30))[0]["urgent"]
            live = await h.get("/v1/live")
            assert (live["stale"], live["data_age_seconds"], await healthz(h)) == (True, 40, 503)
            assert (await h.request("POST", f"/v1/alerts/{crowded['id']}/acknowledge")).json["acknowledged"]
        finally:
            thawed.set()
        await h.step()
        assert not (await h.get("/v1/live"))["stale"]


@contextmanager
def locked(store):
    with closing(sqlite3.connect(store.database.path, timeout=30, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def stored(store, kind):
    with store.reading() as db:
        return [
            json.loads(body) for (body,) in db.execute("SELECT body FROM documents WHERE kind = ?", (kind,))
        ]


async def test_a_locked_store_blinds_nobody_and_the_writes_follow(tmp_path):
    async def report(h):
        h.clock.advance(10)
        heard = {"G": [[name, -58, h.now - 1] for name in crowd(6)]}
        replies = await asyncio.gather(*(h.post_packet(name, heard.get(name, ())) for name in "HGVD"))
        assert [reply.status for reply in replies] == [503] * 4
        await h.step()

    async with running_collector(tmp_path) as h:
        await h.stand({}, 20, every=10)
        with locked(h.store):
            async with asyncio.timeout(60):
                for _ in range(7):
                    await report(h)
            live = await h.get("/v1/live")
            assert (live["rooms"]["gallery"]["beacons"], live["receivers"]["down"]) == (6, [])
            assert "another program" in live["storage_error"]
            assert await asking(h, "over capacity")
            await acknowledge_all(h)
            assert (await h.request("PUT", "/v1/clearing/hall")).json["rooms"][0]["checked"]
            assert (await h.request("POST", "/v1/admitted", json={"visitors": 6})).json["typed"]
            refused = await h.request(
                "POST", "/v1/counts", json={"rows": [{"time": "2026-06-02T12:00", "visitors": 1}]}
            )
            assert (refused.status, refused.headers["Retry-After"]) == (503, "5")
            assert stored(h.store, "clearing") == [] and h.store.sightings.count() == 0
        await until(lambda: stored(h.store, "clearing") and stored(h.store, "typed count"))
        await until(lambda: any(alert["acknowledged"] for alert in stored(h.store, "alert")))


async def test_an_acknowledgement_waits_out_a_brief_lock_so_that_a_kill_cannot_lose_it(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand(crowd(6), 70, every=10)
        (alert,) = await asking(h, "over capacity")
        with locked(h.store):
            reply = asyncio.create_task(h.request("POST", f"/v1/alerts/{alert['id']}/acknowledge"))
            await asyncio.sleep(1)
            assert not reply.done()
        assert (await reply).json["acknowledged"]
        assert any(each["acknowledged"] for each in stored(h.store, "alert"))


async def test_a_sender_that_only_repeats_a_refused_packet_leaves_its_room_unknown(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({}, 20, every=10)
        with locked(h.store):
            for _ in range(3):
                h.clock.advance(20)
                await asyncio.gather(h.post_packet("G", id="the same"), *map(h.post_packet, "HVD"))
            await h.step()
            rooms = (await h.get("/v1/live"))["rooms"]
            assert (rooms["gallery"]["level"], rooms["hall"]["level"]) == ("unknown", "ok")


async def test_a_trouble_that_cannot_be_stored_fails_its_own_source(tmp_path):
    class Unnamed(ClockWasSet):
        pass

    async with running_collector(tmp_path) as h:
        h.collector.state(AlertBoard).sources["news"] = lambda *_: [Finding("new", "new", Unnamed(60))]
        await h.stand(crowd(6), 60, every=10)
        assert [alert["text"] for alert in await asking(h, "failure")] == ["Not working: the watch on news"]
        assert await asking(h, "over capacity") and await healthz(h) == 503


async def test_a_beacon_lost_inside_is_looked_for_after_closing(tmp_path):
    async with running_collector(tmp_path, CLOSES_AT_NOON) as h:
        await h.stand({"b1": "vault"}, 60, every=10)
        await h.stand({}, 700, every=25)
        (alert,) = await asking(h, "after closing")
        assert alert["urgent"] and "Vault" in alert["text"]
        await h.stand({"b1": "D"}, 60, every=10)
        assert await shown(h, "after closing") == []


async def test_a_second_person_after_closing_asks_again(tmp_path):
    async with running_collector(tmp_path, CLOSED_AT_NOON) as h:
        await h.stand({"b1": "gallery"}, 70, every=10)
        await acknowledge_all(h)
        await h.stand({"b1": "gallery"}, 70, every=10)
        assert await asking(h, "after closing") == []
        await h.stand({"b1": "D", "b2": "vault"}, 90, every=10)
        assert len(await asking(h, "after closing")) == 1


async def test_healthz_answers_head(tmp_path):
    async with running_collector(tmp_path) as h:
        assert (await send(h.session, "HEAD", f"{h.url}/healthz")).status == 200


async def test_a_name_with_braces_reaches_its_route(tmp_path):
    async with running_collector(tmp_path) as h:
        h.store.documents.put("scenario", "Summer {draft}", {"visitors": 1})
        assert (await h.request("DELETE", "/v1/scenarios/Summer%20%7Bdraft%7D")).status == 200
        assert h.store.documents.names("scenario") == []
