"""How much is stored, whether it is sound, and how long the disk will last."""

import asyncio

from galleria_collector.features.storage.damage import Checks
from galleria_collector.features.storage.disk import Disk
from galleria_collector.features.storage.nights import Nights
from galleria_collector.features.storage.summary import Stored, summarise_store
from galleria_collector.http.routing import Call, route


class StorageState(Stored):
    """`days_left` is null while the disk is not filling, and mostly on the first day."""

    days_left: float | None
    disk_filling: bool
    database_damaged: bool
    database_checked: str | None
    archive_checked: str | None
    archiving_error: str | None


@route("GET", "/v1/storage", "What is stored, whether it is sound, and how long the disk will last")
async def storage(call: Call) -> StorageState:
    collector = call.collector
    checks, disk = collector.state(Checks), collector.state(Disk)
    stored = await asyncio.to_thread(summarise_store, collector.store)
    return {
        **stored,
        "days_left": None if disk.hours_left is None else round(disk.hours_left / 24, 1),
        "disk_filling": bool(disk.findings({})),
        "database_damaged": checks.database_damaged,
        "database_checked": collector.iso(checks.database_checked),
        "archive_checked": collector.iso(checks.archive_checked),
        "archiving_error": collector.state(Nights).failure,
    }
