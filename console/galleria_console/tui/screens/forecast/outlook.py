"""A forecast job's result, as the views ask for it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from galleria_console.wording.words import seconds
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

if TYPE_CHECKING:
    from galleria_collector.features.forecasts.jobs import ForecastResult, RatedForecast
    from galleria_sim.forecast.summary import ForecastPoint

Point = TypeVar("Point", bound="ForecastPoint")

MUSEUM = "out"
"""In place of a room's id: the whole museum. No room may be called this."""


@dataclass(frozen=True)
class Outlook:
    plan: Plan
    base: ForecastResult

    @property
    def changed(self) -> RatedForecast | None:
        """The what-if, if one is being tried."""
        return self.base.get("changed")

    @property
    def shown(self) -> RatedForecast:
        return self.changed or self.base

    @property
    def guessed(self) -> bool:
        """Chances that rest on no measured visit are not put in figures."""
        return self.base["twin"]["source"] == "guessed"

    @property
    def at(self) -> float:
        return seconds(self.base["at"])

    def places(self) -> list[str]:
        """Rooms with a warning first, worst first; then the others, and the museum."""
        warned = [warning["room"] for warning in self.shown["warnings"]]
        rooms = [room for room in dict.fromkeys([*warned, *self.base["rooms"]]) if room in self.plan.index]
        return rooms if len(rooms) == 1 else [*rooms, MUSEUM]

    def name(self, place: str) -> str:
        return tr("Whole museum") if place == MUSEUM else self.plan.name_of(place)

    def capacity(self, place: str) -> int | None:
        return None if place == MUSEUM else self.plan.rooms[self.plan.index[place]].capacity


def points(case: RatedForecast, place: str) -> Sequence[ForecastPoint]:
    return case["museum"] if place == MUSEUM else case["rooms"][place]


def point_at(among: Sequence[Point], minutes: int) -> Point:
    return next(point for point in among if point["minutes"] == minutes)


def peak(among: Sequence[Point]) -> Point:
    return max(among, key=lambda point: point["mean"])


def band(point: ForecastPoint) -> str:
    return f"{point['low']:.0f}–{point['high']:.0f}"
