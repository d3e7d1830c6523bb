"""What the plan's timetable says of a minute."""

from datetime import date, time
from functools import lru_cache
from math import inf
from typing import NamedTuple

from galleria_analytics.people.evidence import MINUTE
from galleria_floorplans import Plan

DAY_MINUTES = 1440
_DEAD_OF_NIGHT = time(4)
_LINGERING_SECONDS = 3600.0


class Moment(NamedTuple):
    """`period` is when its slot or else its day began, and `minute` counts from there.

    `time_up` is when those who come in now must be out. At a `changeover` one slot has ended, and the next
    has let nobody in yet. `night` is the one minute of the day at which the building is taken to be empty.
    """

    day: date
    in_slot: bool
    period: float
    minute: int
    time_up: float
    closed: bool
    changeover: bool
    night: bool


class _Day(NamedTuple):
    day: date
    start: float
    end: float
    night: float
    slots: list[tuple[float, float]]
    hours: list[tuple[float, float]]
    hours_known: bool


class Calendar:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._day = _day_of(plan, date(1971, 1, 1))

    def at(self, end: float) -> Moment:
        """For the minute that ends at `end`."""
        day = self._day
        if not day.start < end <= day.end:
            day = self._day = _day_of(self._plan, self._plan.local(end - 1).date())
        running = [slot for slot in day.slots if slot[0] < end <= slot[1]]
        closing = next((last for first, last in day.hours if first < end <= last), None)
        period, time_up = running[-1] if running else (day.start, closing or inf)
        near_hours = any(first <= end <= last + _LINGERING_SECONDS for first, last in day.hours)
        return Moment(
            day.day,
            bool(running),
            period,
            min(round((end - period) / MINUTE), DAY_MINUTES) - 1,
            time_up,
            closed=day.hours_known and not near_hours,
            changeover=len(running) == 1 and end == time_up,
            night=end == day.night and not near_hours,
        )


@lru_cache(maxsize=8)
def _day_of(plan: Plan, day: date) -> _Day:
    days = (date.fromordinal(day.toordinal() - 1), day)
    return _Day(
        day,
        *plan.day_bounds(day),
        night=plan.moment(day, _DEAD_OF_NIGHT),
        slots=[(slot.start, slot.end) for each in days for slot in plan.slots_on(each)],
        hours=[period for each in days for period in plan.open_periods_on(each)],
        hours_known=plan.is_closed(day) or plan.hours_on(day) is not None,
    )
