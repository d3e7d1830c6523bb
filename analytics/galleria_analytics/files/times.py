"""Times to and from text. A time without an offset is in the plan's zone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta, tzinfo
from typing import Literal

import numpy as np

from galleria_analytics.arrays import Floats
from galleria_analytics.files.beacons import BeaconNames
from galleria_analytics.files.mistakes import CellError, quote
from galleria_analytics.files.spellings import EPOCH, read_time
from galleria_floorplans import GalleriaError, Plan

# Clocks change on the quarter hour, so one look-up serves every time in a quarter.
_QUARTER = 900
_DAY = 86_400


@dataclass(frozen=True)
class DateRules:
    """Answers to what a file may leave open. None means: work it out, or say that it cannot be told.

    `columns` are written OURS=THEIRS, and remembered in the file `memory`. With `beacons`, all the files read
    under these rules spell a beacon alike.
    """

    order: Literal["day-first", "month-first"] | None = None
    repeated_hour: Literal["first", "second"] | None = None
    encoding: str | None = None
    columns: Sequence[str] = ()
    sheet: str | None = None
    running_total: bool | None = None
    memory: str | None = None
    beacons: BeaconNames | None = field(default=None, compare=False)


NO_RULES = DateRules()


def parse_time(text: str, plan: Plan, dates: DateRules = NO_RULES) -> float:
    """Unix seconds, from any spelling that a file may use. A date alone is its midnight."""
    try:
        reading = read_time(text, plan.zone)
    except CellError as error:
        raise GalleriaError(f"{quote(text)} {error}") from None
    walls = [wall for wall in reading[:2] if not math.isnan(wall)]
    if walls[0] != walls[-1] and dates.order is None:
        raise GalleriaError(f"{quote(text)} {either_order(walls[0], walls[-1])}")
    wall = walls[-1] if dates.order == "month-first" else walls[0]
    if not math.isnan(reading.offset):
        return wall - reading.offset
    first, second = (float(moments[0]) for moments in both_passes(np.array([wall]), plan.zone))
    if reading.has_clock and first > second:
        raise GalleriaError(f"{quote(text)} {skipped_hour(plan.zone)}")
    if reading.has_clock and first < second and dates.repeated_hour is None:
        raise GalleriaError(f"{quote(text)} {repeated_hour(plan.zone)}")
    return second if first < second and dates.repeated_hour == "second" else first


def both_passes(walls: Floats, zone: tzinfo) -> tuple[Floats, Floats]:
    """Unix seconds by the offset before and after any change of the clocks.

    The first is the earlier in a repeated hour, the later in a skipped one, and otherwise they are equal.
    """
    quarters, positions = np.unique(walls // _QUARTER * _QUARTER, return_inverse=True)
    starts = [(EPOCH + timedelta(seconds=quarter)).replace(tzinfo=zone) for quarter in quarters.tolist()]
    first, second = (quarters - [start.replace(fold=fold).timestamp() for start in starts] for fold in (0, 1))
    return walls - first[positions], walls - second[positions]


def sure_moments(walls: Floats, zone: tzinfo) -> Floats | None:
    """Unix seconds, with one look-up a day. None if any is NaN, or in a repeated or skipped hour."""
    if np.isnan(walls).any():
        return None
    earliest = int(walls.min()) // _DAY
    days = walls.astype(np.int64) // _DAY - earliest
    used = np.flatnonzero(np.bincount(days))
    midnights = (used + earliest) * float(_DAY)
    shifts = np.array(
        [moments - at for at in (midnights, midnights + _DAY) for moments in both_passes(at, zone)]
    )
    shift_of_day = np.full(used[-1] + 1, np.nan)
    shift_of_day[used] = np.where((shifts == shifts[0]).all(axis=0), shifts[0], np.nan)
    moments: Floats = walls + shift_of_day[days]
    # These are on a day when the clocks change.
    changing = np.isnan(moments)
    moments[changing], second = both_passes(walls[changing], zone)
    return moments if (moments[changing] == second).all() else None


def either_order(day_first: float, month_first: float) -> str:
    one, other = (EPOCH + timedelta(seconds=wall) for wall in (day_first, month_first))
    return f"could be {one.day} {one:%B} or {other.day} {other:%B}. Give --day-first or --month-first."


def repeated_hour(zone: tzinfo) -> str:
    return (
        f"happens twice in {zone}, as the clocks go back, and so is ambiguous. "
        "Give --repeated-hour first (summer time) or --repeated-hour second, or add the offset to the time."
    )


def skipped_hour(zone: tzinfo) -> str:
    return f"never happens in {zone}, as the clocks go forward. Correct it, or add its offset."


def format_time(moment: float, plan: Plan) -> str:
    """ISO 8601 in the plan's zone, with its offset, and with milliseconds unless they are zero."""
    seconds, milliseconds = divmod(round(moment * 1000), 1000)
    text = plan.local(seconds).isoformat()
    return f"{text[:19]}.{milliseconds:03}{text[19:]}" if milliseconds else text


def format_times(moments: Floats, plan: Plan, *, milliseconds: bool = False) -> list[str]:
    """`format_time` for a column; empty where a moment is not finite. `milliseconds` writes even .000."""
    known = np.isfinite(moments)
    whole = np.rint(np.where(known, moments, 0) * 1000).astype(np.int64)
    minutes, positions = np.unique(whole // 60_000, return_inverse=True)
    starts = [plan.local(minute * 60).isoformat() for minute in minutes.tolist()]
    texts = []
    for position, within, is_known in zip(positions.tolist(), (whole % 60_000).tolist(), known, strict=True):
        second = f"{within / 1000:06.3f}" if milliseconds or within % 1000 else f"{within // 1000:02}"
        texts.append(f"{starts[position][:17]}{second}{starts[position][19:]}" if is_known else "")
    return texts
