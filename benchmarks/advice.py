"""The optimiser's speed, and how its advice fares in a world that is not the twin.

That world replays the measured visits of borghese-synthetic, party by party, in a plain loop.
Usage: python benchmarks/advice.py [FOLDER_OF_RECORDINGS]
"""

import asyncio
import math
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from textual.events import Key

from galleria_analytics.files import read_visits
from galleria_analytics.occupancy import grouped_occupancy
from galleria_analytics.stats.permanence import slot_bounds
from galleria_analytics.visits import Visits
from galleria_collector.clock import SimulatedClock
from galleria_collector.server import serve
from galleria_console.client import Client
from galleria_console.tui.app import Console
from galleria_console.tui.link import Link
from galleria_console.wording.advice import promised
from galleria_floorplans import Plan, load_plan
from galleria_sim.advice.adviser import Adviser
from galleria_sim.advice.blend import every_split
from galleria_sim.advice.confirm import simulate_days
from galleria_sim.advice.explore import Explorer, pack
from galleria_sim.advice.schedule import Terms, advise_schedule
from galleria_sim.advice.split import advise_split, per_percent
from galleria_sim.advice.split_search import search_splits
from galleria_sim.twin import fit_twin, simulate

DAYS = 150
SLOT_MINUTES = 120


class Replay:
    """Every party walks a measured visit that began at its entrance with the same kind of ticket."""

    def __init__(self, visits: Visits, plan: Plan):
        slot = slot_bounds(visits, plan)[0]
        late = visits.entered - slot >= 1800
        ticket = (slot + 1800 * late)[visits.visit]
        since = Visits(
            *[visits.ids] * 3, visits.visit, visits.room, visits.start - ticket, visits.end - ticket
        )
        minutes = (np.arange(SLOT_MINUTES) + 0.5) * 60
        self.where = grouped_occupancy(since, len(plan.rooms), minutes, np.arange(len(visits)), len(visits))
        first = visits.room[visits.offsets[:-1]]
        self.pools = {
            (plan.rooms[room].id, kind): np.flatnonzero((first == room) & (late == kind))
            for room in plan.entrances
            for kind in (False, True)
        }
        for (room, kind), pool in self.pools.items():
            self.pools[room, kind] = pool if len(pool) else self.pools[room, False]
        self.capacity = np.array([room.capacity for room in plan.rooms])

    def play(self, entries: list[dict], days: int = DAYS) -> float:
        rng, over = np.random.default_rng(1), 0
        for _ in range(days):
            people = np.zeros((24 * 60, len(self.capacity)))
            for entry in entries:
                filled = rng.integers(1, 7, entry["visitors"]).cumsum()
                sizes = np.diff([0, *filled[filled < entry["visitors"]], entry["visitors"]])
                walked = self.where[rng.choice(self.pools[entry["entrance"], entry["late"]], len(sizes))]
                start = int(entry["time"][:2]) * 60 + int(entry["time"][3:])
                people[start : start + SLOT_MINUTES] += np.tensordot(sizes, walked, 1)
            over += (people > self.capacity).sum()
        return over / days

    def best_split(self, explorer: Explorer) -> tuple[float, dict]:
        """A coarse grid on one slot, then its leaders on whole days."""
        splits = [dict(zip(("r4", "r5", "r9"), 5 * row, strict=True)) for row in every_split(20, 3)]
        days = [(split, explorer.score(split)["entries"]) for split in splits if max(split.values()) <= 60]
        days.sort(key=lambda day: self.play([entry for entry in day[1] if entry["time"] < "10:00"], 25))
        return min(((self.play(entries), split) for split, entries in days[:8]), key=lambda pair: pair[0])


def timed(function):
    start = time.process_time()
    return function(), time.process_time() - start


def speed(visits: Visits, plan: Plan) -> None:
    twin = fit_twin(visits, plan)
    adviser, walking = timed(lambda: Adviser(twin))
    basis = per_percent(adviser)
    _, search = timed(lambda: search_splits(basis, adviser.step, adviser.goal, adviser.today_percent))
    _, once = timed(
        lambda: simulate_days(twin, adviser.today, adviser.goal.capacity, np.random.default_rng(0))
    )
    print(
        f"all 5,151 splits: {walking + search:.2f} s, of which the kernels {walking:.2f} s (target 3 s); "
        f"{5151 * once / (walking + search):,.0f} times as fast as simulating each"
    )
    _, whole = timed(lambda: advise_schedule(Adviser(twin), Terms(30, math.inf, 100)))
    print(
        f"a timetable, with its curve and four confirmations: {whole:.1f} s (target 15 s); "
        f"the time of simulating {whole / once:.0f} timetables"
    )
    with tempfile.TemporaryDirectory() as folder:
        waits = asyncio.run(key_waits(visits, plan, Path(folder)))
    print(
        f"an arrow key, until the console has the collector's answer: {np.quantile(waits, 0.95) * 1000:.0f} "
        f"ms at the 95th percentile (target 100 ms); {once / np.median(waits):.0f} times as fast as "
        "simulating it"
    )


async def key_waits(visits: Visits, plan: Plan, folder: Path) -> list[float]:
    async with serve(plan, folder, clock=SimulatedClock(visits.left.max(), paused=True)) as collector:
        collector.store.visits.save(visits, plan)
        client, waits = Client(collector.url, collector.token), []
        async with Console(await Link.open(client)).run_test(size=(80, 24)) as pilot:
            await pilot.press("6")
            while getattr(page := pilot.app.screen, "result", None) is None:
                await asyncio.sleep(0.1)
            for key in ["right"] * 20 + ["left"] * 20:
                await pilot.pause()
                before, start = page.scheme(), time.perf_counter()
                pilot.app.post_message(Key(key, None))
                while page.scheme() is before:
                    await asyncio.sleep(0.001)
                waits.append(time.perf_counter() - start)
        await client.close()
    return waits


def replay_bias(visits: Visits, plan: Plan) -> None:
    """Replays visits that the twin itself walked: whatever exceeds its promise comes of their being few."""
    twin = fit_twin(visits, plan)
    best = advise_split(Adviser(twin))["best"]
    print("\nThe twin's own visits replayed under the best split, mean of 12 samples")
    for count in (len(visits), len(visits) // 2):
        samples = (simulate(twin, count, plan.local(visits.entered[0]).date(), seed) for seed in range(12))
        played = np.mean([Replay(sample, plan).play(best["entries"], 25) for sample in samples])
        print(f"  {count} visits: {played:.0f} replayed ({played / best['minutes_over'] - 1:+.0%})")


def accuracy(title: str, fitted: Visits, played: Visits, plan: Plan) -> None:
    adviser, world = Adviser(fit_twin(fitted, plan), fitted), Replay(played, plan)
    advice = advise_split(adviser)
    best, current = advice["best"], advice["current"]
    there, today = world.play(best["entries"]), world.play(current["entries"])
    known, split = world.best_split(
        Explorer(pack(per_percent(adviser), adviser.today, adviser.goal, 1), plan)
    )
    print(f"\n{title}")
    print(f"  today's split: {promised(current):.0f} minutes over promised, {today:.0f} replayed")
    print(
        f"  best split {best['split']}: {promised(best):.0f} promised, {there:.0f} replayed "
        f"({there / promised(best) - 1:+.0%}; target within 25%)"
    )
    print(
        f"  best on the replay's own 5% grid, {'/'.join(map(str, split.values()))}: {known:.0f} "
        f"(ours {there / known - 1:+.0%}; target within 15%)"
    )
    timetable = advise_schedule(adviser, Terms(30, None, 100))
    for name in ("best", "simple"):
        scheme = timetable[name]
        print(
            f"  {name} timetable, every 30 minutes, limit kept: {scheme['visitors']:,} visitors, "
            f"{promised(scheme):.0f} promised, {world.play(scheme['entries'], 80):.0f} replayed"
        )


def main() -> None:
    default = os.environ.get("GALLERIA_DATA") or Path(__file__).parents[2] / "shared" / "data"
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else default) / "borghese-synthetic"
    if not folder.is_dir():
        sys.exit(f"No recordings at {folder}. Name their folder as an argument or in GALLERIA_DATA.")
    plan = load_plan(str(folder / "plan.toml"))
    visits = read_visits(folder / "visits.csv", plan)
    speed(visits, plan)
    accuracy("Fitted to all visits, replayed on the same", visits, visits, plan)
    odd = np.unique(slot_bounds(visits, plan)[0], return_inverse=True)[1] % 2 == 1
    accuracy(
        "Fitted to every other slot, replayed on the rest", visits.select(~odd), visits.select(odd), plan
    )
    replay_bias(visits, plan)


if __name__ == "__main__":
    main()
