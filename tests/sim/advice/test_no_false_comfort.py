"""Advice claims no more than its figures bear out."""

from datetime import date

import pytest

from galleria_console.wording.advice import split_verdict
from galleria_floorplans import parse_plan
from galleria_sim.advice.cautions import about_the_check
from galleria_sim.twin import fit_twin, simulate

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
