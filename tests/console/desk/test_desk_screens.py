from galleria_console.tui.screens.head_counts import page as head_counts
from galleria_floorplans import parse_plan
from tests.support.collector import SMALL_PLAN_TEXT, running_collector
from tests.support.console import open_console

MARKED_UP = parse_plan(SMALL_PLAN_TEXT.replace('"Vault"', '"[bold]Vault"'))
CROWD = dict.fromkeys(("b1", "b2", "[red]b3"), "vault")


async def test_an_alert_acknowledged_on_one_console_is_so_on_another(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with running_collector(tmp_path / "data", MARKED_UP) as h:
        await h.stand(CROWD, 80, silent=("H",), every=10)
        anna = h.collector.credentials.issue_token("anna")
        async with open_console(h.url, anna) as desk:
            await desk.press("8")
            await desk.sees(
                "[bold]Vault is over capacity: 3 of 2", "Receiver H in Hall is silent", "TO ACKNOWLEDGE"
            )
            await desk.press("a")
            await desk.sees("acknowledged by anna", "TO ACKNOWLEDGE")
            await desk.press("e")
            await desk.sees("Saved")
        assert "3 of 2,anna" in next(tmp_path.glob("galleria-alerts-*.csv")).read_text()
        async with open_console(h.url, h.read_only_token) as wall:
            await wall.press("8", "A")
            await wall.sees("acknowledged by anna", "it can change nothing", "TO ACKNOWLEDGE")


async def test_an_easing_alert_asks_for_nothing_and_a_cleared_one_is_in_the_past(tmp_path):
    async with running_collector(tmp_path) as h, open_console(h.url, h.token) as desk:
        await h.stand(CROWD, 60, every=20)
        await h.stand(CROWD | {"b4": "vault"}, 60, every=20)
        await desk.press("8")
        await desk.sees("Vault is over capacity: 4 of 2 (updated)")
        await h.stand(dict.fromkeys(CROWD, "hall") | {"b4": "hall"}, 120, every=20)
        await desk.sees("↓ Vault is no longer crowded", "  easing")
        assert [alert for alert in desk.app.link.unacknowledged if alert["room"]] == []
        await h.stand(dict.fromkeys(CROWD, "hall"), 660, every=30)
        await desk.sees("○ Vault was over capacity: 4 of 2 at 12:0")


async def test_ticks_come_from_this_console_and_from_others(tmp_path):
    async with running_collector(tmp_path, MARKED_UP) as h, open_console(h.url, h.token) as desk:
        await h.stand({"gone": "gallery"}, 30, every=10)
        await h.stand(CROWD, 240, every=20)
        await desk.press("c")
        await desk.sees(
            "3 beacons in 1 room", "Only visitors who carry a beacon", "1 beacon may still be inside"
        )
        await desk.press("space", "space")
        await desk.sees("2 of 3 rooms checked")
        await h.request("PUT", "/v1/clearing/hall", h.collector.credentials.issue_token("anna"))
        await desk.sees("3 of 3 rooms checked", "by anna", "[bold]Vault")
        await desk.press("n")
        await desk.sees("Start again?")
        await desk.press("down", "enter")
        await desk.sees("0 of 3 rooms checked")


async def test_dead_receivers_never_pass_for_an_empty_museum(tmp_path):
    async with running_collector(tmp_path) as h, open_console(h.url, h.token) as desk:
        await desk.press("c")
        await desk.sees("but receivers are down in 3 rooms", "0 of 3 rooms checked")


async def test_finding_a_beacon(tmp_path):
    async with running_collector(tmp_path, MARKED_UP) as h, open_console(h.url, h.token) as desk:
        await h.stand(CROWD | {"b4": "D"}, 120, every=20)
        await desk.press("slash")
        await desk.sees("3 beacons not returned")
        await desk.press("B", "3")
        await desk.sees("1 beacon found", "[red]b3 is in [bold]Vault", "Its visit so far")
        await desk.press("q")
        await desk.sees('has "B3q" in its name')


async def test_a_total_far_from_every_other_figure_is_queried(tmp_path):
    plan = parse_plan(SMALL_PLAN_TEXT + '[tickets]\nslots = ["11:30"]\nminutes = 100\nvisitors = 36\n')
    async with running_collector(tmp_path, plan) as h, open_console(h.url, h.token) as desk:
        await h.stand(CROWD, 30, every=10)
        await h.request(
            "POST", "/v1/counts", json={"rows": [{"time": "2026-06-02T12:00:30", "visitors": 39}]}
        )
        await desk.press("h", "enter")
        await desk.sees("since the slot began", "11:30?")
        await desk.type("400")
        await desk.sees("Really 400 people?", "the gate counted 39", "tickets for 36")
        await desk.press("enter")
        await desk.sees("since the slot began")
        assert (await h.get("/v1/head-counts"))["typed"] == []
        await desk.type("90")
        await desk.sees("Really 90 people?")
        await desk.press("down", "enter")
        await desk.sees("Typed last      90 people")


async def test_typing_the_number_admitted(tmp_path, monkeypatch):
    # The count of those inside must follow the snapshot, not the next request.
    monkeypatch.setattr(head_counts, "_REFRESH_SECONDS", float("inf"))
    async with running_collector(tmp_path) as h, open_console(h.url, h.token) as desk:
        await h.stand(CROWD, 30, every=10)
        await desk.press("h")
        await desk.sees("the plan's fixed figure")
        await desk.press("t")
        await desk.sees("admitted today so far")
        await desk.type("12")
        await desk.sees("stands for 4.0 people (likely", "Inside now      about 12 people")
        await desk.press("u")
        await desk.sees("stands for 1.0 people", "Inside now      3 people")
        await h.stand(CROWD | {"b4": "vault"}, 30, every=10)
        await desk.sees("Inside now      4 people")
