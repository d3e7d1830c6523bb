import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from galleria_analytics.records import Labels
from galleria_analytics.rooms import Model, evaluate, load_model, reconstruct, save_model, train
from galleria_analytics.rooms.scoring import score_visits
from galleria_analytics.rooms.training import train_and_report
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, parse_plan
from tests.analytics.rooms.museum import PLAN, START, TEXT, TOUR, record, routes, without

FORMAT_1 = Path(__file__).with_name("model_format_1.json")
FORMAT_2 = FORMAT_1.with_name("model_format_2.json")
LOUD_B = {"B": 20}
"""A receiver that drowns its neighbours, which the plan alone cannot know."""


def accuracy(model, plan=PLAN, method="auto", gains=LOUD_B):
    sightings, labels = record({"y": TOUR}, plan, gains=gains, seed=5)
    return score_visits(reconstruct(sightings, plan, model, method), labels, plan).accuracy


@pytest.fixture(scope="module")
def trained():
    sightings, labels = record({"x": TOUR}, gains=LOUD_B)
    return train_and_report(sightings, PLAN, labels)


def test_one_walk_teaches_what_the_plan_cannot_know(trained):
    model, report = trained
    assert accuracy(Model.untrained(PLAN)) < 0.7 < 0.97 < accuracy(model)
    assert accuracy(model, method="mlp") > 0.85
    assert report["held_out"] == "stretches"
    assert report["methods"]["argmax"]["accuracy"] < 0.7 < 0.95 < report["methods"]["auto"]["accuracy"]


def test_wrong_labels_leave_it_no_worse():
    sightings, labels = record(dict.fromkeys("xyz", TOUR))
    shuffled = replace(labels, room=np.random.default_rng(0).permutation(labels.room))
    model, report = train_and_report(sightings, PLAN, shuffled)
    assert not report["labels_used"]
    assert accuracy(model, gains={}) == accuracy(None, gains={})


def test_rooms_with_no_labels_are_still_found():
    sightings, labels = record({"x": TOUR[:3]}, gains=LOUD_B)
    assert accuracy(train(sightings, PLAN, labels, validate=False)) > 0.95


def test_silence_goes_to_a_room_that_labels_show_to_be_unheard():
    plan = parse_plan(TEXT.replace('receivers = ["E"]', ""))
    sightings, labels = record({"x": TOUR})
    sightings = without(sightings.select(abs(sightings.time - START - 900) > 100), "E")
    assert routes(reconstruct(sightings, plan, train(sightings, plan, labels, validate=False))) == [
        "abcdedcba"
    ]


def test_evaluate_names_the_confusion_and_its_remedy():
    sightings, labels = record({"x": TOUR}, gains=LOUD_B)
    report = evaluate(sightings, PLAN, labels, Model.untrained(PLAN))
    assert {("a", "b"), ("c", "b")} <= {(each["room"], each["taken_for"]) for each in report["confusions"]}
    assert any("Add a receiver in c" in advice for advice in report["advice"])


def test_scores_count_seconds():
    labels = Labels(("x",) * 3, np.array([0.0, 50, 100]), np.array([50.0, 100, 120]), np.array([0, 1, -1]))
    visits = Visits.from_stays([("v", 0, 10, 60), ("v", 1, 60, 105)], beacons={"v": "x"})
    score = score_visits(visits, labels, PLAN)
    assert (score.accuracy, score.changes, score.true_changes) == ((40 + 40 + 15) / 120, 1, 1)


@pytest.mark.parametrize(
    ("change", "words"), [({"beacon": ("z",) * 9}, "name beacons alike"), ({"end": np.zeros(9)}, "time zone")]
)
def test_labels_that_miss_the_sightings_are_explained(change, words):
    sightings, labels = record({"x": TOUR})
    with pytest.raises(GalleriaError, match=words):
        train(sightings, PLAN, replace(labels, **change))


def test_a_saved_model_tracks_alike(trained, tmp_path):
    save_model(trained[0], tmp_path / "model")
    assert accuracy(load_model(tmp_path / "model", PLAN)) == accuracy(trained[0])


def test_a_model_of_format_2_opens_for_ever_whatever_the_order_of_rooms():
    for plan in (PLAN, replace(PLAN, rooms=PLAN.rooms[::-1])):
        model = load_model(FORMAT_2, plan)
        assert model.site.sound is not None and accuracy(model, plan) > 0.97


@pytest.mark.parametrize(
    "change",
    [{"weight": 0}, {"states": ["a"]}, {"gains": {}}, {"sound": {"heard": [[2]], "level": [], "spread": []}}],
)
def test_a_damaged_site_is_refused(change, tmp_path):
    model = json.loads(FORMAT_2.read_text())
    (tmp_path / "model").write_text(json.dumps(model | {"site": model["site"] | change}))
    with pytest.raises(GalleriaError, match="damaged"):
        load_model(tmp_path / "model")


def test_a_model_of_format_1_opens_for_ever_whatever_the_order_of_rooms():
    reordered = replace(PLAN, rooms=PLAN.rooms[::-1])
    for plan in (PLAN, reordered):
        assert accuracy(load_model(FORMAT_1, plan), plan) > 0.97
        assert accuracy(load_model(FORMAT_1, plan), plan, "mlp") > 0.85


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (replace(PLAN, rooms=PLAN.rooms[:4], doors=PLAN.doors[:3]), r"plan lacks \(e\)"),
        (replace(PLAN, bin_seconds=5), "bins of 10 s"),
        (parse_plan(TEXT.replace('["B"]', "[]").replace('["C"]', '["C", "B"]')), r"moved .*\(B\)"),
    ],
)
def test_a_model_says_when_it_does_not_fit(plan, words):
    with pytest.raises(GalleriaError, match=f"model_format_1.json does not fit.*{words}"):
        load_model(FORMAT_1, plan)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda model: json.dumps(model | {"format": 3}), "Upgrade"),
        (lambda model: json.dumps(model)[:500], "cut short"),
        (lambda model: json.dumps(model | {"stay_seconds": float("nan")}), "damaged"),
        (
            lambda model: json.dumps(model | {"networks": [model["networks"][0] | {"output_bias": [1]}]}),
            "damaged",
        ),
        (lambda model: "[]", "not a Galleria model"),
    ],
)
def test_a_bad_model_file_is_refused(spoil, words, tmp_path):
    (tmp_path / "model").write_text(spoil(json.loads(FORMAT_1.read_text())))
    with pytest.raises(GalleriaError, match=words):
        load_model(tmp_path / "model")
