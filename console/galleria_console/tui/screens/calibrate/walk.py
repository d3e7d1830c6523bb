"""The walk: what to do next, and how much time each room has had."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.floor_plan import Mark
from galleria_console.wording.words import duration
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr, tr_as, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.calibration.service import CalibrationSummary, WalkUnderWay


def room_name(plan: Plan, room: str) -> str:
    return plan.name_of(room) if room in plan.index else tr_as("room", "Out")


def wrapped(text: str, width: int, style: str = "") -> list[Text]:
    return [Text(line, style) for line in textwrap.wrap(text, max(width, 10))]


def walk_of(state: CalibrationSummary, beacon: str | None) -> WalkUnderWay | None:
    return next((walk for walk in state["walking"] if walk["beacon"] == beacon), None)


def model_in_use(state: CalibrationSummary) -> str:
    if state.get("learned") and state["learning"]:
        return tr("In use: what the collector has learned with no labels.")
    if state["model"] is None:
        return tr("In use: the plan alone, with no trained model.")
    seconds = state["model"]["labelled_seconds"]
    # A model keeps how much was labelled, even where training chose not to learn from it.
    if seconds:
        return tr("In use: a model taught or tested with {time} of labels.", time=duration(seconds))
    return tr("In use: a model trained with no labels.")


def marks(plan: Plan, state: CalibrationSummary, beacon: str | None) -> dict[str, Mark]:
    walk, found = walk_of(state, beacon), {}
    for room in plan.rooms:
        seconds = state["labelled_seconds"].get(room.id, 0)
        lacking = round(state["wanted_seconds"] - seconds)
        figure = tr("needs {seconds} s", seconds=lacking) if lacking > 0 else duration(seconds)
        if walk and walk["room"] == room.id:
            found[room.id] = Mark(figure, "●", "accent", tr("you are here"))
        else:
            found[room.id] = Mark(figure, "", "busy") if lacking > 0 else Mark(figure, "✓", "ok")
    return found


def guidance(plan: Plan, state: CalibrationSummary, beacon: str | None, palette: Palette) -> list[Text]:
    """Two lines: where the walk stands, and the next step."""
    short = sum(
        state["labelled_seconds"].get(room.id, 0) < state["wanted_seconds"] - 0.5 for room in plan.rooms
    )
    rooms = tr_n("{n:,} room", "{n:,} rooms", len(plan.rooms))
    lead = tr_n("{n} of {rooms} still needs time.", "{n} of {rooms} still need time.", short, rooms=rooms)
    lead = lead if short else tr("Every room has had its minute.")
    walk = walk_of(state, beacon)
    if beacon is None and state["problem"]:
        step = "! " + tr("The adopted model no longer fits. Press n to walk, then r to train.")
        return [Text(lead, "bold"), Text(step, palette.near)]
    if beacon is None:
        step = (
            tr("Optional: press n and carry a beacon round, to teach how each room sounds.")
            if short
            else tr("Press n to take a beacon for a walk, or r to train.")
        )
        return [Text(lead, "bold"), Text(step, palette.muted)]
    if walk is None:
        step = tr("Pick the room you are in and press Enter, or r to train.")
        return [
            Text(f"{lead} " + tr("Paused with {beacon}.", beacon=beacon), "bold"),
            Text(step, palette.muted),
        ]
    lead += " " + tr(
        "In {room} for {time}.", room=room_name(plan, walk["room"]), time=duration(walk["seconds"])
    )
    if not walk["heard_by"]:
        step = "! " + tr("No receiver has heard {beacon} in the last 30 s.", beacon=beacon)
        return [Text(lead, "bold"), Text(step, palette.near)]
    heard = tr_n("Heard by {n:,} receiver.", "Heard by {n:,} receivers.", len(walk["heard_by"]))
    step = f"{heard} " + tr("Wander about; press Enter on each room as you go in.")
    return [Text(lead, "bold"), Text(step, palette.muted)]


def staff_lines(state: CalibrationSummary, width: int, palette: Palette) -> list[Text]:
    staff = state["staff"]
    about = tr("Staff beacons are in no count and make no visits. Press s to mark a beacon, or to unmark it.")
    return [
        Text(tr_n("{n:,} beacon marked as staff.", "{n:,} beacons marked as staff.", len(staff)), "bold"),
        *wrapped(about, width, palette.muted),
        Text(),
        *wrapped("   ".join(staff), width),
    ]


def beacon_reader(known: Sequence[str], must_be_known: bool) -> Callable[[str], str]:
    """Reads a beacon's name, or just its end: an iBeacon's is too long to type."""

    def read(text: str) -> str:
        if not text:
            raise GalleriaError(tr("Type the beacon's name."))
        alike = [text] if text in known else [name for name in known if name.lower().endswith(text.lower())]
        if len(alike) > 1:
            raise GalleriaError(
                tr(
                    "{count} beacons end like that, such as {beacon}. Type more of it.",
                    count=len(alike),
                    beacon=alike[0],
                )
            )
        if not alike and must_be_known:
            hint = (
                tr("Those heard have names like {beacon}.", beacon=known[0])
                if known
                else tr("None has been heard at all.")
            )
            raise GalleriaError(tr("No such beacon has been heard lately.") + f" {hint}")
        return alike[0] if alike else text

    return read
