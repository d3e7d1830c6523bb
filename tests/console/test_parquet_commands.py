"""Commands take and write Parquet wherever they take and write sightings or visits."""

import json
from pathlib import Path

import duckdb
import pytest

from galleria_analytics.files import read_visits, write_sightings
from tests.analytics.files.samples import stays_of
from tests.analytics.rooms.museum import PLAN, TEXT, TOUR, record
from tests.console.test_room_commands import run


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.toml").write_text(TEXT)
    Path("days").mkdir()
    sightings, _ = record({"x": TOUR})
    write_sightings(sightings.select(slice(100)), PLAN, "days/1.parquet")
    write_sightings(sightings.select(slice(100, None)), PLAN, "days/2.parquet")


def count(name):
    return duckdb.sql(f"SELECT count(*) FROM '{name}'").fetchall()[0][0]


def test_a_folder_is_imported_and_exported_as_csv_would_be():
    added = json.loads(run("import sightings days --plan plan.toml --data store --json").stdout)["added"]
    for name in ("sightings.parquet", "untimed.parquet", "visits.parquet", "sightings.csv", "visits.csv"):
        run(f"export {Path(name).stem} --data store --out {name}")
    assert added == count("days/*.parquet") == count("sightings.parquet") and count("untimed.parquet") == 0
    assert not duckdb.sql("FROM 'sightings.parquet' EXCEPT FROM 'sightings.csv'").fetchall()
    run("reconstruct days --plan plan.toml --out again.parquet")
    found = [stays_of(read_visits(name, PLAN), PLAN) for name in ("visits.parquet", "again.parquet")]
    assert found == [stays_of(read_visits("visits.csv", PLAN), PLAN)] * 2 and len(found[0]) > 5


def test_simulated_visits_stay_marked_and_measured_ones_are_kept():
    simulate = "simulate --plan borghese --visits 20 --day 2026-06-02 --json --out"
    assert [
        json.loads(run(f"{simulate} {name}").stdout)["kept"] for name in ("v.csv", "v.parquet", "v.parquet")
    ] == [None] * 3
    assert (
        run("stats v.parquet --plan borghese --json").stdout
        == run("stats v.csv --plan borghese --json").stdout
    )
    assert duckdb.sql("SELECT bool_and(visit LIKE 'simulated-%') FROM 'v.parquet'").fetchall()[0] == (True,)
    duckdb.sql("COPY (SELECT * REPLACE (visit[11:] AS visit) FROM 'v.csv') TO 'measured.parquet'")
    before = Path("measured.parquet").read_bytes()
    assert Path(json.loads(run(f"{simulate} measured.parquet").stdout)["kept"]).read_bytes() == before


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("export counts --data store --out x.parquet", "only sightings and visits"),
        ("train days --plan plan.toml --out x.parquet", "only sightings and visits"),
        ("export visits --data store --out x.parquet.gz", "compressed already"),
        ("reconstruct days --plan plan.toml --out days/1.parquet", "also read by this command"),
    ],
)
def test_what_cannot_be_written_is_refused(line, words):
    run("import sightings days/1.parquet --plan plan.toml --data store --no-visits")
    assert words in run(line, status=1).stderr
    assert not list(Path().glob("*x.parquet*")) and count("days/1.parquet") == 100
