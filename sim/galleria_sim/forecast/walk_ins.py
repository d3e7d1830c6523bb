"""Open admission: the usual arrivals, adjusted by how today is going.

Parties come in bunches of geometric size, which stay together, at the usual rate × today's level × a
gamma factor for each run. Bands that took the rate as known would be far too narrow.
"""

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_sim.forecast.coming import ArrivalsSource, Coming
from galleria_sim.forecast.parties import Parties
from galleria_sim.forecast.present import HORIZON_MINUTES, HORIZON_SECONDS, Present
from galleria_sim.forecast.usual_arrivals import ASSUMED_BUNCHING, ASSUMED_SWING, STEP_SECONDS, UsualArrivals
from galleria_sim.twin import Entries, Twin
from galleria_sim.twin.habits import clock_seconds

_MEMORY_SECONDS = 3 * 3600
_FIRST_RUSH_SECONDS = 180
_UNSEEN_SWING = 0.2
_LAST_UNTRACKED_SECONDS = 900
_MINUTES = np.arange(HORIZON_MINUTES) * 60.0


def closing_by_run(
    present: Present, usual: UsualArrivals | None, runs: int, rng: np.random.Generator
) -> Floats:
    """The plan's closing time; where it gives none, the last exit of a like day drawn for each run."""
    plan, at = present.plan, present.at
    if periods := plan.open_periods_on(plan.opening_day(at)):
        return np.full(runs, next((closes for _, closes in periods if closes > at), np.inf))
    if usual is None:
        return np.full(runs, np.inf)
    ahead = usual.last_exits - _clock(present)
    weights = usual.last_exit_weights * (ahead > 0)
    if weights.sum() < 0.1:
        return np.full(runs, np.inf)
    closing: Floats = at + rng.choice(ahead, runs, p=weights / weights.sum())
    if present.untracked_share:
        # The last beacon out is seldom the last person.
        closing += rng.exponential(present.untracked_share * _LAST_UNTRACKED_SECONDS, runs)
    return closing


def walk_ins(
    present: Present,
    usual: UsualArrivals | None,
    twin: Twin,
    parties: Parties,
    closing: Floats,
    rng: np.random.Generator,
) -> tuple[Coming, ArrivalsSource]:
    """Also says what the rate rests on: "usual" or "last hour"."""
    rate, source = _rate(present, usual)
    bunching, swing = ASSUMED_BUNCHING, ASSUMED_SWING
    if usual:
        # The fewer carry a beacon, the less their numbers tell of the rate, and of how much it swings.
        unseen = present.untracked_share
        bunching, swing = usual.bunching, max(usual.swing, unseen * ASSUMED_SWING) + unseen * _UNSEEN_SWING
    runs, size = len(closing), (parties.clumping(bunching) + 1) / 2
    if not rate.any():
        return Coming.joined([]), source
    bunches = rng.poisson(rate.sum() * parties.per_beacon / size * rng.gamma(1 / swing, swing, runs))
    count = int(bunches.sum())
    time = present.at + rng.choice(_MINUTES, count, p=rate / rate.sum()) + 60 * (1 - rng.random(count))
    run = np.repeat(np.arange(runs), bunches)
    entries = Entries(time, twin.habits.draw_entrances(count, rng), closing[run])
    sizes = parties.people_in(rng.geometric(1 / size, count).astype(np.float64), rng)
    return Coming(run, entries, sizes).take(entries.time < entries.leave_by), source


def _rate(present: Present, usual: UsualArrivals | None) -> tuple[Floats, ArrivalsSource]:
    """Beacons expected in each of the next sixty minutes."""
    plan, at, entered = present.plan, present.at, present.entered_today
    day = plan.opening_day(at)
    periods = plan.open_periods_on(day) or ((-np.inf, np.inf),)
    opens, closes = next((period for period in periods if period[1] > at), periods[-1])
    admitting = (at + _MINUTES >= opens - 59) & (at + _MINUTES < closes) & (not plan.is_closed(day))
    # The queue at opening, or all who were inside when tracking began, is no rate to carry on.
    settled = entered.min(initial=at) + _FIRST_RUSH_SECONDS
    lately = entered[entered > max(at - HORIZON_SECONDS, settled)]
    if usual is not None:
        clock = _clock(present)
        ahead, behind = (_per_minute(usual, clock + start + _MINUTES) for start in (0, -HORIZON_SECONDS))
        if usual.usually_shut and not len(entered):
            return ahead * 0, "usual"
        unheard_of = len(lately) >= 5 and ahead.sum() + behind.sum() < 0.1 * len(lately)
        if not unheard_of:
            return ahead * _level(present, usual) * admitting, "usual"
    minutes_open = np.clip((at - settled) / 60, 15, HORIZON_MINUTES)
    return len(lately) / minutes_open * admitting, "last hour"  # untranslated


def _level(present: Present, usual: UsualArrivals) -> float:
    """(entries today + A) / (usual by now + A), both fading with age; A is large where days vary little."""
    minutes = np.arange(0, _clock(present), 60.0)
    expected = _per_minute(usual, minutes) @ np.exp((minutes - _clock(present)) / _MEMORY_SECONDS)
    seen = np.exp((present.entered_today - present.at) / _MEMORY_SECONDS).sum()
    steadiness = usual.bunching * min(20.0, 2 / usual.swing)
    return float((seen + steadiness) / (expected + steadiness))


def _per_minute(usual: UsualArrivals, clock: Floats) -> Floats:
    return usual.rate[(clock // STEP_SECONDS).astype(np.intp) % len(usual.rate)] * (60 / STEP_SECONDS)


def _clock(present: Present) -> float:
    return float(clock_seconds(np.array([present.at]), present.plan)[0])
