"""A survey in words, for the command and for the Receivers screen."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_floorplans.language import to_tr, tr, tr_as, tr_n
from galleria_floorplans.naming import some_of

if TYPE_CHECKING:
    from galleria_analytics.rooms.survey.summary import Survey
    from galleria_floorplans import Plan

_NAMED_ROOMS = 4
_GOOD, _FAIR = 0.88, 0.75


def verdict(survey: Survey) -> str:
    if survey["findings"]:
        return tr_n("{n:,} thing to mend.", "{n:,} things to mend.", len(survey["findings"]))
    return tr("Too few visitors to tell.") if survey["accuracy"] is None else tr("Nothing to mend.")


def basis(survey: Survey, plan: Plan) -> str:
    beacons = tr_n("{n:,} beacon", "{n:,} beacons", survey["beacons"])
    heard = tr_n(
        "From {beacons} and {n:,} move between rooms.",
        "From {beacons} and {n:,} moves between rooms.",
        survey["moves"],
        beacons=beacons,
    )
    if not survey["moves"] or not survey["unjudged"]:
        return heard
    names = [plan.name_of(room) for room in survey["unjudged"]]
    return f"{heard} " + tr(
        "Too few went into {rooms} for a fault there to show.", rooms=some_of(names, _NAMED_ROOMS)
    )


def gain(db: float | None) -> str:
    return tr_as("gain", "unknown") if db is None else f"{round(db):+d} dB" if round(db) else "0 dB"


def trust(survey: Survey) -> str:
    accuracy = survey["accuracy"]
    mend = tr("Mend what is named above, then survey again.") if survey["findings"] else ""
    if accuracy is None:
        step = mend or tr("Survey again after an hour of ordinary visitors, in every room.")
        return (
            tr("How far the rooms can be trusted is unknown: {doubts}.", doubts="; ".join(survey["doubts"]))
            + f" {step}"
        )
    figure = tr(
        "about {share:.0%} of the time is in the right one, and less in the live view. That is estimated "
        "with no labels, and flatters a poor site; a labelled walk measures it.",
        share=min(accuracy, 0.99),
    )
    if accuracy >= _GOOD:
        return tr("The rooms can be trusted: {figure}", figure=figure)
    message = (
        to_tr("The rooms are only partly right: {figure}")
        if accuracy >= _FAIR
        else to_tr("The rooms cannot be trusted: {figure}")
    )
    return (
        tr(message, figure=figure)
        + " "
        + (mend or tr("To improve them, take that walk on screen 9 and train."))
    )
