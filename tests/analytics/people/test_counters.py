"""Door counters: what is learned of them, and how those that fail are found."""

from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from galleria_analytics.arrays import OUT
from galleria_analytics.files import read_doors
from galleria_analytics.people.estimator import Estimator
from galleria_analytics.people.evidence import Counts, DoorRow
from galleria_analytics.people.record import Record
from galleria_analytics.people.timeline import estimate_people
from galleria_floorplans import load_plan, parse_plan
from tests.support.crowds import NO_VISITS, VILLA, villa

KNOWN = villa(1)
FAILS_AT = KNOWN.scored_from + 3600 + 300
HALL = parse_plan('name = "Hall"\nrooms.hall = {entrance = 1, capacity = 80}')
MONDAY = HALL.moment(date(2026, 6, 1))


def through(row, door):
    return {row.origin, row.target} == set(door)


def stuck(door):
    return [row for row in KNOWN.counts.doors if not (through(row, door) and row.time > FAILS_AT)]


def backwards(door):
    return [
        row._replace(origin=row.target, target=row.origin) if through(row, door) else row
        for row in KNOWN.counts.doors
    ]


def with_doors(rows, cell="beacons and doors"):
    found = estimate_people(replace(KNOWN, counts=Counts(doors=rows)).record(cell), VILLA)
    return found, KNOWN.score(found)["error"]


@pytest.fixture(scope="module")
def without_doors():
    return with_doors([])[1]


@pytest.mark.parametrize(
    ("fault", "door"), [(stuck, (1, 2)), (stuck, (OUT, 0)), (backwards, (1, 2)), (backwards, (OUT, 0))]
)
def test_beacons_find_the_counter_that_fails_and_it_does_no_harm(fault, door, without_doors):
    found, error = with_doors(fault(door))
    assert {(each.door, each.kind) for each in found.faults} >= {(door, fault.__name__)}
    assert {each.door for each in found.faults} == {door}
    assert error < without_doors


@pytest.mark.parametrize(("fault", "door"), [(stuck, (1, 2)), (backwards, (1, 2)), (backwards, (OUT, 0))])
def test_the_other_doors_find_it_where_there_are_no_beacons(fault, door):
    found, _ = with_doors(fault(door), "doors alone")
    assert [(each.door, each.kind) for each in found.faults] == [(door, fault.__name__)]
    assert KNOWN.score(found, start=FAILS_AT + 3600)["held"] >= 0.8


def test_some_doors_or_slow_ones_help_and_are_not_blamed(without_doors):
    rows, quarters = KNOWN.counts.doors, Counter()
    for row in rows:
        quarters[np.ceil(row.time / 900) * 900, row.origin, row.target] += row.people
    for some in (
        [row for row in rows if through(row, (OUT, 0))],
        [DoorRow(*key, n) for key, n in sorted(quarters.items())],
    ):
        found, error = with_doors(some)
        assert error < without_doors and not found.faults


def lectures(days, seed, lost_going_out=0.0, noise=0.0):
    """Half-hourly rows with zeros kept, and the true people at each. A hundred stay from nine to three."""
    rng, rows = np.random.default_rng(seed), []
    for half_hour in range(1, days * 48):
        coming, going = (100 * (half_hour % 48 == at) for at in (18, 30))
        for origin, target, people in ((OUT, 0, coming), (0, OUT, going * (1 - lost_going_out))):
            count = round(rng.normal(people, np.sqrt(noise * people)))
            rows.append(DoorRow(MONDAY + 1800 * half_hour, origin, target, count))
    return rows


def test_a_counters_bias_and_noise_are_learned_from_the_nights():
    estimator, rows = Estimator(HALL), lectures(30, 0, lost_going_out=0.1, noise=0.4)
    for tracked, counts in Record(NO_VISITS, Counts(doors=rows)).minutes(MONDAY, rows[-1].time):
        estimator.step(tracked, counts)
    (counter,) = estimator.counters.states()
    assert counter.lean == pytest.approx(0.1, abs=0.04)
    assert counter.noise == pytest.approx(0.4, rel=0.5)


def test_the_count_starts_from_zero_each_night_and_never_falls_below_it():
    for lost in (0.2, -0.2):
        found = estimate_people(Record(NO_VISITS, Counts(doors=lectures(2, 0, lost))), HALL)
        assert found.people.min() >= 0
        assert found.at(MONDAY + 86_400 + 6 * 3600).people == pytest.approx([0])


def test_a_missing_row_is_a_gap_only_where_zeros_are_kept():
    rows = lectures(3, 0)
    noon = MONDAY + 2 * 86_400 + 12 * 3600
    gap = estimate_people(
        Record(NO_VISITS, Counts(doors=[row for row in rows if abs(row.time - noon) > 5400])), HALL
    )
    sparse = estimate_people(Record(NO_VISITS, Counts(doors=[row for row in rows if row.people])), HALL)
    assert [fault.kind for fault in gap.faults] == ["silent"] and gap.at(noon).doubtful.all()
    assert not sparse.faults and not sparse.at(noon).doubtful.any()
    assert gap.at(noon).variance > 2 * sparse.at(noon).variance


def test_a_real_librarys_collapse_and_gap_are_named(data):
    plan = load_plan(data / "dtu-library" / "plan.toml")
    rows = [DoorRow(*row) for row in read_doors(data / "dtu-library" / "doors.csv.gz", plan).rows()]
    counts = Counts(doors=rows).between(plan.moment(date(2021, 9, 15)), plan.moment(date(2021, 10, 1)))
    found = estimate_people(Record(NO_VISITS, counts), plan)
    named = {(fault.kind, plan.local(fault.since).date()) for fault in found.faults}
    assert {("collapsed", date(2021, 9, 29)), ("silent", date(2021, 9, 30))} <= named
    assert min(day for _, day in named) == date(2021, 9, 29)
    before_dawn = [found.at(plan.moment(date(2021, 9, day)) + 3 * 3600).band[0] for day in range(16, 29)]
    assert np.mean(np.array(before_dawn) == 0) > 0.75


def test_a_counter_that_stops_for_the_night_spoils_no_morning():
    rows = [row for row in lectures(3, 0) if 8 <= row.time % 86_400 / 3600 <= 17]
    found = estimate_people(Record(NO_VISITS, Counts(doors=rows)), HALL)
    for day in (1, 2):
        noon = found.at(MONDAY + day * 86_400 + 12 * 3600)
        assert not noon.doubtful.any() and noon.people == pytest.approx([100], abs=1)
    assert all(fault.since < MONDAY + 86_400 for fault in found.faults)


def test_a_short_silence_only_widens_the_band():
    minutes = [minute for minute in range(60) if not 20 < minute < 30]
    rows = [DoorRow(MONDAY + 36_000 + 60 * minute, OUT, 0, minute % 2) for minute in minutes]
    found = estimate_people(Record(NO_VISITS, Counts(doors=rows)), HALL)
    before, during, after = (found.at(MONDAY + 36_000 + 60 * minute) for minute in (20, 29, 31))
    assert during.doubtful.all() and not after.doubtful.any()
    assert after.variance > 3 * before.variance


def test_counts_that_cannot_be_the_whole_truth_are_doubted():
    nobody_leaves = [DoorRow(MONDAY + 36_000 + 60 * minute, OUT, 0, 5) for minute in range(60)]
    found = estimate_people(Record(NO_VISITS, Counts(doors=nobody_leaves)), HALL)
    assert [fault.kind for fault in found.faults] == ["stuck"]
    assert found.at(nobody_leaves[-1].time).band[0] == 0
    no_street = estimate_people(
        Record(NO_VISITS, Counts(doors=[row for row in KNOWN.counts.doors[:200] if through(row, (1, 2))])),
        VILLA,
    )
    assert no_street.at(KNOWN.counts.doors[199].time).doubtful.all()
