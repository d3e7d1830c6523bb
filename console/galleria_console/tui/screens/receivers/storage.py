"""The collector's disk, database and archive, as rows of the Devices view."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_console.client import ApiError, Client
from galleria_console.tui.screens.receivers.devices import Device
from galleria_console.wording.storage import size
from galleria_console.wording.words import counted, day_and_clock
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_collector.features.storage.routes import StorageState


async def fetch(client: Client, plan: Plan, now: float) -> list[Device]:
    try:
        state: StorageState = await client.get("/v1/storage")
    except ApiError as error:
        # An older collector has no such route.
        if error.status != 404:
            raise
        return []
    return [_disk(state), _database(state, plan, now), _archive(state, plan, now)]


def _disk(state: StorageState) -> Device:
    days, note = state["days_left"], f"{size(state['free_bytes'])} free"
    if days is not None:
        lasts = (
            "less than a day"
            if days < 1
            else "over a year"
            if days > 365
            else f"about {counted(round(days), 'day')}"
        )
        note += f", enough for {lasts}"
    if state["disk_filling"]:
        advice = "Free some space, or start the collector with --keep-sightings."
        return Device("Disk", "store", "near", "filling", note, advice)
    return Device("Disk", "store", "ok", "ok", note, "The desk is warned two weeks before it is full.")


def _database(state: StorageState, plan: Plan, now: float) -> Device:
    row = Device("Database", "store", "ok", "ok", size(state["database_bytes"]))
    if state["database_damaged"]:
        advice = "Stop the collector, and run `galleria restore BACKUP --replace` on its machine."
        return row._replace(look="over", state="damaged", advice=advice)
    if state["unwiped"]:
        advice = (
            "An erased visit may still be in its bytes. If this lasts, run `galleria archive` after closing."
        )
        return row._replace(look="near", state="to be wiped", advice=advice)
    return _checked(row, state["database_checked"], plan, now)


def _archive(state: StorageState, plan: Plan, now: float) -> Device:
    held = f"{counted(state['archived_days'], 'day')} of sightings in {size(state['archive_bytes'])}"
    row = Device("Archive", "store", "ok", "ok", held)
    if damaged := state["damaged"]:
        advice = "Run `galleria archive --repair-from BACKUP` on the collector's machine."
        return row._replace(look="over", state="damaged", note=", ".join(damaged[:8]), advice=advice)
    if error := state["archiving_error"]:
        return row._replace(look="near", state="not kept up", note=error)
    if not state["archived_days"]:
        return row._replace(look="muted", state="empty", note="Finished days move here each night")
    return _checked(row, state["archive_checked"], plan, now)


def _checked(row: Device, checked: str | None, plan: Plan, now: float) -> Device:
    if checked is None:
        return row._replace(look="muted", state="being checked")
    return row._replace(advice=f"No damage was found. Last checked: {day_and_clock(plan, checked, now)}.")
