"""However a table was saved, it reads as the clean one does."""

import csv
import gzip
import io
import re
from datetime import UTC, datetime
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from galleria_analytics.arrays import OUT
from galleria_analytics.files import (
    Column,
    DateRules,
    parse_time,
    read_arrivals,
    read_labels,
    read_sightings,
    read_table,
    read_visits,
)
from galleria_floorplans import load_plan
from tests.analytics.files.samples import EXPECTED, HEADER, PLAN, as_csv, at, rows, stays_of, upload

SPELLINGS = {
    "iso": datetime.isoformat,
    "utc": lambda t: f"{t.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
    "local": lambda t: f"{t:%Y-%m-%d %H:%M:%S}",
    "zone name": lambda t: f"{t:%Y-%m-%d %H:%M:%S %Z}",
    "spaced offset": lambda t: f"{t:%Y/%m/%d %H:%M:%S %z}",
    "compact": lambda t: f"{t:%Y%m%d%H%M%S}",
    "unix": lambda t: f"{t.timestamp():.0f}",
    "unix, decimal comma": lambda t: f"{t.timestamp():.0f},0",
    "unix, grouped": lambda t: f"{t.timestamp():,.2f}",
    "unix milliseconds": lambda t: f"{t.timestamp() * 1000:.0f}",
    "day first": lambda t: f"{t:%d/%m/%Y %H:%M:%S}",
    "month first": lambda t: f"{t.month}/{t.day}/{t:%y %I:%M:%S %p}",
    "dotted": lambda t: f"{t:%d.%m.%Y %H.%M.%S}",
    "month name": lambda t: f"{t:%d-%b-%y %H:%M:%S}",
    "in words": lambda t: f"{t:%A, %B %d, %Y %H:%M:%S}",
    "serial": lambda t: (
        f"{(t.replace(tzinfo=UTC) - datetime(1899, 12, 30, tzinfo=UTC)).total_seconds() / 86400}"
    ),
}
ENCODINGS = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp1252",
    "mac_roman",
    "cp850",
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_times(spelling):
    assert stays_of(read_visits(upload(as_csv(rows(SPELLINGS[spelling]))), PLAN)) == EXPECTED


@given(
    spelling=st.sampled_from(list(SPELLINGS)),
    encoding=st.sampled_from(ENCODINGS),
    delimiter=st.sampled_from(",;\t|"),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    columns=st.permutations(range(5)),
    order=st.permutations([1, 2, 3, 4, 5]),
    titles=st.sampled_from([[], [["Visits, June; start"], []], [["sep=;"]]]),
    case=st.sampled_from([str, str.upper, str.title]),
    padding=st.sampled_from(["", " "]),
    zipped=st.booleans(),
)
def test_any_mixture_of_habits(
    spelling, encoding, delimiter, ending, quoting, columns, order, titles, case, padding, zipped
):
    table = [[*row, "notes"] for row in rows(SPELLINGS[spelling])] + [[""] * 5]
    table[0] = list(map(case, table[0]))
    table = [[row[0], case(row[1]), *row[2:]] for row in [*table, table[0]]]
    table = [[padding + table[row][column] + padding for column in columns] for row in (0, *order)]
    content = as_csv(titles + table, delimiter=delimiter, lineterminator=ending, quoting=quoting).encode(
        encoding
    )
    assert stays_of(read_visits(upload(gzip.compress(content) if zipped else content), PLAN)) == EXPECTED


def test_a_workbook_with_a_cover_sheet_and_real_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("June")
    for row in (["Visits"], [], *rows(lambda moment: moment.replace(tzinfo=None))):
        sheet.append([None, *(7 if cell == "07" else cell for cell in row)])
    book.save(tmp_path / "visits.xlsx")
    assert stays_of(read_visits(tmp_path / "visits.xlsx", PLAN)) == EXPECTED


def test_sightings_with_decimal_commas_units_and_capitals():
    uuid = "daf246ce-8363-11e4-b116-123b93f75cba"
    text = f"Timestamp;Beacon ID;Receiver;RSSI (dBm)\n02.06.2026 09:00:44,635;{uuid.upper()}:0:2;a1;−72,5\n"
    text += "02.06.2026 09:01;B7;stray;-60 dBm\n"
    sightings = read_sightings(upload(text), PLAN)
    assert sightings.time - at(2026, 6, 2, 9).timestamp() == pytest.approx([44.635, 60], abs=1e-6)
    assert (sightings.beacons, sightings.receivers) == ((f"{uuid}:0:2", "B7"), ("A1", "stray"))
    assert sightings.rssi.tolist() == [-72.5, -60]


def test_labels_may_say_out_or_use_a_rooms_name_or_former_id():
    table = [["b", "2026-06-02 09:00", "2026-06-02 09:01", room] for room in ("OUT", "great hall", "R5")]
    labels = read_labels(upload(as_csv([["beacon", "start", "end", "room"], *table])), PLAN)
    assert labels.room.tolist() == [OUT, 0, 0]


def test_arrivals_with_date_and_time_apart_and_thousands():
    arrivals = read_arrivals(upload("Date;Time;Entrance;Visitors\n02.06.2026;9:30;hall;1.250\n"), PLAN)
    assert (arrivals.time[0], arrivals.visitors[0]) == (at(2026, 6, 2, 9, 30).timestamp(), 1250)


def test_a_guessed_code_page_is_announced_and_can_be_overruled(caplog):
    file = upload(f"{','.join(HEADER)}\nBożena,hall,2026-06-02 09:00,\n".encode("cp1250"))
    read_visits(file, PLAN)
    assert "--encoding" in caplog.text
    assert read_visits(file, PLAN, DateRules(encoding="cp1250")).ids == ("Bożena",)


def test_other_tables_with_an_optional_column_and_progress():
    columns = [Column("time", "time"), Column("visitors", "count"), Column("gate", "text", optional=True)]
    files = [
        upload("time,visitors\n" + "1780383605,3\n" * 2500),
        upload("gate,time,visitors\nN,1780383606,4"),
    ]
    shares = []
    table = read_table(files, columns, PLAN, progress=shares.append)
    assert (len(table), table.integers("visitors").sum(), table.texts("gate")[-2:]) == (2501, 7504, ["", "N"])
    assert shares == sorted(shares)
    assert (len(shares) > 3, shares[-1]) == (True, 1)


def test_a_header_alone_is_an_empty_table():
    assert len(read_visits(upload(",".join(HEADER)), PLAN)) == len(read_visits([], PLAN)) == 0


def test_a_real_log_agrees_with_the_standard_library(data):
    folder = data / "ibeacon-rooms"
    sightings = read_sightings(folder / "weak-sightings.csv.gz", load_plan(folder / "plan.toml"))
    plain = list(
        csv.DictReader(io.StringIO(gzip.decompress((folder / "weak-sightings.csv.gz").read_bytes()).decode()))
    )
    assert sightings.time.tolist() == [datetime.fromisoformat(row["time"]).timestamp() for row in plain]
    assert [sightings.beacons[code] for code in sightings.beacon] == [row["beacon"] for row in plain]
    assert sightings.rssi.tolist() == [float(row["rssi"]) for row in plain]


def test_a_visit_split_across_files_is_one_but_a_reused_id_is_two(caplog):
    header, first, second, _ = rows()
    assert (
        stays_of(read_visits([upload(as_csv([header, row])) for row in (second, first)], PLAN))
        == EXPECTED[:2]
    )
    assert not caplog.text
    next_day = [cell.replace("06-02", "06-03") for cell in first]
    assert read_visits([upload(as_csv([header, row])) for row in (first, next_day)], PLAN).ids == (
        "v1",
        "v1 #2",
    )
    assert "reuses ids" in caplog.text


def test_repeated_and_overlapping_stays_are_mended_aloud(caplog):
    table = rows()
    table[1][3] = table[2][3]
    assert stays_of(read_visits(upload(as_csv([*table, table[3]])), PLAN)) == EXPECTED
    assert "line 2: the stay runs into" in caplog.text
    assert "line 5: the same stay" in caplog.text


def test_every_time_in_the_manual_is_half_past_nine():
    manual = (Path(__file__).parents[3] / "docs" / "reference" / "files.md").read_text(encoding="utf-8")
    examples = re.findall("`(.+?)`", manual[manual.index("| Spelling") : manual.index("The date may stand")])
    assert {f"{PLAN.local(parse_time(text, PLAN)):%Y-%m %H:%M}" for text in examples} == {"2026-06 09:30"}
