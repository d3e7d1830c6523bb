"""`galleria compare`, its screen and its part of the report."""

import json
from unittest.mock import patch

import pytest
from click.testing import CliRunner

from galleria_analytics.comparison.like_with_like import FEWEST_DAYS
from galleria_analytics.files import write_visits
from galleria_collector.features.advice.scenarios import save_scenario
from galleria_collector.store import Store
from galleria_console.cli import main
from galleria_console.tui.periods import Period
from galleria_console.tui.screens.compare import page as compare_page
from galleria_console.tui.widgets import period_dialog
from galleria_floorplans import GalleriaError
from tests.support.collector import running_collector
from tests.support.console import open_console
from tests.support.periods import HALL, JUNE, MAY, open_days

BEFORE, AFTER = open_days(MAY, range(26, 36), 60), open_days(JUNE, range(26, 36), 30)
SCHEME = {
    "entries": [{"time": "10:00", "entrance": "hall", "visitors": 30}],
    "closes": "14:00",
    "confirmed": {"minutes_over": 4},
    "gain": {"minutes": 500},
}


def run(*arguments):
    return CliRunner().invoke(main, ["compare", *map(str, arguments)], catch_exceptions=False)


def fill(store):
    store.visits.save(BEFORE, HALL)
    store.visits.save(AFTER, HALL)
    save_scenario(store, HALL, "[b]timed", SCHEME, "test", 0)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "plan.toml").write_text(HALL.source)
    for name, visits in (("before", BEFORE), ("after", AFTER)):
        with (tmp_path / f"{name}.csv").open("w", newline="") as stream:
            write_visits(visits, HALL, stream)
    return tmp_path / "before.csv", tmp_path / "after.csv", "--plan", tmp_path / "plan.toml"


def test_two_files_or_a_day_give_the_same_answer(files):
    two, around = (json.loads(run(*files, *more, "--json").stdout) for more in ((), ("--change", JUNE)))
    assert two["verdict"] == "better"
    assert two == {**around, "change": None}


def test_mistakes_are_told(files):
    assert "two files" in run(*files[1:]).output
    assert "does not exist" in run("nowhere.csv", *files[1:]).output
    assert "neither a day" in run(*files, "--change", "June").output
    assert "Too early to tell" in run(*files, "--change", "2026-07-01").output


def test_a_noted_change_is_set_beside_its_promise_also_in_the_report(tmp_path, monkeypatch):
    monkeypatch.setattr("time.time", lambda: HALL.moment(JUNE.replace(day=20)))
    with Store.open(tmp_path, True) as store:
        store.plans.adopt(HALL, 0)
        fill(store)
    assert "No change has been noted" in run("--data", tmp_path).output
    run("--data", tmp_path, "--change", JUNE, "--note", "<i>Shorter", "--scenario", "[b]timed")
    result = json.loads(run("--data", tmp_path, "--json").stdout)
    assert (result["verdict"], result["promise"]["minutes_over"]) == ("better", 4)
    assert "500 minutes is more than what was measured" in result["promise"]["sentence"]
    periods = run("2026-06-01..2026-06-30", "2026-05-01..2026-05-31", "--data", tmp_path)
    assert periods.stdout.startswith("Worse: ")
    page = tmp_path / "report.html"
    CliRunner().invoke(
        main,
        [
            "report",
            "--data",
            str(tmp_path),
            "--from",
            "2026-06-15",
            "--to",
            "2026-06-16",
            "--no-advice",
            "--out",
            str(page),
        ],
    )
    assert f"&lt;i&gt;Shorter, from 2026-06-01. <strong>{result['sentence']}" in page.read_text()


async def test_a_change_is_noted_on_the_screen(tmp_path):
    async with running_collector(tmp_path, HALL, HALL.moment(JUNE.replace(day=11))) as h:
        fill(h.store)
        async with open_console(h.url, h.token) as desk:
            await desk.press("5", "w")
            await desk.sees("No change has been noted", "Press n")
            await desk.press("n")
            await desk.type("Short")
            await desk.sees("first day")
            await desk.type(str(JUNE))
            await desk.sees("Did it follow a saved scenario?")
            await desk.press("down", "enter")
            await desk.sees("Better: ", '"[b]timed" promised 30 visitors', "Length of a visit")


async def test_no_period_too_short_to_compare_is_offered():
    class Picker:
        async def push_screen_wait(self, dialog):
            shown.append(dialog)
            return Period("range") if len(shown) == 1 else None

    shown, now = [], HALL.moment(JUNE) + 40_000
    with patch.multiple(period_dialog, Choose=lambda _, choices: choices, Ask=lambda *given: given[-1]):
        await period_dialog.choose_period(Picker(), HALL, now, "After", compare_page.FEWEST_DAYS)
    choices, read = shown
    assert compare_page.FEWEST_DAYS == FEWEST_DAYS
    assert [period.kind for period in choices.values()] == ["week", "month", "all", "range"]
    assert read("2026-05-01 to 2026-05-05").kind == "range"
    with pytest.raises(GalleriaError, match="at least 5 days"):
        read("2026-05-01 to 2026-05-04")
