"""Speed of clustering and of the distance matrix, on simulated visits. Times are CPU seconds on one core."""

import resource
import sys
import time
from datetime import date

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist
from threadpoolctl import threadpool_limits

from galleria_analytics.anomalies.summary import summarise_anomalies
from galleria_analytics.patterns.metric import trajectory_distances
from galleria_analytics.patterns.space import fit_space
from galleria_analytics.patterns.summary import Method, summarise_patterns
from galleria_analytics.stats.summary import summarise_stats
from galleria_floorplans import load_plan
from galleria_sim.twin import fit_twin, simulate

PLAN = load_plan("borghese")
FIRST_DAY = date(2026, 6, 2)


def seconds(work, repeats=1):
    def once():
        began = time.process_time()
        work()
        return time.process_time() - began

    return min(once() for _ in range(repeats))


def report(name, figure, target, met):
    print(f"{name}: {figure} (target: {target}) {'ok' if met else 'MISSED'}")
    return met


def paper_size(visits):
    space = fit_space(visits, PLAN, "timed")
    rows, rooms = space.trajectories(visits, PLAN), space.room_distances(PLAN)
    doubles = rows.astype(np.float64)
    ours = seconds(lambda: trajectory_distances(rows, rows, rooms), 3)
    hamming = seconds(lambda: pdist(doubles, "hamming"), 3)
    figure = f"{ours:.3f} s, {hamming / ours:.1f} times as fast as pdist with Hamming"
    yield report(f"Distance matrix, {len(rows)} x {rows.shape[1]} bins", figure, "1 time", ours <= hamming)
    plain = seconds(lambda: linkage(pdist(doubles, "hamming"), "complete"), 3)
    for metric in ("route", "timed"):
        took = seconds(lambda metric=metric: summarise_patterns(visits, PLAN, Method(metric)), 2)
        figure = f"{took:.2f} s, {took / plain:.1f} times scipy's bare complete linkage"
        yield report(f"{len(visits)} visits, {metric} metric, with companions", figure, "2 s", took <= 2)


def large(visits):
    analyses = {
        "route patterns": lambda: summarise_patterns(visits, PLAN),
        "patterns by rooms": lambda: summarise_patterns(visits, PLAN, Method("rooms")),
        "timed patterns": lambda: summarise_patterns(visits, PLAN, Method("timed")),
        "anomalies": lambda: summarise_anomalies(visits, PLAN),
        "statistics": lambda: summarise_stats(visits, PLAN),
    }
    for name, analysis in analyses.items():
        took = seconds(analysis)
        yield report(f"{len(visits):,} visits, {name}", f"{took:.1f} s", "60 s", took <= 60)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    yield report("Peak memory", f"{peak:.0f} MB", "2,000 MB", peak <= 2000)


def main():
    twin = fit_twin(None, PLAN)
    with threadpool_limits(1):
        met = [*paper_size(simulate(twin, 850, FIRST_DAY, 0)), *large(simulate(twin, 20_000, FIRST_DAY, 0))]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
