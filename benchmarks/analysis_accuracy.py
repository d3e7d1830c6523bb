"""Patterns, companions and anomalies against known answers. Name the data folder, or set GALLERIA_DATA."""

import csv
import os
import sys
from collections import Counter, defaultdict
from itertools import combinations
from pathlib import Path

from sklearn.metrics import adjusted_rand_score

from galleria_analytics.anomalies.summary import summarise_anomalies
from galleria_analytics.files import read_visits
from galleria_analytics.patterns.summary import Method, summarise_patterns
from galleria_floorplans import load_plan


def read_site(folder, answers):
    plan = load_plan(folder / "plan.toml")
    with (folder / answers).open(encoding="utf-8") as stream:
        rows = {row["visit"]: row for row in csv.DictReader(stream)}
    return read_visits(folder / "visits.csv", plan), plan, rows


def print_companions(found, group_of):
    groups = defaultdict(list)
    for visit, group in group_of.items():
        groups[group].append(visit)
    found, true = (
        {frozenset(p) for group in some for p in combinations(group, 2)} for some in (found, groups.values())
    )
    right = len(found & true)
    score = 2 * right / (len(found) + len(true))
    print(f"  companions: F1 {score:.2f}; {right} of {len(true)} pairs found, {len(found) - right} wrong")


def print_clusters(result, kinds):
    pairs = [
        (kinds[visit], number) for number, each in enumerate(result["clusters"]) for visit in each["visits"]
    ]
    large = [
        Counter(kinds[visit] for visit in each["visits"]) for each in result["clusters"] if each["count"] > 15
    ]
    pure = sum(max(tally.values()) >= 0.6 * tally.total() for tally in large)
    agreement = adjusted_rand_score(*zip(*pairs, strict=True))
    print(
        f"  {result['metric']}, {result['linkage']}: adjusted Rand index {agreement:.2f}; "
        f"{len(large)} clusters of over 15 visits, {pure} of them 60% pure"
    )


def main(data):
    print("borghese-synthetic (synthetic)")
    visits, plan, planted = read_site(data / "borghese-synthetic", "planted.csv")
    kinds = {visit: row["kind"] for visit, row in planted.items()}
    for method in (
        Method("timed"),
        *(Method("route", linkage) for linkage in ("single", "complete", "centroid")),
    ):
        print_clusters(result := summarise_patterns(visits, plan, method), kinds)
    print_companions(
        result["companions"], {visit: row["companion_of"] or visit for visit, row in planted.items()}
    )
    ranked, counts = summarise_anomalies(visits, plan)["anomalies"], Counter(kinds.values())
    ranks = [rank for rank, entry in enumerate(ranked, start=1) if counts[kinds[entry["visit"]]] == 1]
    print(f"  ranks of the planted anomalies: {ranks}")
    print("hecht-museum (real)")
    visits, plan, rows = read_site(data / "hecht-museum", "groups.csv")
    print_companions(
        summarise_patterns(visits, plan)["companions"], {visit: row["group"] for visit, row in rows.items()}
    )


if __name__ == "__main__":
    folder = sys.argv[1] if sys.argv[1:] else os.environ.get("GALLERIA_DATA")
    main(Path(folder)) if folder else sys.exit(__doc__)
