"""Advice in the words of staff, the same on the screen and at the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from galleria_floorplans import Plan
    from galleria_sim.advice.adviser import AdviceContext, ConfirmedScheme
    from galleria_sim.advice.confirm import SimulatedMinutes
    from galleria_sim.advice.outcome import EstimatedScheme, SchemeOutcome
    from galleria_sim.advice.scenario import SchemeTimetable
    from galleria_sim.advice.schedule import ScheduleAdvice
    from galleria_sim.advice.split import SplitAdvice
    from galleria_sim.advice.steady import SteadyState

    Scheme = EstimatedScheme | ConfirmedScheme


SCHEME_HEADINGS = ("Scheme", "Visitors", "Min over", "Simulated (90%)", "Swing", "Longest wait")
STEADY_HEADINGS = ("Room", "People", "Capacity", "Time over")
COLUMNS_EXPLAINED = (
    "Min over: minutes a day over capacity as the search saw them, added up over the rooms. Simulated: the "
    "figure to expect, from whole days of visits that the search had not seen. Swing: how far the rooms' "
    "counts stray from their daily average."
)
_NO_PROMISE = "The twin does not reproduce today, so no saving can be promised."
PAPER_SHORT = "Study"
PAPER = f"{PAPER_SHORT}: 100/30 min"
PAPER_EXPLAINED = (
    "Study: a yardstick, not advice. It is the scheme of the published study of the Galleria Borghese: 100 "
    "visitors every 30 minutes, with no time limit."
)
OWN_BEST_EXPLAINED = (
    "Room's ideal: the split that suits that room alone. Here and All rooms: the minutes over with that "
    "split, in that room and in the whole museum."
)


def name(plan: Plan, room: str) -> str:
    return plan.name_of(room) if room in plan.index else room


def shares(split: dict[str, float]) -> str:
    return "/".join(f"{share:.0f}" for share in split.values())


def simulated(scheme: Scheme) -> SimulatedMinutes | None:
    if "confirmed" in scheme:
        return scheme["confirmed"]
    return None


def _simulated_cell(checked: SimulatedMinutes | None) -> str:
    if checked is None:
        return "-"
    if not checked.get("reliable", True):
        return "unreliable"
    return f"{checked['minutes_over']:.0f} ({checked['low']:.0f}-{checked['high']:.0f})"


def scheme_cells(scheme: Scheme) -> tuple[str, ...]:
    """All four objectives, under SCHEME_HEADINGS."""
    checked, queue = simulated(scheme), scheme["queue"]
    return (
        f"{scheme['visitors']:,}",
        f"{scheme['minutes_over']:,.0f}",
        _simulated_cell(checked),
        f"{scheme['swing_percent']:.0f}%",
        f"{queue['longest_wait_minutes']:.0f} min" if queue else "-",
    )


def named_schemes(advice: ScheduleAdvice) -> dict[str, ConfirmedScheme]:
    schemes = {
        "Today": advice["current"],
        "Best": advice["best"],
        "Simple": advice["simple"],
        PAPER: advice["paper"],
    }
    return {label: scheme for label, scheme in schemes.items() if scheme}


def worst_rooms(advice: AdviceContext, *schemes: SchemeOutcome) -> list[str]:
    """Rooms with a capacity, by their most minutes over in any of the schemes."""
    return sorted(
        advice["capacities"], key=lambda room: -max(each["rooms"][room]["minutes_over"] for each in schemes)
    )


def own_best(advice: SplitAdvice, room: str) -> tuple[str, str, str]:
    """The split that suits a room best, with the minutes over that it and all rooms would then have."""
    own = advice["best_for_room"].get(room)
    if own is None:
        return "-", "-", "-"
    return shares(own["split"]), f"{own['minutes_over']:.0f}", f"{own['all_rooms_minutes_over']:.0f}"


def promised(scheme: ConfirmedScheme) -> float:
    """Minutes over capacity a day by the simulation, whose visits and seeds did not choose the scheme."""
    return scheme["confirmed"]["minutes_over"]


def split_verdict(advice: SplitAdvice) -> str:
    best, today, gain = advice["best"], promised(advice["current"]), advice["best"]["gain"]
    if advice.get("reproduces_today") is False:
        return f"{_NO_PROMISE} For what it is worth, its best split is {shares(best['split'])}."
    if best["split"] == advice["current"]["split"]:
        return f"Keep today's entrances: {today:.0f} minutes over capacity a day{_house(advice)}."
    if gain["within_noise"]:
        check = "The difference is within the noise."
    elif gain["minutes"] > 0:
        check = f"Likely saving: {round(gain['low'])} to {round(gain['high'])} minutes."
    else:
        check = f"Likely cost: {round(-gain['high'])} to {round(-gain['low'])} minutes more."
    return (
        f"{_no_gain(best, advice['current'])}Best split: {shares(best['split'])}. Rooms would be over "
        f"capacity for {promised(best):.0f} minutes a day, against {today:.0f} today{_house(advice)}. {check}"
    )


def _house(advice: AdviceContext) -> str:
    return ", if every ticket is used" if advice.get("measured_turnout") else ""


def _no_gain(best: ConfirmedScheme, today: ConfirmedScheme) -> str:
    """Goes first, since "best" alone reads as "better than today"."""
    if round(promised(best)) >= round(promised(today)):
        return "No better than today. "
    return "Not clearly better than today. " if best["gain"]["within_noise"] else ""


def terms(advice: ScheduleAdvice) -> str:
    limit = advice["limit_minutes"]
    return f"Entries every {advice['every']} min, {f'{limit} min limit' if limit else 'no time limit'}"


def schedule_verdict(advice: ScheduleAdvice) -> str:
    best, today = advice["best"], advice["current"]
    if advice.get("reproduces_today") is False:
        return f"{_NO_PROMISE} {terms(advice)}: its best timetable admits {best['visitors']:,} visitors."
    lead = "" if best["visitors"] > today["visitors"] else _no_gain(best, today)
    return (
        f"{lead}{terms(advice)}: {best['visitors']:,} visitors and {promised(best):.0f} minutes over "
        f"capacity, against {today['visitors']:,} and {promised(today):.0f} today{_house(advice)}."
    )


def simple_timetable(advice: ScheduleAdvice, plan: Plan) -> str:
    simple, cost = advice["simple"], advice["simplicity_costs"]
    if simple is None or cost is None:
        return "No timetable of the same round numbers all day fits these terms."
    entries = simple["entries"]
    first = [entry for entry in entries if entry["time"] == entries[0]["time"]]
    numbers = ", ".join(f"{entry['visitors']} by {name(plan, entry['entrance'])}" for entry in first)
    visitors = f"{abs(cost['visitors']):,} {'fewer' if cost['visitors'] > 0 else 'more'} visitors"
    minutes = (
        f"{abs(cost['minutes_over']):.0f} {'fewer' if cost['minutes_over'] < 0 else 'more'} minutes over"
    )
    if not cost["visitors"] and abs(cost["minutes_over"]) < 0.5:
        return f"Simple: each time, {numbers}. It does as well as the best."
    return f"Simple: each time, {numbers}. That is {visitors} and {minutes} than the best."


def steady_state(steady: SteadyState, plan: Plan) -> str:
    rate, people = steady["tickets_per_hour"], steady["people"]
    text = f"A steady {rate:,.0f} tickets an hour keeps {people:,.0f} people inside."
    if first := steady["first_to_fill"]:
        text += f" {name(plan, first['room'])} fills first, at {first['tickets_per_hour']:,} an hour."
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
    headings = ["Time", *(name(plan, room) for room in entrances), "All"]
    return headings, [[time, *row.values(), sum(row.values())] for time, row in rows.items()]
