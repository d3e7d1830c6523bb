"""Patterns, the twin, advice and comparisons on real visits. Give the folder of recordings, and any parts."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from galleria_analytics.comparison.days import measure_days
from galleria_analytics.comparison.summary import compare_days
from galleria_analytics.files import read_visits
from galleria_analytics.patterns.summary import summarise_patterns
from galleria_analytics.people.record import Record
from galleria_floorplans import load_plan
from galleria_sim.advice.adviser import Adviser
from galleria_sim.twin import fit_twin
from galleria_sim.twin.held_out import score_held_out

SITES = ("seoul-store", "grand-central")
SAMPLES, DRAWS = 10, 400


def read(folder, site, name="later-visits.csv.gz"):
    plan = load_plan(folder / site / "plan.toml")
    return read_visits(folder / site / name, plan), plan


def patterns(folder):
    for site in SITES:
        result = summarise_patterns(*read(folder, site))
        shares = [each["share"] for each in result["clusters"] if each["share"] >= 0.02]
        print(f"{site}: {len(shares)} patterns hold {sum(shares):.0%}, Jaccard {result['typicality']:.2f}")


def twin(folder):
    rng = np.random.default_rng(0)
    for site in SITES:
        (earlier, plan), (later, _) = read(folder, site, "earlier-visits.csv.gz"), read(folder, site)
        for size, samples in ((len(earlier), 1), (100, SAMPLES), (50, SAMPLES))[
            : 3 if site == SITES[1] else 1
        ]:
            some = (earlier.select(rng.permutation(len(earlier)) < size) for _ in range(samples))
            scores = [score_held_out(each, later, plan)["scores"] for each in some]
            for name in scores[0]:
                keys = ("delta_mu", "delta_vc", "worst_delta_vc", "start_error")
                figures = ", ".join(f"{key} {np.mean([s[name][key] for s in scores]):.3f}" for key in keys)
                print(f"{site}, {size} visits, {name}: {figures}", flush=True)


def today(folder):
    for site in SITES:
        visits, plan = read(folder, site)
        adviser = Adviser(fit_twin(visits, plan), visits)
        scheme = adviser.confirmed({"today": adviser.today})["today"]
        ours = f"{scheme['minutes_over']} expected, {scheme['confirmed']['minutes_over']} simulated"
        print(f"{site}: {ours}, {adviser.counted_minutes} measured")


def compare(folder):
    visits, plan = read(folder, "science-gallery", "visits.csv")
    plan = replace(plan, rooms=(replace(plan.rooms[0], capacity=20),))
    shorter = replace(visits, end=visits.start + (visits.end - visits.start) * 2 / 3)
    usual, quick = (measure_days(Record(each), plan, False) for each in (visits, shorter))
    rng = np.random.default_rng(7)
    draws = [rng.permutation(usual.count) for _ in range(DRAWS)]
    for name, after in (("nothing changed", usual), ("visits a third shorter", quick)):
        verdicts = [compare_days(usual.take(d[:20]), after.take(d[20:40]), plan)["verdict"] for d in draws]
        better, worse = (verdicts.count(each) / DRAWS for each in ("better", "worse"))
        print(f"{name}: better {better:.1%}, worse {worse:.1%}")


if __name__ == "__main__":
    for part in (patterns, twin, today, compare):
        if part.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            part(Path(sys.argv[1]))
