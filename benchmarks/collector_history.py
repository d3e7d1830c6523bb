"""A day's figures from a store of ten times the paper's data, beside the same from a store of that day alone.

Synthetic: 13 million sightings and 8,450 visits over 26 days of the bundled Borghese. Each line times what a
screen asks of a real collector. The target is a ratio of about 1: history must not slow a day down.
"""

import asyncio
import sys
import tempfile
import time
from contextlib import AsyncExitStack
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from galleria_analytics.visits import Visits
from galleria_collector.store import Store
from galleria_floorplans import load_plan
from tests.support.collector import NOON, running_collector

PLAN = load_plan("borghese")
DAYS, VISITS_A_DAY, SIGHTINGS_A_DAY = 26, 325, 500_000
EVENING = NOON + 12 * 3600 - 600
_FILL = """
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < :rows)
INSERT INTO sightings SELECT :start + i * 72, 1 + i % 65, 1 + i % 14, -7000, 900 FROM n
"""


def day_of_visits(day: int) -> Visits:
    random, stays = np.random.default_rng(day), []
    for number in range(VISITS_A_DAY):
        moment, room = (
            NOON - day * 86_400 + (number % 5 * 2 - 3) * 3600 + random.uniform(0, 600),
            PLAN.entrances[0],
        )
        for seconds in random.weibull(1.5, 15) * 420 + 10:
            stays.append((f"{day}-{number}", room, moment, moment + seconds))
            moment, room = moment + seconds, random.choice(PLAN.neighbours[room])
    return Visits.from_stays(stays, {stay[0]: f"b{int(stay[0].split('-')[1]) // 5}" for stay in stays})


def fill(folder: Path, days: int) -> None:
    with Store.open(folder, write=True) as store:
        with store.writing() as db:
            db.executemany("INSERT INTO beacons (name) VALUES (?)", [(f"b{number}",) for number in range(65)])
            db.executemany("INSERT INTO receivers (name) VALUES (?)", [(name,) for name in PLAN.receivers])
        for day in reversed(range(days)):
            store.visits.save(day_of_visits(day), PLAN)
            with store.writing() as db:
                db.execute(
                    _FILL, {"rows": SIGHTINGS_A_DAY, "start": int(NOON - day * 86_400 - 3 * 3600) * 1000}
                )


async def measure(folder: Path) -> None:
    asks = {
        "floor plan": lambda museum: museum.get("/v1/live"),
        "a room's last hour": lambda museum: museum.get(f"/v1/rooms/{PLAN.rooms[0].id}"),
        "look back": lambda museum: museum.get("/v1/history?step_seconds=300"),
        "receivers": lambda museum: museum.get("/v1/receivers"),
        **{kind: lambda museum, kind=kind: museum.job(kind) for kind in ("stats", "patterns", "anomalies")},
    }
    async with AsyncExitStack() as stack:
        museums = [
            await stack.enter_async_context(running_collector(folder / name, PLAN, EVENING))
            for name in ("day", "all")
        ]
        for label, ask in asks.items():
            best = [np.inf, np.inf]
            for _ in range(6):
                for position, museum in enumerate(museums):
                    # Any write makes the workers forget what they have cached.
                    museum.store.visits.delete([])
                    began = time.perf_counter()
                    await ask(museum)
                    best[position] = min(best[position], time.perf_counter() - began)
            print(
                f"{label:<20}{best[0] * 1000:7.1f} ms alone,{best[1] * 1000:7.1f} ms with history; "
                f"ratio {best[1] / best[0]:.2f}"
            )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        fill(Path(name) / "day", 1)
        fill(Path(name) / "all", DAYS)
        asyncio.run(measure(Path(name)))


if __name__ == "__main__":
    main()
