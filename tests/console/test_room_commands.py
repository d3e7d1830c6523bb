import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from galleria_analytics.files import read_visits, write_sightings
from galleria_console.cli import main
from tests.analytics.rooms.museum import PLAN, TEXT, TOUR, record, routes


def run(line, status=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sightings, labels = record({"x": TOUR}, gains={"B": 20})
    Path("plan.toml").write_text(TEXT)
    with Path("day.csv").open("w") as stream:
        write_sightings(sightings, PLAN, stream)
    rows = (
        f"x,{start},{end},{room}\n"
        for start, end, (room, _) in zip(labels.start, labels.end, TOUR, strict=True)
    )
    Path("labels.csv").write_text("beacon,start,end,room\n" + "".join(rows))


def test_train_evaluate_reconstruct_and_rebuild():
    assert "Paper: neural network" in run("train day.csv --plan plan.toml --labels labels.csv --out m").stdout
    report = json.loads(run("evaluate day.csv --plan plan.toml --labels labels.csv --model m --json").stdout)
    assert report["methods"]["auto"]["accuracy"] > 0.95 > report["methods"]["argmax"]["accuracy"]
    run("reconstruct day.csv --plan plan.toml --model m --out visits.csv")
    assert routes(read_visits([Path("visits.csv")], PLAN)) == ["abcdedcba"]
    run("import sightings day.csv --plan plan.toml --data store")
    assert json.loads(run("rebuild --data store --model m --json").stdout) == {"visits": 1}
    assert run("export visits --data store").stdout == Path("visits.csv").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--plan borghese", "None of the receivers"),
        ("--plan plan.toml --model labels.csv", "labels.csv is not a Galleria model"),
        ("--plan plan.toml --method mlp", "needs a model"),
    ],
)
def test_mistakes_are_explained_and_write_nothing(options, words):
    assert words in run(f"reconstruct day.csv {options} --out visits.csv", status=1).stderr
    assert not Path("visits.csv").exists()
