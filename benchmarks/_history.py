"""A store with many days of the Borghese, made cheaply: one simulated week, repeated, and never tracked.

The visits are the simulator's own. Alerts, outages and the forecasts' scores are made up, at a busy day's
number. Earlier days keep one sighting in 500, so the archive has all its files but not their weight.
"""

from dataclasses import replace
from datetime import date, time, timedelta
from pathlib import Path

import numpy as np

from galleria_analytics.occupancy import occupancy
from galleria_analytics.visits import Visits
from galleria_collector.features.alerts.alert import Alert, Finding, Step
from galleria_collector.features.alerts.records import save_alert
from galleria_collector.features.alerts.troubles.crowds import Crowd
from galleria_collector.features.forecasts.records import CLAIMS, CLAIMS_FORMAT, CLAIMS_KEPT_SECONDS, SCORES
from galleria_collector.features.head_counts.records import save_gate_counts
from galleria_collector.features.people.records import put_handouts
from galleria_collector.features.receivers.records import Outage, save_outage
from galleria_collector.store import Store
from galleria_collector.store.changes import Changes, all_at_once
from galleria_floorplans import load_plan
from galleria_sim.demo_counts import counts_of
from galleria_sim.demo_day import demo_day
from galleria_sim.forecast import Experience, Present, forecast
from galleria_sim.forecast.estimates import exactly
from galleria_sim.forecast.scoring import SCORED_MINUTES, claim_of, score_claim
from galleria_sim.radio import hear
from galleria_sim.twin import fit_twin

PLAN = load_plan("borghese")
TODAY = date(2026, 6, 2)
NOW = PLAN.moment(TODAY, time(12))
_ALERTS_A_DAY, _FORECASTS_A_DAY, _THINNED = 30, 140, 500


class Days:
    def __init__(self) -> None:
        random, twin = np.random.default_rng(0), fit_twin(None, PLAN)
        crowds = [demo_day(twin, TODAY, random) for _ in range(7)]
        self._week = [(crowd.tracked, counts_of(crowd, PLAN, random)) for crowd in crowds]
        visits = crowds[0].tracked
        self._heard = hear(visits, PLAN, PLAN.day_bounds(TODAY), random)
        people = exactly(occupancy(visits, len(PLAN.rooms), np.array([NOW]))[0] * PLAN.people_per_beacon, NOW)
        experience = Experience(visits, PLAN, NOW)
        self._claim = claim_of(forecast(experience, Present.of(visits, PLAN, NOW, people)), experience)
        self._scores = [score_claim(self._claim, minutes, people, PLAN) for minutes in SCORED_MINUTES]

    def store(self, folder: Path, earlier_days: int) -> None:
        """Those days, and this morning with all its sightings."""
        with Store.open(folder, write=True) as store:
            store.plans.adopt(PLAN, NOW - (earlier_days + 1) * 86_400)
            for back in range(earlier_days, -1, -1):
                self._store_day(store, back)

    def _store_day(self, store: Store, back: int) -> None:
        day, (visits, counts) = TODAY - timedelta(days=back), self._week[back % 7]
        shift, opens = PLAN.moment(day, time(12)) - NOW, PLAN.moment(day, time(9))
        heard = self._heard.select(slice(None, None, _THINNED) if back else self._heard.time < NOW)
        store.sightings.add(replace(heard, time=heard.time + shift))
        store.visits.save(_moved(visits.select(visits.left + shift < NOW), day, shift), PLAN)
        gate = [replace(row, time=row.time + shift) for row in counts.gate if row.time + shift < NOW]
        save_gate_counts(store, gate, "gate")
        with all_at_once(store, "desk") as changes:
            handouts = (row._replace(time=row.time + shift) for row in counts.handouts)
            put_handouts(changes, (row for row in handouts if row.time < NOW))
            for moment in _spread(opens, _FORECASTS_A_DAY):
                self._put_forecast(changes, moment)
        for moment in _spread(opens, _ALERTS_A_DAY):
            save_alert(store, _cleared_alert(moment))
        save_outage(store, Outage(PLAN.receivers[back % len(PLAN.receivers)], "silent", opens, opens + 600))

    def _put_forecast(self, changes: Changes, moment: float) -> None:
        if moment > NOW - CLAIMS_KEPT_SECONDS:
            changes.put(CLAIMS, f"{moment:.0f}", self._claim, moment, CLAIMS_FORMAT)
        for score in self._scores:
            due = moment + 60 * score["minutes"]
            changes.put(SCORES, f"{moment:.0f}+{score['minutes']}", score | {"moment": due}, moment)


def _moved(visits: Visits, day: date, shift: float) -> Visits:
    ids = tuple(f"{day} {name}" for name in visits.ids)
    return replace(visits, ids=ids, start=visits.start + shift, end=visits.end + shift)


def _spread(opens: float, times: int) -> list[float]:
    return [moment for moment in np.linspace(opens, opens + 10 * 3600, times).tolist() if moment < NOW - 600]


def _cleared_alert(moment: float) -> Alert:
    room = PLAN.rooms[0]
    crowd = Crowd(room.name, 80, 60, 70, 90)
    steps = [
        Step(1, moment, "raised", 1, crowd),
        Step(2, moment + 30, "acknowledged", 1, who="desk"),
        Step(3, moment + 600, "cleared", 1),
    ]
    finding = Finding(f"room {room.id}", "over capacity", crowd, room=room.id)
    return Alert(f"{moment:.0f}", "crowds", moment, finding, level=1, steps=steps, cleared=moment + 600)
