"""Rooms that are crowded or expected to be, and head counts that cannot be believed."""

from dataclasses import dataclass

from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, listed
from galleria_collector.live.picture import NEAR
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_n

_SEE_FORECAST = to_tr("The forecast shows what holding an entrance would do.")
_WHY_A_GUESS = to_tr("No visits have been measured here yet, so the forecast guesses from the doors.")
# Each pair is what is sure, and what is in doubt.
_OVER = (to_tr("{room} is over capacity: {figure}"), to_tr("{room} may be over capacity: {figure}"))
_WAS_OVER = (
    to_tr("{room} was over capacity: {figure}"),
    to_tr("{room} may have been over capacity: {figure}"),
)
_NEAR = (to_tr("{room} is near capacity: {figure}"), to_tr("{room} may be near capacity: {figure}"))
_STILL_BUSY = (to_tr("{room} is still busy: {figure}"), to_tr("{room} may be still busy: {figure}"))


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
        figure, caution = self._figure_and_caution(plan)
        # A range that reaches down to a half-empty room supports no "is".
        unsure = self.possibly_over or self.low < self.capacity / 2
        doubtful = unsure or self.uncertain
        if self.people > self.capacity or self.possibly_over:
            now, afterwards = _OVER[doubtful], _WAS_OVER[unsure]
            advice = tr("Hold the doors into the room, and move visitors on.")
        else:
            now = (_NEAR if self.people >= NEAR * self.capacity else _STILL_BUSY)[doubtful]
            afterwards, advice = (
                to_tr("{room} was near capacity: {figure}"),
                tr("Slow the flow into the room."),
            )
        return Words(
            tr(now, room=self.room_name, figure=figure),
            f"{caution} {advice}".lstrip(),
            tr("{room} is no longer crowded", room=self.room_name),
            tr(afterwards, room=self.room_name, figure=figure),
        )

    def _figure_and_caution(self, plan: Plan) -> tuple[str, str]:
        if self.low == self.high:
            figure, caution = tr("{people} of {capacity}", people=self.people, capacity=self.capacity), ""
        else:
            figure = tr("about {people} of {capacity}", people=self.people, capacity=self.capacity)
            caution = tr("Likely {low:.0f} to {high:.0f} people.", low=self.low, high=self.high)
        if not self.uncertain:
            return figure, caution
        why = tr("receivers down") if plan.receivers else tr("counts missing")
        return f"{figure}, {why}", tr("The figure may be old or wrong: send a guard to look.")


@dataclass(frozen=True)
class UnheardCrowd(Trouble):
    room_name: str

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("{room} was crowded, and is now unheard", room=self.room_name),
            tr("Its receivers are down. Send a guard to look.")
            if plan.receivers
            else tr("Door counts are missing. Send a guard to look."),
            tr("{room} is no longer crowded", room=self.room_name),
            tr("{room} was crowded, and then unheard", room=self.room_name),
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
        when = tr("soon") if self.start is None else tr("from {time:%H:%M}", time=plan.local(self.start))
        how_sure = tr("a guess") if self.guessed else tr("{percent}% chance", percent=self.percent)
        facts = {"room": self.room_name, "capacity": self.capacity, "how_sure": how_sure}
        return Words(
            tr("{room} may pass {capacity} {when} ({how_sure})", when=when, **facts),
            tr(_WHY_A_GUESS) if self.guessed else tr("There is time to act.") + " " + tr(_SEE_FORECAST),
            tr("{room} is no longer expected to fill", room=self.room_name),
            tr("{room} was forecast to pass {capacity} ({how_sure})", **facts),
        )


@dataclass(frozen=True)
class ExpectedCrowds(Trouble):
    room_names: tuple[str, ...]
    guessed: bool = False

    def words(self, plan: Plan) -> Words:
        rooms = len(self.room_names)
        return Words(
            tr("{rooms} rooms may pass capacity soon (a guess)", rooms=rooms)
            if self.guessed
            else tr("{rooms} rooms are likely to pass capacity soon", rooms=rooms),
            f"{listed(self.room_names)}. {tr(_WHY_A_GUESS if self.guessed else _SEE_FORECAST)}",
            tr("Fewer rooms are expected to fill"),
            tr("{rooms} rooms were forecast to pass capacity", rooms=rooms),
        )


_COUNTS = {
    "gate counts": (
        to_tr("The gate count"),
        to_tr("Have the gate counter checked, and type a total on the Head counts screen."),
    ),
    "typed count": (
        to_tr("The typed total"),
        to_tr("Take it back on the Head counts screen, and type it again."),
    ),
    "bookings": (
        to_tr("The number booked"),
        to_tr("Check today's bookings, or type a total on the Head counts screen."),
    ),
}


@dataclass(frozen=True)
class WrongHeadCount(Trouble):
    source: str
    since: float
    until: float
    people: int
    beacons: int

    def words(self, plan: Plan) -> Words:
        count, remedy = map(tr, _COUNTS[self.source])
        figures = people_for_beacons(self.people, self.beacons)
        return Words(
            tr("{count} looks wrong: {figures}", count=count, figures=figures),
            tr(
                "From {since:%H:%M} to {until:%H:%M}. It is not used, so the figures are less sure. {remedy}",
                since=plan.local(self.since),
                until=plan.local(self.until),
                remedy=remedy,
            ),
            tr("{count} no longer looks wrong", count=count),
            tr("{count} looked wrong: {figures}", count=count, figures=figures),
        )


def people_for_beacons(people: int, beacons: int) -> str:
    return tr(
        "{people} for {beacons}",
        people=tr_n("{n:,} person", "{n:,} people", people),
        beacons=tr_n("{n:,} beacon", "{n:,} beacons", beacons),
    )
