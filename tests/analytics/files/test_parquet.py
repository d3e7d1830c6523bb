"""Parquet that we write, that others write, and that is damaged."""

import gzip
import io
import math
import random
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, timedelta
from decimal import Decimal

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from galleria_analytics import api
from galleria_analytics.files import DateRules, parquet_grid, reading
from galleria_analytics.files.blocks import UntidyError
from galleria_analytics.records import Sightings
from galleria_analytics.visits import Doubt, Visits
from galleria_floorplans import GalleriaError
from tests.analytics.files.samples import PLAN, at, stays_of, upload

STAMPS = [at(2026, 6, 2, 9, 30), at(2026, 6, 2, 9, 30, 7), at(2026, 12, 2, 18, 0, 1)]
SECONDS = [stamp.timestamp() for stamp in STAMPS]
WALLS = [stamp.replace(tzinfo=None) for stamp in STAMPS]
PLAIN = {"time": STAMPS, "beacon": ["17", "4", "17"], "receiver": ["A2", "A1", "A1"], "rssi": [-70, -61, -80]}
ROWS = list(zip(SECONDS, PLAIN["beacon"], PLAIN["receiver"], PLAIN["rssi"], strict=True))


def parquet(columns, **options):
    stream = io.BytesIO()
    pq.write_table(pa.table(columns), stream, **options)
    return upload(stream.getvalue(), "f.dat")


def rows_of(found):
    columns = zip(found.time, found.beacon, found.receiver, found.rssi, strict=True)
    return [(time, found.beacons[who], found.receivers[by], rssi) for time, who, by, rssi in columns]


@pytest.fixture(params=["in blocks", "as text"])
def either_way(request, monkeypatch):
    def give_up(*_):
        raise UntidyError

    monkeypatch.setattr(parquet_grid, "_BLOCK_ROWS", 2)
    if request.param == "as text":
        monkeypatch.setattr(reading, "wanted_columns", give_up)


def test_sightings_come_back_exactly_and_others_read_them(tmp_path, either_way):
    names = ["=1+1", "'=1+1", " padded ", "007", "NaN", "Zoë\n"]
    # From a CSV, -100 would be taken for a floor and 30 for -30.
    levels = [-100, -100, -100, -72.33, 30, -60]
    rows = [(1.78e9 + n + 0.125, name, "A1", levels[n]) for n, name in enumerate(names)]
    written = Sightings.from_rows(rows)
    api.write_sightings(
        [written.select(slice(2)), written.select(slice(2, 9))], PLAN, path := tmp_path / "s.parquet"
    )
    assert rows_of(api.read_sightings(path, PLAN)) == rows_of(written)
    assert duckdb.sql(f"SELECT epoch(time), beacon, receiver, rssi FROM '{path}'").fetchall() == rows
    assert pq.read_table(path).schema.metadata == {b"galleria.kind": b"sightings", b"galleria.format": b"1"}


def test_visits_come_back_exactly_and_others_read_them(tmp_path, either_way):
    stays = [
        ("v1", 0, 1.78e9, 1.78e9 + 5.25),
        ("v1", 1, 1.78e9 + 5.25, math.inf),
        ("-2", 2, 1.78e9 + 9, 1.78e9 + 9),
    ]
    doubt = Doubt(np.array([1, -1, 0]), np.array([0.25, 0, 0.125]))
    visits = replace(Visits.from_stays(stays, {"v1": "b1"}, {"-2": "short; odd"}), doubt=doubt)
    api.write_visits(visits, PLAN, path := tmp_path / "v.parquet")
    back = api.read_visits(path, PLAN)
    assert (stays_of(back), back.beacons, back.flags) == (stays_of(visits), ("b1", ""), ("", "short; odd"))
    assert (back.doubt.room.tolist(), back.doubt.chance.tolist()) == ([1, -1, 0], [0.25, 0, 0.125])
    found = duckdb.sql(f"""SELECT room, epoch("end" - start) FROM '{path}'""").fetchall()
    assert found == [("hall", 5.25), ("café", None), ("07", 0)]
    assert pq.read_schema(path).metadata[b"galleria.format"] == b"1"


def test_nothing_is_written_and_read_as_nothing(tmp_path):
    for write, read in ((api.write_sightings, api.read_sightings), (api.write_visits, api.read_visits)):
        write((), PLAN, path := tmp_path / "none.parquet")
        assert len(read(path, PLAN)) == len(pq.read_table(path)) == 0


def test_a_path_is_written_as_its_ending_says(tmp_path):
    sightings = Sightings.from_rows(ROWS)
    for name, magic in (("s.csv", b"time,"), ("s.csv.gz", b"\x1f\x8b"), ("s.PARQUET", b"PAR1")):
        api.write_sightings(sightings, PLAN, str(path := tmp_path / name))
        assert path.read_bytes().startswith(magic) and rows_of(api.read_sightings(path, PLAN)) == ROWS
    with (tmp_path / "text.parquet").open("w") as text, pytest.raises(GalleriaError, match="open for text"):
        api.write_sightings(sightings, PLAN, text)


OTHER_TYPES = [
    *(("time", pa.array(STAMPS, pa.timestamp(unit, "America/Lima"))) for unit in ("s", "ms", "us", "ns")),
    *(("time", pa.array(WALLS, pa.timestamp(unit))) for unit in ("ms", "ns")),
    *(("time", [int(second) * unit for second in SECONDS]) for unit in (1, 10**3, 10**6, 10**9)),
    ("time", SECONDS),
    ("time", [Decimal(second) for second in SECONDS]),
    ("time", [stamp.isoformat() for stamp in STAMPS]),
    ("time", [f"{wall:%d.%m.%Y %H:%M:%S}" for wall in WALLS]),
    ("beacon", pa.array([17, 4, 17], pa.uint16())),
    ("beacon", [17.0, 4.0, 17.0]),
    ("beacon", [b"17", b"4", b"17"]),
    ("beacon", pa.array(["17 ", "4", "17"], pa.large_string())),
    ("beacon", pa.DictionaryArray.from_arrays(pa.array([2, 0, 2], pa.int8()), ["4", "unused", "17"])),
    ("rssi", pa.array(PLAIN["rssi"], pa.int8())),
    ("rssi", pa.array(PLAIN["rssi"], pa.float32())),
    ("rssi", [Decimal("-70.0"), Decimal("-61.0"), Decimal("-80.0")]),
    ("rssi", ["-70", "-61 dBm", "-80"]),
    ("rssi", [70, 61, 80]),
    ("unused", [[1], None, []]),
    ("unused", [None] * 3),
    ("unused", pa.array([2**62] * 3, pa.timestamp("ms"))),
]


@pytest.mark.parametrize(("name", "column"), OTHER_TYPES)
def test_columns_of_other_types(name, column, either_way):
    found = api.read_sightings(parquet(PLAIN | {name: column}), PLAN)
    assert (rows_of(found), found.beacons) == (ROWS, ("17", "4"))


def test_other_names_structs_and_a_date_apart():
    gateways = [{"id": name} for name in PLAIN["receiver"]]
    days, clocks = [wall.date() for wall in WALLS], [wall.time() for wall in WALLS]
    file = parquet(
        {"Datum": days, "Uhrzeit": clocks, "x": [17, 4, 17], "gateway": gateways, "y": PLAIN["rssi"]}
    )
    assert rows_of(api.read_sightings(file, PLAN, DateRules(columns=["beacon=x", "rssi=y"]))) == ROWS


def test_sparks_old_timestamps_are_in_utc():
    table = pa.table(PLAIN | {"time": [stamp.astimezone(UTC).replace(tzinfo=None) for stamp in STAMPS]})
    stream = io.BytesIO()
    with pq.ParquetWriter(
        stream, table.schema, use_deprecated_int96_timestamps=True, store_schema=False
    ) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({"org.apache.spark.version": "3.5.0"})
    assert rows_of(api.read_sightings(upload(stream.getvalue()), PLAN)) == ROWS


def test_what_duckdb_writes(tmp_path, either_way):
    uuid = "daf246ce-8363-11e4-b116-123b93f75cba"
    row = f"to_timestamp(1780000000.5) AS ts, '{uuid}'::UUID AS beacon, "
    row += "'A1'::ENUM('A0', 'A1') AS gateway, -70.5 AS rssi"
    duckdb.sql(f"COPY (SELECT {row}) TO '{tmp_path}/s.parquet'")
    assert rows_of(api.read_sightings(tmp_path / "s.parquet", PLAN)) == [(1780000000.5, uuid, "A1", -70.5)]


def test_a_duration_stands_for_the_end(either_way):
    file = parquet({"visit": [1], "room": [7], "start": STAMPS[:1], "duration": [timedelta(seconds=3690.5)]})
    assert stays_of(api.read_visits(file, PLAN)) == [("1", "07", SECONDS[0], SECONDS[0] + 3690.5)]


def test_a_null_level_is_not_heard(either_way, caplog):
    found = api.read_sightings(parquet(PLAIN | {"rssi": [None, -61, math.nan]}), PLAN)
    assert (rows_of(found), found.beacons) == (ROWS[1:2], ("4",)) and "2 not heard" in caplog.text


@pytest.mark.parametrize(
    ("name", "column", "message"),
    [
        ("time", [*STAMPS[:2], None], "f.dat, row 3: time is empty. Fill it in"),
        ("time", [*WALLS[:2], WALLS[2].replace(2026, 10, 25, 2)], "f.dat, row 3: .* Give --repeated-hour"),
        ("time", pa.array([0, 1, 2**62], pa.timestamp("ms")), "f.dat, row 1: time .* from 1973 to 2199"),
        ("time", pa.array(SECONDS, pa.float32()), "f.dat.*time.* has lost its last digits"),
        ("time", [wall.date() for wall in WALLS], "f.dat, rows 1, 2, 3: time has a date but no time of day"),
        ("beacon", [None, "4", None], "f.dat, rows 1, 3: beacon is empty"),
        ("beacon", ["4", "x" * 1001, "4"], "f.dat, row 2: beacon .* longer than the limit"),
        ("rssi", [-70, -math.inf, -400], 'f.dat, row 3: rssi "-400" is not a signal strength'),
        ("rssi", [[-70]] * 3, 'f.dat: no column "rssi" .* --column rssi=NAME'),
    ],
)
def test_a_bad_row_is_named(name, column, message, either_way):
    with pytest.raises(GalleriaError, match=message):
        api.read_sightings(parquet(PLAIN | {name: column}), PLAN)


def test_a_newer_format_too_many_rows_and_gzip_are_refused(monkeypatch):
    newer = pa.table(PLAIN).replace_schema_metadata({"galleria.format": "2"})
    with pytest.raises(GalleriaError, match=r"f.dat has format 2, .* Upgrade"):
        api.read_sightings(parquet(newer), PLAN)
    with pytest.raises(GalleriaError, match="Unpack it"):
        api.read_sightings(upload(gzip.compress(parquet(PLAIN).content)), PLAN)
    monkeypatch.setattr(reading, "MOST_ROWS", 5)
    with pytest.raises(GalleriaError, match="more than the limit of 5 rows"):
        api.read_sightings([parquet(PLAIN)] * 2, PLAN)


def test_a_damaged_file_is_named_or_else_unchanged():
    chance, stream = random.Random(0), io.BytesIO()
    rows = [(1.78e9 + n, f"b{chance.randrange(99)}", "A1", chance.randint(-90, -40)) for n in range(300)]
    api.write_sightings(Sightings.from_rows(rows), PLAN, stream)
    whole = stream.getvalue()
    for size in (4, 100, len(whole) - 1):
        with pytest.raises(GalleriaError, match=r"s.parquet is a Parquet file that is cut short or damaged"):
            api.read_sightings(upload(whole[:size], "s.parquet"), PLAN)
    for place in chance.sample(range(len(whole)), 100):
        content = bytearray(whole)
        content[place] ^= 1 << chance.randrange(8)
        try:
            assert rows_of(api.read_sightings(upload(bytes(content), "s.parquet"), PLAN)) == rows, place
        except GalleriaError as error:
            assert str(error).startswith("s.parquet"), place


def test_a_folder_is_its_parquet_files_in_order(tmp_path, caplog):
    with pytest.raises(GalleriaError, match=r"no \.parquet file"):
        api.read_sightings(tmp_path, PLAN)
    for name, row in zip(
        ("a/1.parquet", "a/2.parquet", "b.parquet", "_draft/3.parquet", "c.csv"), ROWS * 2, strict=False
    ):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        api.write_sightings(Sightings.from_rows([row]), PLAN, tmp_path / name)
    assert rows_of(api.read_sightings(tmp_path, PLAN)) == ROWS and "and not c.csv" in caplog.text


def test_none_of_it_needs_pandas(tmp_path):
    (tmp_path / "theirs").write_bytes(
        parquet(PLAIN | {"stay": pa.array([1, 2, 3], pa.duration("ns"))}).content
    )
    (tmp_path / "pandas.py").write_text("raise ImportError")
    script = """
from galleria_analytics.files import read_sightings, write_sightings
from galleria_floorplans import load_plan
plan = load_plan("borghese")
write_sightings([read_sightings("theirs", plan)] * 3000, plan, "ours.csv")
write_sightings(read_sightings("ours.csv", plan), plan, "ours.parquet")
assert len(read_sightings("ours.parquet", plan)) == 9000
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
