"""Screen 6 and the routes behind it, on a real collector."""

import asyncio
import re
from unittest.mock import patch
from urllib.parse import quote

import pytest

from galleria_analytics.files import read_arrivals
from galleria_collector.features.advice.jobs import ComparisonResult, SplitResult
from galleria_collector.features.advice.routes import SavedScenarios
from galleria_console.client import ApiError, Client
from galleria_console.tui.screens.optimise.scenarios import delete_scenario
from galleria_sim.advice.scenario import Scenario
from tests.support.advice import ring
from tests.support.collector import running_collector
from tests.support.console import open_console
from tests.support.declared import as_declared

PLAN = ring(rooms=6, entrances=(70, 20, 10), capacity=22, name="[bold]")
SCHEME = {"entries": [{"time": "10:00", "entrance": "r0", "visitors": 30}], "closes": "12:00"}


def figures(desk, row):
    """Today's, the best's and the tried one's."""
    line = next(
        line for line in desk.text.splitlines() if re.search(rf"{re.escape(row)} +\d+%? +\d+%? +\d+", line)
    )
    return [int(figure) for figure in re.findall(r"\d+", line.partition(row)[2])[:3]]


async def test_a_manager_moves_the_split_tries_a_timetable_and_keeps_scenarios(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with running_collector(tmp_path / "store", PLAN) as h, open_console(h.url, h.token) as desk:
        await desk.press("6")
        await desk.sees("Best split:", "People in [bold] 0")
        _, share, _ = figures(desk, "[bold] 0")
        today, best, _ = figures(desk, "Minutes over")
        await desk.press(*["shift+right"] * 4, "left")
        await desk.waits(lambda: figures(desk, "[bold] 0")[2] == share + 19)
        await desk.waits(lambda: figures(desk, "Minutes over")[2] > best)
        await desk.press("z", "z")
        await desk.waits(lambda: figures(desk, "Minutes over")[2] == today)
        await desk.press("s")
        await desk.type("a/b [i]")
        await desk.sees("Saved a/b [i]")
        await desk.press("v")
        await desk.sees("Days over: the share of days", "Room's ideal")
        await desk.press("v", "left")
        await desk.sees("takes the rest", "Trying 69/20/11")
        await desk.press("v")
        await desk.sees("No visits measured", "cautions · guessed visits")
        await desk.pilot.resize_terminal(80, 12)
        await desk.sees("↑↓ for more")
        assert "average." not in desk.text
        await desk.press(*["down"] * 20)
        await desk.sees("average.")
        await desk.pilot.resize_terminal(80, 24)

        await desk.press("t")
        await desk.sees("Entries every 30 min", "Simple", "Best: the best timetable found")
        await desk.press("down", "down")
        await desk.sees("Study: a published yardstick")
        await desk.press("w")
        await desk.sees("Most visitors for")
        await desk.press("enter")
        await desk.sees("are allowed?")
        await desk.type("12")
        await desk.sees("visitors and 12 minutes over")
        await desk.press("right", "v")
        await desk.sees("On the curve:", "[bold] 0  [bold] 2  [bold] 4")
        visitors = int(re.search(r"On the curve: (\d+) visitors", desk.text)[1])
        await desk.press("x")
        await desk.sees("For which day")
        await desk.press("enter")
        await desk.sees("galleria-arrivals")
        assert read_arrivals(list(tmp_path.glob("*arrivals*.csv")), PLAN).visitors.sum() == visitors
        await desk.press("v")
        await desk.sees("tickets an hour keeps")
        await desk.press("escape", "t")
        await desk.sees("visitors and 12 minutes over")

        await desk.press("o")
        await desk.sees("▶ a/b [i]")
        await desk.press("delete")
        await desk.sees("for good?")
        await desk.press("down", "enter")
        await desk.sees("Nothing is saved yet")
        assert await h.get("/v1/scenarios") == {"scenarios": []}


async def test_saving_during_a_search_says_to_wait(tmp_path):
    async with running_collector(tmp_path, PLAN) as h, open_console(h.url, h.token) as desk:
        searching = asyncio.Event()
        with patch.object(Client, "post", lambda *_, **__: searching.wait()):
            await desk.press("6")
            await desk.sees("Trying every split")
            await desk.press("s")
            await desk.sees("still running")


async def test_a_wall_display_of_a_bare_plan_gets_advice_and_saves_nothing(tmp_path):
    plan = ring(entrances=(1,), capacity=None, head="")
    async with (
        running_collector(tmp_path, plan) as h,
        open_console(h.url, h.read_only_token, size=(160, 48)) as desk,
    ):
        await desk.press("6")
        await desk.sees("Keep today's entrances", "capacities assumed", "only one split")
        await desk.press("right", "s")
        await desk.sees("read-only")
        refused = await h.request("POST", "/v1/scenarios", h.read_only_token, json={"name": "x", **SCHEME})
        assert refused.status == 403
        (search,) = (job for job in h.collector.jobs.records.values() if "search" in (job.result or {}))
        as_declared(SplitResult, search.result)


async def test_scenarios_outlive_a_restart_and_a_changed_plan(tmp_path):
    async with running_collector(tmp_path, PLAN) as h:
        moved = {**SCHEME, "entries": [{"time": "10:00", "entrance": "r4", "visitors": 5}]}
        for name, scheme in (("current", SCHEME), ("side door", moved)):
            assert (await h.request("POST", "/v1/scenarios", json={"name": name, **scheme})).status == 200
        assert (await h.request("POST", "/v1/scenarios", json={"name": " ", **SCHEME})).status == 400
        assert (
            await h.request("POST", "/v1/advice/split", json={"search": "gone", "split": {}})
        ).status == 404
        assert (await h.request("GET", "/v1/scenarios/other")).status == 404
    async with running_collector(tmp_path, ring(rooms=6, entrances=(1, 1))) as h:
        assert as_declared(Scenario, await h.get("/v1/scenarios/current"))["format"] == 1
        as_declared(SavedScenarios, await h.get("/v1/scenarios"))
        compared = as_declared(ComparisonResult, await h.job("compare"))
        assert [(each["name"], each["visitors"]) for each in compared["scenarios"]] == [("current", 30)]
        assert compared["current"]["visitors"] == 220
        assert "not an entrance" in compared["unusable"]["side door"]


@pytest.fixture
async def client(tmp_path):
    async with running_collector(tmp_path, PLAN) as h:
        client = Client(h.url, h.token)
        yield client
        await client.close()


@pytest.mark.parametrize("name", ["Summer {draft}", "a/b", "50% more", "a%2Fb", "why? #1 + più", "..", "."])
async def test_a_scenario_of_any_name_is_saved_loaded_and_deleted(client, name):
    for each in (name, "other"):
        await client.post("/v1/scenarios", {"name": each, **SCHEME})
    assert (await client.get(f"/v1/scenarios/{quote(name, safe='')}"))["name"] == name
    await delete_scenario(client, name)
    assert [each["name"] for each in (await client.get("/v1/scenarios"))["scenarios"]] == ["other"]


async def test_a_delete_that_arrives_twice_is_no_failure(client):
    for name in ("summer", "other"):
        await client.post("/v1/scenarios", {"name": name, **SCHEME})
    await delete_scenario(client, "summer")
    await delete_scenario(client, "summer")
    assert [each["name"] for each in (await client.get("/v1/scenarios"))["scenarios"]] == ["other"]


async def test_a_delete_that_misses_a_saved_scenario_is_a_failure(client):
    await client.post("/v1/scenarios", {"name": "summer", **SCHEME})
    with patch.object(Client, "delete", side_effect=ApiError("Not found", 404)), pytest.raises(ApiError):
        await delete_scenario(client, "summer")


async def test_wishes_and_terms_reach_the_search_and_can_be_forgotten(tmp_path):
    async with running_collector(tmp_path, PLAN) as h, open_console(h.url, h.token, size=(160, 48)) as desk:
        await desk.press("6")
        await desk.sees("Best split:")
        await desk.press("w")
        await desk.sees("Limit an entrance's share")
        await desk.press("down", "down", "down", "enter")
        await desk.sees("(r0)")
        await desk.press("enter")
        await desk.sees("What percent")
        await desk.type("90 to 80")
        await desk.sees("Type the least and the most")
        await desk.press("backspace", "backspace")
        await desk.type("90")
        await desk.sees("Best split: 90/", "[bold] 0 90-90%")
        await desk.press("t")
        await desk.sees("Entries every 30 min", "[bold] 0 90-90%")
        await desk.press("w")
        await desk.sees("Time between entries")
        await desk.press("down", "down", "enter")
        await desk.sees("Every 60 minutes")
        await desk.press("down", "down", "enter")
        await desk.sees("Entries every 60 min", "[bold] 0 90-90%")
        await desk.press("w")
        await desk.sees("Forget these changes")
        await desk.press("end", "enter")
        await desk.sees("Entries every 30 min")
        assert "90-90%" not in desk.text
