"""The minutes over capacity that the visits themselves show."""

from dataclasses import replace

import pytest

from galleria_analytics.people.estimate import capacities
from galleria_analytics.people.evidence import Counts, GuardCount
from galleria_sim.advice import measured
from tests.support.walks import BORGHESE, NINE, visits_of, walk


def minutes_over(counted, minutes=20, flag=""):
    visits = visits_of(*(walk(f"v{n}", NINE, f"1:{minutes}") for n in range(8)))
    counts = Counts(guards=[GuardCount(NINE + 120, 0, counted)])
    return measured.measured_minutes(
        replace(visits, flags=(flag,) * 8), counts, BORGHESE, capacities(BORGHESE)
    )[0]


@pytest.mark.parametrize("correction", [{"counted": 10}, {"minutes": 3}, {"flag": "staff"}])
def test_a_correction_is_not_answered_from_memory(correction):
    before = minutes_over(300)
    assert minutes_over(**{"counted": 300} | correction) < before


def test_the_same_days_are_estimated_once(monkeypatch):
    first = minutes_over(300)
    monkeypatch.delattr(measured, "estimate_people")
    assert minutes_over(300) == first
