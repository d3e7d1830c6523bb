"""The forecast on request, the one that is kept and scored, and the check of the twin."""

from contextlib import suppress
from typing import Annotated, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_collector.errors import StoreError
from galleria_collector.features.forecasts.knowledge import experience_of, present_of
from galleria_collector.features.forecasts.records import (
    CLAIMS,
    CLAIMS_FORMAT,
    CLAIMS_KEPT_SECONDS,
    TrackRecord,
    track_record,
)
from galleria_collector.features.forecasts.scores import score_due
from galleria_collector.features.half_hours.curves import Curves, curves_of
from galleria_collector.http.bodies import Body, Period
from galleria_collector.jobs.task import Job, task
from galleria_collector.live.picture import Level, level
from galleria_collector.live.replies import LiveForecast
from galleria_collector.store.locks import waiting_at_most
from galleria_collector.store.pending import LOCKED_SECONDS
from galleria_sim.forecast import Forecast, WhatIf, forecast
from galleria_sim.forecast.hour import has_only_counters
from galleria_sim.forecast.scoring import claim_of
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
_RECORD_DAYS = 7
_ROOMS_WITH_EVERY_MINUTE = 30
_MOST_WARNINGS = 20

RoomName = Annotated[str, Field(max_length=200)]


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


class KeptForecast(LiveForecast):
    """With `needs_beacons`, there are only door counters and no forecast was made."""

    needs_beacons: NotRequired[bool]
    curves: NotRequired[dict[str, Curves]]


@task("forecast", lane="quick", warm=("galleria_sim.forecast",))
def forecast_now(job: Job, params: Asked) -> ForecastResult:
    """The next hour, with last week's track record."""
    what_if = WhatIf.named(job.plan, **params.what_if.model_dump())
    experience, present = experience_of(job), present_of(job)

    def summary(changes: WhatIf | None) -> RatedForecast:
        return _rated(forecast(experience, present, params.twin, changes, params.seed, job.progress))

    record = track_record(job.store, job.plan, job.now - _RECORD_DAYS * _DAY)
    base = summary(None)
    tried: _WhatIfPart = {"changed": summary(what_if)} if what_if else {}
    return {**base, "record": record, **tried}


@task("keep_forecast", writes=True)
def keep_forecast(job: Job, params: Kept) -> KeptForecast:
    """Scores the kept forecasts that are due and keeps a new one."""
    experience, present = experience_of(job), present_of(job)
    if has_only_counters(experience, present):
        return {"at": format_time(job.now, job.plan), "guessed": True, "warnings": [], "needs_beacons": True}
    made = forecast(experience, present, progress=job.progress)
    # The warnings are for the alarm, which must go on while the store refuses.
    with suppress(StoreError), waiting_at_most(LOCKED_SECONDS):
        score_due(job, params.heard_since)
        # That an empty museum stays empty would flatter the record.
        if made.mean[:, -1].max() >= 1:
            claim = claim_of(made, experience)
            job.store.documents.put(CLAIMS, f"{job.now:.0f}", claim, when=job.now, version=CLAIMS_FORMAT)
        job.store.documents.prune(CLAIMS, job.now - CLAIMS_KEPT_SECONDS)
    return {
        "at": format_time(job.now, job.plan),
        "guessed": made.guessed,
        "warnings": summarise_warnings(made)[:_MOST_WARNINGS],
        "curves": curves_of(made),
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
