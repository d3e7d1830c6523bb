import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from galleria_analytics.files import read_arrivals, write_visits
from galleria_analytics.visits import Visits
from galleria_collector.store import Store
from galleria_console.cli import main
from galleria_floorplans import parse_plan
from tests.support.advice import ring_text
from tests.support.collector import NOON

PLAN = ring_text(name="[bold]")
FORMAT_1 = Path(__file__).with_name("scenario_1.json")


@pytest.fixture(autouse=True)
def museum(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.toml").write_text(PLAN)


def run(line, fails=False):
    result = CliRunner().invoke(main, ["optimize", *line.split()], catch_exceptions=False)
    assert bool(result.exit_code) == fails, result.output
    return result.stderr if fails else result.stdout


def test_a_split_is_repeatable_and_its_table_shows_names_as_typed():
    first = run("split --plan plan.toml --json --seed 4")
    assert first == run("split --plan plan.toml --json --seed 4")
    assert json.loads(first)["current"]["split"] == {"r0": 80, "r2": 20}
    table = run("split --plan plan.toml --twin tvmm --visitors 300 --bound r2=30 --capacity r1=17")
    assert "[bold] 2" in table and "30%" in table and "300" in table and "17" in table


def test_with_one_visit_the_warning_comes_first():
    with Path("one.csv").open("w", newline="") as stream:
        write_visits(Visits.from_stays([("v", 0, NOON - 7200, NOON - 6000)]), parse_plan(PLAN), stream)
    text = " ".join(run("split one.csv --plan plan.toml").split())
    assert text.startswith("Caution: Too few measured visits") and text.count("Too few") == 1
    assert "Room's ideal: the split that suits" in text


def test_a_timetable_is_saved_compared_and_exported_across_a_change_of_clocks():
    assert "The trade-off" in run("schedule --plan plan.toml --max-minutes-over 10 --simple --save a.json")
    saved = json.loads(Path("a.json").read_text())
    (compared,) = json.loads(run("compare --plan plan.toml --scenario a.json --json"))["scenarios"]
    assert compared["entries"] == saved["entries"] and 0 < compared["minutes_over"] <= 10
    run("export a.json --plan plan.toml --day 2027-03-27 --days 2 --out arrivals.csv")
    assert read_arrivals("arrivals.csv", parse_plan(PLAN)).visitors.sum() == 2 * saved["visitors"]
    text = Path("arrivals.csv").read_text()
    assert "2027-03-27T10:00:00+01:00" in text and "2027-03-28T10:00:00+02:00" in text


def test_scenarios_are_kept_by_name_in_a_store():
    with Store.open(Path("store"), write=True) as store:
        store.plans.adopt(parse_plan(PLAN), 0)
    run("split --data store --save summer")
    compared = run("compare --data store")
    assert "summer" in compared and "Study: a yardstick" in " ".join(compared.split())
    assert run("export summer --data store --day 2027-06-01").startswith("time,entrance,visitors")
    assert "Saved so far: summer" in run("export winter --data store --day 2027-06-01", fails=True)


def test_a_scenario_of_format_1_opens():
    Path("spring.json").write_bytes(FORMAT_1.read_text().encode("utf-8-sig"))
    rows = run("export spring.json --plan plan.toml --day 2027-06-01").splitlines()
    assert rows[1:] == ["2027-06-01T10:00:00+02:00,r0,40", "2027-06-01T10:30:00+02:00,r2,50"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "format 2"),
        ('"r2"', '"r1"', "entry at 10:30: 'r1' is not an entrance"),
        ('"10:30"', '"half ten"', "entries no. 2 time: Times are written HH:MM"),
        ('"12:00"', '"10:15"', "it closes at 10:15"),
        ("{", "<", "is not a scenario"),
    ],
)
def test_a_damaged_scenario_is_explained(old, new, message):
    Path("bad.json").write_text(FORMAT_1.read_text().replace(old, new))
    assert message in run("export bad.json --plan plan.toml --day 2027-06-01", fails=True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("split --weight r1", "such as r9=3"),
        ("schedule --time-limit 60 --no-time-limit", "not both"),
        ("schedule --visitors 10 --max-minutes-over 5", "not both"),
        ("schedule --max-minutes-over nan", "ordinary number"),
        ("compare --scenario nowhere.json", "nowhere.json"),
    ],
)
def test_mistakes_get_short_messages(line, message):
    assert message in run(f"{line} --plan plan.toml", fails=True)
