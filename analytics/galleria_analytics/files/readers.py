"""The four kinds of file, from paths to records."""

import csv
import gzip
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from galleria_analytics.arrays import OUT, Progress, no_progress
from galleria_analytics.files.times import NO_RULES, DateRules, parse_time
from galleria_analytics.records import Arrivals, Labels, Sightings
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

Paths = str | Path | Iterable[str | Path]


def _rows(paths: Paths) -> Iterator[dict[str, str]]:
    for path in [paths] if isinstance(paths, str | Path) else paths:
        with (gzip.open if str(path).endswith(".gz") else open)(path, "rt", newline="") as stream:
            yield from csv.DictReader(stream)


def read_sightings(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Sightings:
    return Sightings.from_rows(
        (parse_time(r["time"], plan), r["beacon"], r["receiver"], float(r["rssi"])) for r in _rows(paths)
    )


def read_labels(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Labels:
    rows = list(_rows(paths))
    start, end = (np.array([parse_time(r[key], plan) for r in rows]) for key in ("start", "end"))
    rooms = [OUT if r["room"] == "out" else plan.index[r["room"]] for r in rows]
    return Labels(tuple(r["beacon"] for r in rows), start, end, np.array(rooms, dtype=np.intp))


def read_visits(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Visits:
    rows = list(_rows(paths))
    stays = (
        (
            r["visit"],
            plan.index[r["room"]],
            parse_time(r["start"], plan),
            parse_time(r["end"], plan) if r["end"] else np.inf,
        )
        for r in rows
    )
    return Visits.from_stays(
        stays, *({r["visit"]: r.get(key, "") for r in rows} for key in ("beacon", "flag"))
    )


def read_arrivals(
    paths: Paths, plan: Plan, dates: DateRules = NO_RULES, progress: Progress = no_progress
) -> Arrivals:
    rows = list(_rows(paths))
    return Arrivals(
        np.array([parse_time(r["time"], plan) for r in rows]),
        np.array([plan.index[r["entrance"]] for r in rows], dtype=np.intp),
        np.array([int(r["visitors"]) for r in rows], dtype=np.intp),
    )
