"""The survey, on synthetic buildings with one fault each."""

from dataclasses import replace

import numpy as np
import pytest

from galleria_analytics.records import Sightings
from galleria_analytics.rooms.survey.summary import survey
from galleria_console.wording.survey import trust
from galleria_floorplans import GalleriaError
from tests.analytics.rooms.sites import FLAT, GALLERY, START

PLAN = GALLERY.plan()


def heard(building=GALLERY, seed=1):
    return building.record(12, 2400, seed, apart=60)[0]


def faults(sightings, plan=PLAN):
    return [
        (each["kind"], *sorted(each["receivers"] or each["rooms"]))
        for each in survey(sightings, plan)["findings"]
    ]


@pytest.mark.parametrize("seed", range(2))
def test_it_is_silent_on_a_sound_site(seed):
    gains = np.random.default_rng(seed).uniform(-6, 6, 9)
    assert not faults(heard(replace(GALLERY, gains=tuple(gains)), seed))
    assert not faults(replace(FLAT, gains=tuple(gains[:6])).record(4, 300, seed)[0], FLAT.plan())


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"homes": (0, 7, 2, 3, 4, 5, 6, 1, 8)}, ("misplaced", "A1", "A7")),
        ({"homes": (0, 1, 2, 4, 3, 5, 6, 7, 8)}, ("misplaced", "A3", "A4")),
        ({"homes": (0, 1, 2, 3, 0, 5, 6, 7, 8)}, ("misplaced", "A4")),
        ({"gains": (0, 0, 15, 0, 0, 0, 0, 0, 0)}, ("loud", "A2")),
        ({"gains": (0, 0, 0, 0, 0, -17, 0, 0, 0)}, ("deaf", "A5")),
        ({"gains": (0, 0, 0, 0, 0, -99, 0, 0, 0)}, ("deaf", "A5")),
        ({"doors": (*GALLERY.doors, (1, 4))}, ("door", "r1", "r4")),
    ],
)
def test_it_names_the_fault_and_nothing_else(change, expected):
    assert faults(heard(replace(GALLERY, **change))) == [expected]


def test_a_swap_lowers_the_trust_and_gains_keep_their_names():
    building = replace(GALLERY, gains=(0, 6, 0, 0, 0, 0, 0, -6, 0))
    sound, swapped = (
        survey(heard(building), plan) for plan in (PLAN, GALLERY.plan(homes=(0, 7, 2, 3, 4, 5, 6, 1, 8)))
    )
    assert "check the plan's doors" in swapped["findings"][0]["text"]
    assert swapped["accuracy"] < sound["accuracy"] - 0.1
    assert swapped["receivers"]["A1"] == {"room": "r7", "gain_db": pytest.approx(6, abs=2.5)}


def test_a_receiver_that_loses_most_adverts_is_nearly_deaf():
    sightings = heard()
    kept = (sightings.receiver != 3) | (np.random.default_rng(0).random(len(sightings)) < 0.04)
    assert faults(sightings.select(kept)) == [("deaf", "A3")]


def test_rooms_that_cannot_be_told_apart():
    twins = replace(FLAT, homes=(0, 1, 3), doors=((0, 1), (1, 2), (1, 4), (0, 3)))
    (finding,) = survey(twins.record(4, 300)[0], twins.plan())["findings"]
    assert (finding["kind"], finding["rooms"]) == ("alike", ["r2", "r4"])
    assert "Add a receiver in r2" in finding["text"]


def test_tags_that_advertise_too_seldom():
    sightings = heard()
    kept = (sightings.beacon != 5) | (sightings.time % 30 < 5)
    (finding,) = survey(sightings.select(kept), PLAN)["findings"]
    assert finding["kind"] == "seldom" and "every 30 s or so: b5." in finding["text"]


@pytest.mark.parametrize(
    ("kept", "why"),
    [
        (lambda rows: rows.time < START + 400, "too few moves"),
        (lambda rows: rows.time % 20 < 5, "advertise too seldom"),
        (lambda rows: rows.receiver == 0, "too little was heard by A1"),
    ],
)
def test_on_thin_evidence_the_trust_is_unknown_and_it_says_why(kept, why):
    sightings = heard()
    found = survey(sightings.select(kept(sightings)), PLAN)
    assert found["accuracy"] is None and "is unknown" in trust(found) and why in trust(found)


def test_a_room_that_nobody_entered_leaves_the_trust_unknown():
    found = survey(heard(replace(GALLERY, doors=(*GALLERY.doors[:8],))), PLAN)
    assert found["accuracy"] is None and "1 of the 9 rooms" in trust(found)


@pytest.mark.parametrize(("start", "end"), [(800, 9999), (1000, 1600)])
def test_a_receiver_that_dies_is_named_and_no_door_is_invented(start, end):
    sightings = heard()
    lost = (sightings.receiver == 3) & (sightings.time > START + start) & (sightings.time < START + end)
    found = survey(sightings.select(~lost), PLAN)
    (finding,) = found["findings"]
    assert "A3 (r3) heard nothing from" in finding["text"] and found["accuracy"] is None


def test_a_poor_verdict_gives_a_next_step():
    good, fair, poor = (trust({"accuracy": each, "findings": []}) for each in (0.95, 0.8, 0.6))
    assert "can be trusted" in good and "only partly right" in fair and "cannot be trusted:" in poor
    assert "screen 9" not in good and "screen 9" in fair and "screen 9" in poor


def test_with_too_little_it_claims_nothing():
    found = survey(GALLERY.record(1, 100)[0], PLAN)
    assert (found["accuracy"], len(found["unjudged"])) == (None, 9)
    (unheard,) = found["findings"]
    assert unheard["receivers"] == ["A8"] and "that a beacon has been near" in unheard["text"]
    assert found["receivers"]["A0"]["gain_db"] is None
    with pytest.raises(GalleriaError, match="nothing to survey"):
        survey(Sightings.from_rows([]), PLAN)
