"""Scenarios: timetables as JSON, to be named, kept, compared, and written out as arrivals."""

import json
import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Annotated, NotRequired

import numpy as np
from pydantic import BaseModel, Field, ValidationError
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats
from galleria_analytics.records import Arrivals
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr
from galleria_sim.advice.goal import MOST_PEOPLE, entrance_named
from galleria_sim.advice.timetable import Timetable, clock

FORMAT = 1
MOST_BYTES = 2_000_000
MOST_LIMITS = 8
"""Each different time limit takes a simulation of its own."""

Clock = Annotated[str, Field(pattern=r"^([0-3]?[0-9]|4[0-7]):[0-5][0-9]$")]


_Minutes = Annotated[float, Field(ge=-1e9, le=1e9)]
UncheckedScenario = Mapping[str, object]
"""What a file or a request holds. `timetable_of` checks it."""


class TimetableEntry(TypedDict):
    """`time` is HH:MM. `late` marks the plan's late tickets, which begin after their slot does."""

    time: str
    entrance: str
    visitors: int
    limit_minutes: int | None
    late: bool


class SchemeTimetable(TypedDict):
    """The keys that every scheme in a summary has, and that make a scenario."""

    entries: list[TimetableEntry]
    closes: str
    walk_in: bool


class Promise(TypedDict):
    """Minutes over capacity a day, and the `saving` against today's scheme, as simulated."""

    minutes_over: _Minutes
    saving: _Minutes


class Scenario(SchemeTimetable):
    """A scenario file's content. Older ones have no `promise`."""

    format: int
    name: str
    visitors: int
    promise: NotRequired[Promise]


class _Entry(BaseModel):
    time: Clock
    entrance: str
    visitors: int = Field(ge=0, le=MOST_PEOPLE)
    limit_minutes: int | None = Field(None, ge=1, le=2880)
    late: bool = False


class _Confirmed(BaseModel):
    minutes_over: _Minutes
    reliable: bool = True


class _Gain(BaseModel):
    minutes: _Minutes


class _Scenario(BaseModel):
    entries: list[_Entry] = Field(min_length=1, max_length=12_000)
    closes: Clock
    walk_in: bool = False
    promise: Promise | None = None
    confirmed: _Confirmed | None = None
    gain: _Gain | None = None


def describe(timetable: Timetable, plan: Plan) -> SchemeTimetable:
    whole = timetable.whole_visitors()
    entries: list[TimetableEntry] = [
        {
            "time": clock(timetable.minute[row]),
            "entrance": plan.rooms[plan.entrances[entrance]].id,
            "visitors": int(whole[row, entrance]),
            "limit_minutes": int(timetable.limit[row]) if math.isfinite(timetable.limit[row]) else None,
            "late": bool(timetable.late[row]),
        }
        for row, entrance in np.argwhere(whole)
    ]
    return {"entries": entries, "closes": clock(timetable.closes), "walk_in": timetable.walk_in}


def to_scenario(name: str, scheme: UncheckedScenario, plan: Plan) -> Scenario:
    """Checks a scheme and gives the document to keep. What its simulation gave becomes its promise."""
    timetable = timetable_of(name, scheme, plan)
    day = describe(timetable, plan)
    kept = Scenario(
        format=FORMAT,
        name=name,
        visitors=round(timetable.total),
        entries=day["entries"],
        closes=day["closes"],
        walk_in=day["walk_in"],
    )
    parsed = _parsed(name, scheme)
    if parsed.confirmed and parsed.confirmed.reliable and parsed.gain:
        kept["promise"] = {"minutes_over": parsed.confirmed.minutes_over, "saving": parsed.gain.minutes}
    elif parsed.promise:
        kept["promise"] = parsed.promise
    return kept


def read_scenario(path: Path) -> UncheckedScenario:
    remedy = "Write one with `galleria optimize schedule --save FILE.json`."  # untranslated
    if path.stat().st_size > MOST_BYTES:
        raise GalleriaError(
            f"{path} is over {MOST_BYTES // 10**6} MB, too large for a scenario. {remedy}"  # untranslated
        )
    try:
        document = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise GalleriaError(f"{path} is not a scenario: {error}. {remedy}") from None  # untranslated
    if not isinstance(document, dict):
        raise GalleriaError(f"{path} is not a scenario. {remedy}")  # untranslated
    return document


def timetable_of(name: str, scenario: UncheckedScenario, plan: Plan) -> Timetable:
    parsed = _parsed(name, scenario)
    closes = _minute(parsed.closes)
    rows: dict[tuple[int, float, bool], Floats] = {}
    for entry in parsed.entries:
        if _minute(entry.time) >= closes:
            raise GalleriaError(
                tr(
                    "Scenario {name!r} has an entry at {time}; it closes at {closes}.",
                    name=name,
                    time=entry.time,
                    closes=parsed.closes,
                )
            )
        try:
            entrance = entrance_named(plan, entry.entrance)
        except GalleriaError as error:
            raise GalleriaError(
                tr("Scenario {name!r}, entry at {time}: {error}", name=name, time=entry.time, error=error)
            ) from None
        key = (_minute(entry.time), entry.limit_minutes or math.inf, entry.late)
        rows.setdefault(key, np.zeros(len(plan.entrances)))[entrance] += entry.visitors
    if len({key[1:] for key in rows}) > MOST_LIMITS:
        raise GalleriaError(
            tr(
                "Scenario {name!r} has more than {most} different time limits. Use fewer.",
                name=name,
                most=MOST_LIMITS,
            )
        )
    keys = sorted(rows)
    minute, limit, late = (np.array(column) for column in zip(*keys, strict=True))
    visitors = np.array([rows[key] for key in keys])
    if not 1 <= visitors.sum() <= MOST_PEOPLE:
        raise GalleriaError(
            tr("Scenario {name!r} must admit from 1 to {most:,} visitors.", name=name, most=MOST_PEOPLE)
        )
    return Timetable(minute, limit.astype(float), late, visitors, closes, parsed.walk_in)


def as_arrivals(timetable: Timetable, plan: Plan, days: Iterable[date]) -> Arrivals:
    """The timetable on each of the days that the museum is open, by its wall clock."""
    open_days = [day for day in days if not plan.is_closed(day)]
    if not open_days:
        raise GalleriaError(
            tr("{museum} is closed on every day asked for. Choose another day.", museum=plan.name)
        )
    whole = timetable.whole_visitors()
    rows, entrances = whole.nonzero()
    times = [
        (datetime.combine(day, time(), plan.zone) + timedelta(minutes=int(minute))).timestamp()
        for day in open_days
        for minute in timetable.minute[rows]
    ]
    rooms = np.array(plan.entrances)[entrances]
    return Arrivals(
        np.array(times), np.tile(rooms, len(open_days)), np.tile(whole[rows, entrances], len(open_days))
    )


def _parsed(name: str, scenario: UncheckedScenario) -> _Scenario:
    if (version := scenario.get("format", FORMAT)) != FORMAT:
        raise GalleriaError(
            tr(
                "Scenario {name!r} is in format {version}, and this Galleria reads format {known}. "
                "Upgrade it.",
                name=name,
                version=version,
                known=FORMAT,
            )
        )
    try:
        return _Scenario.model_validate(scenario)
    except ValidationError as error:
        first = error.errors()[0]
        place = " ".join(f"no. {part + 1}" if isinstance(part, int) else part for part in first["loc"])
        bad_time = first["type"] == "string_pattern_mismatch"
        problem = "Times are written HH:MM" if bad_time else first["msg"]  # untranslated
        raise GalleriaError(f"Scenario {name!r}, {place}: {problem}.") from None  # untranslated


def _minute(text: str) -> int:
    hours, minutes = text.split(":")
    return int(hours) * 60 + int(minutes)
