"""The report's sections. Each is what its template shows, or `missing`: a sentence on why there is none."""

from collections import Counter

import numpy as np

from galleria_analytics.arrays import Progress
from galleria_analytics.patterns.summary import Method, summarise_patterns
from galleria_analytics.stats.summary import summarise_stats
from galleria_collector.bodies import Json
from galleria_collector.report import plots
from galleria_collector.report.crowds import Crowds
from galleria_collector.report.material import Material
from galleria_floorplans import GalleriaError
from galleria_sim.advice.adviser import Adviser, part
from galleria_sim.advice.schedule import Terms, advise_schedule
from galleria_sim.advice.split import advise_split
from galleria_sim.twin import fit_twin
from galleria_sim.twin.habits import clock_seconds

NO_VISITS = {"missing": "No visit was tracked in this period."}
MOST_PANELS = 12
MOST_PATTERNS = 6


def visitors(material: Material) -> Json:
    if not len(material.visits):
        return NO_VISITS
    by_day = {day: count["people"] for day, count in material.head_counts.items()}
    minutes = clock_seconds(material.visits.entered, material.plan) / 60
    people = sum(by_day.values())
    return {"people": people, "plot": plots.arrivals(minutes, people / len(minutes), by_day)}


def crowding(material: Material, crowds: Crowds | None) -> Json:
    """Rooms come worst first: by minutes over capacity, then by how near they came, then by their peak."""
    if crowds is None:
        return NO_VISITS
    plan, peak = material.plan, crowds.peak[:-1]
    capacity = np.array([room.capacity or np.inf for room in plan.rooms])
    order = np.lexsort((-peak, -peak / capacity, -crowds.over)).tolist()
    return {
        "has_capacities": bool(np.isfinite(capacity).any()),
        "minutes_over": int(crowds.over.sum()),
        "by_day": crowds.over_by_day,
        "peak": crowds.peak[-1],
        "peak_at": crowds.peak_at[-1],
        "rooms": [
            {
                "room": plan.rooms[room],
                "over": int(crowds.over[room]),
                "peak": peak[room],
                "at": crowds.peak_at[room],
            }
            for room in order
        ],
        "museum_plot": plots.occupancy(crowds, plan, [len(plan.rooms)]) if len(order) > 1 else None,
        "plot": plots.occupancy(crowds, plan, sorted(order[:MOST_PANELS])),
    }


def statistics(material: Material, seed: int, progress: Progress) -> Json:
    if not len(material.visits):
        return NO_VISITS
    try:
        stats = summarise_stats(
            material.visits, material.plan, now=material.now, seed=seed, progress=progress
        )
    except GalleriaError as error:
        return {"missing": str(error)}
    busiest = sorted(stats["rooms"], key=lambda room: -stats["rooms"][room]["entered"])
    shown = {room: place for room, place in stats["rooms"].items() if room in busiest[: MOST_PANELS - 1]}
    places = [stats["museum"] | {"name": "Whole visit"}, *(shown.values() if len(busiest) > 1 else ())]
    drawn = [place for place in places if place["histogram"]]
    names = {room: place["name"] for room, place in shown.items()} | {"out": "Outside"}
    moves = [move for move in stats["flows"] if "out" not in (move["from"], move["to"])]
    return stats | {
        "busiest": [stats["rooms"][room] for room in busiest],
        "dwell_plot": plots.dwell(drawn) if drawn else None,
        "moves": moves,
        "flows_plot": plots.flows(stats["flows"], names) if moves else None,
    }


def patterns(material: Material, seed: int, progress: Progress) -> Json:
    if not len(material.visits):
        return NO_VISITS
    try:
        found = summarise_patterns(material.visits, material.plan, Method(seed=seed), progress)
    except GalleriaError as error:
        return {"missing": str(error)}
    clusters = [cluster for cluster in found["clusters"] if cluster["significant"]][:MOST_PATTERNS]
    if not clusters:
        return {"missing": "No way of visiting is common enough to count as a pattern."}
    return {"clusters": clusters, "plot": plots.routes(clusters, material.plan)}


def alerts(material: Material) -> Json:
    if material.alerts is None:
        return {"missing": "Alerts are logged by the collector, and this report was made from files."}
    if not material.alerts:
        return {"missing": "No alert was raised in this period."}
    urgent_first = sorted(material.alerts, key=lambda alert: not alert["urgent"])
    return {
        "kinds": Counter(alert["kind"] for alert in material.alerts).most_common(),
        "unanswered": sum(not alert["acknowledged"] for alert in material.alerts),
        "log": urgent_first,
    }


def forecasts(material: Material) -> Json:
    if material.forecasts is None:
        return {"missing": "Forecasts are kept by the collector, and this report was made from files."}
    return (
        material.forecasts
        if material.forecasts["horizons"]
        else {"missing": "No forecast was scored in this period."}
    )


def advice(material: Material, seed: int, progress: Progress) -> Json:
    """The best split, and the least crowded timetable for today's visitors with entries every half hour."""
    plan, history = material.plan, material.history
    if not any(room.capacity for room in plan.rooms):
        return {"missing": "The plan gives no room a capacity, so there is no crowding to advise on."}
    if not len(history.unflagged().finished()):
        return {"missing": "There are no finished visits to base advice on."}
    try:
        twin = fit_twin(history, plan, progress=part(progress, 0, 0.1))
        now = None if material.alerts is None else material.now
        adviser = Adviser(twin, history, people_per_beacon=material.people_per_beacon(), seed=seed, now=now)
        split = advise_split(adviser, part(progress, 0.1, 0.4))
    except GalleriaError as error:
        return {"missing": str(error)}
    try:
        schedule = advise_schedule(adviser, Terms(), part(progress, 0.4, 1))
        helps = _saves_minutes(schedule["best"], schedule["current"])
        cautions = split["cautions"] + (schedule["cautions"] if helps else [])
    except GalleriaError as error:
        schedule, helps, cautions = (
            None,
            False,
            [*split["cautions"], f"There is no timetable to offer. {error}"],
        )
    offered = schedule if helps else None
    worst = sorted(split["capacities"], key=lambda room: -split["current"]["rooms"][room]["minutes_over"])
    names = {room: plan.rooms[plan.index[room]].name for room in worst[:MOST_PANELS]}
    return {
        "split": split,
        "schedule": offered,
        "keep_timetable": schedule is not None and not helps,
        "simple_helps": bool(
            offered and offered["simple"] and _saves_minutes(offered["simple"], offered["current"])
        ),
        "cautions": [caution for caution in dict.fromkeys(cautions) if caution != split["warning"]],
        "plot": plots.advice(split, offered, names),
    }


def _saves_minutes(scheme: Json, today: Json) -> bool:
    return bool(today["minutes_over"] - scheme["minutes_over"] >= 1 and not scheme["gain"]["within_noise"])
