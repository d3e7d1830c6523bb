"""Both twins beside the measured visits, by the paper's three tests.

δμ = μ_twin / μ_measured - 1 and δVC = VC_twin / VC_measured - 1 compare the time of permanence over all
visits, a skipped room counting as zero. Then come people per room, and the largest cluster.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_analytics.occupancy import grouped_occupancy
from galleria_analytics.patterns.records import PatternPortrait
from galleria_analytics.patterns.summary import largest_pattern
from galleria_analytics.stats.people import in_separate_slots
from galleria_analytics.stats.permanence import slot_bounds
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr, tr_n
from galleria_sim.twin.calibration import Totals
from galleria_sim.twin.fitting import TWIN_KINDS, fit_twin, usable_visits
from galleria_sim.twin.habits import clock_seconds
from galleria_sim.twin.held_out import HeldOut, held_out, held_out_sentence
from galleria_sim.twin.history import entries_of
from galleria_sim.twin.model import Twin, TwinDescription, TwinKind
from galleria_sim.twin.walkers import Entries

FEWEST_VISITS = 10
_RUNS = (10, 100)
_BUDGET_STAYS = 500_000
_MOST_VISITS = 40_000
_POINTS = 60


_Unit = Literal["slot", "day"]


class TypicalPeriod(TypedDict):
    """The slot or day that the curves are for: how many people it admits, and each point's minute."""

    unit: _Unit
    people: int
    minutes: list[float]


class MeasuredPlace(TypedDict):
    """A room or the museum. `vc` is the time's standard deviation over its mean."""

    mean_seconds: float
    vc: float
    people: list[float]


class MeasuredFigures(TypedDict):
    rooms: dict[str, MeasuredPlace]
    museum: MeasuredPlace
    largest_cluster: PatternPortrait | None


class TwinPlace(TypedDict):
    """A room or the museum. `delta_mu` and `delta_vc` are None with nothing measured to compare with."""

    delta_mu: float | None
    delta_vc: float | None
    people_error: float
    people: list[float]
    people_deviation: list[float]


class TwinCheck(TwinDescription):
    """`people_error` is the mean over the rooms."""

    rooms: dict[str, TwinPlace]
    museum: TwinPlace
    worst_delta_mu: float | None
    worst_delta_vc: float | None
    people_error: float
    runs: int
    largest_cluster: PatternPortrait | None


class ValidationSummary(TypedDict):
    """`sentence` tells of `held_out`, which is null with too few visits. `twins` have seen all the visits."""

    sentence: str
    held_out: HeldOut | None
    visits: int
    flagged: int
    period: TypicalPeriod
    measured: MeasuredFigures
    twins: dict[TwinKind, TwinCheck]


@dataclass(frozen=True, eq=False)
class _Typical:
    """The measured slots laid over one another, or the days where there are no slots or they overlap."""

    unit: _Unit
    entries: Entries
    """With times from the start of their own slot or day."""
    people: float
    times: Floats
    curve: Floats
    """Mean people[time, room], with the museum as a last room."""


def summarise_validation(
    visits: Visits, plan: Plan, seed: int = 0, progress: Progress = no_progress
) -> ValidationSummary:
    """The twins on later visits that they have not seen; and, as in the paper, on those that they have."""
    measured = usable_visits(visits.finished())
    if len(measured) < FEWEST_VISITS:
        count = len(measured)
        found = tr_n("there is {n}", "there are {n}", count) if count else tr("there are none")
        raise GalleriaError(
            tr(
                "Checking the twin needs {fewest} finished visits, and {found}. Choose a longer period.",
                fewest=FEWEST_VISITS,
                found=found,
            )
        )
    totals, typical = Totals.of(measured, len(measured), len(plan.rooms)), _typical(measured, plan)
    twins: dict[TwinKind, TwinCheck] = {}
    for done, kind in enumerate(TWIN_KINDS):
        progress(done / (len(TWIN_KINDS) + 1))
        twins[kind] = _compare(fit_twin(measured, plan, kind), measured, totals, typical, seed)
    progress(len(TWIN_KINDS) / (len(TWIN_KINDS) + 1))
    places: list[MeasuredPlace] = [
        {"mean_seconds": round(mean, 1), "vc": round(variation, 4), "people": curve}
        for mean, variation, curve in zip(
            totals.mean.tolist(), totals.variation.tolist(), typical.curve.T.round(1).tolist(), strict=True
        )
    ]
    unseen = held_out(measured, plan, seed)
    return {
        "sentence": held_out_sentence(unseen),
        "held_out": unseen,
        "visits": len(measured),
        "flagged": sum(map(bool, visits.flags)),
        "period": {
            "unit": typical.unit,
            "people": round(typical.people),
            "minutes": (typical.times / 60).tolist(),
        },
        "measured": {
            "rooms": {room.id: places[position] for position, room in enumerate(plan.rooms)},
            "museum": places[-1],
            "largest_cluster": largest_pattern(measured, plan),
        },
        "twins": twins,
    }


def _typical(visits: Visits, plan: Plan) -> _Typical:
    origin, end = slot_bounds(visits, plan)
    slotted = np.isfinite(origin)
    unit: _Unit = "slot" if in_separate_slots(origin, end) else "day"
    if unit == "slot":
        visits, origin = visits.select(slotted), origin[slotted]
    else:
        origin = (visits.entered - clock_seconds(visits.entered, plan)).round()
    entries, shift = entries_of(visits, plan), origin[visits.visit]
    laid_over = replace(visits, start=visits.start - shift, end=visits.end - shift)
    first, last = laid_over.start.min() // 60, np.quantile(laid_over.left, 0.999) // 60 + 1
    step = np.ceil((last - first) / _POINTS)
    times = np.arange(first, last + step, step) * 60
    each = plan.people_per_beacon / len(np.unique(origin))
    curve = _with_museum(grouped_occupancy(laid_over, len(plan.rooms), times))[0] * each
    relative = Entries(entries.time - origin, entries.entrance, entries.leave_by - origin)
    return _Typical(unit, relative, len(visits) * each, times, curve)


def _compare(twin: Twin, measured: Visits, totals: Totals, typical: _Typical, seed: int) -> TwinCheck:
    plan, rng = twin.plan, np.random.default_rng(seed)
    budget = int(min(_MOST_VISITS, _BUDGET_STAYS * len(measured) / len(measured.room)))
    entries = entries_of(measured, plan)
    sample = entries.take(np.resize(rng.permutation(len(entries)), budget))
    walked = Totals.of(twin.stays(sample, rng), budget, len(plan.rooms))
    with np.errstate(divide="ignore", invalid="ignore"):
        means, variations = walked.mean / totals.mean - 1, walked.variation / totals.variation - 1
    ensemble = _ensemble(twin, typical, budget, rng)
    people, deviation = ensemble.mean(axis=0), ensemble.std(axis=0)
    errors = np.abs(people - typical.curve).mean(axis=0)
    places: list[TwinPlace] = [
        {
            "delta_mu": _figure(means[place]),
            "delta_vc": _figure(variations[place]),
            "people_error": round(float(errors[place]), 2),
            "people": people[:, place].round(1).tolist(),
            "people_deviation": deviation[:, place].round(1).tolist(),
        }
        for place in range(len(plan.rooms) + 1)
    ]
    return {
        **twin.describe(),
        "rooms": {room.id: places[position] for position, room in enumerate(plan.rooms)},
        "museum": places[-1],
        "worst_delta_mu": _worst([place["delta_mu"] for place in places]),
        "worst_delta_vc": _worst([place["delta_vc"] for place in places]),
        "people_error": round(float(errors[:-1].mean()), 2),
        "runs": len(ensemble),
        "largest_cluster": largest_pattern(twin.walk(sample.take(slice(len(measured))), rng), plan),
    }


def _ensemble(twin: Twin, typical: _Typical, budget: int, rng: np.random.Generator) -> Floats:
    """People[run, time, room] in slots or days of the measured size, walking in the plan's parties."""
    chances = np.array(twin.plan.party_sizes) / sum(twin.plan.party_sizes)
    sizes = np.arange(1, len(chances) + 1)
    parties = max(1, round(typical.people / float(chances @ sizes)))
    parties = min(parties, max(1, budget // _RUNS[0]))
    runs = int(np.clip(budget // parties, *_RUNS))
    size = rng.choice(sizes, (runs, parties), p=chances)
    weight = size * typical.people / size.sum(axis=1, keepdims=True)
    entries = typical.entries.take(rng.integers(len(typical.entries), size=runs * parties))
    run = np.repeat(np.arange(runs), parties)
    stays = twin.stays(entries, rng, typical.times[-1])
    return _with_museum(
        grouped_occupancy(stays, len(twin.plan.rooms), typical.times, run, runs, weight.ravel())
    )


def _with_museum(people: Floats) -> Floats:
    return np.concatenate([people, people.sum(axis=-1, keepdims=True)], axis=-1)


def _worst(errors: list[float | None]) -> float | None:
    return max((abs(error) for error in errors if error is not None), default=None)


def _figure(ratio: float) -> float | None:
    """None where nothing was measured to compare with."""
    return round(float(ratio), 4) if np.isfinite(ratio) and abs(ratio) < 1000 else None
