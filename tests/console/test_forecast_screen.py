import asyncio

import pytest

from galleria_floorplans import parse_plan
from tests.sim.twin.world import RING, SLOTS, at, slot_visits
from tests.support.collector import running_collector
from tests.support.console import open_console

PLAN = parse_plan(RING.replace('"East"', '"[bold]East"') + SLOTS)


async def test_a_manager_reads_the_hour_tries_changes_and_switches_twin(tmp_path):
    async with running_collector(tmp_path, PLAN, at(2, 9, 50)) as h, open_console(h.url, h.token) as desk:
        await desk.press("2")
        await desk.sees("[bold]East may pass 12 between", "capacity 12", "likely", "guessing")
        assert "%" not in desk.text
        await desk.sees("Peak is the expected figure", "Bands are for the true number")
        await desk.press("right_square_bracket")
        await desk.sees("Expected at 10:05, in 15 min", "All of it is a guess")
        assert "% risk" not in desk.text
        await desk.press("right_square_bracket")
        await desk.sees("Expected at 10:10, in 20 min")
        await desk.press("v", "w")
        await desk.sees("A coach arrives")
        await desk.press("enter")
        await desk.sees("How many people?")
        await desk.press("enter")
        await desk.sees("In how many minutes?")
        await desk.press("enter")
        await desk.sees("What if a coach of 50 arrives at Hall now?")
        await desk.press("right_square_bracket")
        await desk.sees("people without the what-if")
        await desk.press("v", "w")
        await desk.sees("Clear the what-if")
        await desk.press("enter")
        await desk.waits(lambda: "Track record" in desk.text and "What if" not in desk.text)
        await desk.press("t")
        await desk.sees("by the paper's TVMM")
        await desk.press("v")
        await desk.sees("No forecast has been scored yet")
        await desk.press("k")
        await desk.sees("needs 10 finished visits")


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
@pytest.mark.long
async def test_both_twins_are_set_beside_the_measured_visits(tmp_path, size):
    async with running_collector(tmp_path, PLAN, at(2, 9, 50)) as h:
        await asyncio.to_thread(h.collector.store.visits.save, slot_visits(days=2, each=12), PLAN)
        async with open_console(h.url, h.read_only_token, size) as desk:
            await desk.press("2")
            await desk.sees("72 measured visits")
            await desk.press("k")
            await desk.sees("Galleria's twin: times within", "TVMM δμ", "[bold]East", "δVC: the error")
            await desk.press("v")
            await desk.sees("measured", "ours ± σ")
            await desk.press("v")
            await desk.sees("commonest pattern", "Measured, ", "Ours, ", "TVMM, ")
            await desk.press("escape")
            await desk.sees("Track record")


async def test_an_empty_museum_in_mid_slot_is_not_called_calm(tmp_path):
    async with running_collector(tmp_path, PLAN, at(2, 10, 20)) as h, open_console(h.url, h.token) as desk:
        await desk.press("2")
        await desk.sees("Nobody is tracked, though the museum should be open")
        assert "No room is likely" not in desk.text


async def test_a_venue_with_only_door_counters_is_told_why_there_is_no_forecast(tmp_path):
    plan = parse_plan(RING + '[counters.street]\ndoor = ["out", "hall"]\n')
    async with running_collector(tmp_path, plan, at(2, 10, 20)) as h, open_console(h.url, h.token) as desk:
        await desk.press("2")
        await desk.sees("There is no forecast without beacons.")
        assert (await h.job("keep_forecast", {"heard_since": 0}))["needs_beacons"]
