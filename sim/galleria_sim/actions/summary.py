"""What to do now as JSON. Names are kept, since the plan may change."""

from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_sim.actions.action import ActionKind
from galleria_sim.actions.choice import Outlook, Remedy, WhatToDo


class RoomOutlook(TypedDict):
    """The crowded room's `chance` of being over capacity in the next hour, and the minutes to expect."""

    chance: float
    minutes_over: float


class BusierRoom(TypedDict):
    """Another room, and its `chance` of being over capacity with the action."""

    room: str
    room_name: str
    capacity: int
    chance: float


class RemedyRecord(RoomOutlook):
    """For `minutes`: hold the entrance `room`, send its arrivals to `other`, or close the door between them.

    The outlook is that with the action, and `minutes_saved` is over all rooms. `people` wait or go round,
    for `wait_minutes` each.
    """

    kind: ActionKind
    minutes: int
    room: str
    room_name: str
    other: str | None
    other_name: str | None
    minutes_saved: float
    people: int
    wait_minutes: float
    busier: BusierRoom | None


class AdviceRecord(RoomOutlook):
    """The outlook is that of `room` if nothing is done. `remedy` is null if no action `tried` helps."""

    at: str
    room: str
    room_name: str
    capacity: int
    already_over: bool
    guessed: bool
    tried: int
    remedy: RemedyRecord | None


def summarise_advice(advice: WhatToDo) -> AdviceRecord:
    present, room = advice.present, advice.present.plan.rooms[advice.room]
    return {
        "at": format_time(present.at, present.plan),
        "room": room.id,
        "room_name": room.name,
        "capacity": room.capacity or 0,
        "already_over": round(float(present.estimate.people[advice.room])) > (room.capacity or 0),
        "guessed": advice.guessed,
        "tried": advice.tried,
        **_outlook(advice.outlook, advice.room),
        "remedy": _remedy(advice, advice.remedy) if advice.remedy else None,
    }


def _outlook(outlook: Outlook, room: int) -> RoomOutlook:
    return {
        "chance": round(float(outlook.chance[room]), 3),
        "minutes_over": round(float(outlook.mean_minutes[room]), 1),
    }


def _remedy(advice: WhatToDo, remedy: Remedy) -> RemedyRecord:
    rooms, action = advice.present.plan.rooms, remedy.action
    other = None if action.other is None else rooms[action.other]
    return {
        "kind": action.kind,
        "minutes": action.minutes,
        "room": rooms[action.room].id,
        "room_name": rooms[action.room].name,
        "other": other.id if other else None,
        "other_name": other.name if other else None,
        **_outlook(remedy.outlook, advice.room),
        "minutes_saved": round(float((advice.outlook.mean_minutes - remedy.outlook.mean_minutes).sum()), 1),
        "people": round(remedy.people),
        "wait_minutes": round(remedy.seconds / max(remedy.people, 1e-9) / 60, 1),
        "busier": None if advice.busier_room is None else _busier(advice, remedy, advice.busier_room),
    }


def _busier(advice: WhatToDo, remedy: Remedy, position: int) -> BusierRoom:
    room, chance = advice.present.plan.rooms[position], _outlook(remedy.outlook, position)["chance"]
    return {"room": room.id, "room_name": room.name, "capacity": room.capacity or 0, "chance": chance}
