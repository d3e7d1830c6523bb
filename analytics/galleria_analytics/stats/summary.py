"""All the statistics of a set of visits, ready for JSON."""

from dataclasses import asdict

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Progress, no_progress
from galleria_analytics.stats import words
from galleria_analytics.stats.distributions import aic_by_family, histogram, quantile_pairs, survival_curve
from galleria_analytics.stats.movement import FAST_RETURN_SECONDS, Passes, flow_counts, passes_of
from galleria_analytics.stats.people import people_per_room
from galleria_analytics.stats.permanence import censored_lengths, time_of_permanence, visit_seconds
from galleria_analytics.stats.selection import Json, Selection, last_moment
from galleria_analytics.stats.sufficiency import enough_visits
from galleria_analytics.stats.weibull import fit_weibull
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

RELIABLE_VISITS = 30


def summarise_stats(
    visits: Visits,
    plan: Plan,
    *,
    people_per_beacon: float | None = None,
    now: float | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Json:
    """Dwell, returns, flows and people per room. Flagged and unfinished visits are left out and counted."""
    selection = Selection.of(visits)
    selection.require(1, "Statistics need", RELIABLE_VISITS)
    finished = selection.finished
    seconds, passes = time_of_permanence(finished, len(plan.rooms)), passes_of(finished)
    rooms = _rooms(seconds, passes, plan, lambda share: progress(0.6 * share))
    if now is None:
        now = last_moment(visits) if len(selection.under_way) else np.inf
    people = people_per_room(visits.unflagged(), plan, people_per_beacon or plan.people_per_beacon, now)
    progress(0.8)
    notes = selection.notes()
    if len(finished) < RELIABLE_VISITS:
        notes.append(
            f"Only {words.plural(len(finished), 'visit')}: fits need {RELIABLE_VISITS} to be reliable."
        )
    return {
        **selection.counts(),
        "notes": notes,
        "museum": _museum(finished, plan, seconds, passes),
        "rooms": rooms,
        "flows": _flows(finished, plan),
        "people": people,
        "sample": enough_visits(finished, plan, seed),
    }


def _dwell(seconds: Floats) -> Json:
    """Over the visits that spent any time there."""
    seconds = seconds[seconds > 0]
    fit = fit_weibull(seconds)
    return {
        "entered": len(seconds),
        "mean_seconds": float(seconds.mean()) if len(seconds) else None,
        "quartiles_seconds": np.quantile(seconds, (0.25, 0.5, 0.75)).tolist() if len(seconds) else None,
        "weibull": asdict(fit) if fit else None,
        "aic": aic_by_family(seconds, fit) if fit else None,
        "histogram": histogram(seconds, fit) if len(seconds) else None,
        "qq": quantile_pairs(seconds, fit) if fit else None,
    }


def _half_stay(dwell: Json) -> str:
    if not dwell["entered"]:
        return "no tracked visit stayed there"
    low, _, high = dwell["quartiles_seconds"]
    return f"half stay {words.span_between(low, high)}"


def _returns(passes: Passes, here: Bools) -> Json:
    nth, away = passes.nth[here], passes.away[here]
    returned = (nth > 1).any()
    return {
        "passes": len(nth) / int((nth == 1).sum()) if len(nth) else None,
        "first_return_seconds": float(np.median(away[nth == 2])) if returned else None,
        "fast_return_share": float(np.mean(away[nth > 1] < FAST_RETURN_SECONDS)) if returned else None,
    }


def _rooms(seconds: Floats, passes: Passes, plan: Plan, progress: Progress) -> Json:
    rooms = {}
    for position, room in enumerate(plan.rooms):
        progress(position / len(plan.rooms))
        dwell = _dwell(seconds[:, position])
        attraction = dwell["entered"] / len(seconds)
        rooms[room.id] = {
            "name": room.name,
            "sentence": _half_stay(dwell) + _skippers(1 - attraction),
            "attraction": attraction,
            **dwell,
            **_returns(passes, passes.room == position),
        }
    means = [room["mean_seconds"] for room in rooms.values() if room["entered"]]
    for entry in rooms.values():
        entry["holding_power"] = entry["mean_seconds"] / float(np.median(means)) if entry["entered"] else None
    return rooms


def _skippers(share: float) -> str:
    if share == 1:
        return ""
    if share < 0.01:
        return "; hardly anyone skips it" if share else "; nobody skips it"
    phrase = words.fraction(share)
    return f"; {phrase} {'skips' if phrase.startswith('one') else 'skip'} it"


def _museum(visits: Visits, plan: Plan, seconds: Floats, passes: Passes) -> Json:
    skipped = (seconds == 0).sum(axis=1)
    dwell = _dwell(visit_seconds(visits))
    museum = {
        "name": plan.name,
        "sentence": _half_stay(dwell),
        **dwell,
        **_returns(passes, np.ones(len(passes.room), dtype=bool)),
        "rooms_skipped": float(skipped.mean()),
        "skip_a_room_share": float((skipped > 0).mean()),
    }
    lengths, cut_short = censored_lengths(visits, plan)
    museum["cut_short_share"] = float(cut_short.mean())
    if cut_short.any():
        fit = fit_weibull(lengths, cut_short)
        museum["weibull_censored"] = asdict(fit) if fit else None
        museum["uncut_mean_seconds"] = fit.mean if fit else None
        museum["kaplan_meier"] = survival_curve(lengths, cut_short, fit)
        museum["sentence"] += f"; the slot's end cuts {words.fraction(museum['cut_short_share'])} short"
    return museum


def _flows(visits: Visits, plan: Plan) -> list[Json]:
    """Commonest first. A share is of the moves out of the same room."""
    moves = flow_counts(visits, len(plan.rooms))
    ids, leaving = [*(room.id for room in plan.rooms), "out"], moves.sum(axis=1).tolist()
    origins, targets = (axis.tolist() for axis in np.nonzero(moves))
    flows = [
        {"from": ids[origin], "to": ids[target], "count": count, "share": count / leaving[origin]}
        for origin, target, count in zip(origins, targets, moves[origins, targets].tolist(), strict=True)
    ]
    return sorted(flows, key=lambda flow: -flow["count"])
