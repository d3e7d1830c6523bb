"""Where a counter hangs: at which entrance, and at which door of the plan."""

from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from galleria_analytics.files.account import Account
from galleria_analytics.files.beacons import identity
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.periods import SENSOR_PARTS, PeriodCount
from galleria_floorplans import Plan


@dataclass(frozen=True)
class Counted:
    """A gate count's place is its entrance, and a door count's the rooms that it leads from and to.

    `left` are the people who went out, whether or not their door is known.
    """

    gate: list[PeriodCount]
    doors: list[PeriodCount]
    left: int | None = None


class _Spot(NamedTuple):
    """A counter's "in" goes from the first room of `door` to the second."""

    gate: str
    sensor: str
    door: tuple[str, str] | None


def placed(counts: list[PeriodCount], plan: Plan, account: Account) -> Counted:
    """From counts whose place is the file's entrance and a way, "in" or "out"."""
    locate = cache(partial(_locate, plan))
    both_ways = {(count.place[0], count.sensor) for count in counts if count.place[1] == "out"}
    gate, doors, left = [], [], 0
    for count in counts:
        entrance, way = count.place
        spot = locate(entrance, count.sensor)
        door = spot.door or ("out", "")
        origin, target = door if way == "in" else door[::-1]
        if origin == "out":
            gate.append(count._replace(place=(spot.gate,), sensor=spot.sensor))
        left += count.people if target == "out" else 0
        if spot.door and (entrance, count.sensor) in both_ways:
            # Several gates may lead through one door.
            gate_name = "" if plan.find_room(spot.gate) is not None else spot.gate
            doors.append(count._replace(place=(origin, target), sensor=_joined(gate_name, spot.sensor)))
        elif spot.door and origin != "out":
            account.say(f"{quote(spot.sensor)} counts one way only, and not from outside, so it is not used.")
    if any(locate(*source).door is None for source in both_ways):
        account.assumed.append(
            "Those who left are not stored where their door is not known. "
            "Name it in the plan's [counters.NAME], or give --column entrance=@ROOM."
        )
    return Counted(gate, doors, left if both_ways else None)


def is_inner_room(plan: Plan, entrance: str, sensor: str) -> bool:
    """Whether it is named for a room with no entrance, and the plan does not say where it hangs."""
    names = [*filter(None, (entrance, *sensor.split(SENSOR_PARTS)))]
    if any(_key(counter.name) in map(_key, names) for counter in plan.counters):
        return False
    rooms = {plan.find_room(name) for name in names if not name.isdecimal()} - {None}
    return bool(rooms) and rooms.isdisjoint(plan.entrances)


def _locate(plan: Plan, entrance: str, sensor: str) -> _Spot:
    names = [*filter(None, sensor.split(SENSOR_PARTS)), entrance]
    for counter in plan.counters:
        if _key(counter.name) in map(_key, filter(None, names)):
            others = (name for name in names[:-1] if _key(name) != _key(counter.name))
            gate = next(room for room in counter.door if room != "out")
            return _Spot(gate, _joined(counter.name, *others), counter.door)
    if (room := plan.find_room(entrance)) is not None:
        return _Spot(entrance, sensor, ("out", plan.id_of(room)) if room in plan.entrances else None)
    for room in map(plan.find_room, names):
        if room in plan.entrances:
            return _Spot(plan.id_of(room), _joined(*names), ("out", plan.id_of(room)))
    return _Spot(
        entrance, sensor, ("out", plan.id_of(plan.main_entrance)) if len(plan.entrances) == 1 else None
    )


def _key(name: str) -> str:
    return identity(name).casefold().lstrip("0")


def _joined(*names: str) -> str:
    return SENSOR_PARTS.join(filter(None, names))
