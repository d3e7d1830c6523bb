"""The accuracy targets, on recordings that were not trained on."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from galleria_analytics.files import read_labels, read_sightings
from galleria_analytics.rooms import reconstruct, train
from galleria_analytics.rooms.scoring import score_visits
from galleria_analytics.rooms.survey.summary import survey
from galleria_floorplans import load_plan
from tests.analytics.rooms.museum import without


def load(folder, *names, plan="plan.toml"):
    plan = load_plan(folder / plan)
    sightings = read_sightings([folder / f"{name}-sightings.csv.gz" for name in names], plan)
    return sightings, plan, read_labels([folder / f"{name}-labels.csv" for name in names], plan)


def score(sightings, plan, labels, *arguments, **settings):
    return score_visits(reconstruct(sightings, plan, *arguments, **settings), labels, plan)


def test_synthetic_borghese(data):
    model = train(*load(data / "borghese-synthetic", "slot1"))
    sightings, *rest = load(data / "borghese-synthetic", "slot2")
    trained = score(sightings, *rest, model)
    assert trained.accuracy >= 0.92
    assert trained.changes == pytest.approx(trained.true_changes, rel=0.2)
    assert score(sightings, *rest, model, live=True).accuracy >= 0.84
    assert score(sightings, *rest, model, "mlp").accuracy >= 0.82
    assert score(replace(sightings, rssi=sightings.rssi - 8), *rest, model).accuracy >= 0.88
    assert score(without(sightings, "A4"), *rest, model).accuracy >= 0.87
    assert score(sightings, *rest).accuracy >= 0.88


@pytest.mark.long
def test_synthetic_desk(data):
    sightings, plan, labels = load(data / "borghese-synthetic", "desk", plan="desk-plan.toml")
    visits = reconstruct(sightings, plan)
    result = score_visits(visits, labels, plan)
    heard = sum(np.ptp(sightings.time[sightings.beacon == each]) for each in range(len(sightings.beacons)))
    tray_indoors = (visits.end - visits.start).sum() - result.seconds[:, :-1].sum()
    assert result.accuracy >= 0.85
    assert abs(len(visits) - 40) <= 2
    assert abs(len(reconstruct(sightings, plan, live=True)) - 40) <= 2
    assert tray_indoors < 0.02 * (heard - result.seconds.sum())


def test_real_house(data):
    model = train(*load(data / "sphere-house", "walk01", "walk02", "walk07"))
    tried = load(data / "sphere-house", "walk03", "walk08")
    assert score(*tried, model).accuracy >= 0.94
    assert score(*tried, model, live=True).accuracy >= 0.89


@pytest.mark.parametrize(("taught", "tried"), [("weak", "strong"), ("strong", "weak")])
def test_real_beacons_of_another_power(data, taught, tried):
    recording = load(data / "ibeacon-rooms", tried)
    floor = score(*recording, method="argmax").accuracy - 0.02
    assert score(*recording).accuracy >= floor
    assert score(*recording, train(*load(data / "ibeacon-rooms", taught))).accuracy >= floor


@pytest.mark.parametrize(
    ("site", "afterwards", "live"),
    [
        ("small-rooms", 0.90, 0.80),
        pytest.param("mixed-receivers", 0.97, 0.92, marks=pytest.mark.long),
        pytest.param("thin-floors", 0.89, 0.80, marks=pytest.mark.long),
    ],
)
def test_synthetic_new_sites_with_no_labels(data, site, afterwards, live):
    sightings, plan, _ = recording = load(data / "new-sites" / site, "day")
    assert score(*recording).accuracy >= afterwards
    shown = score(*recording, live=True)
    assert shown.accuracy >= live and shown.changes <= 1.5 * shown.true_changes
    found = survey(sightings, plan)
    assert not found["findings"]
    with (data / "new-sites" / site / "gains.csv").open() as gains:
        for row in csv.DictReader(gains):
            assert found["receivers"][row["receiver"]]["gain_db"] == pytest.approx(float(row["db"]), abs=2)


@pytest.mark.long
def test_real_sparse_signals(data):
    plan = load_plan(data / "care-home/plan.toml")
    sightings = read_sightings([data / "care-home/day-sightings.csv.gz"], plan)
    odd, even = (read_labels([data / f"care-home/{half}-labels.csv"], plan) for half in ("odd", "even"))
    model = train(sightings, plan, odd)
    assert model.uses_labels and score(sightings, plan, even, model).accuracy >= 0.5


def test_the_sleeping_tag(data):
    plan = load_plan(data / "other-peoples-files/plan.toml")
    visits = reconstruct(
        read_sightings([data / "other-peoples-files/sightings-sleeping-tag.csv"], plan), plan
    )
    (stay,) = np.flatnonzero((visits.room == plan.index["east"]) & (visits.end - visits.start > 900))
    assert f"{plan.local(visits.start[stay]):%H:%M}" <= "10:02" and not any(visits.flags)
    assert f"{plan.local(visits.end[stay]):%H:%M}" >= "10:22"
