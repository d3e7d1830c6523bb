"""The demo's script: one simulated day after another, heard through a noisy radio."""

import zlib
from collections.abc import Iterator
from datetime import date, time, timedelta

import numpy as np

from galleria_analytics.arrays import OUT
from galleria_analytics.people.evidence import Counts
from galleria_analytics.records import DoorCounts, Sightings
from galleria_analytics.rooms import Model, reconstruct, train
from galleria_analytics.visits import Visits
from galleria_collector.features.calibration import walks
from galleria_collector.features.head_counts.records import save_gate_counts
from galleria_collector.features.people.records import save_doors, save_handouts
from galleria_collector.store import Store
from galleria_console.demo.playback import PacketExtras, SimulatedHealth
from galleria_floorplans import Plan, load_plan, parse_plan
from galleria_sim.demo_counts import counts_of
from galleria_sim.demo_day import OPENS_AT, demo_day, ordinary_crowd
from galleria_sim.radio import hear, labels_of
from galleria_sim.twin import fit_twin

_TRAINING_VISITS = 24
_LABELLED_WALKS = 4
_EARLIER_DAYS = 2
_HEARD_AHEAD_SECONDS = 600
_DAWN, _DUSK = time(8, 50), time(19, 40)
# The receiver in Apollo e Dafne: its radio fails, then its power, and then a technician gets to it.
_DYING, _DEAF_AT, _SILENT_AT, _BACK_AT = "A5", time(12, 10), time(12, 22), time(12, 40)
_FLAT_BATTERY = {"A8": {"b107": 2310}}

_COUNTERS = {
    "portico": ("out", "r5"),
    "garden": ("out", "r4"),
    "upper": ("out", "r9"),
    "stairs": ("r4", "r9"),
    "caravaggio-1": ("r5", "r8"),
    "caravaggio-2": ("r7", "r8"),
}


def demo_plan() -> Plan:
    """The Borghese, with counters at the street doors, on the stairs and round one room."""
    counters = (f'[counters.{name}]\ndoor = ["{one}", "{other}"]' for name, (one, other) in _COUNTERS.items())
    return parse_plan("\n\n".join((load_plan("borghese").source.rstrip(), *counters)) + "\n")


def store_counts(store: Store, plan: Plan, counts: Counts) -> None:
    save_gate_counts(store, counts.gate, "the demo")
    save_doors(store, plan, DoorCounts.from_rows(counts.doors), "the demo")
    save_handouts(store, counts.handouts, "the demo")


class Demo:
    def __init__(self, plan: Plan, today: date, seed: int) -> None:
        self.plan, self.start = plan, plan.moment(today, OPENS_AT)
        self._rng, self._rng_of_the_past = np.random.default_rng(seed).spawn(2)
        self._twin = fit_twin(None, plan)
        self._day = today
        self._begin_day()
        self._ahead, self._ahead_until = Sightings.from_rows([]), self.start

    def learn_rooms(self) -> Model:
        """Trains on simulated labels, of visitors who never come again."""
        day = self._day - timedelta(days=30)
        visits = ordinary_crowd(self._twin, self.plan.slots_on(day)[:1], self._rng).tracked
        visits = visits.select(np.arange(len(visits)) < _TRAINING_VISITS)
        heard = hear(visits, self.plan, self.plan.day_bounds(day), self._rng)
        return train(heard, self.plan, labels_of(visits), validate=False)

    def store_this_morning(self, store: Store) -> None:
        """What a museum would have by now: sightings, counts and a few labelled walks."""
        plan, visits = self.plan, self._visits
        store.sightings.add(hear(visits, plan, (plan.moment(self._day), self.start), self._rng))
        store_counts(store, plan, self.counted(plan.moment(self._day), self.start))
        walked = labels_of(visits.select(np.arange(len(visits)) < _LABELLED_WALKS))
        for beacon, room, start, end in zip(
            walked.beacon, walked.room, walked.start, walked.end, strict=True
        ):
            if room != OUT:
                walks.keep(store, walks.Label(beacon, plan.rooms[room].id, float(start), float(end)))

    def earlier_slots(self, model: Model) -> Iterator[tuple[Visits, Counts]]:
        """The latest first. They pass through the radio too: the store never holds the simulator's truth."""
        plan, rng = self.plan, self._rng_of_the_past
        today = plan.local(self.start).date()
        for back in range(1, _EARLIER_DAYS + 1):
            for slot in reversed(plan.slots_on(today - timedelta(days=back))):
                crowd = ordinary_crowd(self._twin, [slot], rng)
                heard = hear(crowd.tracked, plan, (slot.start - 600, slot.end + 600), rng)
                yield reconstruct(heard, plan, model), counts_of(crowd, plan, rng)

    def counted(self, start: float, end: float) -> Counts:
        return self._counts.between(start, end)

    def heard(self, start: float, end: float) -> Sightings:
        if end > self._ahead_until:
            # From a tick of the radio, so that none is heard twice or not at all.
            span = (start // 5 * 5, (end + _HEARD_AHEAD_SECONDS) // 5 * 5)
            self._ahead, self._ahead_until = hear(self._visits, self.plan, span, self._rng), span[1]
        due = self._ahead.select(slice(*np.searchsorted(self._ahead.time, (start, end))))
        if self._is_between(end, _DEAF_AT, _BACK_AT):
            return due.select(due.receiver != due.receivers.index(_DYING))
        return due

    def extras(self, receiver: str, now: float) -> PacketExtras | None:
        if receiver == _DYING and self._is_between(now, _SILENT_AT, _BACK_AT):
            return None
        deaf = receiver == _DYING and self._is_between(now, _DEAF_AT, _BACK_AT)
        offset = zlib.crc32(receiver.encode()) % 12
        health: SimulatedHealth = {
            "deaf": deaf,
            "adverts_per_second": 0.0 if deaf else round(float(self._rng.normal(40 + 3 * offset, 2)), 1),
            "restarts": 3 if deaf else 0,
            "backlog": 0,
            "temperature": 46.0 + offset,
            "under_voltage": deaf,
            "version": "simulated",
        }
        return {"health": health, "batteries": _FLAT_BATTERY.get(receiver)}

    def next_action(self, now: float) -> float:
        if now < self.plan.moment(self._day, _DUSK):
            return now
        self._day += timedelta(days=1)
        self._begin_day()
        self._ahead_until = now
        return max(now, self.plan.moment(self._day, _DAWN))

    def _begin_day(self) -> None:
        crowd = demo_day(self._twin, self._day, self._rng)
        self._visits, self._counts = crowd.tracked, counts_of(crowd, self.plan, self._rng)

    def _is_between(self, now: float, first: time, last: time) -> bool:
        return self.plan.moment(self._day, first) <= now < self.plan.moment(self._day, last)
