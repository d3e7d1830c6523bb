"""What to do now as JSON, and then in one sentence. Names are kept, since the plan may change."""

from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_sim.actions.action import ActionKind
from galleria_sim.actions.choice import Outlook, Remedy, WhatToDo
from galleria_sim.forecast.crowding import percent

_CLEAR_FALL = 20
"""Points. If the chance falls by less, the gain is told in minutes."""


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


def sentence(advice: AdviceRecord) -> str:
    remedy, room, capacity = advice["remedy"], advice["room_name"], advice["capacity"]
    guess = " (a guess)" if advice["guessed"] else ""
    if remedy is None:
        state = "is over" if advice["already_over"] else "may pass" if guess else "is likely to pass"
        return f"{room} {state} {capacity}, and no entrance or door can help much{guess}."
    before, after = percent(advice["chance"]), max(percent(remedy["chance"]), 5)
    if guess:
        return f"{instruction(remedy)}: it may ease {room}, but some people {_put_out(remedy)}{guess}."
    if before - after >= _CLEAR_FALL:
        verb = "staying over" if advice["already_over"] else "passing"
        gain = f"{room}'s chance of {verb} {capacity} falls from {before}% to {after}%"
    else:
        minutes = f"{advice['minutes_over']:.0f} minutes to {remedy['minutes_over']:.0f}"
        gain = f"{room}'s time over {capacity} falls from about {minutes}"
    people = remedy["people"]
    some = f"about {5 * round(people / 5):,}" if people >= 5 else "a few"
    cost = f"{some} people {_put_out(remedy)}"
    if busier := remedy["busier"]:
        likely = f"{busier['room_name']} is then likely to pass {busier['capacity']}"
        return f"{instruction(remedy)}: {gain}, but {cost} and {likely}."
    return f"{instruction(remedy)}: {gain}, and {cost}."


def instruction(remedy: RemedyRecord, until: str = "") -> str:
    """For so many minutes, or else `until` a time of day."""
    room, other = remedy["room_name"], remedy["other_name"]
    what = {
        "hold": f"Hold {_entrance(room)}",
        "redirect": f"Send arrivals at {room} round to {other}",
        "close door": f"Close the door between {room} and {other}",
    }[remedy["kind"]]
    return f"{what} until {until}" if until else f"{what} for {remedy['minutes']} minutes"


def undoing(remedy: RemedyRecord) -> str:
    if remedy["kind"] == "close door":
        return f"Open the door between {remedy['room_name']} and {remedy['other_name']} again"
    return f"Let people in at {remedy['room_name']} again"


def _entrance(room: str) -> str:
    return room if "entrance" in room.lower() else f"the {room} entrance"


def _put_out(remedy: RemedyRecord) -> str:
    return {"hold": "wait", "redirect": "walk further", "close door": "wait or go round"}[remedy["kind"]]
