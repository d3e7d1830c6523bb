"""The paper's ensemble beside a plain loop, and the forecast at the Borghese's size and the Louvre's.

All visits are simulated. Times are of the processor.
"""

import random
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from datetime import time as clock
from pathlib import Path
from typing import TypeVar

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from _louvre import BEACONS, ROOMS, plan_text

from galleria_analytics.occupancy import grouped_occupancy
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan, load_plan, parse_plan
from galleria_sim.forecast import Forecaster, summarise_forecast
from galleria_sim.twin import TWIN_KINDS, Entries, Twin, fit_twin, simulate
from tests.sim.twin.plain_tvmm import plain_visit

SLOTS, VISITS, LOOPED = 100, 400, 2000
SLOT_SECONDS = 7200
Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    began = time.process_time()
    return work(), time.process_time() - began


def ensemble(twin: Twin) -> float:
    """People per room in every bin of every slot. Gives the mean seconds of a visit."""
    rng, count = np.random.default_rng(0), SLOTS * VISITS
    delays, entrances = twin.habits.draw_delays(count, rng), twin.habits.draw_entrances(count, rng)
    stays = twin.stays(Entries(delays, entrances, np.full(count, SLOT_SECONDS)), rng)
    slot, party = np.arange(count) // VISITS, rng.integers(1, 7, count)
    grouped_occupancy(stays, len(twin.plan.rooms), np.arange(0, SLOT_SECONDS, 10.0), slot, SLOTS, party)
    return float((stays.end - stays.start).sum() / count)


def plain_loop(twin: Twin) -> float:
    rng, chance = np.random.default_rng(0), random.Random(0).random
    delays, entrances = twin.habits.draw_delays(LOOPED, rng), twin.habits.draw_entrances(LOOPED, rng)
    last_bins = ((SLOT_SECONDS - twin.habits.leads.mean() - delays) // 10).astype(int).tolist()
    visits = zip(entrances.tolist(), last_bins, strict=True)
    return 10 * sum(sum(plain_visit(twin.behaviour, room, last, chance)) for room, last in visits) / LOOPED


def report_ensembles(plan: Plan) -> None:
    length, seconds = timed(lambda: plain_loop(fit_twin(None, plan, "tvmm")))
    looped = seconds * SLOTS * VISITS / LOOPED
    print(f"{SLOTS} slots of {VISITS} visits (target: under 3 s, 30 times the plain loop)")
    print(f"  plain loop  {looped:6.1f} s, scaled up from {LOOPED} visits; {length / 60:.0f} min a visit")
    for kind in TWIN_KINDS:
        twin = fit_twin(None, plan, kind)
        length, seconds = timed(lambda twin=twin: ensemble(twin))
        print(f"  {kind:10}  {seconds:6.2f} s, {looped / seconds:.0f} times; {length / 60:.0f} min a visit")


def report_forecasts(title: str, visits: Visits, plan: Plan, at: float) -> None:
    print(title)
    for kind in TWIN_KINDS:
        forecaster = Forecaster(visits, plan)
        first, again = (
            timed(lambda f=forecaster, kind=kind: summarise_forecast(f.at(at, kind))) for _ in range(2)
        )
        tracked = again[0]["museum"][0]["mean"] / plan.people_per_beacon
        print(
            f"  {kind:10}  {first[1]:6.2f} s with the fit, {again[1]:.2f} s after it "
            f"({again[1] / first[1]:.0%}); {again[0]['runs']} runs from {tracked:,.0f} beacons"
        )


def louvre_days(plan: Plan) -> Visits:
    """Two days of steady arrivals, enough to keep all the beacons inside."""
    twin, rng = fit_twin(None, plan), np.random.default_rng(0)
    trial = simulate(twin, 500, date(2026, 6, 1))
    count = int(BEACONS * 6 * 3600 / (trial.left - trial.entered).mean())
    opening = np.repeat([plan.moment(date(2026, 6, day), clock(9)) for day in (1, 2)], count)
    entered = np.sort(opening + rng.uniform(0, 6 * 3600, 2 * count))
    return twin.walk(Entries(entered, twin.habits.draw_entrances(2 * count, rng), opening + 10 * 3600), rng)


def main() -> None:
    borghese = load_plan("borghese")
    report_ensembles(borghese)
    visits = simulate(fit_twin(None, borghese), 975, date(2026, 6, 2))
    at = borghese.moment(date(2026, 6, 4), clock(11, 20))
    report_forecasts("A forecast for the Borghese (target: 1 s)", visits, borghese, at)
    louvre = replace(parse_plan(plan_text()), people_per_beacon=1)
    at = louvre.moment(date(2026, 6, 2), clock(14))
    report_forecasts(f"A forecast for {ROOMS} rooms (target: 10 s)", louvre_days(louvre), louvre, at)
    print(
        f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB (target: under 1 GB)"
    )


if __name__ == "__main__":
    main()
