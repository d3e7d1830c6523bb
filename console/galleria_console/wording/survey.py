"""A survey in words, for the command and for the Receivers screen."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_console.wording.words import counted

if TYPE_CHECKING:
    from galleria_analytics.rooms.survey.summary import Survey
    from galleria_floorplans import Plan

_NAMED_ROOMS = 4
_GOOD, _FAIR = 0.88, 0.75


def verdict(survey: Survey) -> str:
    if survey["findings"]:
        return f"{counted(len(survey['findings']), 'thing')} to mend."
    return "Too few visitors to tell." if survey["accuracy"] is None else "Nothing to mend."


def basis(survey: Survey, plan: Plan) -> str:
    heard = (
        f"From {counted(survey['beacons'], 'beacon')} and {counted(survey['moves'], 'move')} between rooms."
    )
    if not survey["moves"] or not survey["unjudged"]:
        return heard
    names = [plan.name_of(room) for room in survey["unjudged"]]
    more = f" and {len(names) - _NAMED_ROOMS} more" if names[_NAMED_ROOMS:] else ""
    return f"{heard} Too few went into {', '.join(names[:_NAMED_ROOMS])}{more} for a fault there to show."


def gain(db: float | None) -> str:
    return "unknown" if db is None else f"{round(db):+d} dB" if round(db) else "0 dB"


def trust(survey: Survey) -> str:
    accuracy = survey["accuracy"]
    mend = "Mend what is named above, then survey again." if survey["findings"] else ""
    if accuracy is None:
        step = mend or "Survey again after an hour of ordinary visitors, in every room."
        return f"How far the rooms can be trusted is unknown: {'; '.join(survey['doubts'])}. {step}"
    figure = (
        f"about {min(accuracy, 0.99):.0%} of the time is in the right one, and less in the live view. "
        "That is estimated with no labels, and flatters a poor site; a labelled walk measures it."
    )
    if accuracy >= _GOOD:
        return f"The rooms can be trusted: {figure}"
    how = "are only partly right" if accuracy >= _FAIR else "cannot be trusted"
    return f"The rooms {how}: {figure} {mend or 'To improve them, take that walk on screen 9 and train.'}"
