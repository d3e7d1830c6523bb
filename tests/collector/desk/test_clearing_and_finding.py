from urllib.parse import quote

from galleria_analytics.visits import Visits
from tests.support.collector import NOON, running_collector, until


async def rooms(h):
    return {room["id"]: room for room in (await h.get("/v1/clearing"))["rooms"]}


async def test_clearing_shows_who_is_inside_who_is_lost_and_what_is_unheard(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({"b1": "gallery", "b2": "vault"}, 60, every=10)
        await h.stand({"b1": "gallery"}, 300, silent=("H",), every=20)
        found, (lost,) = await rooms(h), (await h.get("/v1/clearing"))["lost"]
        assert (found["gallery"]["present"], found["vault"]["lost"], found["hall"]["uncertain"]) == (
            ["b1"],
            1,
            True,
        )
        assert (lost["beacon"], lost["room"], lost["last_heard"]) == (
            "b2",
            "vault",
            "2026-06-02T12:00:59+02:00",
        )
        assert [stay["room"] for stay in (await h.get("/v1/beacons/b2"))["visit"]["stays"]] == ["vault"]


async def test_ticks_are_shared_outlive_a_restart_and_lapse(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.request("PUT", "/v1/clearing/vault", h.collector.credentials.issue_token("anna"))
        assert (await h.request("PUT", "/v1/clearing/hall", h.read_only_token)).status == 403
        assert (await h.request("PUT", "/v1/clearing/attic")).status == 404
    async with running_collector(tmp_path, start=NOON + 60) as h:
        await h.stand({"b1": "vault"}, 30, every=10)
        vault = (await rooms(h))["vault"]
        assert (vault["checked"]["who"], vault["entered_since"]) == ("anna", 1)
        await h.step(1800)
        await h.request("PUT", "/v1/clearing/hall")
        assert [name for name, room in (await rooms(h)).items() if room["checked"]] == ["hall"]


async def test_each_tick_lapses_after_half_an_hour_of_museum_time_at_any_speed(tmp_path):
    async with running_collector(tmp_path) as h:
        h.clock.set(speed=60)
        await h.request("PUT", "/v1/clearing/vault")
        await h.step(1790)
        await h.request("PUT", "/v1/clearing/hall")
        assert (await rooms(h))["vault"]["checked"]
        await h.step(20)
        assert [name for name, room in (await rooms(h)).items() if room["checked"]] == ["hall"]


async def test_a_room_that_filled_and_emptied_unwatched_must_be_checked_again(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.request("PUT", "/v1/clearing/vault")
        await h.stand({"b1": "vault", "b2": "vault"}, 60, every=20)
        await h.stand({"b1": "gallery", "b2": "gallery"}, 120, every=20)
        vault = (await rooms(h))["vault"]
        assert (vault["beacons"], vault["entered_since"]) == (0, 2)
        await until(lambda: h.store.documents.get("clearing", "latest").body["vault"]["entered"] == 2)
    async with running_collector(tmp_path, start=h.now) as h:
        assert (await rooms(h))["vault"]["entered_since"] == 2
        await h.request("PUT", "/v1/clearing/vault")
        assert (await rooms(h))["vault"]["entered_since"] == 0


async def test_a_beacon_lost_in_a_room_after_its_check_calls_for_another(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({"b1": "vault"}, 60, every=20)
        await h.request("PUT", "/v1/clearing/vault")
        await h.stand({"b1": "vault"}, 40, every=20)
        assert (await rooms(h))["vault"]["entered_since"] == 0
        await h.stand({}, 300, every=30)
        vault = (await rooms(h))["vault"]
        assert (vault["lost"], vault["entered_since"]) == (1, 1)
        await h.request("PUT", "/v1/clearing/vault")
        assert (await rooms(h))["vault"]["entered_since"] == 0


async def test_finding_a_beacon_and_its_visit(tmp_path):
    odd = "Tag 7/[bold]%"
    async with running_collector(tmp_path) as h:
        await h.stand({odd: "hall", "b17": "D"}, 60, every=10)
        await h.stand({odd: "gallery", "b17": "D"}, 60, every=10)
        found = await h.get("/v1/beacons", params={"q": "7"})
        assert [(each["beacon"], each["state"]) for each in found["beacons"]] == [
            ("b17", "waiting"),
            (odd, "inside"),
        ]
        stays = (await h.get(f"/v1/beacons/{quote(odd, safe='')}"))["visit"]["stays"]
        assert [(stay["room"], stay["end"] is None) for stay in stays] == [("hall", False), ("gallery", True)]
        assert (await h.request("GET", "/v1/beacons/none")).status == 404


async def test_a_beacon_lost_days_ago_is_not_returned_until_it_is_heard_at_the_desk(tmp_path):
    then = NOON - 2 * 86_400
    stays = [("a", 2, then, then + 60), ("b", 2, then, then + 60), ("c", 0, then + 900, then + 960)]
    async with running_collector(tmp_path) as h:
        h.store.visits.save(Visits.from_stays(stays, {"a": "gone", "b": "back", "c": "back"}), h.plan)
        (missing,) = (await h.get("/v1/beacons"))["beacons"]
        assert (missing["beacon"], missing["state"], missing["room"]) == ("gone", "lost", "vault")
        await h.stand({"gone": "D"}, 30, every=10)
        assert (await h.get("/v1/beacons"))["total"] == 0
