"""Archiving changes where sightings lie, and no result."""

import re
from dataclasses import astuple
from math import inf
from pathlib import Path

import duckdb
import numpy as np
import pyarrow.parquet as pq
import pytest

from galleria_analytics.records import Sightings
from galleria_collector.features.receivers.records import Outage, read_outages, save_outage
from galleria_collector.store import Store
from galleria_collector.store.packets import pack_packets
from galleria_floorplans import parse_plan
from tests.collector.archive.days import DAY, add, archive, by_duckdb, in_database, made_up
from tests.collector.core.records import rows_of, sightings, walk
from tests.support.collector import NOON, SMALL_PLAN, SMALL_PLAN_TEXT, running_collector


def exactly(found):
    return [np.asarray(each).tolist() for each in astuple(found)]


def answers(stored, seed):
    rng, times = np.random.default_rng(seed), [-inf, inf, *sorted({row[0] for row in made_up(seed)})]
    found = [stored.span(), stored.count()]
    for _ in range(6):
        start, end = sorted(rng.choice(times, 2).tolist())
        rows = int(rng.choice([0, 7, 60, 1000]))
        found += [
            exactly(stored.read(start, end)),
            exactly(stored.read(start, end, ["007", "b2", "nobody"])),
            [exactly(chunk) for chunk in stored.chunks(start, end, rows + 20)],
            stored.start_of_last(rows, start, end),
            stored.count(start, end),
            stored.heard_by("V", start, min(end, start + 1)),
        ]
    return found


@pytest.mark.parametrize("seed", range(4))
def test_any_mixture_of_archive_and_database_reads_as_the_database_alone(tmp_path, small_groups, seed):
    first, late = made_up(seed), made_up(seed + 100, count=80) + made_up(seed)[::9]
    with (
        Store.open(tmp_path / "plain", write=True) as plain,
        Store.open(tmp_path / "both", write=True) as both,
    ):
        assert add(plain, first) == add(both, first) == len(first)
        archive(both, NOON - DAY)
        assert 0 < in_database(both) < len(first)
        assert add(plain, late) == add(both, late) == len(set(late) - set(first))
        expected = answers(plain.sightings, seed)
        assert answers(both.sightings, seed) == expected
        archive(both)
        assert in_database(both) == 0 and answers(both.sightings, seed) == expected
        assert by_duckdb(both.folder) == rows_of(both.sightings.read()) == sorted({*first, *late})


def test_a_file_holds_one_of_the_museums_days_and_today_stays(store, galleria):
    midnight = NOON - DAY / 2
    add(store, [(moment, "b1", "H", -60) for moment in (midnight - DAY - 0.001, midnight - 0.001, midnight)])
    assert [day.isoformat() for day in archive(store).days] == ["2026-05-31", "2026-06-01"]
    assert sorted(path.name for path in store.archive.folder.iterdir()) == [
        "2026-05-31.parquet",
        "2026-06-01.parquet",
    ]
    assert in_database(store) == 1 and archive(store).sightings == 0
    table = pq.read_table(store.archive.folder)
    assert [f"{field.name} {field.type}" for field in table.schema] == [
        "time timestamp[ms, tz=UTC]",
        "beacon string",
        "receiver string",
        "rssi double",
    ]
    assert table.schema.metadata[b"galleria.archive"] == b"1" and len(table) == 2
    assert {
        path.stat().st_mode & 0o077 for path in (store.archive.folder, *store.archive.folder.iterdir())
    } == {0}


def test_a_change_of_time_zone_doubles_nothing(store, small_groups):
    first, late = made_up(1), made_up(2)
    add(store, first)
    archive(store)
    add(store, late)
    archive(store, NOON + DAY, parse_plan(SMALL_PLAN_TEXT.replace("Europe/Rome", "Pacific/Auckland")))
    assert by_duckdb(store.folder) == rows_of(store.sightings.read()) == sorted({*first, *late})
    assert np.all(np.diff(store.sightings.read().time) >= 0) and in_database(store) == 0


def test_commands_give_the_same_after_archiving(store, galleria, plan_file, tmp_path):
    store.sightings.add(sightings(*(walk(f"b{n}", NOON - n * DAY / 2 + 41_000) for n in range(2, 5))))
    save_outage(store, Outage("H", "silent", NOON - DAY + 41_000, NOON - DAY + 41_300))
    data = ("--data", store.folder)

    def results():
        rebuilt = galleria("rebuild", *data, "--json")
        exports = [galleria("export", kind, *data) for kind in ("sightings", "visits")]
        return rebuilt, exports, read_outages(store, -inf, inf)

    before = results()
    assert before[0] == {"visits": 3} and before[2][0].filled
    assert galleria("archive", *data, "--json")["sightings"] == 1200 and in_database(store) == 0
    assert results() == before

    galleria("backup", tmp_path / "backup.db", *data)
    galleria("restore", tmp_path / "backup.db", "--data", tmp_path / "new")
    assert galleria("export", "sightings", "--data", tmp_path / "new") == before[1][0]
    galleria(
        "import", "sightings", store.archive.folder, "--plan", plan_file, "--data", tmp_path / "imported"
    )
    assert galleria("export", "sightings", "--data", tmp_path / "imported") == before[1][0]


def test_a_restore_sets_the_old_archive_aside(store, galleria, tmp_path):
    rows = made_up(1)
    add(store, rows)
    galleria("backup", tmp_path / "backup.db", "--data", store.folder)
    add(store, made_up(2))
    archive(store)
    store.close()
    assert "earlier archive" in galleria(
        "restore", tmp_path / "backup.db", "--data", store.folder, "--replace"
    )
    galleria("archive", "--data", store.folder)
    assert by_duckdb(store.folder) == rows and len(list(store.folder.glob("replaced-*.archive/*"))) == 3


async def test_a_late_packet_for_an_archived_day_is_kept_once(museum):
    heard, late = ["b1", -60, NOON - 1], ["b2", -70, NOON - 5]
    for number in range(3):
        await museum.post_packet("H", [[f"b{number}", -60, NOON - 1]], id=f"p-{number}")
    museum.clock.step(DAY)
    assert archive(museum.store, museum.now).sightings == 3
    for _ in range(2):
        # The retry's clock is off, so only its id can tell that it is one.
        assert (await museum.post_packet("H", [heard], id="p-1", sent=museum.now - 600)).status == 200
        assert (await museum.post_packet("H", [late, heard], id="p-3")).status == 200
        assert museum.store.sightings.count() == 4
        archive(museum.store, museum.now)
    assert (
        by_duckdb(museum.store.folder) == rows_of(museum.store.sightings.read())
        and in_database(museum.store) == 0
    )


async def test_packed_ids_are_the_same_packets_and_no_others(tmp_path):
    odd = ["x", "0", "1", "a-01", "a-02", "a-2", "é\x007", "é\x008", "9" * 20, "9" * 19 + "8"]
    ids = [*odd, *(f"a-{number}" for number in (*range(8, 13), 14, 15))]
    async with running_collector(tmp_path) as museum:
        for name in ids:
            museum.clock.advance(5)
            await museum.post_packet("H", id=name, sent=museum.now - len(name) / 7)
        before = [list(museum.store.sightings.packets(start)) for start in (-inf, NOON + 62)]
        pack_packets(museum.store.database, round(museum.now * 1000) + 1, lambda: None)
        with museum.store.reading() as db:
            assert db.execute("SELECT id FROM packets ORDER BY id").fetchall() == [("a-2",), ("x",)]
        assert [list(museum.store.sightings.packets(start)) for start in (-inf, NOON + 62)] == before

        new = [("H", "a-7"), ("H", "a-13"), ("H", "a-16"), ("H", "a-010"), ("H", "b-9"), ("G", "a-9")]
        for number, (receiver, name) in enumerate([*(("H", name) for name in ids), *new]):
            await museum.post_packet(receiver, [[f"b{number}", -60, museum.now]], id=name)
        assert museum.store.sightings.read().beacons == tuple(f"b{len(ids) + n}" for n in range(len(new)))


def test_the_whole_folder_takes_at_most_6_bytes_a_sighting(store, galleria):
    rng, count, packets = np.random.default_rng(0), 200_000, 20_000
    names = tuple(f"f7826da6-4fa2-4e98-8024-bc5b71e0893e:1:{n}" for n in range(65))
    columns = (rng.integers(0, 65, count), rng.integers(0, 14, count), rng.normal(-75, 8, count).round())
    store.sightings.add(
        Sightings(NOON - DAY + rng.uniform(0, 3100, count), *columns, names, tuple("ABCDEFGHIJKLMN"))
    )
    sent = (NOON - DAY + np.arange(packets) * 5 + rng.normal(0, 0.01, packets)) * 1000
    rows = zip(
        range(packets), sent.round().tolist(), (sent + rng.gamma(2, 8, packets)).round().tolist(), strict=True
    )
    with store.writing() as db:
        db.executemany("INSERT INTO packets VALUES (1, '5f0e2ab1c9d34e77-' || ?, ?, ?)", rows)

    def size():
        return sum(path.stat().st_size for path in store.folder.rglob("*")) / count

    assert size() > 20
    assert "Archived 200,000" in galleria("archive", "--data", store.folder)
    assert size() <= 6


def test_the_manuals_query_across_two_museums(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for museum, beacons in (("borghese", ("b1", "b2", "b3")), ("barberini", ("b1",))):
        with Store.open(tmp_path / museum, write=True) as store:
            store.sightings.add(
                sightings(*(walk(name, NOON - day * DAY) for name in beacons for day in (1, 2)))
            )
            archive(store, plan=SMALL_PLAN)
    manual = (Path(__file__).parents[3] / "docs" / "reference" / "archive.md").read_text()
    (query,), (program,) = (
        re.findall(rf"```{kind}\n(.*?)```", manual, re.DOTALL) for kind in ("sql", "python")
    )
    with duckdb.connect() as db:
        assert [(name, str(day), *figures) for name, day, *figures in db.execute(query).fetchall()] == [
            ("barberini", "2026-05-31", 1, 400),
            ("barberini", "2026-06-01", 1, 400),
            ("borghese", "2026-05-31", 3, 1200),
            ("borghese", "2026-06-01", 3, 1200),
        ]
    exec(program, found := {})
    assert len(found["sightings"]) == 2400
