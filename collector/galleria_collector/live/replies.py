"""The live snapshot as JSON."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from galleria_collector.live.picture import Level
from galleria_sim.forecast.summary import ForecastWarning

Mode = Literal["live", "demo", "replay"]


class LiveBeacons(TypedDict):
    beacons: int
    people: float


class LiveCount(LiveBeacons):
    """`low` and `high` are the ends of a 90% band."""

    low: float
    high: float


class LiveRoom(LiveCount):
    """`trend` is -1, 0 or 1. `over` is the chance that it is over capacity.

    A room is `uncertain` while half or more of its receivers are down, or else the counters that it rests on.
    """

    capacity: int | None
    level: Level
    trend: int
    uncertain: bool
    over: float


class LiveOutside(TypedDict):
    not_yet_in: LiveBeacons
    left: LiveBeacons
    signal_lost: LiveBeacons


class Occupancy(TypedDict):
    now: str
    data_age_seconds: float | None
    rooms: dict[str, LiveRoom]
    inside: LiveCount
    out: LiveOutside


class LiveClock(TypedDict):
    speed: float
    paused: bool


class LiveSlot(TypedDict):
    start: str
    end: str


class LiveReceivers(TypedDict):
    up: int
    total: int
    down: list[str]


class LiveCounters(TypedDict):
    """Of the door counters that have been heard from. The quickest reports `every_seconds`."""

    in_use: int
    total: int
    every_seconds: float | None


class AlertBrief(TypedDict):
    """`level` rises each time that the alert asks to be acknowledged.

    One that is `outgrown` has come back or got worse since it was acknowledged, and asks again if that lasts.
    """

    id: str
    kind: str
    text: str
    level: int
    urgent: bool
    easing: bool
    acknowledged: bool
    outgrown: bool
    room: str | None


class FailedPart(TypedDict):
    part: str
    error: str
    since: str


class LiveHealth(TypedDict):
    ok: bool
    failures: list[FailedPart]


class LiveForecast(TypedDict):
    """The latest forecast that the collector made by itself. It is `guessed` with no visits to learn from."""

    at: str
    guessed: bool
    warnings: list[ForecastWarning]


class LiveReply(Occupancy):
    """`alerts` are worst first. `ended` is there once a replay has played to its end."""

    mode: Mode
    plan_digest: str
    clock: LiveClock
    counts_age_seconds: float
    stale: bool
    lain_still: int
    slot: LiveSlot | None
    next_slot: str | None
    people_per_beacon: float
    people_source: str
    people_error: float
    receivers: LiveReceivers
    counters: LiveCounters
    storage_error: str | None
    alerts: list[AlertBrief]
    health: LiveHealth
    forecast: NotRequired[LiveForecast]
    ended: NotRequired[bool]
