"""Timed admission: the ticket holders who have not yet walked in.

A wave brings N tracked visits. N is first expected to follow the tracked share of earlier waves, and is
then weighed by Binomial(entered so far; N, share due by now). The rest come with the measured delays.
All this is in beacons' worth of people, and those still missing are then made into parties.
"""

from dataclasses import replace
from datetime import date

import numpy as np
from scipy.special import gammaln

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_sim.forecast.coming import Coming, time_up
from galleria_sim.forecast.experience import Experience
from galleria_sim.forecast.parties import Parties
from galleria_sim.forecast.present import HORIZON_SECONDS, Present
from galleria_sim.forecast.tickets import Wave, booked_on, waves_on
from galleria_sim.twin import Entries, Twin

_TURNOUT_DAYS = 14
_ASSUMED_TURNOUT_ERROR = 0.1
_SURPRISE = 0.02
_INDEPENDENT_ENTRIES = 15
_FEWEST_DELAYS = 20
_LONGEST_DELAY_SECONDS = 1800


def ticket_holders(
    present: Present,
    experience: Experience,
    twin: Twin,
    parties: Parties,
    day: date,
    runs: int,
    rng: np.random.Generator,
) -> Coming:
    entered = np.append(experience.entered_before_today, present.entered_today)
    shares = _tracked_shares(present, experience, day, entered)
    delays = _booking_delays(present, entered) if present.plan.tickets is None else None
    delays_by_kind = (twin.habits.delays if delays is None else delays, twin.habits.late_delays)
    parts = []
    for wave in waves_on(present.bookings, present.plan, day):
        if wave.until <= present.at or wave.time[0] + delays_by_kind[0][0] > present.at + HORIZON_SECONDS:
            continue
        waiting = wave.visitors * _share_to_come(wave, delays_by_kind, present.at)
        if waiting.any():
            due = 1 - waiting.sum() / wave.visitors.sum()
            so_far = _entered_so_far(present, wave, entered)
            tickets = int(wave.visitors.sum())
            prior = _prior(
                tickets, _without_luck(shares, tickets, present, parties), present.people_per_beacon, so_far
            )
            missing = _missing(prior, so_far, due, runs, rng) * parties.per_beacon
            count = (missing + (rng.permutation(runs) + 0.5) / runs).astype(np.intp)
            parts.append(_enter(present, twin, wave, waiting, count, delays_by_kind, rng))
    coming = Coming.joined(parts)
    # Tickets fix the people, however they fall into parties.
    size = parties.draw_sizes(len(coming.run), rng) + 1e-9
    mean = np.bincount(coming.run, size)[coming.run] / np.bincount(coming.run)[coming.run]
    return replace(coming, size=size * parties.size / mean)


def _entered_so_far(present: Present, wave: Wave, entered: Floats) -> int:
    """The wave's beacons, and as many more as the estimate finds people inside beyond the beacons' worth."""
    if present.at < wave.time[0]:
        return wave.entered(entered)
    inside = np.sort(present.inside.entered)
    beyond = present.estimate.inside / present.people_per_beacon - len(inside)
    share = wave.entered(inside) / len(inside) if len(inside) else 1.0
    return max(round(wave.entered(entered) + share * beyond), 0)


def _tracked_shares(present: Present, experience: Experience, day: date, entered: Floats) -> Floats:
    """Tracked visits per ticket in the waves that are over, on days ticketed in the same way as `day`."""
    plan, bookings = present.plan, present.bookings
    booked = booked_on(bookings, plan, day) is not None
    shares = np.array(
        [
            wave.entered(entered) / wave.visitors.sum()
            for earlier in (*experience.days[-_TURNOUT_DAYS:], experience.today)
            if (booked_on(bookings, plan, earlier) is not None) == booked
            for wave in waves_on(bookings, plan, earlier)
            if wave.until <= present.at
        ]
    )
    # A wave with nobody in it was most likely not tracked at all.
    return shares[shares > 0]


def _without_luck(shares: Floats, tickets: int, present: Present, parties: Parties) -> Floats:
    """Where only some parties get a beacon, their number varies by luck, and the people do not vary with it.

    So the shares are drawn towards their mean, and that towards the tickets, as far as luck explains them.
    """
    if parties.per_beacon <= 1 or not len(shares):
        return shares
    mean, planned = shares.mean(), 1 / present.people_per_beacon
    luck = (1 - 1 / parties.per_beacon) / (mean * tickets)
    spread, assumed = max(shares.var() / mean**2, 1e-12), _ASSUMED_TURNOUT_ERROR**2
    kept = np.sqrt(min(max(spread - luck, assumed) / spread, 1))
    trust = 4 * assumed / (4 * assumed + luck / len(shares) + present.estimate.crowd.ratio_error**2)
    drawn: Floats = (planned + trust * (mean - planned)) * (1 + kept * (shares / mean - 1))
    return drawn


def _booking_delays(present: Present, entered: Floats) -> Floats | None:
    """With no slots to measure delays from: from each entry back to the last booked time before it."""
    if present.bookings is None:
        return None
    booked = np.unique(present.bookings.time[present.bookings.visitors > 0])
    entered = entered[entered >= booked.min(initial=np.inf)][-2000:]
    delays = np.sort(entered - booked[np.searchsorted(booked, entered, side="right") - 1])
    delays = delays[delays < _LONGEST_DELAY_SECONDS]
    return delays if len(delays) >= _FEWEST_DELAYS else None


def _share_to_come(wave: Wave, delays: tuple[Floats, Floats], at: float) -> Floats:
    booked, late = (1 - np.searchsorted(kind, at - wave.time, side="right") / len(kind) for kind in delays)
    return np.where(wave.late, late, booked)


def _prior(tickets: int, shares: Floats, people_per_beacon: float, entered: int) -> Floats:
    """Weights for N = 0, 1, 2...: earlier waves, the plan's figure as half a wave, and any surprise."""
    planned, earlier = tickets / people_per_beacon, tickets * shares
    totals = np.arange(int(2 * max(planned, earlier.max(initial=0), entered)) + 3)
    prior = np.exp(-(((totals - planned) / (_ASSUMED_TURNOUT_ERROR * planned + 0.3)) ** 2) / 2)
    prior *= 0.5 / prior.sum()
    whole = earlier.astype(np.intp)
    prior += np.bincount(whole, 1 - earlier % 1, len(totals)) + np.bincount(
        whole + 1, earlier % 1, len(totals)
    )
    weights: Floats = prior / prior.sum() + _SURPRISE / len(totals)
    return weights


def _missing(prior: Floats, entered: int, due: float, runs: int, rng: np.random.Generator) -> Ints:
    missing = np.arange(len(prior) - entered)
    likelihood = gammaln(missing + entered + 1) - gammaln(missing + 1) + missing * np.log1p(-min(due, 0.999))
    # Doors that open late delay everybody, so a crowd's entries say less than as many separate ones would.
    likelihood *= min(1.0, _INDEPENDENT_ENTRIES / max(1.0, float(prior @ np.arange(len(prior)))))
    weights = prior[entered:] * np.exp(likelihood - likelihood.max())
    cumulative = np.cumsum(weights)
    drawn: Ints = np.searchsorted(cumulative, (rng.permutation(runs) + 0.5) / runs * cumulative[-1])
    return drawn


def _enter(
    present: Present,
    twin: Twin,
    wave: Wave,
    waiting: Floats,
    missing: Ints,
    delays: tuple[Floats, Floats],
    rng: np.random.Generator,
) -> Coming:
    run = np.repeat(np.arange(len(missing)), missing)
    # Evenly spaced draws give each ticket time its own number of visitors, not a random share of them all.
    place = (
        np.arange(len(run)) - (np.cumsum(missing) - missing)[run] + rng.random(len(missing))[run]
    ) / missing[run]
    cumulative = np.cumsum(waiting)
    ticket = np.searchsorted(cumulative, np.minimum(place, 1 - 1e-12) * cumulative[-1], side="right")
    time = wave.time[ticket]
    for rows, kind in zip((~wave.late[ticket], wave.late[ticket]), delays, strict=True):
        passed = np.searchsorted(kind, present.at - time[rows], side="right")
        time[rows] += kind[rng.integers(passed, len(kind))]
    named = wave.entrance[ticket]
    entrance = np.where(named == OUT, twin.habits.draw_entrances(len(run), rng), named)
    entries = Entries(time, entrance, time_up(wave.time, present.plan)[ticket])
    return Coming(run, entries, np.ones(len(run))).take(time <= present.at + HORIZON_SECONDS)
