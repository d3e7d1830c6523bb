"""Looks for damage in the background, so that it is found while a backup still has the data."""

import asyncio
import logging
import threading
import time
from concurrent.futures import Future
from contextlib import closing, suppress
from dataclasses import replace
from math import inf

from galleria_collector.collector import Collector
from galleria_collector.errors import StoreBusy, StoreDamaged
from galleria_collector.features.alerts.alert import URGENT, Finding, OpenAlerts
from galleria_collector.features.alerts.troubles.storage import (
    ArchiveDamaged,
    ArchivingFails,
    DatabaseDamaged,
)
from galleria_collector.features.storage.nights import Nights
from galleria_collector.live.picture import Picture
from galleria_collector.store import Store
from galleria_collector.store.archive.mending import check_day
from galleria_collector.store.archive.reading import Day
from galleria_collector.store.database import CHECKED_AT_START_BYTES, Database
from galleria_collector.store.locks import waiting_at_most
from galleria_collector.store.pending import LOCKED_SECONDS

log = logging.getLogger(__name__)

FIRST_SECONDS = 3.0
DATABASE_EVERY_SECONDS = 86_400.0
ARCHIVE_EVERY_SECONDS = 30.0
"""So often the files' sizes and dates are compared. One that is unchanged is read once a week."""
_REREAD_SECONDS = 7 * 86_400.0
_BLOCK_PAUSE_SECONDS = 0.04
_DATABASE, _ARCHIVE = "database damaged", "archive damaged"


class Checks:
    def __init__(self, collector: Collector) -> None:
        self.database_checked: float | None = None
        self.database_damaged = False
        self.archive_checked: float | None = None


def watch_damage(collector: Collector, picture: Picture, alerts: OpenAlerts) -> list[Finding]:
    checks, store, findings = collector.state(Checks), collector.store, []
    if checks.database_damaged:
        findings.append(Finding(_DATABASE, "damage", DatabaseDamaged(str(store.folder.resolve())), URGENT))
    if files := tuple(sorted(store.archive.damaged)):
        trouble = ArchiveDamaged(str(store.folder.resolve()), files)
        findings.append(Finding(_ARCHIVE, "damage", trouble, members=frozenset(files), size=len(files)))
    if error := collector.state(Nights).failure:
        findings.append(Finding("archiving", "archiving", ArchivingFails(error)))
    # After a restart, damage is not over before it has been looked for again.
    for key, checked in ((_DATABASE, checks.database_checked), (_ARCHIVE, checks.archive_checked)):
        if checked is None and key in alerts and key not in (finding.key for finding in findings):
            findings.append(replace(alerts[key].shown, presumed=True))
    return findings


def check_small_database(collector: Collector) -> None:
    """Before anything is written, so that a damaged one is refused untouched."""
    if collector.store.database.path.stat().st_size <= CHECKED_AT_START_BYTES:
        collector.store.database.check()
        collector.state(Checks).database_checked = collector.started


async def keep_checking_database(collector: Collector) -> None:
    checks, database = collector.state(Checks), collector.store.database
    await asyncio.sleep(FIRST_SECONDS if checks.database_checked is None else DATABASE_EVERY_SECONDS)
    while True:
        damaged = await asyncio.wrap_future(_check_in_thread(database))
        checks.database_damaged, checks.database_checked = damaged, collector.clock.now()
        await asyncio.sleep(DATABASE_EVERY_SECONDS)


def _check_in_thread(database: Database) -> Future[bool]:
    """SQLite's check cannot be interrupted, so it gets a thread that no shutdown waits for."""
    damaged: Future[bool] = Future()
    damaged.set_running_or_notify_cancel()

    def check() -> None:
        try:
            with closing(Database(database.path, writable=False)) as own:
                own.check()
        except StoreDamaged as error:
            log.error("%s", error)
            damaged.set_result(True)
        except Exception as error:
            damaged.set_exception(error)
        else:
            damaged.set_result(False)

    threading.Thread(target=check, name="checking the database", daemon=True).start()
    return damaged


async def keep_checking_archive(collector: Collector) -> None:
    rounds = _Rounds(collector.store)
    await asyncio.sleep(FIRST_SECONDS)
    try:
        while True:
            with suppress(StoreBusy), waiting_at_most(LOCKED_SECONDS):
                await asyncio.to_thread(rounds.check_what_is_due)
                collector.state(Checks).archive_checked = collector.clock.now()
            await asyncio.sleep(ARCHIVE_EVERY_SECONDS)
    finally:
        rounds.stopping.set()


class _Rounds:
    def __init__(self, store: Store) -> None:
        self.stopping = threading.Event()
        self._store = store
        self._checked: dict[str, tuple[object, float]] = {}

    def check_what_is_due(self) -> None:
        archive = self._store.archive
        days = archive.days()
        for name in archive.damaged.keys() - {day.name for day in days}:
            if not (archive.folder / name).exists():
                del archive.damaged[name]
        for day in reversed(days):
            looks, (looked, when) = self._looks(day), self._checked.get(day.name, (None, -inf))
            if looks != looked or time.monotonic() - when > _REREAD_SECONDS:
                check_day(self._store, day, self._pause)
                if damage := archive.damaged.get(day.name):
                    log.error("%s", damage)
                self._checked[day.name] = (looks, time.monotonic())

    def _looks(self, day: Day) -> object:
        with suppress(OSError):
            file = (self._store.archive.folder / day.name).stat()
            return day, file.st_size, file.st_ctime_ns
        return day

    def _pause(self) -> None:
        if self.stopping.wait(_BLOCK_PAUSE_SECONDS):
            raise StoreBusy("The collector is stopping.")
