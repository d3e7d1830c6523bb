"""What is stored and what archiving moved, for replies and `--json`."""

from typing_extensions import TypedDict

from galleria_collector.store import Store
from galleria_collector.store.archive.moving import Moved
from galleria_collector.store.space import unwiped


class Stored(TypedDict):
    """`damaged` names files of the archive. While `unwiped`, the database may hold traces of an erasure."""

    database_bytes: int
    archive_bytes: int
    archived_days: int
    archived_sightings: int
    free_bytes: int
    damaged: list[str]
    unwiped: bool


class Archived(TypedDict):
    """The days whose sightings were moved, and how many those were."""

    days: list[str]
    sightings: int


class ArchiveRun(Archived, Stored):
    bytes_before: int


def summarise_store(store: Store) -> Stored:
    days = store.archive.days()
    with store.reading() as db:
        traces = unwiped(db, erasures_only=True)
    return {
        "database_bytes": store.database_bytes(),
        "archive_bytes": sum(day.bytes for day in days),
        "archived_days": len(days),
        "archived_sightings": sum(day.sightings for day in days),
        "free_bytes": store.free_bytes(),
        "damaged": sorted(store.archive.damaged),
        "unwiped": traces,
    }


def summarise_moved(moved: Moved) -> Archived:
    return {"days": [day.isoformat() for day in moved.days], "sightings": moved.sightings}


def summarise_run(store: Store, moved: Moved, bytes_before: int) -> ArchiveRun:
    return {**summarise_moved(moved), **summarise_store(store), "bytes_before": bytes_before}
