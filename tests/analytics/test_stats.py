import json
from dataclasses import replace

import numpy as np
import pytest
from lifelines import KaplanMeierFitter, WeibullFitter
from scipy import stats

from galleria_analytics.files import read_visits
from galleria_analytics.stats import words
from galleria_analytics.stats.distributions import aic_by_family, kaplan_meier
from galleria_analytics.stats.permanence import censored_lengths
from galleria_analytics.stats.selection import TooFewVisits
from galleria_analytics.stats.summary import summarise_stats
from galleria_analytics.stats.weibull import fit_weibull
from galleria_floorplans import load_plan
from tests.support.walks import BORGHESE, NINE, crowd, visits_of, walk

OPEN = replace(BORGHESE, tickets=None)


@pytest.mark.parametrize(("k", "limit"), [(0.6, np.inf), (2, np.inf), (1, 500), (4, 550)])
def test_weibull_and_kaplan_meier_agree_with_lifelines(k, limit):
    drawn = np.ceil(600 * np.random.default_rng(1).weibull(k, 400))
    seconds, censored = np.minimum(drawn, limit), drawn > limit
    ours, theirs = fit_weibull(seconds, censored), WeibullFitter().fit(seconds, ~censored)
    assert (ours.k, ours.lambda_seconds) == pytest.approx((theirs.rho_, theirs.lambda_), rel=1e-3)
    moments, inside = kaplan_meier(seconds, censored)
    assert inside == pytest.approx(KaplanMeierFitter().fit(seconds, ~censored).predict(moments).to_numpy())


@pytest.mark.parametrize("site", ["borghese-synthetic", "hecht-museum"])
def test_fits_to_recorded_visits_agree_with_lifelines(data, site):
    plan = load_plan(data / site / "plan.toml")
    visits = read_visits(data / site / "visits.csv", plan)
    result = summarise_stats(visits, plan)
    for position, room in enumerate(plan.rooms):
        totals = np.bincount(visits.visit, (visits.end - visits.start) * (visits.room == position))
        theirs, ours = WeibullFitter().fit(totals[totals > 0]), result["rooms"][room.id]
        assert tuple(ours["weibull"].values()) == pytest.approx((theirs.rho_, theirs.lambda_), rel=1e-3)
        assert ours["mean_seconds"] == pytest.approx(totals[totals > 0].mean())
    assert ("weibull_censored" in result["museum"]) == (plan.tickets is not None)


@pytest.mark.parametrize("seconds", [[], [60], [60, 60, 60], [0, 0, np.inf, 60]])
def test_no_fit_without_two_different_durations(seconds):
    assert fit_weibull(np.array(seconds, dtype=float)) is None


def test_aic_agrees_with_scipy_and_picks_the_true_family():
    seconds = np.random.default_rng(2).lognormal(5, 0.8, 800)
    ours = aic_by_family(seconds, fit_weibull(seconds))
    families = {
        "weibull": stats.weibull_min,
        "gamma": stats.gamma,
        "lognormal": stats.lognorm,
        "exponential": stats.expon,
    }
    for name, family in families.items():
        fit = family.fit(seconds, floc=0)
        assert ours[name] == pytest.approx(2 * (len(fit) - 1) - 2 * family.logpdf(seconds, *fit).sum())
    assert ours["normal"] == pytest.approx(4 - 2 * stats.norm.logpdf(seconds, *stats.norm.fit(seconds)).sum())
    assert next(iter(ours)) == "lognormal"


def test_the_last_five_minutes_of_a_slot_are_censored():
    visits = visits_of(
        walk("leaves", NINE, "5:114"),
        walk("stays", NINE + 600, "5:108"),
        walk("early for the next slot", NINE + 7200 - 60, "5:60"),
    )
    seconds, cut_short = censored_lengths(visits, BORGHESE)
    assert (seconds / 60).tolist() == [114, 105, 60]
    assert cut_short.tolist() == [False, True, False]
    assert not censored_lengths(visits, OPEN)[1].any()


def test_censoring_recovers_the_length_that_visitors_wanted():
    wanted = 110 * np.random.default_rng(3).weibull(3, 1500)
    visits = visits_of(*(walk(f"v{n}", NINE, f"5:{min(minutes, 120)}") for n, minutes in enumerate(wanted)))
    museum = summarise_stats(visits, BORGHESE)["museum"]
    assert museum["weibull_censored"] == pytest.approx({"k": 3, "lambda_seconds": 6600}, rel=0.05)
    assert museum["weibull"]["k"] > 3.5
    assert museum["kaplan_meier"]["inside"] == pytest.approx(museum["kaplan_meier"]["fitted"], abs=0.04)


def test_returns_flows_and_attraction_by_hand():
    visits = visits_of(
        walk("a", NINE, "5:4 1:0.5 5:2 1:3 5:2 8:10 5:1"),
        walk("b", NINE, "5:3 8:20"),
    )
    result = summarise_stats(visits, BORGHESE)
    portico, paolina = result["rooms"]["r5"], result["rooms"]["r1"]
    assert (portico["passes"], portico["first_return_seconds"], portico["fast_return_share"]) == (2, 180, 0.5)
    assert (paolina["passes"], paolina["attraction"], paolina["mean_seconds"]) == (1, 0.5, 210)
    assert paolina["sentence"] == "half stay about 4 minutes; one in two skips it"
    assert result["rooms"]["r8"]["holding_power"] == 15 / 6
    assert result["museum"]["rooms_skipped"] == 6.5
    flows = {(flow["from"], flow["to"]): flow["count"] for flow in result["flows"]}
    assert flows == {
        ("out", "r5"): 2,
        ("r5", "r1"): 2,
        ("r1", "r5"): 2,
        ("r5", "r8"): 2,
        ("r8", "r5"): 1,
        ("r5", "out"): 1,
        ("r8", "out"): 1,
    }


def test_people_are_scaled_and_averaged_over_slots_but_not_over_the_future():
    visits = visits_of(walk("a", NINE, "5:30"), walk("b", NINE, "5:10"), [("c", 4, NINE + 7200, np.inf)])
    people = summarise_stats(visits, BORGHESE, people_per_beacon=4, now=NINE + 7200 + 900)["people"]
    curve = dict(zip(people["seconds"], people["rooms"]["r5"]["mean"], strict=True))
    assert (people["over"], curve[120], curve[720], curve[1200], curve[2400]) == ("slot", 6, 4, 4, 0)


def test_open_admission_shows_the_day_by_the_clock():
    people = summarise_stats(visits_of(walk("a", NINE, "5:30"), walk("b", NINE + 86400, "5:10")), OPEN)[
        "people"
    ]
    assert (people["over"], people["periods"], people["seconds"][0]) == ("day", 2, 9 * 3600)


def test_the_visits_needed_do_not_depend_on_how_many_there_are():
    few, many = (summarise_stats(visits_of(crowd(count)), BORGHESE)["sample"] for count in (30, 600))
    assert (few["enough"], many["enough"]) == (False, True)
    assert few["needed"] == pytest.approx(many["needed"], rel=0.35)
    assert many["subsets"]["dwell_error"][0] > 2 * many["subsets"]["dwell_error"][-1]


def test_flagged_and_open_visits_are_left_out_and_counted():
    visits = visits_of(
        crowd(3), walk("bad", NINE, "5:900"), [("open", 4, NINE, np.inf)], flags={"bad": "still"}
    )
    result = summarise_stats(visits, BORGHESE)
    json.dumps(result, allow_nan=False)
    assert (result["visits"], result["left_out"]) == (3, {"flagged": 1, "under_way": 1})
    assert result["museum"]["mean_seconds"] < 7200
    assert "fits need 30" in result["notes"][-1]
    with pytest.raises(TooFewVisits, match=r"at least 1 finished visit .* 1 visit still under way"):
        summarise_stats(visits_of([("open", 4, NINE, np.inf)]), BORGHESE)


def test_words():
    assert [words.fraction(share) for share in (0.26, 0.4, 0.02)] == ["one in four", "40%", "2%"]
    assert words.span_between(300, 540) == "5 to 9 minutes"
    assert words.span_between(20, 60) == "20 seconds to 1 minute"
    assert words.listing(list("abcde")) == "a, b and 3 more"
