"""The reasons why a visit stands out, in words."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import assert_never

from typing_extensions import TypedDict

from galleria_analytics.anomalies.reasons import (
    DeadReceiverReason,
    EquipmentReason,
    ImpossibleMovesReason,
    LeftBehindReason,
    LongSilenceReason,
    LongStayReason,
    Reason,
)
from galleria_analytics.stats import words
from galleria_floorplans import Plan, Room
from galleria_floorplans.language import tr, tr_as, tr_n


class Explanation(TypedDict):
    """`reasons` are the `reason_records` in words. `headline` is the first, without the usual figure."""

    headline: str
    reasons: list[str]
    reason_records: list[Reason]


def explain(reasons: Sequence[Reason], plan: Plan) -> Explanation:
    if not reasons:
        nothing = tr("nothing stands out now")
        return {"headline": nothing, "reasons": [nothing], "reason_records": []}
    return {
        "headline": _headline(reasons[0], plan),
        "reasons": [_sentence(reason, plan) for reason in reasons],
        "reason_records": list(reasons),
    }


def _sentence(reason: Reason, plan: Plan) -> str:
    headline, usual = _headline(reason, plan), _usual(reason)
    return tr("{reason} (usually {usual})", reason=headline, usual=usual) if usual else headline


def _headline(reason: Reason, plan: Plan) -> str:
    match reason["kind"]:
        case "long stay":
            return tr("{time} in {room}", **_time_and_room(reason, plan))
        case "long visit":
            return tr("{time} inside", time=words.span(reason["seconds"]))
        case "many turns":
            turns = reason["turns"]
            return tr_n(
                "one change of direction", "{number} changes of direction", turns, number=words.number(turns)
            )
        case "few rooms":
            return tr_n(
                "only {n} of {rooms} rooms",
                "only {n} of {rooms} rooms",
                reason["rooms_entered"],
                rooms=len(plan.rooms),
            )
        case "repeated wings":
            return _repeated_wings(reason["passes"])
        case "unlike others":
            return tr("unlike other visits in its rooms and timing")
        case "in no group":
            return tr("fits no group of similar visits")
        case _:
            return _equipment_headline(reason, plan)


def _equipment_headline(reason: EquipmentReason, plan: Plan) -> str:
    match reason["kind"]:
        case "impossible moves":
            return _impossible_moves(reason, plan)
        case "long silence":
            return tr("not heard for {time} after {room}", **_time_and_room(reason, plan))
        case "left behind":
            return tr(
                "no move from {room} in {time}: the beacon may have been left there",
                **_time_and_room(reason, plan),
            )
        case "dead receiver":
            return _dead_receiver(reason, plan)
        case "faults together":
            return tr("one of {visits} visits with faults at about that time", visits=reason["visits"])
        case "receivers down":
            return tr("no receiver working in {room}", room=_with_receivers(_room(reason["room"], plan)))
        case _:
            assert_never(reason)


def _usual(reason: Reason) -> str | None:
    match reason["kind"]:
        case "long stay" | "long visit":
            return words.span(reason["usual_seconds"])
        case "many turns":
            return (
                words.number(reason["usual_turns"])
                if round(reason["usual_turns"])
                else tr_as("changes of direction", "none")
            )
        case "few rooms":
            return f"{reason['usual_rooms_entered']:.0f}"
        case _:
            return None


def _time_and_room(
    reason: LongStayReason | LongSilenceReason | LeftBehindReason, plan: Plan
) -> dict[str, str]:
    return {"time": words.span(reason["seconds"]), "room": _room(reason["room"], plan).name}


def _repeated_wings(passes: Mapping[str, int]) -> str:
    named = {wing or tr("the main wing"): count for wing, count in passes.items()}
    if len(named) == 2 and len(set(named.values())) == 1:
        one, other = named
        return tr("both {one} and {other} {times}", one=one, other=other, times=words.times(named[one]))
    return words.listing(
        [tr("{wing} {times}", wing=wing, times=words.times(count)) for wing, count in named.items()]
    )


def _impossible_moves(reason: ImpossibleMovesReason, plan: Plan) -> str:
    return tr_n(
        "an impossible move, from {origin} to {target}",
        "{number} impossible moves, such as {origin} to {target}",
        reason["moves"],
        number=words.number(reason["moves"]),
        origin=_room(reason["from_room"], plan).name,
        target=_room(reason["to_room"], plan).name,
    )


def _dead_receiver(reason: DeadReceiverReason, plan: Plan) -> str:
    return tr_n(
        "a receiver in {room} seems dead: it missed {n} visit from {start:%H:%M} to {end:%H:%M} and saw none",
        "a receiver in {room} seems dead: "
        "it missed {n} visits from {start:%H:%M} to {end:%H:%M} and saw none",
        reason["missed_visits"],
        room=_with_receivers(_room(reason["room"], plan)),
        start=datetime.fromisoformat(reason["start"]),
        end=datetime.fromisoformat(reason["end"]),
    )


def _with_receivers(room: Room) -> str:
    return f"{room.name} ({', '.join(room.receivers)})" if room.receivers else room.name


def _room(room_id: str, plan: Plan) -> Room:
    """A stored reason may name a room that the plan has lost since."""
    return plan.rooms[plan.index[room_id]] if room_id in plan.index else Room(room_id, room_id)
