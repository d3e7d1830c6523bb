"""Rooms, their receivers and the doors between them."""

from collections.abc import Iterable, Sequence
from typing import Any

from galleria_floorplans.parsing import values
from galleria_floorplans.parsing.keys import ROOM, read_keys
from galleria_floorplans.parsing.report import KeyPath, Report, show, suggest
from galleria_floorplans.plan import Plan, Room, fold

MOST_ROOMS = 2000
Door = tuple[str, str]


def read_rooms(tables: object, report: Report) -> tuple[Room, ...]:
    if not isinstance(tables, dict) or not tables:
        report.mistake(
            ("rooms",), "there are none. Give each a table named for its id, such as [rooms.hall]."
        )
        return ()
    if len(tables) > MOST_ROOMS:
        report.mistake(("rooms",), f"more than the limit of {MOST_ROOMS:,}. Make a plan for each building.")
        report.raise_any()
    rooms = []
    for id_, table in tables.items():
        found = read_keys(table, ROOM, ("rooms", id_), report)
        found["receivers"] = tuple(dict.fromkeys(found.get("receivers", ())))
        rooms.append(Room(**{"id": id_, "name": id_, **found}))
    _check_ids(rooms, report)
    return tuple(rooms)


def _check_ids(rooms: Sequence[Room], report: Report) -> None:
    owners: dict[str, str] = {}
    ids: list[tuple[str, Room, KeyPath]] = [(room.id, room, ()) for room in rooms]
    ids += [(former, room, ("formerly",)) for room in rooms for former in room.formerly]
    for id_, room, key in ids:
        path = ("rooms", room.id, *key)
        try:
            if values.text(id_) != id_:
                raise values.Wrong("begins or ends with a space. Remove it.")
        except values.Wrong as wrong:
            report.mistake(path, f"the id {show(id_)} {wrong}")
        if fold(id_) == "out":
            report.mistake(
                path, f"{show(id_)} is reserved for beacons that are in no room. Choose another id."
            )
        elif (owner := owners.setdefault(fold(id_), room.id)) != room.id:
            remedy = "Ids, present and former, must differ by more than case. Change one."
            report.mistake(path, f"{show(id_)} already stands for room {show(owner)}. {remedy}")


def check_receivers(rooms: Sequence[Room], outside: Iterable[str], report: Report) -> None:
    places: dict[str, str] = {}
    listed: list[tuple[str, str, KeyPath]] = [
        (name, f"in room {show(room.id)}", ("rooms", room.id, "receivers"))
        for room in rooms
        for name in room.receivers
    ]
    for name, place, path in (*listed, *((name, "outside", ("outside",)) for name in outside)):
        if fold(name) in places:
            both = f"is both {places[fold(name)]} and {place}"
            report.mistake(
                path, f"receiver {show(name)} {both}. It stands in one place: remove the other.", name
            )
        places.setdefault(fold(name), place)


def read_doors(top: dict[str, Any], rooms: Sequence[Room], report: Report) -> tuple[tuple[Door, ...], ...]:
    """`doors` and `one_way`, in the rooms' own ids and without repeats."""
    ids = {fold(name): room.id for room in rooms for name in (*room.formerly, room.id)}
    found: dict[str, dict[Door, None]] = {"doors": {}, "one_way": {}}
    for key, doors in found.items():
        for pair in top.get(key, ()) if rooms else ():
            unknown = [name for name in dict.fromkeys(pair) if fold(name) not in ids]
            for name in unknown:
                report.mistake((key,), f"unknown room {show(name)}. {_advice(name, rooms)}", *pair)
            if unknown:
                continue
            door = ids[fold(pair[0])], ids[fold(pair[1])]
            if door[0] == door[1]:
                report.mistake((key,), f"{show(list(pair))} joins a room to itself. Name two rooms.", *pair)
            elif door[::-1] not in found["doors"] and door not in found["doors"]:
                doors[door] = None
            elif key == "one_way":
                report.warn((key,), f"{show(list(pair))} is under doors too, and counts as one-way.")
                found["doors"].pop(door, None)
                found["doors"].pop(door[::-1], None)
                doors[door] = None
    return tuple(found["doors"]), tuple(found["one_way"])


def _advice(name: str, rooms: Sequence[Room]) -> str:
    if named := [room.id for room in rooms if fold(room.name) == fold(name)]:
        return f"Use the room's id, {show(named[0])}."
    return suggest(name, (room.id for room in rooms), "Correct it, or add a [rooms.ID] table for it.")


def check_ways(plan: Plan, report: Report) -> None:
    """Every room must be within reach of an entrance, and should have a way to an exit."""
    ids_clash = len({fold(room.id) for room in plan.rooms}) < len(plan.rooms)
    if ids_clash or not (plan.doors or plan.one_way):
        return
    backwards: list[list[int]] = [[] for _ in plan.rooms]
    for position, neighbours in enumerate(plan.neighbours):
        for neighbour in neighbours:
            backwards[neighbour].append(position)
    ways_in, ways_out = _reach(plan.entrances, plan.neighbours), _reach(plan.exits, backwards)
    for position, room in enumerate(plan.rooms):
        path = ("rooms", room.id)
        if position not in ways_in:
            remedy = "Add the door that leads to it to doors, or give it an entrance."
            report.mistake(path, f"{show(room.id)} is unreachable from any entrance. {remedy}")
        elif position not in ways_out:
            remedy = "Add a door, or mark the room by which visitors leave with exit = true."
            report.warn(path, f"no way leads from {show(room.id)} to an exit. {remedy}")
        elif not (room.entrance or plan.neighbours[position] or backwards[position]):
            report.warn(path, "has no door, so nobody can walk in from another room. Add one to doors.")
        elif room.entrance and backwards[position] and not plan.neighbours[position]:
            remedy = "If it is only a way out, write exit = true in place of its entrance share."
            report.warn(path, f"no other room can be reached from the entrance {show(room.id)}. {remedy}")


def _reach(starts: Iterable[int], links: Sequence[Sequence[int]]) -> set[int]:
    reached, waiting = set(), list(starts)
    while waiting:
        if (room := waiting.pop()) not in reached:
            reached.add(room)
            waiting.extend(links[room])
    return reached
