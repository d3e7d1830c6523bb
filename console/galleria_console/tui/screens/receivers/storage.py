"""The collector's disk, database and archive, as rows of the Devices view."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_console.client import ApiError, Client
from galleria_console.tui.screens.receivers.devices import Device
from galleria_console.wording.storage import size
from galleria_console.wording.words import day_and_clock
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_as, tr_n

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
    days, note = state["days_left"], tr("{size} free", size=size(state["free_bytes"]))
    if days is not None:
        note = tr("{free}, enough for {time}", free=note, time=_roughly(days))
    if state["disk_filling"]:
        advice = tr("Free some space, or start the collector with --keep-sightings.")
        return Device(tr("Disk"), "store", "near", tr_as("disk", "filling"), note, advice)
    return Device(
        tr("Disk"), "store", "ok", tr("ok"), note, tr("The desk is warned two weeks before it is full.")
    )


def _roughly(days: float) -> str:
    if days < 1:
        return tr("less than a day")
    return "over a year" if days > 365 else tr_n("about {n} day", "about {n} days", days)


def _database(state: StorageState, plan: Plan, now: float) -> Device:
    row = Device(tr("Database"), "store", "ok", tr("ok"), size(state["database_bytes"]))
    if state["database_damaged"]:
        advice = tr("Stop the collector, and run `galleria restore BACKUP --replace` on its machine.")
        return row._replace(look="over", state=tr_as("device", "damaged"), advice=advice)
    if state["unwiped"]:
        advice = tr(
            "An erased visit may still be in its bytes. If this lasts, run `galleria archive` after closing."
        )
        return row._replace(look="near", state=tr("to be wiped"), advice=advice)
    return _checked(row, state["database_checked"], plan, now)


def _archive(state: StorageState, plan: Plan, now: float) -> Device:
    held = tr_n(
        "{n:,} day of sightings in {size}",
        "{n:,} days of sightings in {size}",
        state["archived_days"],
        size=size(state["archive_bytes"]),
    )
    row = Device(tr("Archive"), "store", "ok", tr("ok"), held)
    if damaged := state["damaged"]:
        advice = tr("Run `galleria archive --repair-from BACKUP` on the collector's machine.")
        return row._replace(
            look="over", state=tr_as("device", "damaged"), note=", ".join(damaged[:8]), advice=advice
        )
    if error := state["archiving_error"]:
        return row._replace(look="near", state=tr("not kept up"), note=error)
    if not state["archived_days"]:
        return row._replace(
            look="muted", state=tr_as("archive", "empty"), note=tr("Finished days move here each night")
        )
    return _checked(row, state["archive_checked"], plan, now)


def _checked(row: Device, checked: str | None, plan: Plan, now: float) -> Device:
    if checked is None:
        return row._replace(look="muted", state=tr("being checked"))
    return row._replace(
        advice=tr("No damage was found. Last checked: {time}.", time=day_and_clock(plan, checked, now))
    )
