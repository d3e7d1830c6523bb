"""Advice claims no more than its figures bear out."""

from dataclasses import replace
from datetime import date, time, timedelta
from types import SimpleNamespace

import numpy as np
import pytest

from galleria_analytics.people.admissions.tallies import GateCount
from galleria_analytics.people.evidence import Counts
from galleria_console.wording.advice import split_verdict
from galleria_floorplans import Tickets, parse_plan
from galleria_sim.advice.cautions import about_the_check, reproduces_today
from galleria_sim.advice.measured import gate_turnout
from galleria_sim.advice.today import todays_timetable
from galleria_sim.twin import fit_twin, simulate
from tests.support.periods import HALL, MAY, open_days

ONE_WAY = parse_plan("""
name = "One way"
one_way = [["hall", "shop"]]
rooms.hall = { entrance = 3 }
rooms.shop = { entrance = 1 }
""")


@pytest.mark.parametrize("reliable", [True, False])
def test_only_a_simulation_that_reproduces_today_is_to_be_trusted(reliable):
    scheme = {"minutes_over": 18, "confirmed": {"minutes_over": 5, "low": 4, "high": 6, "reliable": reliable}}
    assert ("Trust the simulation" in " ".join(about_the_check(scheme))) == reliable


@pytest.mark.parametrize(
    ("minutes", "noise", "lead"),
    [(142, True, "No better than today"), (135, True, "Not clearly better"), (90, False, "Best split")],
)
def test_a_best_that_is_no_better_is_called_so(minutes, noise, lead):
    gain = {"minutes": 138 - minutes, "low": 128 - minutes, "high": 148 - minutes, "within_noise": noise}
    best = {"split": {"a": 100, "b": 0}, "confirmed": {"minutes_over": minutes}, "gain": gain}
    today = {"split": {"a": 99, "b": 1}, "confirmed": {"minutes_over": 138}}
    assert split_verdict({"best": best, "current": today}).startswith(lead)


def test_nobody_is_simulated_in_by_a_way_out():
    visits = simulate(fit_twin(None, ONE_WAY), 100, date(2026, 6, 2))
    assert set(visits.room[visits.offsets[:-1]].tolist()) == {ONE_WAY.index["hall"]}


def test_today_is_checked_at_the_attendance_that_the_gate_counted():
    plan = replace(HALL, tickets=Tickets((time(10),), 120, 100))
    visits = open_days(MAY, [60] * 2, 1)
    gate = [GateCount(plan.moment(MAY + timedelta(n), time(11)), "hall", 60) for n in range(2)]
    assert gate_turnout(visits, Counts(gate=gate), plan) == 0.6
    assert gate_turnout(visits, Counts(gate=gate[1:]), plan) is None

    def reproduced(turnout, measured):
        """By a twin that expects a minute over for each visitor."""
        adviser = SimpleNamespace(
            today=todays_timetable(plan, None, np.array([100.0]), MAY, 1)[0],
            minutes=lambda timetable: timetable.total,
            goal=SimpleNamespace(counted=float),
            share_of_slots=1,
            turnout=turnout,
            counted_minutes=measured,
        )
        return reproduces_today(adviser, {"minutes_over": 100, "confirmed": {"minutes_over": 100}})

    assert reproduced(0.6, 60)
    assert not any([reproduced(None, 60), reproduced(0.6, 100), reproduced(0.02, 2)])
