"""A new site in the collector, on its screens and at the command line."""

import asyncio
import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from galleria_analytics.files import write_sightings
from galleria_collector.clock import SimulatedClock
from galleria_collector.features.calibration import learned, learning
from galleria_console.cli import main
from tests.analytics.rooms.sites import GALLERY, START
from tests.support.collector import running_collector, until
from tests.support.console import open_console

PLAN = GALLERY.plan()
END = START + 3600
SWAPPED = (0, 7, 2, 3, 4, 5, 6, 1, 8)


def an_hour(**changes):
    return replace(GALLERY, **changes).record(12, 2400, 1, apart=100)[0]


async def test_the_collector_learns_by_itself_remembers_and_forgets(tmp_path, monkeypatch):
    monkeypatch.setattr(learning, "LOOK_EVERY_SECONDS", 0.05)
    async with running_collector(tmp_path, PLAN, clock=SimulatedClock(END)) as h:
        assert (await h.get("/v1/calibration"))["learned"] is None
        h.store.sightings.add(an_hour(gains=(0, 0, 9, 0, 0, 0, 0, 0, 0)))
        await until(lambda: h.collector.live.model)
    async with running_collector(tmp_path, PLAN, start=END + 5) as h:
        assert h.collector.live.model.site.gains["A2"] == pytest.approx(8, abs=2)
        assert (await h.request("DELETE", "/v1/calibration/learned", h.read_only_token)).status == 403
        async with open_console(h.url, h.token) as desk:
            await desk.press("9", "v", "v", "v")
            await desk.sees("from 12 beacons", "The next lesson", "f forget")
            await desk.press("f")
            await desk.sees("Forget what was learned?")
            await desk.press("down", "enter")
            await desk.sees("Nothing has been learned yet")
        assert h.collector.live.model is None
        assert await h.job("learn") == {"learned": False}


async def test_a_slow_lesson_that_learns_nothing_does_not_hold_up_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(learning, "LOOK_EVERY_SECONDS", 0.02)
    monkeypatch.setattr(learning, "REST", 1e9)
    clock, lessons, ended = SimulatedClock(END), [], asyncio.Event()

    async def slow_lesson(*_):
        lessons.append(clock.now())
        await ended.wait()

    async with running_collector(tmp_path, PLAN, clock=clock) as h:
        monkeypatch.setattr(h.collector.jobs, "run_in_background", slow_lesson)
        h.store.sightings.add(GALLERY.record(12, 3800)[0])
        await until(lambda: lessons)
        assert (await h.get("/v1/calibration"))["next_lesson"]["under_way"]
        ended.set()
        await until(lambda: not h.collector.state(learning.Calibration).in_lesson)
        assert 0 < (await h.get("/v1/calibration"))["next_lesson"]["seconds"] <= 60
        clock.advance(100)
        await until(lambda: len(lessons) == 2)


async def test_a_stored_site_that_is_damaged_or_too_new_does_not_stop_tracking(tmp_path):
    async with running_collector(tmp_path, PLAN, start=END) as h:
        h.store.documents.put(learned.KIND, learned.LEARNED, {"states": 3})
    async with running_collector(tmp_path, PLAN, start=END) as h:
        assert (await h.get("/v1/calibration"))["learning"]
        h.store.documents.put(learned.KIND, learned.LEARNED, {}, version=learned.VERSION + 1)
    async with running_collector(tmp_path, PLAN, start=END) as h:
        state = await h.get("/v1/calibration")
        assert not state["learning"] and "newer Galleria" in state["problem"]


async def test_a_large_museum_is_learned_from_fewer_beacons_for_longer(tmp_path, monkeypatch):
    monkeypatch.setattr(learned, "MOST_ROWS", 4000)
    async with running_collector(tmp_path, PLAN, start=END) as h:
        h.store.sightings.add(GALLERY.record(12, 3600)[0])
        read = learned.latest_sightings(h.store, START, END)
    assert len(read) < 6000 and read.time.max() - read.time.min() > learned.SHORTEST_SECONDS - 10


async def test_the_survey_on_the_receivers_screen(tmp_path):
    async with running_collector(tmp_path, PLAN, start=END) as h, open_console(h.url, h.token) as desk:
        await desk.press("7", "s")
        await desk.sees("nothing to survey")
        h.store.sightings.add(an_hour(homes=SWAPPED))
        await desk.press("s")
        await desk.sees(
            "1 thing to mend", "A1 and A7 seem swapped", "Gain", "of the time is in the right one"
        )
        await desk.press("v")
        await desk.sees("Delay")


def test_the_survey_command(tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN.source)
    with (tmp_path / "hour.csv").open("w", newline="") as stream:
        write_sightings(an_hour(homes=SWAPPED), PLAN, stream)
    arguments = ["survey", str(tmp_path / "hour.csv"), "--plan", str(tmp_path / "plan.toml")]
    said = " ".join(CliRunner().invoke(main, arguments).stdout.split())
    assert "1 thing to mend" in said and said.endswith("then survey again.")
    result = json.loads(CliRunner().invoke(main, [*arguments, "--json"]).stdout)
    assert [(each["kind"], each["receivers"]) for each in result["findings"]] == [("misplaced", ["A1", "A7"])]
    assert all(abs(each["gain_db"]) < 3 for each in result["receivers"].values())
