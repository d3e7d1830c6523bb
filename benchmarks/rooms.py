"""Reconstructing the paper's campaign, the decoder beside hmmlearn, and the live tracker at scale.

The sightings are synthetic. Times are of the processor, so other work on the machine matters little.
"""

import csv
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from _louvre import NEXT_DOOR, RECEIVERS, plan_text
from hmmlearn.hmm import CategoricalHMM

from galleria_analytics.files import write_sightings
from galleria_analytics.records import Sightings
from galleria_analytics.rooms import LiveTracker
from galleria_analytics.rooms.decoder import Decoder, gaps
from galleria_analytics.rooms.layout import layout_of
from galleria_floorplans import load_plan, parse_plan

START = 1_780_383_600.0
CAMPAIGN_SIGHTINGS, SLOTS, BEACONS_A_SLOT, BINS_A_VISIT = 1_308_617, 13, 69, 600
rng = np.random.default_rng(0)


def timed(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def campaign(plan):
    """900 walks through the doors, each heard most often and most loudly by the nearest receivers."""
    layout, visits = layout_of(plan), SLOTS * BEACONS_A_SLOT
    rooms = np.full((visits, BINS_A_VISIT // 30), plan.entrances[0])
    for stay in range(1, rooms.shape[1]):
        rooms[:, stay] = [rng.choice(plan.neighbours[room]) for room in rooms[:, stay - 1]]
    mean = -68 - 7 * layout.hops[:, layout.home].astype(np.float32)[rooms.repeat(30, axis=1)]
    level = mean + 6 * rng.standard_normal(mean.shape, dtype=np.float32)
    heard = np.argpartition(-level, CAMPAIGN_SIGHTINGS, axis=None)[:CAMPAIGN_SIGHTINGS]
    visit, step, receiver = np.unravel_index(np.sort(heard), level.shape)
    moment = START + visit // BEACONS_A_SLOT * 86_400 + 10 * (step + rng.random(len(step)))
    names = tuple(f"b{number:03}" for number in range(BEACONS_A_SLOT))
    rssi = level[visit, step, receiver].round()
    return Sightings(moment, visit % BEACONS_A_SLOT, receiver, rssi, names, plan.receivers)


def from_csv(plan):
    # The command reports its own peak: a child's getrusage figure would start from this process's.
    run = (
        "from galleria_console.cli import main; main(standalone_mode=False);"
        "print(*[line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line])"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "campaign.csv")
        with path.open("w", newline="") as stream:
            write_sightings(campaign(plan), plan, stream)
        with path.open() as stream:
            reading = timed(lambda: sum(1 for _ in csv.reader(stream)))
        arguments = ["reconstruct", path, "--plan", "borghese", "--out", Path(folder, "visits.csv")]
        peak = int(subprocess.check_output([sys.executable, "-c", run, *arguments])) / 1024
    took = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    print(f"Campaign from CSV: {took:.1f} s (target 30) and {peak:.0f} MB (target 1,000)")
    print(f"  {took / reading:.1f} times as long as csv.reader takes to split the file")


def beside_hmmlearn(plan):
    layout, visits = layout_of(plan), SLOTS * BEACONS_A_SLOT
    emission = rng.dirichlet(np.ones(16), layout.states)
    beacon = np.repeat(np.arange(visits), BINS_A_VISIT)
    symbols, gap = rng.integers(16, size=len(beacon)), gaps(beacon, np.arange(len(beacon)), 10)
    ours = timed(lambda: Decoder(layout, 200).decode(np.log(emission.T)[symbols], beacon, gap))
    print(f"Decoding {len(beacon):,} bins: {ours:.2f} s")
    for implementation in ("log", "scaling"):
        model = CategoricalHMM(layout.states, implementation=implementation)
        model.startprob_, model.emissionprob_ = layout.start, emission
        model.transmat_ = 0.95 * np.eye(layout.states) + 0.05 * layout.moves.toarray()
        theirs = timed(lambda model=model: model.predict_proba(symbols[:, None], [BINS_A_VISIT] * visits))
        print(f"  hmmlearn ({implementation}) takes {theirs / ours:.1f} times as long")


def live_at_scale(seconds=90, beacons=8000):
    """Each second a fifth of the 400 receivers post; each beacon moves on every ten minutes or so."""
    tracker, names = LiveTracker(parse_plan(plan_text())), tuple(map(str, range(beacons)))
    room, took, right = rng.integers(len(RECEIVERS), size=beacons), 0.0, []
    for second in range(seconds):
        now, moving = START + second, rng.random(beacons) < 1 / 600
        room[moving] = NEXT_DOOR[room[moving], rng.integers(4, size=moving.sum())]
        near = np.column_stack([room, NEXT_DOOR[room]])
        beacon, which = np.nonzero(near % 5 == second % 5)
        rssi = rng.normal(np.where(which, -80, -58), 2).astype(np.float32)
        heard = Sightings(np.full(len(rssi), now), beacon, near[beacon, which], rssi, names, tuple(RECEIVERS))
        began = time.process_time()
        tracker.hear(heard)
        tracker.advance(now)
        positions = tracker.positions()
        took += time.process_time() - began
        right.append(np.mean(positions.room == room[np.array(positions.beacon, dtype=int)]))
    print(f"Live, 400 rooms and 8,000 sightings a second: {took / seconds:.0%} of one core")
    print(f"  {np.mean(right[30:]):.1%} of moving beacons in the right room at any moment (target 98%)")


if __name__ == "__main__":
    borghese = load_plan("borghese")
    from_csv(borghese)
    beside_hmmlearn(borghese)
    live_at_scale()
