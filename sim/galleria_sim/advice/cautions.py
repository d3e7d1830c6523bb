"""What a director should know before acting on the figures, in words."""

import numpy as np

from galleria_sim.advice.adviser import Adviser, ConfirmedScheme
from galleria_sim.advice.confirm import SchemeGain
from galleria_sim.advice.goal import narrow_entrances
from galleria_sim.advice.outcome import SchemeOutcome
from galleria_sim.advice.timetable import Timetable
from galleria_sim.advice.variation import STEADY

ENOUGH_VISITS = 50
FAR_MORE = 1.15
FAR_APART, FAR_APART_MINUTES = 0.3, 3


def about_the_evidence(adviser: Adviser, *timetables: Timetable) -> list[str]:
    cautions = []
    if adviser.turnout:
        cautions.append(
            f"These figures are for a day with every ticket used. On the measured days the gate counted "
            f"{adviser.turnout:.0%} of that, and rooms were over capacity for "
            f"{adviser.counted_minutes:,.0f} minutes a day."
        )
    if adviser.goal.assumed:
        cautions.append(
            "No capacity is set, so each room's usual peak stands in for one. Minutes over capacity here "
            "mean minutes more crowded than that."
        )
    if adviser.today.walk_in:
        varies = adviser.variation != STEADY
        cautions.append(
            f"Admission is open, so today means {adviser.today_source}: {adviser.today.total:,.0f} visitors. "
            + (
                "The minutes over allow for busier days and for bunches of arrivals, as measured."
                if varies
                else "No difference between days has been measured, and busier ones will be worse."
            )
        )
    cautions += [
        f"Not every room can be reached from {_name(adviser, entrance)}, so it gets "
        f"at most {percent}% of visitors."
        for entrance, percent in narrow_entrances(adviser.plan).items()
        if adviser.goal.most[entrance] == percent
    ][:3]
    if adviser.twin.source == "measured":
        cautions += adviser.twin.notes[1:]
        if adviser.twin.habits.rhythm.weight.min() < 1:
            cautions[-1] += " This advice is for the average of all the days: try a later period too."
        if adviser.judge is adviser.twin:
            cautions.append("The gain is scored on the visits that chose the advice, so expect less of it.")
    if not adviser.measured.any():
        reach = "The intervals cover only the luck of the simulation, so the true doubt is larger."
        return [*cautions, f"{adviser.twin.notes[0]} {reach}"]
    thin = too_few_visits(adviser, *timetables)
    return [*cautions, thin] if thin else cautions


def warning(adviser: Adviser, today: ConfirmedScheme, best: Timetable) -> str | None:
    """The caution that goes before the advice itself. A handful of visits cannot even tell of today."""
    missed, thin = next(iter(about_the_count(adviser, today)), None), too_few_visits(adviser, best)
    return (thin or missed) if adviser.twin.visit_count < ENOUGH_VISITS else (missed or thin)


def too_few_visits(adviser: Adviser, *timetables: Timetable) -> str | None:
    used = np.any([timetable.visitors.any(axis=0) for timetable in timetables], axis=0)
    thin = np.flatnonzero(used & (adviser.measured < ENOUGH_VISITS))
    if not len(thin) or not adviser.measured.any():
        return None
    names = [f"{_name(adviser, e)} ({adviser.measured[e]})" for e in thin.tolist()]
    listed = ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")
    return (
        f"Too few measured visits began at {listed}. Track at least {ENOUGH_VISITS} from an entrance "
        "before acting on this advice."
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
        why = "Those days may have been quieter than today's scheme, or tracked only in part."
    else:
        why = "Real crowding is worse than these figures say."
    return [
        f"The twin does not reproduce today. The visits themselves measure {counted:,.0f} minutes over "
        f"capacity a day, where it expects {expected:,.0f}{' in the slots tracked' if share < 1 else ''}. "
        f"{why} Use its figures only to rank the schemes."
    ]


def about_the_gain(gain: SchemeGain) -> list[str]:
    if not gain["within_noise"]:
        return []
    low, high = round(gain["low"]), round(gain["high"])
    if low == high == 0:
        return ["This saves no minutes over capacity against today."]
    span = (
        f"between {-low} minutes a day more and {high} fewer" if low < 0 < high else "too small to be sure of"
    )
    return [f"The difference from today's minutes over capacity is within the noise: {span}."]


def about_the_conditions(
    adviser: Adviser, timetable: Timetable, scheme: SchemeOutcome, today: SchemeOutcome
) -> list[str]:
    """Ways in which a scheme differs from the days that the twin was fitted on."""
    cautions = about_the_peaks(adviser, scheme, today)
    limit, usual = timetable.limit.max(), adviser.today.limit.max()
    if limit > usual:
        cautions.append(
            f"The twin knows only visits limited to {usual:.0f} minutes. Longer ones are estimated from the "
            "censored visit length; people who planned around the limit may stay longer still."
        )
    elif limit < usual:
        cautions.append(
            f"The twin has not seen a limit of {limit:.0f} minutes. It cuts visits short there, while real "
            "visitors may hurry to the best-known rooms."
        )
    if adviser.today.walk_in and not timetable.walk_in:
        cautions.append(
            "Timed tickets are new here. Their holders are assumed to come within a few minutes, and a busy "
            "day's extra visitors to come on another day."
        )
    elif not np.array_equal(timetable.minute, adviser.today.minute):
        cautions.append("These entry times are new to the twin. It takes people to be as punctual as today.")
    if scheme["peak"] > FAR_MORE * today["peak"]:
        cautions.append(
            f"The museum would hold {scheme['peak']:,.0f} people at once, against {today['peak']:,.0f} "
            "today. The twin's visitors neither slow down in a crowd nor avoid one."
        )
    grown = timetable.percent > np.maximum(2 * adviser.today_percent, adviser.today_percent + 10)
    cautions += [
        f"{_name(adviser, e)} would admit {timetable.percent[e]:.0f}% of "
        f"visitors, against {adviser.today_percent[e]:.0f}% today. They are assumed to walk like those who "
        "enter there now."
        for e in np.flatnonzero(grown)[:3]
    ]
    return cautions


def _name(adviser: Adviser, entrance: int) -> str:
    return adviser.plan.name_of(adviser.plan.entrances[entrance])


def about_the_peaks(adviser: Adviser, scheme: SchemeOutcome, today: SchemeOutcome) -> list[str]:
    """Minutes do not say how far over a room is, so a scheme can save some and still make a crush worse."""
    worse = [
        (scheme["rooms"][room.id]["peak"] / capacity, room, capacity)
        for room, capacity in zip(adviser.plan.rooms, adviser.goal.capacity.tolist(), strict=True)
        if scheme["rooms"][room.id]["peak"] > FAR_MORE * max(capacity, today["rooms"][room.id]["peak"])
    ]
    return [
        f"{room.name} would peak at {scheme['rooms'][room.id]['peak']:,.0f} people, against "
        f"{today['rooms'][room.id]['peak']:,.0f} today and a capacity of {capacity:,.0f}."
        for _, room, capacity in sorted(worse, key=lambda each: -each[0])[:3]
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
        f"Full simulation gives {confirmed['minutes_over']:.0f} minutes over capacity where the search "
        f"expected {promised:.0f}. Trust the simulation."
    ]
