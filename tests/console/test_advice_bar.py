import pytest

from galleria_sim.actions.timing import EVERY_SECONDS
from tests.support.actions import offer
from tests.support.collector import running_collector
from tests.support.console import open_console

HOLD = "Hold the Hall entrance for 6 minutes: Gallery's chance"


@pytest.fixture(autouse=True)
def quick_to_ask(monkeypatch):
    monkeypatch.setattr("galleria_console.tui.widgets.advice_bar._QUIET_SECONDS", 0.1)
    monkeypatch.setattr("galleria_console.tui.widgets.advice_bar._BUSY_SECONDS", 0.1)


async def test_one_key_logs_what_staff_did_and_the_alerts_screen_shows_it(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({"b1": "hall"}, seconds=10)
        async with open_console(h.url, h.collector.credentials.issue_token("anna", "staff")) as desk:
            await desk.press("y")
            await desk.sees("There is no advice to answer now.")
            offer(h)
            await desk.sees(HOLD, "y done  x not done")
            await desk.press("y")
            await desk.sees("Under way: Hold the Hall entrance until 12:06.")
            desk.app.clear_notifications()
            await desk.press("8")
            await desk.sees("► Done: Hold the Hall entrance", "12:00 done by anna", "x stop early")
            await desk.press("x")
            await desk.waits(lambda: "► Done, stopped at 12:00" in desk.text and "Under way" not in desk.text)


async def test_a_wall_display_shows_advice_without_keys_and_drops_it_when_it_is_old(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({"b1": "hall"}, seconds=10)
        offer(h)
        async with open_console(h.url, h.read_only_token) as desk:
            await desk.sees(HOLD)
            assert "y done" not in desk.text
            await desk.press("y")
            await desk.sees("This console is read-only")
            h.clock.step(2 * EVERY_SECONDS)
            await desk.waits(lambda: HOLD not in desk.text)
