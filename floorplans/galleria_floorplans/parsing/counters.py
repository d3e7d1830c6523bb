"""Door counters, and the doors that they watch."""

from galleria_floorplans.parsing.keys import COUNTER, read_keys
from galleria_floorplans.parsing.report import Report, show, suggest
from galleria_floorplans.plan import DoorCounter, Plan, fold


def read_counters(tables: object, plan: Plan, report: Report) -> tuple[DoorCounter, ...]:
    if not isinstance(tables, dict):
        report.mistake(("counters",), "give each a table named for it, such as [counters.front].")
        return ()
    counters, taken = [], {fold(name) for name in plan.receivers}
    for name, table in tables.items():
        path = ("counters", name)
        door = read_keys(table, COUNTER, path, report).get("door")
        if fold(name) in taken:
            report.mistake(path, f"{show(name)} is already a receiver or a counter. Choose another name.")
        taken.add(fold(name))
        if isinstance(table, dict) and "door" not in table:
            report.mistake(path, 'has no door. Add one, such as door = ["out", "hall"].')
        if door and (found := _door(door, plan, (*path, "door"), report)):
            counters.append(DoorCounter(name, found))
    return tuple(counters)


def _door(
    names: tuple[str, str], plan: Plan, path: tuple[str, ...], report: Report
) -> tuple[str, str] | None:
    rooms = []
    for name in names:
        if (room := plan.find_room_or_out(name)) is None:
            advice = suggest(name, plan.index, "Name a room, or out.")
            report.mistake(path, f"unknown room {show(name)}. {advice}")
            return None
        rooms.append(room)
    if mistake := plan.why_no_door(*rooms):
        report.mistake(path, mistake)
    return plan.id_of(rooms[0]), plan.id_of(rooms[1])
