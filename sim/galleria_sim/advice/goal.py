"""What the manager asks for: which rooms count, their capacities, and bounds on the entrances."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr
from galleria_floorplans.naming import some_of
from galleria_sim.twin.habits import dead_ends

MOST_PEOPLE = 1_000_000


@dataclass(frozen=True)
class Wishes:
    """By room id. `room` counts that room alone; `bounds` are the least and most percent of visitors."""

    room: str | None = None
    weights: Mapping[str, float] = field(default_factory=dict)
    capacities: Mapping[str, int] = field(default_factory=dict)
    bounds: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    assume_capacities: bool = False


@dataclass(frozen=True, eq=False)
class Goal:
    """`capacity` (infinite for none) and `weights` by room; `least` and `most` percent by entrance."""

    capacity: Floats
    weights: Floats
    least: Ints
    most: Ints
    assumed: bool = False

    def counted(self, minutes: Floats) -> float:
        """Minutes over capacity, summed over the rooms that count."""
        return float(minutes[self.weights > 0].sum())


def set_goal(plan: Plan, wishes: Wishes, usual_peak: Floats) -> Goal:
    """`usual_peak`, the most people to expect in each room today, may stand in for missing capacities."""
    capacity = np.array([math.inf if room.capacity is None else room.capacity for room in plan.rooms], float)
    for name, people in wishes.capacities.items():
        if not 1 <= people <= MOST_PEOPLE:
            raise GalleriaError(
                tr(
                    "The capacity of {room!r} must be from 1 to {most:,}, not {people}.",
                    room=name,
                    most=MOST_PEOPLE,
                    people=people,
                )
            )
        capacity[room_named(plan, name)] = people
    weights = _weights(plan, wishes)
    assumed = not np.isfinite(capacity[weights > 0]).any()
    if assumed:
        if not wishes.assume_capacities:
            raise GalleriaError(_no_capacity(plan, weights, usual_peak))
        capacity = np.where(weights > 0, np.ceil(usual_peak).clip(1), capacity)
    least, most = _bounds(plan, wishes.bounds)
    return Goal(capacity, np.where(np.isfinite(capacity), weights, 0), least, most, assumed)


def room_named(plan: Plan, name: str) -> int:
    room = plan.find_room(name)
    if room is None:
        raise GalleriaError(
            tr(
                "{museum} has no room {room!r}. Its rooms are {rooms}.",
                museum=plan.name,
                room=name,
                rooms=_listed(plan, None),
            )
        )
    return room


def entrance_named(plan: Plan, name: str) -> int:
    """The position in `plan.entrances`."""
    room = plan.find_room(name)
    if room not in plan.entrances:
        raise GalleriaError(
            tr(
                "{room!r} is not an entrance of {museum}. Its entrances are {entrances}.",
                room=name,
                museum=plan.name,
                entrances=_listed(plan, plan.entrances),
            )
        )
    return plan.entrances.index(room)


def _listed(plan: Plan, rooms: tuple[int, ...] | None) -> str:
    return some_of([plan.rooms[room].id for room in rooms or range(len(plan.rooms))], 12)


def _weights(plan: Plan, wishes: Wishes) -> Floats:
    weights = np.ones(len(plan.rooms))
    for name, weight in wishes.weights.items():
        if not 0 <= weight <= 1000:
            raise GalleriaError(
                tr("The weight of {room!r} must be from 0 to 1000, not {weight:g}.", room=name, weight=weight)
            )
        weights[room_named(plan, name)] = weight
    if wishes.room is not None:
        weights = (np.arange(len(plan.rooms)) == room_named(plan, wishes.room)).astype(float)
    if not weights.any():
        raise GalleriaError(tr("Every room has weight 0. Give at least one room a weight above 0."))
    return weights


def _no_capacity(plan: Plan, weights: Floats, usual_peak: Floats) -> str:
    """Only a command or a program gets this: the console always assumes capacities."""
    busiest = int(np.argmax(np.where(weights > 0, usual_peak, -1)))
    room, peak = plan.rooms[busiest].id, max(1, math.ceil(usual_peak[busiest]))
    lacking = (
        f"Room {room} has no capacity"  # untranslated
        if (weights > 0).sum() == 1
        else "No room that counts has a capacity"  # untranslated
    )
    return (
        f"{lacking}, so there are no minutes over capacity to lower. Set `capacity` under [rooms.{room}] in "
        f"the plan, try one with --capacity {room}={peak} (its usual peak), or let each room's usual peak "
        "stand in with --assume-capacities."  # untranslated
    )


def narrow_entrances(plan: Plan) -> dict[int, int]:
    """The most percent for each entrance from which visitors could not see the rooms, by its position.

    It may keep today's share. One that leads nowhere is an exit in all but name, and gets nobody.
    """
    reach = [set(plan.hops_from(room)) for room in plan.entrances]
    to_see = set().union(*reach) - set(plan.entrances)
    exits = [plan.entrances.index(room) for room in dead_ends(plan)]
    narrow = [at for at, rooms in enumerate(reach) if at not in exits and not to_see <= rooms]
    shares = {at: plan.entrance_shares[room] for at, room in enumerate(plan.entrances) if at not in exits}
    # Where no entrance leads everywhere, the shares must still add up to 100.
    whole = math.ceil if len(narrow) == len(shares) else math.floor
    return dict.fromkeys(exits, 0) | {
        at: whole(round(100 * shares[at] / sum(shares.values()), 6)) for at in narrow
    }


def _bounds(plan: Plan, bounds: Mapping[str, tuple[int, int]]) -> tuple[Ints, Ints]:
    least, most = np.zeros(len(plan.entrances), np.intp), np.full(len(plan.entrances), 100, np.intp)
    for entrance, percent in narrow_entrances(plan).items():
        most[entrance] = percent
    for name, (low, high) in bounds.items():
        if not 0 <= low <= high <= 100:
            raise GalleriaError(
                tr(
                    "The bounds of {room!r} must rise within 0 to 100 percent, not {low}:{high}.",
                    room=name,
                    low=low,
                    high=high,
                )
            )
        entrance = entrance_named(plan, name)
        least[entrance], most[entrance] = low, high
    if not least.sum() <= 100 <= most.sum():
        raise GalleriaError(
            tr(
                "No split fits these bounds: the entrances would take from {least}% to {most}% of "
                "the visitors together. Widen them to allow 100%.",
                least=least.sum(),
                most=most.sum(),
            )
        )
    return least, most
