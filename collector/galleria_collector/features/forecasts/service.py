"""Makes a forecast every few minutes, to be kept and scored, and publishes its warnings for the alerts."""

from dataclasses import dataclass
from datetime import datetime

from galleria_collector.collector import Collector
from galleria_collector.features.forecasts.jobs import Kept, keep_forecast
from galleria_collector.features.half_hours.curves import LatestCurves
from galleria_collector.live.replies import LiveForecast

EVERY_SECONDS = 300.0
_FIRST_AFTER_SECONDS = 60.0
# However fast a simulated clock runs, forecasts take only a small share of a core.
_LEAST_REAL_SECONDS = 8.0
_STALE_SECONDS = 120.0
_GOOD_FOR_SECONDS = 20 * 60.0


@dataclass(frozen=True)
class RoomWarning:
    """The `chance` that a room is over capacity at some moment from `start` to `end`."""

    room: int
    chance: float
    percent: int
    start: float
    end: float
    guessed: bool = False


class LatestForecast:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._made_at = 0.0
        self._warnings: list[RoomWarning] = []

    def warnings(self, now: float) -> list[RoomWarning]:
        return self._warnings if abs(now - self._made_at) <= _GOOD_FOR_SECONDS else []

    def publish(self, forecast: LiveForecast) -> None:
        index = self._collector.plan.index
        self._collector.live.forecast, self._made_at = forecast, _seconds(forecast["at"])
        self._warnings = [
            RoomWarning(
                index[each["room"]],
                each["chance"],
                each["percent"],
                _seconds(each["start"]),
                _seconds(each["end"]),
                forecast["guessed"],
            )
            for each in forecast["warnings"]
        ]

    def withdraw(self) -> None:
        self._collector.live.forecast, self._warnings = None, []


async def keep_forecasting(collector: Collector) -> None:
    clock, latest = collector.clock, collector.state(LatestForecast)
    heard_since = clock.now()
    try:
        await clock.sleep(_FIRST_AFTER_SECONDS)
        while True:
            if not is_hearing(collector):
                heard_since = clock.now()
                latest.withdraw()
            elif _anyone_expected(collector):
                made = await collector.jobs.run_in_background(keep_forecast, Kept(heard_since=heard_since))
                if made.get("needs_beacons"):
                    latest.withdraw()
                else:
                    collector.state(LatestCurves).rooms = made.pop("curves")
                    latest.publish(made)
            else:
                latest.withdraw()
            await clock.sleep(max(EVERY_SECONDS, _LEAST_REAL_SECONDS * clock.speed))
    finally:
        # Else its warnings would stand for as long as the forecasts fail.
        latest.withdraw()


def _seconds(stamp: str) -> float:
    return datetime.fromisoformat(stamp).timestamp()


def is_hearing(collector: Collector) -> bool:
    """With no packets coming in, the rooms only seem empty: nothing to forecast from or to score against."""
    age = collector.live.picture.data_age
    return age is not None and age < _STALE_SECONDS


def _anyone_expected(collector: Collector) -> bool:
    """False for an empty museum that is over an hour from being open, so that nights cost nothing."""
    plan, now = collector.plan, collector.clock.now()
    day = plan.opening_day(now)
    if collector.live.picture.totals.inside.beacons:
        return True
    if hours := plan.hours_on(day):
        return hours[0] - 3600 <= now <= hours[1] + 3600 + EVERY_SECONDS
    return not plan.is_closed(day)
