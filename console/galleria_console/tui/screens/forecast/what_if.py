"""The questions that put a what-if together. Changes add up until they are cleared."""

from collections.abc import Iterable

from typing_extensions import TypedDict

from galleria_console.tui.page import Page
from galleria_console.tui.widgets.dialogs import Ask, Choose, whole_number
from galleria_floorplans.language import tr


class WhatIfChanges(TypedDict, total=False):
    """The forecast job's `what_if`. Rooms are given by id."""

    coach: int
    coach_entrance: str
    coach_in_minutes: int
    hold: str
    hold_minutes: int
    closed_rooms: list[str]
    closed_doors: list[tuple[str, str]]


async def ask_what_if(page: Page, changes: WhatIfChanges) -> WhatIfChanges | None:
    """The changes with one more, or empty to clear them; None if backed out of."""
    choices = {
        "A coach arrives": _coach,
        "An entrance is held": _hold,
        "A room closes": _room,
        "A door closes": _door,
    }
    if not any(page.plan.neighbours):
        del choices[tr("A door closes")]
    if changes:
        choices = {"Clear the what-if": _clear, **choices}
    question = await page.ask(
        Choose(tr("What if…"), choices, tr("Nothing changes in the museum: it is only tried."))
    )
    return None if question is None else await question(page, changes)


async def _clear(page: Page, changes: WhatIfChanges) -> WhatIfChanges | None:
    return {}


async def _coach(page: Page, changes: WhatIfChanges) -> WhatIfChanges | None:
    count = await page.ask(Ask(tr("A coach arrives"), tr("How many people?"), whole_number(1, 5000), "50"))
    if count is None:
        return None
    entrance = await _entrance(page, tr("By which entrance?"))
    if entrance is None:
        return None
    minutes = await page.ask(Ask(tr("A coach arrives"), tr("In how many minutes?"), whole_number(0, 59), "0"))
    if minutes is None:
        return None
    return {**changes, "coach": count, "coach_entrance": entrance, "coach_in_minutes": minutes}


async def _hold(page: Page, changes: WhatIfChanges) -> WhatIfChanges | None:
    entrance = await _entrance(page, tr("Which entrance is held?"))
    if entrance is None:
        return None
    minutes = await page.ask(
        Ask(tr("An entrance is held"), tr("For how many minutes?"), whole_number(1, 60), "10")
    )
    return {**changes, "hold": entrance, "hold_minutes": minutes} if minutes else None


async def _room(page: Page, changes: WhatIfChanges) -> WhatIfChanges | None:
    room = await _pick(page, tr("Which room closes?"), range(len(page.plan.rooms)))
    if room is None:
        return None
    return {**changes, "closed_rooms": sorted({*changes.get("closed_rooms", ()), room})}


async def _door(page: Page, changes: WhatIfChanges) -> WhatIfChanges | None:
    plan = page.plan
    one = await _pick(
        page, tr("A door of which room?"), (room for room, doors in enumerate(plan.neighbours) if doors)
    )
    if one is None:
        return None
    other = await _pick(page, tr("The door to which room?"), plan.neighbours[plan.index[one]])
    return {**changes, "closed_doors": [*changes.get("closed_doors", ()), (one, other)]} if other else None


async def _entrance(page: Page, title: str) -> str | None:
    shares = page.plan.entrance_shares
    return await _pick(page, title, sorted(page.plan.entrances, key=lambda room: -shares[room]))


async def _pick(page: Page, title: str, positions: Iterable[int]) -> str | None:
    """A room's id. With only one to pick from, nothing is asked."""
    rooms = [page.plan.rooms[position] for position in positions]
    if len(rooms) == 1:
        return rooms[0].id
    alike = len({room.name for room in rooms}) < len(rooms)
    return await page.ask(
        Choose(title, {f"{room.name} ({room.id})" if alike else room.name: room.id for room in rooms})
    )
