"""The forecast on request, the one that is kept and scored, and the check of the twin."""

from contextlib import suppress
from typing import Annotated, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_collector.errors import StoreError
from galleria_collector.features.forecasts.records import (
    CLAIMS,
    CLAIMS_KEPT_SECONDS,
    SCORES,
    TrackRecord,
    track_record,
)
from galleria_collector.features.head_counts.records import stored_bookings
from galleria_collector.http.bodies import Body, Period
from galleria_collector.jobs.task import Job, task
from galleria_collector.live.picture import Level, level
from galleria_collector.live.replies import LiveForecast
from galleria_collector.store.database import waiting_at_most
from galleria_collector.store.pending import LOCKED_SECONDS
from galleria_sim.forecast import Experience, Forecast, Present, WhatIf, forecast
from galleria_sim.forecast.experience import learning_moment
from galleria_sim.forecast.present import HORIZON_SECONDS, relevant_since
from galleria_sim.forecast.scoring import claim_of, score_claim
from galleria_sim.forecast.summary import (
    MuseumForecast,
    RoomForecastPoint,
    summarise_museum,
    summarise_rooms,
    summarise_warnings,
)
from galleria_sim.twin import TwinKind
from galleria_sim.twin.validation import ValidationSummary, summarise_validation

_DAY = 86_400
_HISTORY_DAYS = (84, 56, 28, 14, 7, 3, 1)
_MOST_HISTORY_VISITS = 20_000
_BOOKING_DAYS = 14
_RECORD_DAYS = 7
_ROOMS_WITH_EVERY_MINUTE = 30
_MOST_WARNINGS = 20
# The tracker revises its latest decisions, so an outcome is read a little after its moment.
_SETTLING_SECONDS = 60
_SCORED_WITHIN_SECONDS = 3 * 3600

RoomName = Annotated[str, Field(max_length=200)]
_learnt: dict[object, Experience] = {}


class Changes(Body):
    coach: int = Field(default=0, ge=0, le=5000, description="people on a coach")
    coach_entrance: RoomName | None = Field(default=None, description="the busiest by default")
    coach_in_minutes: int = Field(default=0, ge=0, le=59)
    hold: RoomName | None = Field(default=None, description="an entrance that lets nobody in from now")
    hold_minutes: int = Field(default=10, ge=1, le=60)
    closed_rooms: tuple[RoomName, ...] = Field(default=(), max_length=100)
    closed_doors: tuple[tuple[RoomName, RoomName], ...] = Field(default=(), max_length=100)


class Asked(Body):
    twin: TwinKind = "auto"
    what_if: Changes = Changes()
    seed: int = Field(default=0, ge=0)


class Kept(Body):
    heard_since: float = Field(description="Unix seconds; outcomes before this are unknown, so not scored")


class RatedForecastPoint(RoomForecastPoint):
    level: Level


class RatedForecast(MuseumForecast):
    """A forecast as `galleria forecast --json` prints it, with the `level` of each room's points."""

    rooms: dict[str, list[RatedForecastPoint]]


class _WhatIfPart(TypedDict):
    changed: NotRequired[RatedForecast]


class ForecastResult(RatedForecast, _WhatIfPart):
    """`record` is last week's. `changed` is the same hour with the what-if, if one was asked for."""

    record: TrackRecord


@task("forecast", lane="quick", warm=("galleria_sim.forecast",))
def forecast_now(job: Job, params: Asked) -> ForecastResult:
    """The next hour, with last week's track record."""
    what_if = WhatIf.named(job.plan, **params.what_if.model_dump())
    experience, present = _experience(job), _present(job)

    def summary(changes: WhatIf | None) -> RatedForecast:
        return _rated(forecast(experience, present, params.twin, changes, params.seed, job.progress))

    record = track_record(job.store, job.plan, job.now - _RECORD_DAYS * _DAY)
    base = summary(None)
    tried: _WhatIfPart = {"changed": summary(what_if)} if what_if else {}
    return {**base, "record": record, **tried}


@task("keep_forecast", writes=True)
def keep_forecast(job: Job, params: Kept) -> LiveForecast:
    """Scores the kept forecasts that are due and keeps a new one."""
    experience = _experience(job)
    made = forecast(experience, _present(job), progress=job.progress)
    # The warnings are for the alarm, which must go on while the store refuses.
    with suppress(StoreError), waiting_at_most(LOCKED_SECONDS):
        _score_due(job, params.heard_since)
        # That an empty museum stays empty would flatter the record.
        if made.mean[:, -1].max() >= 1:
            job.store.documents.put(CLAIMS, f"{job.now:.0f}", claim_of(made, experience), when=job.now)
        job.store.documents.prune(CLAIMS, job.now - CLAIMS_KEPT_SECONDS)
    return {
        "at": format_time(job.now, job.plan),
        "guessed": made.twin.source == "guessed",
        "warnings": summarise_warnings(made)[:_MOST_WARNINGS],
    }


@task("validate")
def validate(job: Job, params: Period) -> ValidationSummary:
    """What `galleria validate --json` prints."""
    return summarise_validation(
        job.visits(*params.bounds(job.plan, job.now)), job.plan, progress=job.progress
    )


def _rated(made: Forecast) -> RatedForecast:
    plan = made.present.plan
    step = 1 if len(plan.rooms) <= _ROOMS_WITH_EVERY_MINUTE else 5
    points = summarise_rooms(made, step)
    return {
        **summarise_museum(made, step),
        "rooms": {
            room.id: [
                {**point, "level": level(point["mean"], room.capacity, uncertain=False)}
                for point in points[room.id]
            ]
            for room in plan.rooms
        },
    }


def _experience(job: Job) -> Experience:
    """Kept in the worker, with its fitted twins, until the history that it rests on changes."""
    count = job.store.visits.count
    moment = learning_moment(
        job.plan, job.now, lambda before: count(before - _HISTORY_DAYS[0] * _DAY, before)
    )
    starts = [moment - days * _DAY for days in _HISTORY_DAYS]
    start = next((start for start in starts if count(start, moment) <= _MOST_HISTORY_VISITS), starts[-1])
    # Today's visits are left out of the count: they are stored one by one as they end.
    midnight = job.plan.moment(job.plan.local(moment).date())
    key = (job.store.folder, job.plan, moment, count(start, midnight))
    if key not in _learnt:
        _learnt.clear()
        _learnt[key] = Experience(job.visits(start, moment), job.plan, moment)
    return _learnt[key]


def _present(job: Job) -> Present:
    return Present.of(
        job.visits(relevant_since(job.plan, job.now), job.now + 1, overlapping=True),
        job.plan,
        job.now,
        stored_bookings(job.store, job.plan, job.now - _BOOKING_DAYS * _DAY, job.now + HORIZON_SECONDS),
        job.ratio.people_per_beacon,
        job.ratio.relative_error,
    )


def _score_due(job: Job, heard_since: float) -> None:
    documents, since = job.store.documents, job.now - _SCORED_WITHIN_SECONDS
    scored = {document.name for document in documents.list(SCORES, since)}
    due = [
        (claim, int(minutes), name)
        for claim in documents.list(CLAIMS, since)
        for minutes in claim.body["ahead"]
        if heard_since <= claim.when + int(minutes) * 60 <= job.now - _SETTLING_SECONDS
        and (name := f"{claim.name}+{minutes}") not in scored
    ]
    if not due:
        return
    first = min(claim.when + minutes * 60 for claim, minutes, _ in due)
    visits = job.visits(first, job.now, overlapping=True).unflagged()
    for claim, minutes, name in due:
        if score := score_claim(claim.body, minutes, visits, job.plan):
            documents.put(SCORES, name, score, when=claim.when)
