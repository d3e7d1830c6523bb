"""A timetable's entries, its simple form and the steady flow, on the screen and at the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_console.wording.advice import name
from galleria_console.wording.words import people
from galleria_floorplans.language import to_tr, tr, tr_as, tr_n

if TYPE_CHECKING:
    from galleria_floorplans import Plan
    from galleria_sim.advice.scenario import SchemeTimetable
    from galleria_sim.advice.schedule import ScheduleAdvice
    from galleria_sim.advice.steady import SteadyState

STEADY_HEADINGS = (to_tr("Room"), to_tr("People"), to_tr("Capacity"), to_tr("Time over"))


def simple_timetable(advice: ScheduleAdvice, plan: Plan) -> str:
    simple, cost = advice["simple"], advice["simplicity_costs"]
    if simple is None or cost is None:
        return tr("No timetable of the same round numbers all day fits these terms.")
    numbers = ", ".join(
        tr("{visitors} by {entrance}", visitors=entry["visitors"], entrance=name(plan, entry["entrance"]))
        for entry in simple["entries"]
        if entry["time"] == simple["entries"][0]["time"]
    )
    return (
        tr("Simple: each time, {numbers}.", numbers=numbers)
        + " "
        + _cost(cost["visitors"], cost["minutes_over"])
    )


def _cost(lost: int, added: float) -> str:
    if not lost and abs(added) < 0.5:
        return tr("It does as well as the best.")
    if lost > 0:
        visitors = tr_n("{n:,} fewer visitor", "{n:,} fewer visitors", lost)
    else:
        visitors = tr_n("{n:,} more visitor", "{n:,} more visitors", -lost)
    if added < 0:
        minutes = tr_n("{n} fewer minute over", "{n} fewer minutes over", -added)
    else:
        minutes = tr_n("{n} more minute over", "{n} more minutes over", added)
    return tr("That is {visitors} and {minutes} than the best.", visitors=visitors, minutes=minutes)


def steady_state(steady: SteadyState, plan: Plan) -> str:
    text = tr(
        "A steady {rate:,.0f} tickets an hour keeps {people} inside.",
        rate=steady["tickets_per_hour"],
        people=people(steady["people"]),
    )
    if first := steady["first_to_fill"]:
        room, rate = name(plan, first["room"]), first["tickets_per_hour"]
        text += " " + tr("{room} fills first, at {rate:,} an hour.", room=room, rate=rate)
    return text


def steady_rooms(advice: ScheduleAdvice, plan: Plan) -> list[tuple[str, ...]]:
    """Under STEADY_HEADINGS, the likeliest to be over capacity first."""
    rooms = advice["steady_state"]["rooms"].items()
    return [
        (
            name(plan, room),
            f"{held['people']:.0f}",
            str(advice["capacities"].get(room, "-")),
            f"{held['chance_over']:.0%}",
        )
        for room, held in sorted(rooms, key=lambda pair: (-pair[1]["chance_over"], -pair[1]["people"]))
    ]


def timetable(
    scheme: SchemeTimetable, entrances: list[str], plan: Plan
) -> tuple[list[str], list[list[str | int]]]:
    """Headings and rows: a row an entry time, a column an entrance."""
    rows: dict[str, dict[str, int]] = {}
    for entry in scheme["entries"]:
        rows.setdefault(entry["time"], dict.fromkeys(entrances, 0))[entry["entrance"]] += entry["visitors"]
    headings = [tr_as("of day", "Time"), *(name(plan, room) for room in entrances), tr_as("entrances", "All")]
    return headings, [[time, *row.values(), sum(row.values())] for time, row in rows.items()]
