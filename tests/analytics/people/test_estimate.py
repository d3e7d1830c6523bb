"""The estimate of people, against crowds in which everybody is known."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from galleria_analytics.people import timeline as timelines
from galleria_analytics.people.admissions.tallies import GateCount, Tally
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import Counts, GuardCount, Unheard
from galleria_analytics.people.live import LivePeople
from galleria_analytics.people.record import Record
from galleria_analytics.people.timeline import estimate_people
from galleria_analytics.records import Handout
from galleria_analytics.visits import Doubt, Visits
from galleria_collector.features.crowding.replay import crowd_alerts
from tests.support import walks
from tests.support.crowds import (
    CELLS,
    VILLA,
    borghese_crowd,
    first_estimate,
    grand_central,
    judge_alerts,
    villa,
)

KNOWN = villa(0)
NINE = KNOWN.scored_from


@cache
def timeline(cell):
    return estimate_people(KNOWN.record(cell), VILLA)


def standing(*rooms, minutes=40):
    return Visits.from_stays((f"b{n}", room, NINE + 30, NINE + 60 * minutes) for n, room in enumerate(rooms))


def test_with_nothing_learned_a_beacon_stands_for_the_plans_people():
    estimate = first_estimate(VILLA, [5, 0, 2, 0])
    assert estimate.people == pytest.approx([30, 0, 12, 0])
    # Against the people who go with five beacons, if each of them had one chance in six of a beacon.
    with_five = np.random.default_rng(0).negative_binomial(6, 1 / 6, 50_000)
    assert estimate.variance[0] == pytest.approx(with_five.var(), rel=0.05)


def test_each_kind_of_evidence_helps_and_every_band_is_true():
    scores = {cell: KNOWN.score(timeline(cell)) for cell in CELLS}
    errors = [scores[cell]["error"] for cell in ("beacons", "and the gate", "and hand-outs", "everything")]
    assert [1.0, *errors] == sorted([1.0, *errors], reverse=True)
    assert scores["beacons and doors"]["error"] < min(scores["doors alone"]["error"], errors[1])
    assert all(score["held"] >= 0.86 for score in scores.values()), scores
    # On the second day the bands are still cautious.
    assert all(score["width"] < 8 for score in scores.values()), scores


@pytest.mark.parametrize("seed", range(3))
def test_nothing_later_than_a_rows_time_changes_it(seed):
    cut = NINE - 86_400 + np.random.default_rng(seed).uniform(0, 4 * 3600)
    for cell in ("everything", "doors alone"):
        record = KNOWN.record(cell)
        known_then = estimate_people(Record(record.visits.as_of(cut), record.counts.between(0, cut)), VILLA)
        then, whole = (each.between(0, cut) for each in (known_then, timeline(cell)))
        assert len(then.times) == len(whole.times) > 0
        assert then.people == pytest.approx(whole.people)
        assert then.variance == pytest.approx(whole.variance)


def test_the_live_estimator_comes_to_the_same_however_late_the_counts():
    record, start = KNOWN.record("everything"), NINE - 86_400 - 3660
    live, rng = LivePeople(VILLA, Estimator(VILLA), start), np.random.default_rng(0)
    for tracked, _ in record.minutes(start, start + 2 * 3600):
        live.give(record.counts.between(0, tracked.time - rng.uniform(0, 600)), 0)
        live.tick(tracked)
    live.give(record.counts, 0)
    live.tick(replace(tracked, time=tracked.time + 30))
    assert not live.behind
    whole = timeline("everything").between(0, tracked.time + 1)
    assert np.array([live.estimates[time].people for time in whole.times]) == pytest.approx(whole.people)


def test_one_beacon_a_person_is_counted_exactly_by_the_quick_way_and_the_slow():
    plan = replace(VILLA, people_per_beacon=1.0)
    visits = KNOWN.visits.select(KNOWN.visits.entered >= NINE)
    quick = estimate_people(Record(visits), plan)
    slow = estimate_people(Record(visits, unheard=[Unheard(0, 0, 1)]), plan)
    assert quick.people.max() > 10
    assert slow.people == pytest.approx(quick.people, abs=1e-4)
    assert np.array(slow.band) == pytest.approx(np.array(quick.band), abs=1e-4)


def test_a_long_pause_in_the_record_is_skipped_and_changes_no_figure(monkeypatch):
    day = KNOWN.visits.select((KNOWN.visits.entered >= NINE) & (KNOWN.visits.entered < NINE + 1800))
    shift = np.where(day.visit % 2, 9 * 86_400.0, 0.0)
    record, steps = Record(replace(day, start=day.start + shift, end=day.end + shift)), []
    quick = estimate_people(record, VILLA, progress=steps.append)
    monkeypatch.setattr(timelines, "_LONG_PAUSE_SECONDS", np.inf)
    slow = estimate_people(record, VILLA)
    assert len(steps) < 5 * 24 and quick.times[-1] - quick.times[0] > 8 * 86_400
    assert quick.people == pytest.approx(slow.people, abs=0.05)


def test_beacons_that_stay_after_their_slot_stand_for_no_crowd():
    """The day before, everybody left in time. So the habits expect nobody, and some are still there."""
    today = [
        (f"today {name}", *stay) for name, *stay in walks.crowd(24, seed=1, start=walks.NINE + 1800, slots=1)
    ]
    visits = walks.visits_of(walks.crowd(60, start=walks.NINE - 86_400), today)
    late = estimate_people(Record(visits), walks.BORGHESE, all_hours=True).between(walks.NINE + 7800, np.inf)
    assert len(late.times) > 5 and 0 < late.people.sum(axis=1).max() < 100


def test_a_room_that_is_unheard_gets_a_wide_band_that_holds_its_people():
    start, end = NINE + 3600 + 600, NINE + 3600 + 2400
    visits = KNOWN.visits
    lost = (visits.room == 2) & (visits.start >= start) & (visits.start < end)
    record = Record(
        replace(visits, end=np.where(lost, visits.start, visits.end)), unheard=[Unheard(2, start, end)]
    )
    blind, sighted = (
        each.between(start + 600, end) for each in (estimate_people(record, VILLA), timeline("beacons"))
    )
    (low, high), truth = blind.band, KNOWN.truth(blind.times)[:, 2]
    assert blind.doubtful[:, 2].all()
    assert ((low[:, 2] <= truth) & (truth <= high[:, 2])).mean() >= 0.9
    assert (blind.variance[:, 2] > 3 * sighted.variance[:, 2]).all()


def test_a_noted_party_replaces_the_usual_one_until_the_beacon_is_handed_out_again():
    plan = replace(VILLA, people_per_beacon=3.0)
    notes = [Handout(NINE - 86_400, "b1", 30), Handout(NINE, "b0", 2), Handout(NINE + 600, "b0", 4)]
    found = estimate_people(Record(standing(1), Counts(handouts=notes[1:])), plan)
    assert [round(found.at(NINE + 60 * minute).people[1]) for minute in (5, 15)] == [2, 4]
    stale = estimate_people(Record(standing(1, 2), Counts(handouts=notes[:1])), plan).at(NINE + 300)
    assert "party sizes" not in stale.sources


def test_a_typed_total_says_nothing_of_those_who_come_in_just_after_it():
    stays = [(f"b{n}", 1 + n // 5, NINE + (10 if n < 5 else 50), NINE + 900) for n in range(10)]
    counts = Counts(typed=[Tally(NINE, NINE + 30, 40, "typed count")])
    found = estimate_people(Record(Visits.from_stays(stays), counts), VILLA).at(NINE + 120)
    assert found.people == pytest.approx([0, 40, 40, 0], abs=0.01)


def test_people_counted_in_with_no_beacon_and_no_history_may_be_anywhere():
    record = Record(
        standing(), Counts(gate=[GateCount(NINE + 60 * minute, "", 20) for minute in range(1, 6)])
    )
    estimate = estimate_people(record, replace(VILLA, people_per_beacon=1.0)).at(NINE + 600)
    low, high = estimate.band
    assert estimate.inside == pytest.approx(100, abs=1)
    assert (low == 0).all() and (high > 2 * estimate.people).all()


def test_the_trackers_doubt_shares_a_beacon_between_two_rooms():
    visits = replace(standing(1, 1), doubt=Doubt(np.array([2, 2]), np.array([0.5, 0.5])))
    unsure, sure = (estimate_people(Record(each), VILLA).at(NINE + 60) for each in (visits, standing(1, 1)))
    assert unsure.people == pytest.approx([0, 9, 3, 0])
    assert unsure.variance[2] > sure.variance[2]


@pytest.mark.parametrize("per_beacon", [1.0, 6.0])
def test_a_guards_count_is_believed_at_once_and_fades(per_beacon):
    counts = Counts(guards=[GuardCount(NINE + 290, 1, 50)])
    found = estimate_people(
        Record(standing(1, 1, 1, minutes=59), counts), replace(VILLA, people_per_beacon=per_beacon)
    )
    before, just_after, later = (found.at(NINE + 60 * minute) for minute in (4, 5, 45))
    assert just_after.people[1] == pytest.approx(50, abs=4)
    assert "a guard" in just_after.rests_on(1) and "a guard" not in later.rests_on(1)
    assert later.people[1] == pytest.approx(before.people[1], abs=0.5)


def test_learning_first_from_the_whole_record_does_no_harm():
    afterwards = estimate_people(KNOWN.record("and the gate"), VILLA, live=False)
    errors = [KNOWN.score(each, start=1)["error"] for each in (afterwards, timeline("and the gate"))]
    assert errors[0] <= errors[1]


@pytest.mark.long
def test_real_visits_shorter_than_a_minute(data):
    known = grand_central(data, seed=7)
    for cell, target in (("beacons", 0.80), ("and the gate", 0.75), ("beacons and doors", 0.70)):
        found = estimate_people(known.record(cell), known.plan)
        score = known.score(found)
        assert score["error"] <= target and score["held"] >= 0.86, (cell, score)
        assert not found.faults


def test_the_borghese_crowd_and_its_alerts_with_beacons_and_doors(data):
    known = borghese_crowd(data)
    found = estimate_people(known.record("beacons and doors"), known.plan)
    score, alerts = known.score(found), judge_alerts(known, found, crowd_alerts(found), known.scored_from)
    assert score["error"] <= 0.45 and score["held"] >= 0.86 and score["width"] <= 5.2, score
    assert score["over"] == pytest.approx(1, abs=0.15)
    assert alerts["true"] >= 0.88 and alerts["caught"] >= 0.93 and alerts["urgent a slot"] <= 9, alerts
    assert not found.faults
