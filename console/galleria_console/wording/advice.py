"""Advice in the words of staff, the same on the screen and at the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_console.wording.words import listed
from galleria_floorplans.language import to_tr, tr, tr_n, written

if TYPE_CHECKING:
    from galleria_floorplans import Plan
    from galleria_sim.advice.adviser import AdviceContext, ConfirmedScheme
    from galleria_sim.advice.confirm import SimulatedMinutes
    from galleria_sim.advice.outcome import EstimatedScheme, SchemeOutcome
    from galleria_sim.advice.schedule import ScheduleAdvice
    from galleria_sim.advice.split import SplitAdvice

    Scheme = EstimatedScheme | ConfirmedScheme


SCHEME_HEADINGS = (
    to_tr("Scheme"),
    to_tr("Visitors"),
    to_tr("Minutes over"),
    to_tr("Simulated (90%)"),
    to_tr("Swing"),
    to_tr("Max wait"),
)
COLUMNS_EXPLAINED = to_tr(
    "Minutes over: minutes a day over capacity as the search saw them, added up over the rooms. Simulated: "
    "the figure to expect, from whole days of visits that the search had not seen. Swing: how far the rooms' "
    "counts stray from their daily average."
)
_NO_PROMISE = to_tr("The simulation does not match the measured days, so no saving can be promised.")
TODAY, BEST, SIMPLE, PAPER = to_tr("Today"), to_tr("Best"), to_tr("Simple"), to_tr("Study: 100/30 min")
PAPER_EXPLAINED = to_tr(
    "Study: a yardstick, not advice. It is the scheme of the published study of the Galleria Borghese: 100 "
    "visitors every 30 minutes, with no time limit."
)
OWN_BEST_EXPLAINED = to_tr(
    "Room's ideal: the split that suits that room alone. Here and All rooms: the minutes over with that "
    "split, in that room and in the whole museum."
)


def name(plan: Plan, room: str) -> str:
    return plan.name_of(room) if room in plan.index else room


def people_in(plan: Plan, room: str | None) -> str:
    return tr("People in {room}", room=name(plan, room)) if room else tr("People in the museum")


def split_explained(split: dict[str, float], plan: Plan) -> str:
    entrances = listed([name(plan, room) for room in split])
    return tr(
        "{split} is the percent of visitors who enter by {entrances}.",
        split=shares(split),
        entrances=entrances,
    )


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
        return tr("unreliable")
    return f"{checked['minutes_over']:.0f} ({checked['low']:.0f}-{checked['high']:.0f})"


def scheme_cells(scheme: Scheme) -> tuple[str, ...]:
    """All four objectives, under SCHEME_HEADINGS."""
    checked, queue = simulated(scheme), scheme["queue"]
    return (
        written(scheme["visitors"], ","),
        written(scheme["minutes_over"], ",.0f"),
        _simulated_cell(checked),
        f"{scheme['swing_percent']:.0f}%",
        tr("{minutes:g} min", minutes=round(queue["longest_wait_minutes"])) if queue else "-",
    )


def named_schemes(advice: ScheduleAdvice) -> dict[str, ConfirmedScheme]:
    schemes = {
        TODAY: advice["current"],
        BEST: advice["best"],
        SIMPLE: advice["simple"],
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
    best, current, gain = advice["best"], advice["current"], advice["best"]["gain"]
    today, split = promised(current), shares(best["split"])
    if advice.get("reproduces_today") is False:
        return tr(_NO_PROMISE) + " " + tr("For what it is worth, its best split is {split}.", split=split)
    if best["split"] == current["split"]:
        keep = tr_n(
            "Keep today's entrances: {n} minute over capacity a day",
            "Keep today's entrances: {n} minutes over capacity a day",
            today,
        )
        return _ended(keep, advice)
    if gain["within_noise"]:
        check = tr("The difference is within the noise.")
    elif gain["minutes"] > 0:
        check = tr(
            "Likely saving: {low} to {high} minutes.", low=round(gain["low"]), high=round(gain["high"])
        )
    else:
        check = tr(
            "Likely cost: {low} to {high} minutes more.", low=round(-gain["high"]), high=round(-gain["low"])
        )
    found = tr_n(
        "Best split: {split}. Rooms would be over capacity for {n} minute a day, against {today:.0f} today",
        "Best split: {split}. Rooms would be over capacity for {n} minutes a day, against {today:.0f} today",
        promised(best),
        split=split,
        today=today,
    )
    return " ".join([*_no_gain(best, current), _ended(found, advice), check])


def _ended(claim: str, advice: AdviceContext) -> str:
    return (
        tr("{claim}, if every ticket is used.", claim=claim)
        if advice.get("measured_turnout")
        else f"{claim}."
    )


def _no_gain(best: ConfirmedScheme, today: ConfirmedScheme) -> list[str]:
    """Goes first, since "best" alone reads as "better than today"."""
    if round(promised(best)) >= round(promised(today)):
        return [tr("No better than today.")]
    return [tr("Not clearly better than today.")] if best["gain"]["within_noise"] else []


def terms(advice: ScheduleAdvice) -> str:
    if limit := advice["limit_minutes"]:
        return tr("Entries every {every} min, {limit} min limit", every=advice["every"], limit=limit)
    return tr("Entries every {every} min, no time limit", every=advice["every"])


def schedule_verdict(advice: ScheduleAdvice) -> str:
    best, today = advice["best"], advice["current"]
    if advice.get("reproduces_today") is False:
        admits = tr(
            "{terms}: its best timetable admits {visitors:,} visitors.",
            terms=terms(advice),
            visitors=best["visitors"],
        )
        return f"{tr(_NO_PROMISE)} {admits}"
    lead = [] if best["visitors"] > today["visitors"] else _no_gain(best, today)
    found = tr(
        "{terms}: {outcome}, against {visitors:,} and {minutes:.0f} today",
        terms=terms(advice),
        outcome=outcome(best["visitors"], promised(best)),
        visitors=today["visitors"],
        minutes=promised(today),
    )
    return " ".join([*lead, _ended(found, advice)])


def outcome(visitors: int, minutes: float) -> str:
    return tr_n(
        "{visitors:,} visitors and {n} minute over capacity",
        "{visitors:,} visitors and {n} minutes over capacity",
        minutes,
        visitors=visitors,
    )
