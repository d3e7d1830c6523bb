"""Rooms that are crowded or expected to be, and head counts that cannot be believed."""

from dataclasses import dataclass

from galleria_analytics.stats.words import plural
from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, listed
from galleria_collector.live.picture import NEAR
from galleria_floorplans import Plan

_SEE_FORECAST = "The forecast shows what holding an entrance would do."
_GUESS = "a guess"
_WHY_A_GUESS = "No visits have been measured here yet, so the forecast guesses from the doors."


@dataclass(frozen=True)
class Crowd(Trouble):
    """It is `uncertain` while the room's receivers are down.

    It is `possibly_over` when the estimate is just within capacity, and the truth may well be over it.
    """

    room_name: str
    people: int
    capacity: int
    low: float
    high: float
    uncertain: bool = False
    possibly_over: bool = False

    @property
    def fullness(self) -> float:
        return self.people / self.capacity

    def words(self, plan: Plan) -> Words:
        room, exact = self.room_name, self.low == self.high
        figure = f"{self.people} of {self.capacity}" if exact else f"about {self.people} of {self.capacity}"
        band = "" if exact else f"Likely {self.low:.0f} to {self.high:.0f} people. "
        verb = "may be" if self.possibly_over else "is"
        if self.uncertain:
            verb, figure = "may be", f"{figure}, {'receivers down' if plan.receivers else 'counts missing'}"
            band = "The figure may be old or wrong: send a guard to look. "
        easing = f"{room} is no longer crowded"
        if self.people > self.capacity or self.possibly_over:
            return Words(
                f"{room} {verb} over capacity: {figure}",
                f"{band}Hold the doors into the room, and move visitors on.",
                easing,
                f"{room} {'may have been' if self.possibly_over else 'was'} over capacity: {figure}",
            )
        state = "near capacity" if self.people >= NEAR * self.capacity else "still busy"
        return Words(
            f"{room} {verb} {state}: {figure}",
            f"{band}Slow the flow into the room.",
            easing,
            f"{room} was near capacity: {figure}",
        )


@dataclass(frozen=True)
class UnheardCrowd(Trouble):
    room_name: str

    def words(self, plan: Plan) -> Words:
        why = "Its receivers are down" if plan.receivers else "Door counts are missing"
        return Words(
            f"{self.room_name} was crowded, and is now unheard",
            f"{why}. Send a guard to look.",
            f"{self.room_name} is no longer crowded",
            f"{self.room_name} was crowded, and then unheard",
        )


@dataclass(frozen=True)
class ExpectedCrowd(Trouble):
    """`start` is None once the forecast's moment has come."""

    room_name: str
    capacity: int
    start: float | None
    percent: int
    guessed: bool = False

    def words(self, plan: Plan) -> Words:
        when = "soon" if self.start is None else f"from {plan.local(self.start):%H:%M}"
        how_sure = _GUESS if self.guessed else f"{self.percent}% chance"
        return Words(
            f"{self.room_name} may pass {self.capacity} {when} ({how_sure})",
            _WHY_A_GUESS if self.guessed else f"There is time to act. {_SEE_FORECAST}",
            f"{self.room_name} is no longer expected to fill",
            f"{self.room_name} was forecast to pass {self.capacity} ({how_sure})",
        )


@dataclass(frozen=True)
class ExpectedCrowds(Trouble):
    room_names: tuple[str, ...]
    guessed: bool = False

    def words(self, plan: Plan) -> Words:
        rooms = len(self.room_names)
        outlook = f"may pass capacity soon ({_GUESS})" if self.guessed else "are likely to pass capacity soon"
        return Words(
            f"{rooms} rooms {outlook}",
            f"{listed(self.room_names)}. {_WHY_A_GUESS if self.guessed else _SEE_FORECAST}",
            "Fewer rooms are expected to fill",
            f"{rooms} rooms were forecast to pass capacity",
        )


_COUNTS = {
    "gate counts": (
        "The gate count",
        "Have the gate counter checked, and type a total on the Head counts screen.",
    ),
    "typed count": ("The typed total", "Take it back on the Head counts screen, and type it again."),
    "bookings": ("The number booked", "Check today's bookings, or type a total on the Head counts screen."),
}


@dataclass(frozen=True)
class WrongHeadCount(Trouble):
    source: str
    since: float
    until: float
    people: int
    beacons: int

    def words(self, plan: Plan) -> Words:
        count, remedy = _COUNTS[self.source]
        people = "1 person" if self.people == 1 else f"{self.people:,} people"
        figures = f"{people} for {plural(self.beacons, 'beacon')}"
        period = f"From {plan.local(self.since):%H:%M} to {plan.local(self.until):%H:%M}"
        return Words(
            f"{count} looks wrong: {figures}",
            f"{period}. It is not used, so the figures are less sure. {remedy}",
            f"{count} no longer looks wrong",
            f"{count} looked wrong: {figures}",
        )
