"""Cautions on how a scheme differs from the days that the twin was fitted on."""

import numpy as np

from galleria_floorplans.language import tr
from galleria_sim.advice.adviser import Adviser
from galleria_sim.advice.outcome import SchemeOutcome
from galleria_sim.advice.timetable import Timetable

FAR_MORE = 1.15


def about_the_conditions(
    adviser: Adviser, timetable: Timetable, scheme: SchemeOutcome, today: SchemeOutcome
) -> list[str]:
    cautions = about_the_peaks(adviser, scheme, today)
    limit, usual = timetable.limit.max(), adviser.today.limit.max()
    if limit > usual:
        cautions.append(
            tr(
                "The twin knows only visits limited to {limit:.0f} minutes. Longer ones are estimated from "
                "those that the limit cut short; people who planned around it may stay longer still.",
                limit=usual,
            )
        )
    elif limit < usual:
        cautions.append(
            tr(
                "The twin has not seen a limit of {limit:.0f} minutes. It cuts visits short there, while "
                "real visitors may hurry to the best-known rooms.",
                limit=limit,
            )
        )
    if adviser.today.walk_in and not timetable.walk_in:
        cautions.append(
            tr(
                "Timed tickets are new here. Their holders are assumed to come within a few minutes, and a "
                "busy day's extra visitors to come on another day."
            )
        )
    elif not np.array_equal(timetable.minute, adviser.today.minute):
        cautions.append(
            tr("These entry times are new to the twin. It takes people to be as punctual as today.")
        )
    if scheme["peak"] > FAR_MORE * today["peak"]:
        cautions.append(
            tr(
                "The museum would hold {peak:,.0f} people at once, against {today:,.0f} today. "
                "The twin's visitors neither slow down in a crowd nor avoid one.",
                peak=scheme["peak"],
                today=today["peak"],
            )
        )
    grown = timetable.percent > np.maximum(2 * adviser.today_percent, adviser.today_percent + 10)
    cautions += [
        tr(
            "{entrance} would admit {percent:.0f}% of visitors, against {today:.0f}% today. "
            "They are assumed to walk like those who enter there now.",
            entrance=adviser.entrance_name(e),
            percent=timetable.percent[e],
            today=adviser.today_percent[e],
        )
        for e in np.flatnonzero(grown)[:3]
    ]
    return cautions


def about_the_peaks(adviser: Adviser, scheme: SchemeOutcome, today: SchemeOutcome) -> list[str]:
    """Minutes do not say how far over a room is, so a scheme can save some and still make a crush worse."""
    worse = [
        (scheme["rooms"][room.id]["peak"] / capacity, room, capacity)
        for room, capacity in zip(adviser.plan.rooms, adviser.goal.capacity.tolist(), strict=True)
        if scheme["rooms"][room.id]["peak"] > FAR_MORE * max(capacity, today["rooms"][room.id]["peak"])
    ]
    return [
        tr(
            "{room} would peak at {peak:,.0f} people, against {today:,.0f} today "
            "and a capacity of {capacity:,.0f}.",
            room=room.name,
            peak=scheme["rooms"][room.id]["peak"],
            today=today["rooms"][room.id]["peak"],
            capacity=capacity,
        )
        for _, room, capacity in sorted(worse, key=lambda each: -each[0])[:3]
    ]
