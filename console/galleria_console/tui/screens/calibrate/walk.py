"""The walk: what to do next, and how much time each room has had."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.widgets.floor_plan import Mark
from galleria_console.wording.words import counted, duration
from galleria_floorplans import GalleriaError, Plan

if TYPE_CHECKING:
    from galleria_collector.features.calibration.service import CalibrationSummary, WalkUnderWay


def room_name(plan: Plan, room: str) -> str:
    return plan.name_of(room) if room in plan.index else "Out"


def wrapped(text: str, width: int, style: str = "") -> list[Text]:
    return [Text(line, style) for line in textwrap.wrap(text, max(width, 10))]


def walk_of(state: CalibrationSummary, beacon: str | None) -> WalkUnderWay | None:
    return next((walk for walk in state["walking"] if walk["beacon"] == beacon), None)


def model_in_use(state: CalibrationSummary) -> str:
    if state.get("learned") and state["learning"]:
        return "In use: what the collector has learned with no labels."
    if state["model"] is None:
        return "In use: the plan alone, with no trained model."
    seconds = state["model"]["labelled_seconds"]
    # A model keeps how much was labelled, even where training chose not to learn from it.
    made = f"taught or tested with {duration(seconds)} of" if seconds else "trained with no"
    return f"In use: a model {made} labels."


def marks(plan: Plan, state: CalibrationSummary, beacon: str | None) -> dict[str, Mark]:
    walk, found = walk_of(state, beacon), {}
    for room in plan.rooms:
        seconds = state["labelled_seconds"].get(room.id, 0)
        lacking = round(state["wanted_seconds"] - seconds)
        figure = f"needs {lacking} s" if lacking > 0 else duration(seconds)
        if walk and walk["room"] == room.id:
            found[room.id] = Mark(figure, "●", "accent", "you are here")
        else:
            found[room.id] = Mark(figure, "", "busy") if lacking > 0 else Mark(figure, "✓", "ok")
    return found


def guidance(plan: Plan, state: CalibrationSummary, beacon: str | None, palette: Palette) -> list[Text]:
    """Two lines: where the walk stands, and the next step."""
    short = sum(
        state["labelled_seconds"].get(room.id, 0) < state["wanted_seconds"] - 0.5 for room in plan.rooms
    )
    lead = f"{short} of {counted(len(plan.rooms), 'room')} still {'needs' if short == 1 else 'need'} time."
    lead = lead if short else "Every room has had its minute."
    walk = walk_of(state, beacon)
    if beacon is None and state["problem"]:
        step = "! The adopted model no longer fits. Press n to walk, then r to train."
        return [Text(lead, "bold"), Text(step, palette.near)]
    if beacon is None:
        step = "Press n to take a beacon for a walk" + ("." if short else ", or r to train.")
        return [Text(lead, "bold"), Text(step, palette.muted)]
    if walk is None:
        step = "Pick the room you are in and press Enter, or r to train."
        return [Text(f"{lead} Paused with {beacon}.", "bold"), Text(step, palette.muted)]
    lead += f" In {room_name(plan, walk['room'])} for {duration(walk['seconds'])}."
    if not walk["heard_by"]:
        return [Text(lead, "bold"), Text(f"! No receiver has heard {beacon} in the last 30 s.", palette.near)]
    heard = counted(len(walk["heard_by"]), "receiver")
    step = f"Heard by {heard}. Wander about; press Enter on each room as you go in."
    return [Text(lead, "bold"), Text(step, palette.muted)]


def staff_lines(state: CalibrationSummary, width: int, palette: Palette) -> list[Text]:
    staff = state["staff"]
    about = "Staff beacons are in no count and make no visits. Press s to mark a beacon, or to unmark it."
    return [
        Text(f"{counted(len(staff), 'beacon')} marked as staff.", "bold"),
        *wrapped(about, width, palette.muted),
        Text(),
        *wrapped("   ".join(staff), width),
    ]


def beacon_reader(known: Sequence[str], must_be_known: bool) -> Callable[[str], str]:
    """Reads a beacon's name, or just its end: an iBeacon's is too long to type."""

    def read(text: str) -> str:
        if not text:
            raise GalleriaError("Type the beacon's name.")
        alike = [text] if text in known else [name for name in known if name.lower().endswith(text.lower())]
        if len(alike) > 1:
            raise GalleriaError(f"{len(alike)} beacons end like that, such as {alike[0]}. Type more of it.")
        if not alike and must_be_known:
            hint = f"Those heard have names like {known[0]}." if known else "None has been heard at all."
            raise GalleriaError(f"No such beacon has been heard lately. {hint}")
        return alike[0] if alike else text

    return read
