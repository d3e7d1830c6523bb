"""The twins judged on visits that they have not seen: fitted to the earlier ones, scored on the later."""

from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats
from galleria_analytics.files import format_time
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_floorplans.language import tr
from galleria_sim.twin.calibration import Totals
from galleria_sim.twin.fitting import TWIN_KINDS, fit_twin
from galleria_sim.twin.history import entries_of
from galleria_sim.twin.model import TWIN_NAMES, Twin
from galleria_sim.twin.walkers import Entries

FEWEST_VISITS = 60

_SHARE_TO_LEARN = 2 / 3
_FEWEST_IN_A_ROOM = 10
_BUDGET_STAYS, _MOST_VISITS = 200_000, 40_000
_LEVEL = 0.1
_RELIABLE_VISITS = 100

Rival = Literal["auto", "tvmm", "repeated"]


class HeldOutScore(TypedDict):
    """The mean and the worst of |δμ| and |δVC|, over the museum and each room that ten later visits entered.

    `start_error` is the total variation between the rooms in which its visits and the later ones begin.
    """

    name: str
    delta_mu: float
    delta_vc: float
    worst_delta_mu: float
    worst_delta_vc: float
    start_error: float


class HeldOut(TypedDict):
    """`scored_on` visits began from `later_from` on. `repeated` is the earlier visits, taken as they were."""

    learned_from: int
    scored_on: int
    later_from: str
    scores: dict[Rival, HeldOutScore]
    sentence: str


def split_in_time(visits: Visits, plan: Plan) -> tuple[Visits, Visits]:
    """The first two thirds and the rest, parted at midnight if one is near enough."""
    moment = float(np.sort(visits.entered)[round(_SHARE_TO_LEARN * len(visits))])
    midnight = plan.moment(plan.opening_day(moment))
    earlier = visits.entered < midnight
    if earlier.mean() < 0.5:
        earlier = np.argsort(np.argsort(visits.entered, kind="stable")) < _SHARE_TO_LEARN * len(visits)
    return visits.select(earlier), visits.select(~earlier)


def score_held_out(earlier: Visits, later: Visits, plan: Plan, seed: int = 0) -> HeldOut:
    """Of the later visits the twins are told only when they came in."""
    rooms = len(plan.rooms)
    truth, true_starts = Totals.of(later, len(later), rooms), _starts(later, rooms)

    def score(name: str, totals: Totals, starts: Floats) -> HeldOutScore:
        scored = truth.visitors >= min(_FEWEST_IN_A_ROOM, len(later))
        mu, vc = (
            np.abs(np.maximum(ours, least) / np.maximum(theirs, least) - 1)[scored]
            for ours, theirs, least in (
                (totals.mean, truth.mean, 1e-3),
                (totals.variation, truth.variation, 0.01),
            )
        )
        return {
            "name": name,
            "delta_mu": round(float(mu.mean()), 4),
            "delta_vc": round(float(vc.mean()), 4),
            "worst_delta_mu": round(float(mu.max()), 4),
            "worst_delta_vc": round(float(vc.max()), 4),
            "start_error": round(float(np.abs(starts - true_starts).sum() / 2), 4),
        }

    scores: dict[Rival, HeldOutScore] = {}
    for kind in TWIN_KINDS:
        twin = fit_twin(earlier, plan, kind)
        scores[kind] = score(tr(TWIN_NAMES[kind]), _walked(twin, later, seed), twin.habits.entrance_shares)
    repeated = Totals.of(earlier, len(earlier), rooms)
    scores["repeated"] = score(tr("the earlier visits, repeated"), repeated, _starts(earlier, rooms))
    return {
        "learned_from": len(earlier),
        "scored_on": len(later),
        "later_from": format_time(float(later.entered.min()), plan),
        "scores": scores,
        "sentence": _sentence(scores["auto"], scores["repeated"], len(later)),
    }


def held_out(visits: Visits, plan: Plan, seed: int = 0) -> HeldOut | None:
    """For finished, unflagged visits. None with too few."""
    return score_held_out(*split_in_time(visits, plan), plan, seed) if len(visits) >= FEWEST_VISITS else None


def held_out_sentence(result: HeldOut | None) -> str:
    if result:
        return result["sentence"]
    return tr(
        "Too few visits to try the twin on some that it has not seen: that takes {count}.",
        count=FEWEST_VISITS,
    )


def _walked(twin: Twin, later: Visits, seed: int) -> Totals:
    rng = np.random.default_rng(seed)
    count = int(min(_MOST_VISITS, _BUDGET_STAYS * len(later) / len(later.room)))
    came = entries_of(later, twin.plan).take(np.resize(rng.permutation(len(later)), count))
    entries = Entries(came.time, twin.habits.draw_entrances(count, rng), came.leave_by)
    return Totals.of(twin.stays(entries, rng), count, len(twin.plan.rooms))


def _starts(visits: Visits, room_count: int) -> Floats:
    return np.bincount(visits.room[visits.offsets[:-1]], minlength=room_count) / len(visits)


def _sentence(ours: HeldOutScore, repeated: HeldOutScore, count: int) -> str:
    error, rival = (each["delta_mu"] + each["delta_vc"] for each in (ours, repeated))
    if abs(error - rival) <= max(_LEVEL * rival, 0.02):
        standing = tr("about level with repeating the past")
    else:
        standing = (
            tr("better than repeating the past") if error < rival else tr("worse than repeating the past")
        )
    said = tr(
        "On {count:,} later visits that it had not seen, the twin is off by {time:.0%} in time and "
        "{spread:.0%} in spread: {standing} ({past_time:.0%} and {past_spread:.0%}).",
        count=count,
        time=ours["delta_mu"],
        spread=ours["delta_vc"],
        standing=standing,
        past_time=repeated["delta_mu"],
        past_spread=repeated["delta_vc"],
    )
    return said if count >= _RELIABLE_VISITS else said + " " + tr("So few visits give only a rough idea.")
