import csv
from contextlib import asynccontextmanager
from dataclasses import replace

import pytest

from galleria_console.tui.screens.statistics.views import People
from galleria_floorplans import parse_plan
from tests.support.collector import running_collector
from tests.support.console import open_console
from tests.support.walks import BORGHESE, NINE, crowd, visits_of, walk

PLAN = parse_plan(BORGHESE.source.replace('"Paolina"', '"[bold]Paolina"'))
DAY = visits_of(
    crowd(60),
    walk("odd", NINE, "5:2 1:90 2:2 3:2 4:1"),
    *(
        walk(f"friend {number}", NINE + 900 + number, "5:9 1:4 2:7 3:3 4:6 6:4 7:3 8:8 5:1")
        for number in (1, 2)
    ),
)


@pytest.fixture
def museum(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    @asynccontextmanager
    async def opened(visits=DAY, plan=PLAN, size=(80, 24), read_only=False):
        async with running_collector(tmp_path / "store", plan, NINE + 10 * 3600) as h:
            h.store.visits.save(visits, plan)
            async with open_console(h.url, h.read_only_token if read_only else h.token, size) as desk:
                yield h, desk

    return opened


async def exported(desk, folder):
    await desk.press("e")
    await desk.waits(lambda: list(folder.glob("*.csv")))
    (path,) = folder.glob("*.csv")
    with path.open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    path.unlink()
    return rows


async def test_statistics_lead_with_words_and_export_each_view(museum, tmp_path):
    async with museum() as (_, desk):
        await desk.press("5")
        await desk.sees("Half stay", "63 tracked", "[bold]Paolina", "Holds 2.0× means")
        assert "λ" not in desk.text
        await desk.press("down")
        await desk.sees("Visits by time in [bold]Paolina")
        views = {
            "People in": "mean",
            "Of leavers": "count",
            "First back": "passes",
            "dots on the line": "k",
            "How far off": "visits",
        }
        for shown, column in views.items():
            await desk.press("v")
            await desk.sees(shown)
            assert float((await exported(desk, tmp_path))[0][column]) >= 0


async def test_patterns_are_cut_walked_saved_and_exported(museum, tmp_path):
    async with museum() as (h, desk):
        await desk.press("3")
        await desk.sees("4 patterns cover", "Main floor clockwise from Portico", "Most common visit")
        await desk.press("left_square_bracket")
        await desk.sees("3 patterns cover", "less finely than suggested")
        assert len(await exported(desk, tmp_path)) == 3 + 2
        await desk.press("enter")
        await desk.sees("▶ 1st", "the order of the rooms")
        await desk.press("escape")
        await desk.sees("3 patterns cover", "Most common visit")
        await desk.press("v", "v")
        await desk.sees("sorted into 3 groups", "suggested 4", "now 3")
        await desk.press("v")
        await desk.sees("friend 1 + friend 2")
        await desk.press("s")
        await desk.sees("Under what name?")
        await desk.type("June")
        await desk.sees('Against "June": Habits have not shifted')
        assert (await h.get("/v1/patterns"))["saved"][0]["patterns"] == 3
        await desk.press("m")
        await desk.sees("Grouped by timing")


async def test_one_key_gives_a_verdict_that_outlasts_a_rerun(museum, tmp_path):
    async with museum() as (h, desk):
        await desk.press("4")
        await desk.sees("90 minutes in [bold]Paolina", "Usual", "Score: 1 is")
        await desk.press("f")
        await desk.sees("Marked follow up by")
        await desk.press("n")
        await desk.sees("Note on")
        await desk.type("[red]art")
        await desk.sees(": [red]art")
        before = desk.app.screen.result
        await desk.press("r")
        await desk.waits(lambda: desk.app.screen.result is not before)
        await desk.sees("▲ follow up")
        assert (await exported(desk, tmp_path))[0]["note"] == "[red]art"
        await desk.press("x")
        await desk.sees("× fault")
        assert (await h.job("stats"))["visits"] == 62
        await desk.press("u")
        await desk.waits(lambda: "Marked" not in desk.text)
        assert (await h.get("/v1/verdicts"))["verdicts"] == []


async def test_too_few_visits_and_a_wall_display(museum):
    plan = parse_plan('name = "One"\n[rooms.hall]\nreceivers = ["H"]')
    few = visits_of(crowd(3, routes={"only": "1"}))
    async with museum(replace(few, beacons=("",) * 3), plan, (160, 48), read_only=True) as (_, desk):
        await desk.press("4")
        await desk.sees("at least 10 finished visits")
        await desk.press("3")
        await desk.sees("no routes to tell apart", "Too few visits to be sure")
        await desk.press("s")
        await desk.sees("read-only")
        await desk.press("5")
        await desk.sees("Half stay", "(3 visits: rough)")
        await desk.press(*"vvvvv")
        await desk.sees("Too few visits to tell how sure")


def test_a_peak_over_capacity_has_the_sign_for_over():
    plan = parse_plan('name = "One"\n[rooms.hall]\ncapacity = 60')
    curves = {"museum": {"mean": [87]}, "rooms": {"hall": {"mean": [87]}}}
    result = {"museum": {}, "rooms": {"hall": {"name": "Hall"}}, "people": curves}
    assert People(result, plan, wide=False).rows()[1]["hall"][1] == "■ 87"
