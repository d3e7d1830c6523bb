"""What to do now in one sentence. It is made from the record when asked for, in the asker's language."""

from galleria_floorplans.language import to_tr, tr, tr_n
from galleria_sim.actions.summary import AdviceRecord, RemedyRecord
from galleria_sim.forecast.crowding import percent

_CLEAR_FALL = 20
"""Points. If the chance falls by less, the gain is told in minutes."""


def sentence(advice: AdviceRecord) -> str:
    remedy = advice["remedy"]
    said = _nothing_helps(advice) if remedy is None else f"{instruction(remedy)}: {_effect(advice, remedy)}"
    return tr("{advice} (a guess).", advice=said) if advice["guessed"] else f"{said}."


def instruction(remedy: RemedyRecord, until: str = "") -> str:
    """For so many minutes, or else `until` a time of day."""
    room, other = remedy["room_name"], remedy["other_name"]
    if remedy["kind"] == "redirect":
        action = tr("Send arrivals at {room} round to {other}", room=room, other=other)
    elif remedy["kind"] == "close door":
        action = tr("Close the door between {room} and {other}", room=room, other=other)
    elif "entrance" in room.lower():
        action = tr("Hold {entrance}", entrance=room)
    else:
        action = tr("Hold the {room} entrance", room=room)
    if until:
        return tr("{action} until {time}", action=action, time=until)
    return tr_n("{action} for {n} minute", "{action} for {n} minutes", remedy["minutes"], action=action)


def undoing(remedy: RemedyRecord) -> str:
    room, other = remedy["room_name"], remedy["other_name"]
    if remedy["kind"] == "close door":
        return tr("Open the door between {room} and {other} again", room=room, other=other)
    return tr("Let people in at {room} again", room=room)


def _nothing_helps(advice: AdviceRecord) -> str:
    if advice["already_over"]:
        message = to_tr("{room} is over {capacity}, and no entrance or door can help much")
    elif advice["guessed"]:
        message = to_tr("{room} may pass {capacity}, and no entrance or door can help much")
    else:
        message = to_tr("{room} is likely to pass {capacity}, and no entrance or door can help much")
    return tr(message, room=advice["room_name"], capacity=advice["capacity"])


def _effect(advice: AdviceRecord, remedy: RemedyRecord) -> str:
    if advice["guessed"]:
        cost = _cost(remedy, tr("some people"))
        return tr("it may ease {room}, but {cost}", room=advice["room_name"], cost=cost)
    count = remedy["people"]
    people = tr("about {count:,} people", count=5 * round(count / 5)) if count >= 5 else tr("a few people")
    gain, cost = _gain(advice, remedy), _cost(remedy, people)
    if busier := remedy["busier"]:
        message = to_tr("{gain}, but {cost} and {room} is then likely to pass {capacity}")
        return tr(message, gain=gain, cost=cost, room=busier["room_name"], capacity=busier["capacity"])
    return tr("{gain}, and {cost}", gain=gain, cost=cost)


def _gain(advice: AdviceRecord, remedy: RemedyRecord) -> str:
    before, after = percent(advice["chance"]), max(percent(remedy["chance"]), 5)
    if before - after < _CLEAR_FALL:
        before, after = round(advice["minutes_over"]), round(remedy["minutes_over"])
        message = to_tr("{room}'s time over {capacity} falls from about {before} minutes to {after}")
    elif advice["already_over"]:
        message = to_tr("{room}'s chance of staying over {capacity} falls from {before}% to {after}%")
    else:
        message = to_tr("{room}'s chance of passing {capacity} falls from {before}% to {after}%")
    return tr(message, room=advice["room_name"], capacity=advice["capacity"], before=before, after=after)


def _cost(remedy: RemedyRecord, people: str) -> str:
    messages = {
        "hold": to_tr("{people} wait"),
        "redirect": to_tr("{people} walk further"),
        "close door": to_tr("{people} wait or go round"),
    }
    return tr(messages[remedy["kind"]], people=people)
