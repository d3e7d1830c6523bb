import pytest

from galleria_console.client import Client
from galleria_console.tui.screens.calibrate.result import _gain
from galleria_floorplans.language import in_language
from tests.support.collector import running_collector, until
from tests.support.console import open_console

PATH = "/v1/calibration"


async def test_a_walk_is_trained_on_and_adopted_with_no_restart(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({"tag[bold]": "hall"}, seconds=10)
        async with open_console(h.url, h.token) as desk:
            await desk.press("9")
            await desk.sees("3 of 3 rooms still need time", "the plan alone")
            await desk.press("n")
            await desk.sees("Which beacon")
            await desk.type("d]")
            await desk.sees("Paused with tag[bold]")
            for room, name in (("hall", "Hall"), ("gallery", "Gallery"), ("vault", "Vault")):
                desk.app.screen.query_one("FloorPlan").pick(room)
                await desk.press("enter")
                await desk.sees(f"In {name}")
                await h.stand({"tag[bold]": room}, seconds=90, every=10)
            await desk.sees("Every room has had its minute")
            await desk.press("r")
            await desk.sees("held out from training", "Paper: sliding window", "Paper: neural network")
            await desk.sees("of the time live, and")
            assert h.collector.live.model is None
            await desk.press("y")
            await desk.sees("In use: a model taught or tested with")
            assert h.collector.live.model.labelled_seconds == 270
            assert (await h.get("/v1/occupancy"))["rooms"]["vault"]["beacons"] == 1
            await desk.press("s")
            await desk.sees("Mark or unmark")
            await desk.type("d]")
            await desk.sees("1 beacon marked as staff")
    async with running_collector(tmp_path, start=h.now) as h:
        assert h.collector.live.model.labelled_seconds == 270
        assert (await h.get("/v1/occupancy"))["rooms"]["vault"]["beacons"] == 0
        await h.request("PUT", f"{PATH}/model", json={"model": "previous"})
        await until(lambda: h.collector.live.model is None)


async def test_labels_end_by_themselves_and_mistakes_are_refused(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({"b": "hall"}, seconds=5)
        label = {"beacon": "b", "room": "hall"}
        assert (await h.request("POST", f"{PATH}/labels", h.read_only_token, json=label)).status == 403
        assert (await h.request("POST", f"{PATH}/labels", json=label | {"room": "attic"})).status == 400
        assert "Train one first" in (await h.request("PUT", f"{PATH}/model", json={})).json["error"]
        await h.request("POST", f"{PATH}/labels", json=label)
        await h.step(5000)
        assert (await h.get(PATH))["labelled_seconds"]["hall"] == 600
        undone = await h.request("POST", f"{PATH}/undo", json={"beacon": "b"})
        assert undone.json["labelled_seconds"]["hall"] == 0


async def test_a_model_trained_at_an_italian_desk_is_reported_to_each_desk_in_its_language(tmp_path):
    async with running_collector(tmp_path) as h:
        for room in ("hall", "gallery"):
            await h.request("POST", f"{PATH}/labels", json={"beacon": "tag", "room": room})
            await h.stand({"tag": room}, seconds=90, every=10)
        client = Client(h.url, h.token)
        with in_language("it"):
            await client.run_job("train", {})
            italian = (await client.get(PATH))["candidate"]
        await client.close()
        english = (await h.get(PATH))["candidate"]
        assert english["advice"][-1] == "Walk for longer in Vault: under a minute is labelled."
        assert italian["advice"][-1].startswith("Resta più a lungo in Vault")
        titles = [each["methods"]["window"]["title"] for each in (english, italian)]
        assert titles == ["Paper: sliding window", "Studio: finestra mobile"]


@pytest.mark.parametrize(
    ("old", "says"), [(0.9, "new one is better"), (0.948, "gains little"), (0.99, "which is better")]
)
def test_the_new_model_is_weighed_against_the_one_in_use(old, says):
    assert says in _gain({"auto": {"accuracy": 0.95}, "current": {"accuracy": old}})
