"""What the screens need of a live snapshot. One that lacks it is refused, before it can break a screen.

This asks less than the collector's own type, so that an older or a newer collector passes too.
"""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError

from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr

_Time = Annotated[str, AfterValidator(datetime.fromisoformat)]


class _Part(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class _Count(_Part):
    beacons: int
    people: float


class _Estimate(_Count):
    low: float
    high: float


class _Room(_Estimate):
    capacity: int | None
    level: Literal["ok", "busy", "near", "over", "unknown"]
    trend: Literal[-1, 0, 1]
    uncertain: bool


class _Out(_Part):
    not_yet_in: _Count
    left: _Count
    signal_lost: _Count


class _Clock(_Part):
    speed: float
    paused: bool


class _Slot(_Part):
    start: _Time
    end: _Time


class _Receivers(_Part):
    up: int
    total: int
    down: list[str]


class _Alert(_Part):
    id: str
    kind: str
    text: str
    urgent: bool
    acknowledged: bool
    room: str | None
    level: int | None = None


class _Snapshot(_Part):
    now: _Time
    mode: str
    clock: _Clock
    data_age_seconds: float | None
    counts_age_seconds: float = 0.0
    rooms: dict[str, _Room]
    inside: _Estimate
    out: _Out
    slot: _Slot | None
    next_slot: _Time | None
    receivers: _Receivers
    storage_error: str | None
    alerts: list[_Alert]


def check_snapshot(snapshot: object, plan: Plan) -> None:
    try:
        rooms = _Snapshot.model_validate(snapshot).rooms
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"])) or tr("everything")
        raise GalleriaError(
            tr("The collector's live data cannot be read: {where} is missing or wrong.", where=where)
        ) from None
    if rooms.keys() != plan.index.keys():
        raise GalleriaError(tr("The collector's live data does not have the rooms of its plan."))
