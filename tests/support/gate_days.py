"""Synthetic days at a museum's gates, with honest counters and faulty ones."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.people.admissions.checking import check_rows
from galleria_analytics.people.admissions.ratio import gate_tallies
from galleria_analytics.people.admissions.tallies import GateCount

HOUR = 3600
OPENS, CLOSES = 9 * HOUR, 17 * HOUR
HONEST = ("ordinary", "all carry", "off the plan", "quiet spell", "gate closed", "beacons run out")
FAULTS = ("zeros", "zeros all day", "trickle", "trickle all day", "one gate of two", "absurd", "mended")


@dataclass
class GateDay:
    """The counter is wrong from `fails` until `mended`. `entries` are the beacons' first sightings."""

    counts: list
    entries: np.ndarray
    planned: float
    ratio: float
    fails: float
    mended: float

    def checked(self, now):
        rows = gate_tallies([count for count in self.counts if count.time <= now], 0, self.entries[0])
        return check_rows(rows, self.entries[self.entries <= now], self.planned)


def gate_day(kind, seed, row_seconds):
    """Parties come in slots or all day. The ratio drifts by the hour, the gates err, and sightings lag."""
    random = np.random.default_rng([seed, (HONEST + FAULTS).index(kind), row_seconds])
    ratio = random.uniform(3, 10)
    planned = ratio * random.uniform(0.7, 1.4)
    if kind == "all carry":
        ratio, planned = random.uniform(1, 1.15), random.choice([1, 6])
    if kind == "off the plan":
        planned = max(ratio * random.choice([0.1, 1 / 3, 3]), 1)
    change = OPENS if kind.endswith("all day") else random.uniform(11 * HOUR, 13 * HOUR)

    parties = round(random.uniform(20, 60) * 8 * ratio / 2.5)
    arrives = random.uniform(OPENS, CLOSES, parties)
    if random.random() < 0.5:
        arrives = OPENS + 2 * HOUR * random.integers(4, size=parties) + random.exponential(600, parties)
    if kind == "quiet spell":
        arrives = arrives[(arrives < change) | (arrives > change + 2 * HOUR)]
    sizes = np.where(random.random(len(arrives)) < 0.01, 25, 1 + random.poisson(1.3, len(arrives)))
    uses_north = np.repeat(random.random(len(arrives)) < random.uniform(0.35, 0.65), sizes)
    passes = np.repeat(arrives, sizes) + random.uniform(0, 15, sizes.sum())

    drift = random.lognormal(0, 0.03 if kind == "all carry" else 0.15, 48)
    carries = random.random(len(passes)) < drift[(passes // HOUR).astype(int)] / ratio
    if kind == "beacons run out":
        carries &= (passes < change) | (passes > change + HOUR)
    heard = passes[carries] + random.uniform(-15, 90) + random.uniform(0, 30, carries.sum())
    split_visits = heard[random.random(len(heard)) < 0.02]
    entries = np.sort([*heard, *(split_visits + random.uniform(300, HOUR, len(split_visits)))])

    mended = change + 2 * HOUR if kind == "mended" else np.inf
    broken = (passes >= change) & (passes < mended)
    clicks = random.choice([0, 1, 2], len(passes), p=[0.04, 0.94, 0.02])
    if kind in ("zeros", "zeros all day", "mended"):
        clicks[broken] = 0
    if kind.startswith("trickle"):
        clicks[broken & (random.random(len(passes)) > random.uniform(0.02, 0.08))] = 0
    if kind == "one gate of two":
        clicks[broken & uses_north] = 0
    if kind == "absurd":
        clicks[broken] *= random.integers(15, 100)
    if kind == "gate closed":
        uses_north &= ~broken

    gates = {"": np.ones(len(passes), bool)}
    if kind in ("one gate of two", "gate closed") or random.random() < 0.3:
        gates = {"north": uses_north, "south": ~uses_north}
    edges = np.arange(OPENS, CLOSES + 1, row_seconds)
    counts = [
        GateCount(float(end), name, int(people))
        for name, uses in gates.items()
        for end, people in zip(edges[1:], np.histogram(passes, edges, weights=clicks * uses)[0], strict=True)
    ]
    return GateDay(counts, entries, float(planned), ratio, change if kind in FAULTS else np.inf, mended)
