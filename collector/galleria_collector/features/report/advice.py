"""The report's advice: the best split between the entrances, and the best timetable."""

from typing_extensions import TypedDict

from galleria_analytics.arrays import Progress
from galleria_collector.features.report import plots
from galleria_collector.features.report.material import Material
from galleria_collector.features.report.sections import MOST_PANELS, MissingSection
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr
from galleria_sim.advice.adviser import Adviser, ConfirmedScheme, part
from galleria_sim.advice.schedule import ScheduleAdvice, Terms, advise_schedule
from galleria_sim.advice.split import SplitAdvice, advise_split
from galleria_sim.twin import fit_twin
from galleria_sim.twin.fitting import usable_visits
from galleria_sim.twin.held_out import held_out, held_out_sentence


class AdviceSection(TypedDict):
    """`schedule` is there only if it saves time over capacity. `keep_timetable` says that it would not."""

    twin_check: str
    split: SplitAdvice
    schedule: ScheduleAdvice | None
    keep_timetable: bool
    simple_helps: bool
    cautions: list[str]
    plot: str


def advice_section(material: Material, seed: int, progress: Progress) -> AdviceSection | MissingSection:
    """The best split, and the least crowded timetable for today's visitors with entries every half hour."""
    plan, history = material.plan, material.history
    if not any(room.capacity for room in plan.rooms):
        return {"missing": tr("The plan gives no room a capacity, so there is no crowding to advise on.")}
    if not len(history.unflagged().finished()):
        return {"missing": tr("There are no finished visits to base advice on.")}
    try:
        twin = fit_twin(history, plan, progress=part(progress, 0, 0.1))
        now = None if material.alerts is None else material.now
        ratio, counts = material.people_per_beacon(), material.record.counts
        adviser = Adviser(twin, history, people_per_beacon=ratio, seed=seed, now=now, counts=counts)
        split = advise_split(adviser, part(progress, 0.1, 0.4))
    except GalleriaError as error:
        return {"missing": str(error)}
    try:
        schedule = advise_schedule(adviser, Terms(), part(progress, 0.4, 1))
        helps = _saves_minutes(schedule["best"], schedule["current"])
        cautions = split["cautions"] + (schedule["cautions"] if helps else [])
    except GalleriaError as error:
        schedule, helps = None, False
        cautions = [*split["cautions"], tr("There is no timetable to offer. {error}", error=error)]
    offered = schedule if helps else None
    worst = sorted(split["capacities"], key=lambda room: -split["current"]["rooms"][room]["minutes_over"])
    names = {room: plan.rooms[plan.index[room]].name for room in worst[:MOST_PANELS]}
    return {
        "twin_check": held_out_sentence(held_out(usable_visits(history.finished()), plan, seed)),
        "split": split,
        "schedule": offered,
        "keep_timetable": schedule is not None and not helps,
        "simple_helps": bool(
            offered and offered["simple"] and _saves_minutes(offered["simple"], offered["current"])
        ),
        "cautions": [caution for caution in dict.fromkeys(cautions) if caution != split["warning"]],
        "plot": plots.advice(split, offered, names),
    }


def _saves_minutes(scheme: ConfirmedScheme, today: ConfirmedScheme) -> bool:
    return bool(today["minutes_over"] - scheme["minutes_over"] >= 1 and not scheme["gain"]["within_noise"])
