"""The report's sections. Each is what its template shows. A plot is the address of an image."""

from collections import Counter
from datetime import date

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import OUT, Progress
from galleria_analytics.patterns.summary import Method, VisitCluster, summarise_patterns
from galleria_analytics.people.estimate import Source
from galleria_analytics.stats.places import PlaceStatistics, RoomStatistics
from galleria_analytics.stats.summary import RoomFlow, Statistics, summarise_stats
from galleria_collector.features.alerts.replies import AlertDetail
from galleria_collector.features.forecasts.records import TrackRecord
from galleria_collector.features.report import plots
from galleria_collector.features.report.crowds import Crowds
from galleria_collector.features.report.material import Material
from galleria_floorplans import GalleriaError, Room
from galleria_floorplans.language import tr
from galleria_sim.twin.habits import clock_seconds

MOST_PANELS = 12
MOST_PATTERNS = 6


class MissingSection(TypedDict):
    """A sentence on why the section has nothing to show."""

    missing: str


def _no_visits() -> MissingSection:
    return {"missing": tr("No visit was tracked in this period.")}


class VisitorsSection(TypedDict):
    people: int
    plot: str


class CrowdingRow(TypedDict):
    """The minutes `over` capacity, the most people with their 90% band, and the moment of that peak."""

    room: Room
    over: int
    peak: float
    at: float
    low: float
    high: float


class CrowdingSection(TypedDict):
    has_capacities: bool
    minutes_over: int
    by_day: dict[date, int]
    peak: float
    peak_at: float
    rooms: list[CrowdingRow]
    sources: list[Source]
    set_aside: list[str]
    museum_plot: str | None
    plot: str


class StatisticsSection(Statistics):
    """`moves` are the flows without entries and exits."""

    busiest: list[RoomStatistics]
    dwell_plot: str | None
    moves: list[RoomFlow]
    flows_plot: str | None


class PatternsSection(TypedDict):
    clusters: list[VisitCluster]
    plot: str


class AlertsSection(TypedDict):
    kinds: list[tuple[str, int]]
    unanswered: int
    log: list[AlertDetail]


def visitors(material: Material) -> VisitorsSection | MissingSection:
    """With no beacons, they come in as the street doors' counters say."""
    entries = material.record.counts.between(material.start, material.end).doors
    times, weights = material.visits.entered, np.ones(len(material.visits))
    if not len(times):
        rows = [(row.time - 1, row.people) for row in entries if row.origin == OUT and row.people]
        times, weights = np.array(rows, dtype=float).reshape(-1, 2).T
    if not len(times):
        return _no_visits()
    by_day = {day: count["people"] for day, count in material.head_counts.items()}
    minutes, people = clock_seconds(times, material.plan) / 60, sum(by_day.values())
    return {"people": people, "plot": plots.arrivals(minutes, weights * people / weights.sum(), by_day)}


def crowding(material: Material, crowds: Crowds | None) -> CrowdingSection | MissingSection:
    """Rooms come worst first: by minutes over capacity, then by how near they came, then by their peak."""
    if crowds is None:
        return _no_visits()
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
                "low": crowds.peak_band[0][room],
                "high": crowds.peak_band[1][room],
            }
            for room in order
        ],
        "sources": crowds.sources,
        "set_aside": crowds.set_aside,
        "museum_plot": plots.occupancy(crowds, plan, [len(plan.rooms)]) if len(order) > 1 else None,
        "plot": plots.occupancy(crowds, plan, sorted(order[:MOST_PANELS])),
    }


def statistics(material: Material, seed: int, progress: Progress) -> StatisticsSection | MissingSection:
    if not len(material.visits):
        return _no_visits()
    try:
        stats = summarise_stats(
            material.visits, material.plan, now=material.now, seed=seed, progress=progress
        )
    except GalleriaError as error:
        return {"missing": str(error)}
    busiest = sorted(stats["rooms"], key=lambda room: -stats["rooms"][room]["entered"])
    shown = {room: place for room, place in stats["rooms"].items() if room in busiest[: MOST_PANELS - 1]}
    places: list[tuple[str, PlaceStatistics]] = [(tr("Whole visit"), stats["museum"])]
    if len(busiest) > 1:
        places += [(place["name"], place) for place in shown.values()]
    drawn = [(name, place["histogram"]) for name, place in places if place["histogram"]]
    names = {room: place["name"] for room, place in shown.items()} | {"out": tr("Outside")}
    moves = [move for move in stats["flows"] if "out" not in (move["from"], move["to"])]
    return {
        **stats,
        "busiest": [stats["rooms"][room] for room in busiest],
        "dwell_plot": plots.dwell(drawn) if drawn else None,
        "moves": moves,
        "flows_plot": plots.flows(stats["flows"], names) if moves else None,
    }


def patterns(material: Material, seed: int, progress: Progress) -> PatternsSection | MissingSection:
    if not len(material.visits):
        return _no_visits()
    try:
        found = summarise_patterns(material.visits, material.plan, Method(seed=seed), progress)
    except GalleriaError as error:
        return {"missing": str(error)}
    clusters = [cluster for cluster in found["clusters"] if cluster["significant"]][:MOST_PATTERNS]
    if not clusters:
        return {"missing": tr("No way of visiting is common enough to count as a pattern.")}
    return {"clusters": clusters, "plot": plots.routes(clusters, material.plan)}


def alerts(material: Material) -> AlertsSection | MissingSection:
    if material.alerts is None:
        return {"missing": tr("Alerts are logged by the collector, and this report was made from files.")}
    if not material.alerts:
        return {"missing": tr("No alert was raised in this period.")}
    urgent_first = sorted(material.alerts, key=lambda alert: not alert["urgent"])
    return {
        "kinds": Counter(alert["kind"] for alert in material.alerts).most_common(),
        "unanswered": sum(not alert["acknowledged"] for alert in material.alerts),
        "log": urgent_first,
    }


def forecasts(material: Material) -> TrackRecord | MissingSection:
    if material.forecasts is None:
        return {"missing": tr("Forecasts are kept by the collector, and this report was made from files.")}
    if not material.forecasts["horizons"]:
        return {"missing": tr("No forecast was scored in this period.")}
    return material.forecasts
