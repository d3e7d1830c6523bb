"""What the collector does by itself: archiving at night, looking for damage and watching the disk."""

import asyncio

import pytest

from galleria_collector.features.storage import damage
from galleria_collector.features.storage.disk import Disk
from galleria_collector.features.storage.nights import Nights
from galleria_collector.store import Store, database
from tests.collector.archive.days import DAY, add, archive, by_duckdb, flip_a_signal, in_database, made_up
from tests.collector.core.records import sightings, walk
from tests.support.collector import NOON, SMALL_PLAN, running_collector, until
from tests.support.console import open_console

HOUR = 3600


@pytest.fixture
def quick_checks(monkeypatch):
    monkeypatch.setattr(damage, "FIRST_SECONDS", 0.0)
    monkeypatch.setattr(damage, "ARCHIVE_EVERY_SECONDS", 0.05)


async def alert_of(museum, kind):
    await museum.step(1)
    return next((each for each in (await museum.get("/v1/alerts"))["active"] if each["kind"] == kind), None)


async def pass_time(museum, seconds):
    await asyncio.sleep(0.05)
    museum.clock.advance(seconds)
    await asyncio.sleep(0.2)


async def test_the_collector_archives_at_night_and_not_before(tmp_path):
    async with running_collector(tmp_path, start=NOON + 14.5 * HOUR) as museum:
        add(museum.store, rows := made_up(1))
        await pass_time(museum, 0.4 * HOUR)
        assert not museum.collector.jobs.records and in_database(museum.store) == len(rows)
        await pass_time(museum, 0.2 * HOUR)
        await until(lambda: museum.collector.state(Nights).done_at > 0)
        assert by_duckdb(tmp_path) == rows and in_database(museum.store) == 0
        stored = await museum.get("/v1/storage")
        assert (stored["archived_days"], stored["archived_sightings"]) == (3, len(rows))


async def test_one_that_was_off_at_night_catches_up_and_tells_of_a_failure(museum):
    add(museum.store, rows := made_up(1))
    museum.store.archive.folder.write_text("in the way")
    await pass_time(museum, 0.9 * HOUR)
    assert not museum.collector.jobs.records
    await pass_time(museum, 0.2 * HOUR)
    assert "cannot be written" in (await until(lambda: alert_of(museum, "archiving")))["advice"]
    museum.store.archive.folder.unlink()
    await pass_time(museum, 0.6 * HOUR)
    await until(lambda: museum.collector.state(Nights).failure is None)
    assert by_duckdb(museum.store.folder) == rows


async def test_damage_in_the_archive_is_an_alert_until_it_is_repaired(tmp_path, galleria, quick_checks):
    async with running_collector(tmp_path / "data") as museum:
        add(museum.store, made_up(1))
        archive(museum.store)
        galleria("backup", tmp_path / "backup.db", "--data", tmp_path / "data")
        await until(lambda: museum.collector.state(damage.Checks).archive_checked)
        assert not await alert_of(museum, "damage")
        flip_a_signal(museum.store.archive.folder / "2026-05-31.parquet")
        alert = await until(lambda: alert_of(museum, "damage"))
        assert alert["text"] == "The archive is damaged: 2026-05-31.parquet" and not alert["urgent"]
        assert b"galleria_damaged_files 1.0" in (await museum.request("GET", "/metrics")).body
        async with open_console(museum.url, museum.token) as desk:
            await desk.press("7")
            await desk.sees("Press d to check Archive (damaged)")
            await desk.press("d")
            await desk.sees("2026-05-31.parquet", "--repair-from BACKUP", "Database", "B free")
        galleria("archive", "--repair-from", tmp_path / "backup.db", "--data", tmp_path / "data")
        await until(lambda: not museum.store.archive.damaged)
        await museum.stand({}, seconds=90, every=15)
        assert not await alert_of(museum, "damage")


async def test_a_large_database_is_checked_in_the_background(tmp_path, monkeypatch, quick_checks):
    for module in (damage, database):
        monkeypatch.setattr(module, "CHECKED_AT_START_BYTES", 1000)
    with Store.open(tmp_path, write=True) as store:
        store.sightings.add(sightings(*(walk(f"b{number}", NOON - DAY) for number in range(20))))
    with store.database.path.open("r+b") as file:
        file.seek(int(0.7 * store.database.path.stat().st_size))
        file.write(b"\xff" * 9000)
    async with running_collector(tmp_path) as museum:
        alert = await until(lambda: alert_of(museum, "damage"))
        assert alert["urgent"] and f"galleria restore BACKUP --replace --data {tmp_path}" in alert["advice"]
        assert (await museum.post_packet("H", [["b1", -60, museum.now]])).status == 200


def watched(days, free, kept_a_day, swell=0.0, copied=0.0):
    """A store that swells by day and is archived at 3. Someone copies a large file on the second day."""
    disk, midnight = Disk(None), NOON - DAY / 2
    for hour in range(days * 24 + 5):
        day, clock = divmod(hour - 3, 24)
        used = 1e9 + day * kept_a_day + swell * min(max(clock - 6, 0), 10) / 10
        disk.measure(midnight + hour * HOUR, free - (used - 1e9) - (copied if hour > 30 else 0), used)
    return disk


def test_days_left_see_through_the_nightly_archiving_and_one_large_copy():
    # After 6 days 60 - 6 * 2 - 8 = 40 GB are free. A day's swell needs 20, and the rest lasts 10 days.
    disk = watched(6, free=60e9, kept_a_day=2e9, swell=20e9, copied=8e9)
    assert disk.hours_left / 24 == pytest.approx(10, abs=1.01)
    (finding,) = disk.findings({})
    assert (
        not finding.urgent and "filling: about 11 days, 40.0 GB left" in finding.trouble.words(SMALL_PLAN).now
    )
    assert watched(6, free=60e9, kept_a_day=0, swell=20e9, copied=8e9).findings({}) == []
    assert watched(6, free=160e9, kept_a_day=2e9).findings({}) == []
    (last,) = watched(6, free=13.5e9, kept_a_day=2e9).findings({})
    assert last.urgent and "less than a day" in last.trouble.words(SMALL_PLAN).now


async def test_the_disks_record_outlasts_a_restart(tmp_path, monkeypatch):
    for day, free in enumerate((20e9, 18e9)):
        monkeypatch.setattr(Store, "free_bytes", lambda store, free=free: int(free))
        async with running_collector(tmp_path, start=NOON + day * DAY + HOUR - 20) as museum:
            disk = museum.collector.state(Disk)
            await until(lambda disk=disk, day=day: len(disk.samples) == 2 * day + 1)
            await pass_time(museum, 40)
            await until(lambda disk=disk, day=day: len(disk.samples) == 2 * day + 2)
            assert (await museum.get("/v1/storage"))["days_left"] == (9 if day else None)
            assert bool(await alert_of(museum, "disk")) == bool(day)
