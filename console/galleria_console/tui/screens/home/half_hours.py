"""Each room's last half hour and its next, asked for once a minute."""

from __future__ import annotations

import time
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING

from galleria_console.client import ApiError
from galleria_console.tui.link import Link
from galleria_console.tui.screens.look_back.panel import has_record, was_unheard
from galleria_console.wording.words import clock, seconds, stamp

if TYPE_CHECKING:
    from galleria_collector.features.half_hours.routes import HalfHoursReply
    from galleria_collector.features.history.routes import OccupancyHistory
    from galleria_collector.live.replies import LiveRoom

MINUTES = 30
_LEAST_REAL_SECONDS = 3.0
"""Between two requests, however fast a simulated clock runs and however often they fail."""
_HELD_REAL_SECONDS = 10.0
"""A chart's last point is held so long. The figure above it follows every second, which is far cheaper."""
_FORECAST_GOOD_SECONDS = 20 * 60


@dataclass(frozen=True)
class RoomHalfHours:
    """A value a minute. `past` ends now, with None where nobody knows; the forecast starts now.

    `stale_at` is the time that stands for now, once no new figures come.
    """

    past: tuple[float | None, ...]
    capacity: int | None
    mean: tuple[float, ...] = ()
    low: tuple[float, ...] = ()
    high: tuple[float, ...] = ()
    guessed: bool = False
    stale_at: str = ""


class HalfHours:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._reply: HalfHoursReply | None = None
        self._loaded_for: object = None
        self._asked_at = -inf
        self._held: tuple[object, dict[str, LiveRoom]] = (None, {})

    @property
    def is_due(self) -> bool:
        rested = time.monotonic() - self._asked_at >= _LEAST_REAL_SECONDS
        return rested and self._link.stale_for is None and self._loaded_for != self._wanted

    @property
    def version(self) -> object:
        """Changes when the charts may have."""
        turn = time.monotonic() // _HELD_REAL_SECONDS
        return self._loaded_for, self._wanted, self._link.stale_for is None, turn

    async def load(self) -> None:
        wanted, self._asked_at = self._wanted, time.monotonic()
        try:
            self._reply = await self._link.client.get("/v1/half-hours")
        except ApiError as error:
            if error.status != 404:
                raise
            self._reply = await self._from_older_collector()
        self._loaded_for = wanted

    def of(self, room: str) -> RoomHalfHours:
        link, reply = self._link, self._reply
        state, stale = link.live["rooms"][room], link.stale_for is not None
        stale_at = clock(link.plan, link.now) if stale else ""
        if self._held[0] != (version := self.version):
            self._held = version, link.live["rooms"]
        held = self._held[1].get(room, state)
        now = None if state["uncertain"] or held["uncertain"] else round(held["people"])
        if reply is None or room not in reply["rooms"]:
            return RoomHalfHours((*[None] * MINUTES, now), state["capacity"], stale_at=stale_at)
        # The reply may be from an earlier minute, or just from a later one.
        late, known = round((self._minute - seconds(reply["at"])) / 60), reply["rooms"][room]
        by_minute = dict(enumerate(known["past"], -late))
        past = (*map(by_minute.get, range(MINUTES)), now)
        made = reply["forecast_at"]
        if (
            stale
            or not made
            or "forecast" not in link.live
            or link.now - seconds(made) > _FORECAST_GOOD_SECONDS
        ):
            return RoomHalfHours(past, state["capacity"], stale_at=stale_at)
        mean, low, high = (
            tuple(each[max(0, late) :]) for each in (known["mean"], known["low"], known["high"])
        )
        return RoomHalfHours(past, state["capacity"], mean, low, high, reply["guessed"])

    @property
    def _minute(self) -> float:
        return self._link.now // 60 * 60

    @property
    def _wanted(self) -> object:
        forecast = self._link.live.get("forecast")
        return self._minute, forecast and forecast["at"]

    async def _from_older_collector(self) -> HalfHoursReply:
        """It has the past, and keeps no curves of its forecast."""
        plan, minute = self._link.plan, self._minute
        period = {"start": stamp(plan, minute - 60 * MINUTES), "end": stamp(plan, minute + 1)}
        history: OccupancyHistory = await self._link.client.get("/v1/history", **period)
        recorded = [has_record(history, at) for at in range(len(history["times"]))]
        return {
            "at": stamp(plan, minute),
            "forecast_at": None,
            "guessed": False,
            "rooms": {
                name: {
                    "past": [
                        people if recorded[at] and not was_unheard(room, at) else None
                        for at, people in enumerate(room["people"])
                    ],
                    "mean": [],
                    "low": [],
                    "high": [],
                }
                for name, room in history["rooms"].items()
            },
        }
