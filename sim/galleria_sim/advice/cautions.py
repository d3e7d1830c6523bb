"""What a director should know before acting on the figures, in words."""

import numpy as np

from galleria_floorplans.language import to_tr, tr, tr_n
from galleria_floorplans.naming import some_of
from galleria_sim.advice.adviser import Adviser, ConfirmedScheme
from galleria_sim.advice.confirm import SchemeGain
from galleria_sim.advice.goal import narrow_entrances
from galleria_sim.advice.timetable import Timetable
from galleria_sim.advice.variation import STEADY

ENOUGH_VISITS = 50
FAR_APART, FAR_APART_MINUTES = 0.3, 3


def about_the_evidence(adviser: Adviser, *timetables: Timetable) -> list[str]:
    cautions = []
    if adviser.turnout:
        cautions.append(
            tr(
                "These figures are for a day with every ticket used. On the measured days the gate counted "
                "{share:.0%} of that, and rooms were over capacity for {minutes:,.0f} minutes a day.",
                share=adviser.turnout,
                minutes=adviser.counted_minutes,
            )
        )
    if adviser.goal.assumed:
        cautions.append(
            tr(
                "No capacity is set, so each room's usual peak stands in for one. Minutes over capacity "
                "here mean minutes more crowded than that."
            )
        )
    if adviser.today.walk_in:
        cautions.append(_open_admission(adviser))
    cautions += [
        tr(
            "Not every room can be reached from {entrance}, so it gets at most {percent}% of visitors.",
            entrance=adviser.entrance_name(entrance),
            percent=percent,
        )
        for entrance, percent in narrow_entrances(adviser.plan).items()
        if adviser.goal.most[entrance] == percent
    ][:3]
    if adviser.twin.source == "measured":
        cautions += adviser.twin.notes[1:]
        if adviser.twin.habits.rhythm.weight.min() < 1:
            cautions[-1] += " " + tr(
                "This advice is for the average of all the days: try a later period too."
            )
        if adviser.judge is adviser.twin:
            cautions.append(
                tr("The gain is scored on the visits that chose the advice, so expect less of it.")
            )
    if not adviser.measured.any():
        reach = tr("The intervals cover only the luck of the simulation, so the true doubt is larger.")
        return [*cautions, f"{adviser.twin.notes[0]} {reach}"]
    thin = too_few_visits(adviser, *timetables)
    return [*cautions, thin] if thin else cautions


def _open_admission(adviser: Adviser) -> str:
    today = tr(
        "Admission is open, so today means {source}: {visitors:,.0f} visitors.",
        source=adviser.today_source,
        visitors=adviser.today.total,
    )
    if adviser.variation != STEADY:
        days = tr("The minutes over allow for busier days and for bunches of arrivals, as measured.")
    else:
        days = tr("No difference between days has been measured, and busier ones will be worse.")
    return f"{today} {days}"


def warning(adviser: Adviser, today: ConfirmedScheme, best: Timetable) -> str | None:
    """The caution that goes before the advice itself. A handful of visits cannot even tell of today."""
    missed, thin = next(iter(about_the_count(adviser, today)), None), too_few_visits(adviser, best)
    return (thin or missed) if adviser.twin.visit_count < ENOUGH_VISITS else (missed or thin)


def too_few_visits(adviser: Adviser, *timetables: Timetable) -> str | None:
    used = np.any([timetable.visitors.any(axis=0) for timetable in timetables], axis=0)
    thin = np.flatnonzero(used & (adviser.measured < ENOUGH_VISITS))
    if not len(thin) or not adviser.measured.any():
        return None
    names = [f"{adviser.entrance_name(e)} ({adviser.measured[e]})" for e in thin.tolist()]
    return tr(
        "Too few measured visits began at {entrances}. Track at least {needed} from an entrance "
        "before acting on this advice.",
        entrances=some_of(names, 6),
        needed=ENOUGH_VISITS,
    )


def reproduces_today(adviser: Adviser, today: ConfirmedScheme) -> bool | None:
    """Today's scheme is the one figure that the visits can check. None with nothing measured."""
    if adviser.counted_minutes is None:
        return None
    counted = adviser.counted_minutes / adviser.share_of_slots
    return abs(_furthest(adviser, today, counted) - counted) <= max(FAR_APART * counted, FAR_APART_MINUTES)


def checked(adviser: Adviser, schemes: dict[str, ConfirmedScheme]) -> dict[str, ConfirmedScheme]:
    """No scheme's simulation is reliable if that of the "current" one is not."""
    if reproduces_today(adviser, schemes["current"]) is False:
        for scheme in schemes.values():
            scheme["confirmed"]["reliable"] = False
    return schemes


def _furthest(adviser: Adviser, today: ConfirmedScheme, counted: float) -> float:
    """Of the search's figure and the simulation's, at the attendance of the measured days."""
    figures, scale = (today["minutes_over"], today["confirmed"]["minutes_over"]), 1.0
    # Days with hardly any crowding would agree with every twin, so they cannot vouch for a full house.
    if adviser.turnout and FAR_APART * counted > FAR_APART_MINUTES and figures[0] > 0:
        attended = adviser.today.admitting(adviser.today.visitors * adviser.turnout)
        scale = adviser.goal.counted(adviser.minutes(attended)) / figures[0]
    return max((scale * each for each in figures), key=lambda each: abs(each - counted))


def about_the_count(adviser: Adviser, today: ConfirmedScheme) -> list[str]:
    counted = adviser.counted_minutes
    if counted is None or reproduces_today(adviser, today):
        return []
    share = adviser.share_of_slots
    if counted < (expected := share * _furthest(adviser, today, counted / share)):
        why = tr("Those days may have been quieter than today's scheme, or tracked only in part.")
    else:
        why = tr("Real crowding is worse than these figures say.")
    if share < 1:
        apart = to_tr(
            "The twin does not reproduce today. The visits themselves measure {counted:,.0f} minutes over "
            "capacity a day, where it expects {expected:,.0f} in the slots tracked."
        )
    else:
        apart = to_tr(
            "The twin does not reproduce today. The visits themselves measure {counted:,.0f} minutes over "
            "capacity a day, where it expects {expected:,.0f}."
        )
    use = tr("Use its figures only to rank the schemes.")
    return [" ".join([tr(apart, counted=counted, expected=expected), why, use])]


def about_the_gain(gain: SchemeGain) -> list[str]:
    if not gain["within_noise"]:
        return []
    low, high = round(gain["low"]), round(gain["high"])
    if low == high == 0:
        return [tr("This saves no minutes over capacity against today.")]
    if low < 0 < high:
        return [
            tr_n(
                "The difference from today's minutes over capacity is within the noise: "
                "between {n} minute a day more and {fewer} fewer.",
                "The difference from today's minutes over capacity is within the noise: "
                "between {n} minutes a day more and {fewer} fewer.",
                -low,
                fewer=high,
            )
        ]
    return [
        tr("The difference from today's minutes over capacity is within the noise: too small to be sure of.")
    ]


def about_the_check(scheme: ConfirmedScheme) -> list[str]:
    promised, confirmed = scheme["minutes_over"], scheme["confirmed"]
    # Where today is not reproduced, neither figure is to be trusted, and the first caution says so.
    if not confirmed.get("reliable", True):
        return []
    # The search errs a little high where an entry is only a party or two, which is no cause for alarm.
    if confirmed["low"] - 2 <= promised <= 1.15 * confirmed["high"] + 2:
        return []
    return [
        tr(
            "Full simulation gives {simulated:.0f} minutes over capacity where the search "
            "expected {expected:.0f}. Trust the simulation.",
            simulated=confirmed["minutes_over"],
            expected=promised,
        )
    ]
