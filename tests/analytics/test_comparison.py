from dataclasses import replace
from datetime import time

import numpy as np
import pytest

from galleria_analytics.comparison.days import measure_days
from galleria_analytics.comparison.summary import compare_days, compare_periods
from galleria_analytics.comparison.verdict import judge
from galleria_analytics.people.record import Record
from galleria_analytics.visits import Visits
from galleria_floorplans import Tickets
from tests.support.periods import HALL, JUNE, MAY, open_days
from tests.support.recordings import recorded_visits


def compared(before, after, plan=HALL):
    return compare_periods(Record(before), Record(after), plan)


def test_real_days_show_no_change_where_there_is_none_and_find_a_real_one(data):
    visits, plan = recorded_visits(data, "science-gallery")
    plan = replace(plan, rooms=(replace(plan.rooms[0], capacity=20),))
    shorter = replace(visits, end=visits.start + (visits.end - visits.start) * 2 / 3)
    usual, quick = (measure_days(Record(each), plan, False) for each in (visits, shorter))
    rng, verdicts = np.random.default_rng(1), []
    for _ in range(50):
        days = rng.permutation(usual.count)
        before = usual.take(days[:20])
        verdicts.append([compare_days(before, d.take(days[20:40]), plan)["verdict"] for d in (usual, quick)])
    assert np.mean([same != "unclear" for same, _ in verdicts]) <= 0.08
    assert np.mean([changed == "better" for _, changed in verdicts]) >= 0.85


def test_the_figures_are_those_of_a_count_by_hand():
    before, after = open_days(MAY, [30] * 7, 60), open_days(JUNE, [30] * 7, 40)
    result = compared(before, after)
    minutes = np.arange(before.start.min() // 60, before.end.max() // 60 + 1)[:, None] * 60
    over = (((before.start <= minutes) & (minutes < before.end)).sum(axis=1) > 10).sum()
    assert result["museum"]["minutes_over"]["before"] == pytest.approx(over / 7, abs=0.01)
    assert result["museum"]["seconds"]["change"] == pytest.approx(-1200)
    assert (result["verdict"], compared(after, before)["verdict"]) == ("better", "worse")


def test_a_quieter_month_is_not_taken_for_an_improvement():
    result = compared(open_days(MAY, range(28, 56), 60), open_days(JUNE, range(18, 46), 60))
    over = result["museum"]["minutes_over"]
    assert over["after"] < over["before"]
    assert result["verdict"] == "unclear"
    assert result["visitors"]["high"] < 0


def test_days_that_are_not_alike_decide_only_against_the_odds():
    before = open_days(MAY, [30] * 7, 60)
    assert compared(before, open_days(JUNE, [12] * 7, 60))["sentence"].startswith("Cannot tell: 18 fewer")
    assert compared(before, open_days(JUNE, [60] * 7, 5))["verdict"] == "better"


def test_slot_is_compared_with_slot():
    plan = replace(HALL, tickets=Tickets((time(10), time(14)), 240, 30))

    def days(first, afternoons):
        late = open_days(first, [8] * afternoons, 60, hour=14)
        both = [open_days(first, [30] * 7, 60), late]
        rows = [(v.ids[n], 0, v.start[n], v.end[n]) for v in both for n in range(len(v))]
        return Visits.from_stays(rows)

    result = compared(days(MAY, 7), days(JUNE, 2), plan)
    assert result["museum"]["people"]["low"] < 0 < result["museum"]["people"]["high"]
    assert result["visitors"]["change"] == pytest.approx(0, abs=2)


@pytest.mark.parametrize(
    ("people", "plan", "told", "more_days"),
    [
        ([30] * 3, HALL, "Cannot tell: the period before has only 3 days", None),
        ([2] * 7, HALL, "Cannot tell: the period before has only 14 visits", None),
        ([6] * 7, HALL, "No change to find", None),
        ([30] * 7, replace(HALL, rooms=(replace(HALL.rooms[0], capacity=None),)), "No room has", None),
    ],
)
def test_too_little_gives_a_plain_sentence(people, plan, told, more_days):
    result = compared(open_days(MAY, people, 60), open_days(JUNE, people, 20), plan)
    assert (result["verdict"], result["more_days"]) == ("unclear", more_days)
    assert result["sentence"].startswith(told)
    assert "period before" not in told or result["museum"]["seconds"]["change"] is None


@pytest.mark.parametrize(
    ("before", "after", "told", "more_days"),
    [([30] * 7, [30] * 3, "3 days", 2), ([5] * 7, [4] * 7, "35 visits before and 28 after", 1)],
)
def test_a_short_period_after_is_worth_waiting_for(before, after, told, more_days):
    result = compared(open_days(MAY, before, 60), open_days(JUNE, after, 20))
    assert result["sentence"].startswith(f"Too early to tell: {told}")
    assert result["more_days"] == more_days


@pytest.mark.parametrize(("high", "told"), [(6, "too few days were"), (-6, "60 fewer visitors")])
def test_a_difference_in_visitors_is_beyond_chance_and_as_in_the_table(high, told):
    over = {"before": 90, "after": 50, "change": -40, "low": -90, "high": 10}
    visitors = {"before": 222, "after": 162, "change": -53, "low": -112, "high": high}
    assert judge(over, (6, 6), visitors).sentence.startswith(f"Cannot tell: {told}")
