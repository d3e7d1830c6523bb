"""From measured visits, or none, to a twin."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.stats.permanence import LAST_CALL_SECONDS
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr, tr_n
from galleria_sim.twin.assumptions import Assumptions, guess_from_doors
from galleria_sim.twin.borghese import published_assumptions
from galleria_sim.twin.calibration import Totals, calibrated, matched_to_means
from galleria_sim.twin.drift import Drift, find_drift, thinned
from galleria_sim.twin.habits import fit_habits, local_seconds
from galleria_sim.twin.history import entries_of, read_history
from galleria_sim.twin.memory import Memory, fit_memory
from galleria_sim.twin.model import TWIN_NAMES, Twin, TwinKind
from galleria_sim.twin.rhythm import Rhythm
from galleria_sim.twin.tvmm_fitting import fit_tvmm
from galleria_sim.twin.walkers import Entries
from galleria_sim.twin.ways import find_ways

TWIN_KINDS = tuple(TWIN_NAMES)
MAX_VISITS = 20_000
MAX_STAYS = 300_000
_FEWEST_TO_CALIBRATE = 30
_FEW_VISITS = 100
_SUSPECT_SHARE, _SUSPECT_VISITS = 0.1, 5


def fit_twin(
    visits: Visits | None,
    plan: Plan,
    kind: TwinKind = "auto",
    progress: Progress = no_progress,
    *,
    follow_drift: bool = True,
) -> Twin:
    """Our twin ("auto") or the paper's ("tvmm"). The same visits always give the same twin.

    Flagged visits are left out, and of a long history only the latest 20,000 visits or 300,000 stays are
    used. Where habits drift, older days count for less, unless `follow_drift` is false.
    Until a visit has ended, the Borghese has the paper's figures and any other museum a guess.
    """
    if kind not in TWIN_KINDS:
        kinds = ", ".join(TWIN_KINDS)
        raise GalleriaError(f"There is no twin called {kind!r}. Choose from: {kinds}.")  # untranslated
    measured = usable_visits(visits)
    day, clock = np.divmod(local_seconds(measured.entered, plan), 86_400)
    day, ended = day.astype(np.intp), np.isfinite(measured.left)
    drift = find_drift(measured.select(ended), day[ended], len(plan.rooms)) if follow_drift else None
    weights = drift.weights(day) if drift else np.ones(len(measured))
    visits = thinned(measured, weights) if drift else measured
    finished = visits.finished()
    assumed = published_assumptions(plan) or guess_from_doors(plan)
    ways, entries = find_ways(plan), entries_of(visits, plan)
    all_entries = entries_of(measured, plan) if drift else entries
    latest = np.max(np.append(visits.start, finished.left), initial=0)
    history = read_history(visits, entries, np.minimum(entries.leave_by - LAST_CALL_SECONDS, latest))
    twin = Twin(
        plan=plan,
        kind=kind,
        source="measured" if len(finished) else assumed.source,
        make_notes=partial(_notes, int(ended.sum()), assumed, all_entries, drift, plan),
        visit_count=int(ended.sum()),
        # Where and when people come in is told by few figures a visit, and needs all the visits.
        habits=fit_habits(measured, all_entries, plan, Rhythm(day, clock, weights)),
        behaviour=(
            fit_tvmm(finished, history, plan, ways, assumed)
            if kind == "tvmm"
            else fit_memory(history, ways, assumed)
        ),
        ways=ways,
    )
    if isinstance(twin.behaviour, Memory):
        twin = replace(twin, behaviour=_tuned(twin, twin.behaviour, visits, entries, assumed, progress))
    progress(1.0)
    return twin


def usable_visits(visits: Visits | None) -> Visits:
    """The latest unflagged visits, or none at all if none of them has ended."""
    if visits is None or not len(visits := visits.unflagged()) or not np.isfinite(visits.left).any():
        return Visits.from_stays([])
    latest = np.argsort(visits.entered, kind="stable")[::-1][:MAX_VISITS]
    wanted = np.zeros(len(visits), dtype=bool)
    wanted[latest[np.cumsum(np.diff(visits.offsets)[latest]) <= MAX_STAYS]] = True
    return visits.select(wanted)


def _tuned(
    twin: Twin, memory: Memory, visits: Visits, entries: Entries, assumed: Assumptions, progress: Progress
) -> Memory:
    if twin.source == "published":
        rng, count = np.random.default_rng(0), 2000
        limit = twin.plan.tickets.minutes * 60 if twin.plan.tickets else np.inf
        slot = Entries(
            twin.habits.draw_delays(count, rng), twin.habits.draw_entrances(count, rng), np.full(count, limit)
        )
        return matched_to_means(
            twin, memory, slot, np.array([weibull.mean for weibull in assumed.permanence])
        )
    whole = np.isfinite(visits.left)
    # While many are still inside, those who have left are the quick ones and would bias the totals.
    if len(visits) and whole.mean() < 0.95:
        whole &= visits.entered < np.quantile(visits.entered[~whole], 0.05)
    if whole.sum() < _FEWEST_TO_CALIBRATE:
        return memory
    sample = visits.select(whole)
    measured = Totals.of(sample, len(sample), len(twin.plan.rooms))
    return calibrated(twin, memory, entries.take(whole), measured, len(sample.room), progress)


def _doubts(entries: Entries, drift: Drift | None, plan: Plan) -> Iterator[str]:
    away = entries.entrance[~np.isin(entries.entrance, plan.entrances)]
    if len(away) >= max(_SUSPECT_VISITS, _SUSPECT_SHARE * len(entries)):
        yield tr(
            "{share:.0%} of the visits begin away from the plan's entrances, most often in {room}, and "
            "the twin's do too. The plan may lack an entrance, or the receivers may miss visitors as they "
            "come in.",
            share=len(away) / len(entries),
            room=plan.name_of(int(np.bincount(away).argmax())),
        )
    if drift:
        change = (
            tr("Habits have drifted: visits now spend more time in {room}.", room=plan.name_of(drift.room))
            if drift.longer
            else tr(
                "Habits have drifted: visits now spend less time in {room}.", room=plan.name_of(drift.room)
            )
        )
        weight = tr(
            "The twin weighs recent days more: one {days} days old counts half.", days=drift.half_life_days
        )
        yield f"{change} {weight}"


def _notes(
    count: int, assumed: Assumptions, entries: Entries, drift: Drift | None, plan: Plan
) -> tuple[str, ...]:
    return (*([_basis(count)] if count else assumed.notes()), *_doubts(entries, drift, plan))


def _basis(count: int) -> str:
    if count >= _FEW_VISITS:
        return tr("Fitted to {count:,} measured visits.", count=count)
    return tr_n(
        "Fitted to only {n} measured visit: expect it to be rough.",
        "Fitted to only {n} measured visits: expect it to be rough.",
        count,
    )
