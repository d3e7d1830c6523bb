"""The demo's day at 80x24, from 11:40 until after closing, as a guard and a duty manager work it."""

from collections import Counter
from datetime import time

import pytest

from galleria_collector.features.alerts.board import AlertBoard
from galleria_collector.features.alerts.records import alerts_between
from galleria_console.demo.hosting import demo_collector
from galleria_console.tui.page import Page
from tests.support.collector import until
from tests.support.console import open_console


class Day:
    """The test steps the clock, so the day is the same on a slow machine."""

    def __init__(self, collector, desk):
        self.collector, self.desk, self.clock = collector, desk, collector.clock
        self.date = collector.plan.local(collector.clock.now()).date()

    async def run_to(self, hour, minute, step=60):
        moment, live = self.collector.plan.moment(self.date, time(hour, minute)), self.collector.live
        # What the collector allows for delays grows with the speed, paused or not.
        self.clock.set(speed=step / 2)
        while (left := moment - self.clock.now()) > 0:
            self.clock.advance(max(min(step, left), step / 4))
            await until(self._all_reported)
            await live.refresh()
        await self.desk.waits(
            lambda: self.desk.app.link.live["now"] == self.collector.iso(live.picture.now), "the new time"
        )

    def _all_reported(self):
        statuses = self.collector.receivers.statuses
        return all(statuses[name].last_packet == self.clock.monotonic() for name in statuses if name != "A5")

    async def opens(self, key, heading, *texts):
        await self.desk.press(key)
        await self.desk.waits(lambda: heading in self.desk.text.partition("\n")[0], heading)
        await self.desk.sees(*texts)
        screen, lines = self.desk.app.screen, self.desk.text.split("\n")
        assert isinstance(screen, Page)
        assert (len(lines), "SIMULATED" in lines[0], "? help" in lines[-1]) == (24, True, True), (
            self.desk.text
        )

    async def analyses(self, key, heading, *texts):
        await self.opens(key, heading)
        await self.desk.waits(lambda: self.desk.app.screen.result is not None, f"the result of {heading}")
        await self.desk.sees(*texts)


async def the_coach_party(day, desk):
    await day.opens("1", "Floor plan", "Caravaggio", "Pinacoteca")
    await day.run_to(11, 58)
    await day.opens("8", "Alerts", "Caravaggio is over capacity", "TO ACKNOWLEDGE")
    # Jobs may raise further alerts at any moment.
    waiting, board = {alert["id"] for alert in desk.app.link.unacknowledged}, day.collector.state(AlertBoard)
    await desk.waits(lambda: desk.text.count("TO ACKNOWLEDGE") >= len(waiting), "them all in the list")
    await desk.press("A")
    await desk.waits(lambda: waiting <= {alert.id for alert in board.active if alert.acknowledged}, "answers")
    await desk.sees("anna")
    await day.analyses("2", "Forecast", "chance")


async def the_loiterer_and_the_beacon_left_behind(day, desk):
    await day.run_to(12, 5)
    await day.opens("8", "Alerts", "b201 lies still in Enea e Anchise", "b202 stands out")
    await day.analyses("4", "Anomalies", "b202")
    await day.opens("slash", "Find a beacon", "not returned", "lying still")
    await desk.press(*"202")
    await desk.sees("b202 is in Apollo e Dafne", "Its visit so far")
    await desk.press("escape")


async def the_dying_receiver(day, desk):
    await day.run_to(12, 14)
    await day.opens("8", "Alerts", "Receiver A5 in Apollo e Dafne is deaf")
    await day.run_to(12, 26, step=120)
    await day.opens("7", "Receivers", "A5", "silent")
    await day.run_to(12, 50, step=180)
    await day.opens("8", "Alerts", "○ Receiver A5 in Apollo e Dafne was")


async def the_end_of_the_slot(day, desk):
    await day.opens("h", "Head counts", "One beacon stands for")
    await desk.press("s")
    await desk.sees("since the slot began")
    await desk.type("420")
    await desk.sees("from the number typed in", "420 people from 11:00")
    await day.opens("c", "Clear the museum", "Only visitors who carry a beacon", "0 of 9 rooms checked")
    await desk.press(*["space"] * 9)
    await desk.sees("9 of 9 rooms checked")
    await desk.press("escape")


async def the_managers_afternoon(day, desk):
    await day.run_to(16, 0, step=1200)
    await day.analyses("5", "Statistics", "visits")
    await day.analyses("3", "Patterns", "%")
    await day.analyses("6", "Optimise", "Portico")
    await day.opens("9", "Calibrate", "walk")
    await day.opens("b", "Look back", "Caravaggio")
    await desk.press("g")
    await desk.waits(lambda: not isinstance(desk.app.screen, Page), "the question")
    await desk.type("11:55")
    await desk.sees("11:55", "■")
    await desk.press("escape")


async def closing(day, desk, folder):
    await day.run_to(19, 20, step=1200)
    await day.opens("c", "Clear the museum", "No beacon is heard moving inside", "0 of 9 rooms checked")
    await desk.press("escape", "R")
    await desk.sees("Report on")
    await desk.press("down", "enter")
    await desk.sees("Open it in a browser")
    assert "Caravaggio was over capacity" in next(folder.glob("*report*.html")).read_text(encoding="utf-8")


@pytest.fixture
def report_without_advice(monkeypatch):
    """The search for advice is most of a report's time, and the report's own tests cover it."""
    run_job = Page.run_job

    def run(page, kind, params, *others, **options):
        return run_job(
            page, kind, params | {"advice": False} if kind == "report" else params, *others, **options
        )

    monkeypatch.setattr(Page, "run_job", run)


@pytest.mark.timeout(600)
@pytest.mark.usefixtures("report_without_advice")
@pytest.mark.long
async def test_a_whole_day_at_the_desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with demo_collector(tmp_path / "data", speed=1) as collector:
        await until(lambda: not collector.clock.paused)
        collector.clock.set(paused=True)
        async with open_console(collector.url, collector.credentials.issue_token("anna")) as desk:
            day = Day(collector, desk)
            await the_coach_party(day, desk)
            await the_loiterer_and_the_beacon_left_behind(day, desk)
            await the_dying_receiver(day, desk)
            await the_end_of_the_slot(day, desk)
            await the_managers_afternoon(day, desk)
            await closing(day, desk, tmp_path)
        log = alerts_between(collector.store, collector.plan, *collector.plan.day_bounds(day.date))
    kinds = Counter(alert["kind"] for alert in log)
    assert (kinds["receiver"], kinds["lain still"]) == (1, 1), kinds
