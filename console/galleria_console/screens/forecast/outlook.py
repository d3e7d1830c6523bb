"""A forecast job's result, as the views ask for it."""

from dataclasses import dataclass

from galleria_console.client import Json
from galleria_console.look.words import seconds
from galleria_floorplans import Plan

MUSEUM = "out"
"""In place of a room's id: the whole museum. No room may be called this."""


@dataclass(frozen=True)
class Outlook:
    plan: Plan
    base: Json

    @property
    def changed(self) -> Json | None:
        """The what-if, if one is being tried."""
        return self.base.get("changed")

    @property
    def shown(self) -> Json:
        return self.changed or self.base

    @property
    def at(self) -> float:
        return seconds(self.base["at"])

    def places(self) -> list[str]:
        """Rooms with a warning first, worst first; then the others, and the museum."""
        warned = [warning["room"] for warning in self.shown["warnings"]]
        rooms = [room for room in dict.fromkeys([*warned, *self.base["rooms"]]) if room in self.plan.index]
        return rooms + [MUSEUM] * (len(rooms) != 1)

    def name(self, place: str) -> str:
        return "Whole museum" if place == MUSEUM else self.plan.rooms[self.plan.index[place]].name

    def capacity(self, place: str) -> int | None:
        return None if place == MUSEUM else self.plan.rooms[self.plan.index[place]].capacity


def points(case: Json, place: str) -> list[Json]:
    found: list[Json] = case["museum"] if place == MUSEUM else case["rooms"][place]
    return found


def point_at(case: Json, place: str, minutes: int) -> Json:
    return next(point for point in points(case, place) if point["minutes"] == minutes)


def peak(case: Json, place: str) -> Json:
    return max(points(case, place), key=lambda point: point["mean"])


def band(point: Json) -> str:
    return f"{point['low']:.0f}–{point['high']:.0f}"
