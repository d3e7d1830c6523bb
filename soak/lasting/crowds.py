"""The two synthetic museums: each a plan, and what its receivers hear step by step."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from benchmarks import _louvre
from galleria_collector.jobs.runner import KEPT_JOBS
from galleria_floorplans import Plan, load_plan, parse_plan
from galleria_receiver.packet import PACKET_SECONDS, Sighting
from galleria_sim.demo_counts import counts_of
from galleria_sim.demo_day import demo_day
from galleria_sim.radio import hear
from galleria_sim.twin import fit_twin

FIRST_DAY = date(2026, 6, 2)
_DAY_STEP_SECONDS, _NIGHT_STEP_SECONDS = 100, 600
_STAY_SECONDS = 300
_FORECAST = ("2",)
_BY_HOUR = {12: ("8",), 13: ("7",), 14: _FORECAST, 15: ("1",), 16: ("b",), 17: ("escape",)}
"""Keys for alerts, receivers, the forecast, the floor plan, and into look back and out again."""


@dataclass(frozen=True)
class Step:
    """Up to `end`: what each receiver heard, and the gate's rows. `keys` are pressed at the console."""

    end: float
    heard: dict[str, list[Sighting]]
    gate: list[dict[str, object]] = field(default_factory=list)
    keys: tuple[str, ...] = ()
    forecasts: int = 0


@dataclass(frozen=True)
class Scene:
    """A period is a day or a minute: a stretch that asks the same work as any other."""

    plan: Plan
    start: float
    speed: float
    periods: Iterator[Iterator[Step]]
    archives: bool


def borghese(days: int, seed: int) -> Scene:
    """The demo's day, with its coach, its crowded rooms and its odd visits, over and over."""
    plan, random = load_plan("borghese"), np.random.default_rng(seed)
    twin = fit_twin(None, plan)

    def steps(day: date) -> Iterator[Step]:
        crowd, (now, midnight) = demo_day(twin, day, random), plan.day_bounds(day)
        heard = hear(crowd.tracked, plan, (now, midnight), random)
        gate = counts_of(crowd, plan, random).gate
        opens, closes = heard.time[0] - _NIGHT_STEP_SECONDS, heard.time[-1]
        while now < midnight:
            end = min(midnight, now + (_DAY_STEP_SECONDS if opens < now < closes else _NIGHT_STEP_SECONDS))
            packets: dict[str, list[Sighting]] = {name: [] for name in plan.receivers}
            part = heard.select(slice(*np.searchsorted(heard.time, (now, end))))
            columns = (part.receiver, part.beacon, part.rssi, part.time)
            for receiver, beacon, rssi, moment in zip(*(each.tolist() for each in columns), strict=True):
                packets[heard.receivers[receiver]].append((heard.beacons[beacon], rssi, moment))
            rows = [
                {"time": plan.local(row.time).isoformat(), "entrance": row.entrance, "visitors": row.visitors}
                for row in gate
                if now < row.time <= end
            ]
            hour = plan.local(end).hour
            keys = _BY_HOUR.get(hour, ()) if hour != plan.local(now).hour else ()
            # The collector keeps its latest results. Filled by one a day, that store would pass for a leak.
            yield Step(end, packets, rows, keys, KEPT_JOBS if day == FIRST_DAY and keys == _FORECAST else 0)
            now = end

    all_days = (steps(FIRST_DAY + timedelta(days=number)) for number in range(days))
    return Scene(plan, plan.moment(FIRST_DAY), 450, all_days, archives=True)


def louvre(minutes: int, seed: int) -> Scene:
    """Everybody stays for the whole run, and changes room every five minutes on average."""
    plan, random = parse_plan(_louvre.plan_text()), np.random.default_rng(seed)
    places = random.permutation(_louvre.BEACONS) % _louvre.ROOMS
    start = plan.moment(FIRST_DAY) + 12 * 3600

    def steps(minute: int) -> Iterator[Step]:
        for seconds in np.arange(PACKET_SECONDS, 61, PACKET_SECONDS).tolist():
            end = start + 60 * minute + seconds
            moving = random.random(len(places)) < PACKET_SECONDS / _STAY_SECONDS
            places[moving] = _louvre.NEXT_DOOR[places[moving], random.integers(4, size=moving.sum())]
            receivers = enumerate(_louvre.RECEIVERS)
            yield Step(end, {name: _louvre.heard_in(room, places, end, random) for room, name in receivers})

    return Scene(plan, start, 1, map(steps, range(minutes)), archives=False)
