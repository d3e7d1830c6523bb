"""A CSV gives the same columns, warnings and errors whether it is read in blocks or row by row."""

import gzip
import random
from datetime import UTC, datetime

import pytest

from galleria_analytics.files import DateRules, csv_blocks, read_sightings, read_visits, reading
from galleria_analytics.files.sheet import SheetReader
from galleria_floorplans import GalleriaError
from tests.analytics.files.samples import PLAN, at, stays_of, upload

TIMES = [
    lambda t: PLAN.local(t).isoformat(timespec="milliseconds"),
    lambda t: PLAN.local(t).isoformat(),
    lambda t: PLAN.local(t).strftime("%Y-%m-%d %H:%M:%S.%f%z"),
    lambda t: PLAN.local(t).isoformat(" ")[:-3],
    lambda t: PLAN.local(t).isoformat()[:-6],
    lambda t: PLAN.local(t).strftime("%Y-%m-%d %H:%M"),
    lambda t: datetime.fromtimestamp(t, UTC).strftime("%Y-%m-%dT%H:%M:%S.%f987Z"),
    repr,
    lambda t: f"{t:.0f}",
    lambda t: f"{t * 1e3:.0f}",
    lambda t: f"{t * 1e9:.0f}",
]
BEACONS = ["b1", "Zoë", "007", "7", "NA", "C0:00:00:00:00:07", "c00000000007", "'=1+1", "b1 "]
QUOTED = ["a,b;c", 'say "hi"']
LEVELS = ["0", "127", "", "NaN", "n/a", "-70.25", "-7e1", "196", "+4"]
ODD_CELLS = [
    *(
        "",
        " ",
        "total",
        "# note",
        "time",
        "x" * 1001,
        "0" * 1001,
        " '=x",
        '"a\nb"',
        '"a\rb"',
        'a"b',
        '"a"b',
        '"',
    ),
    *(
        ' "a"',
        "inf",
        "-nan",
        "nan(1)",
        "0x10",
        "1_0",
        "-300",
        "-70,5",
        "-70 dBm",
        "−70",
        "1e400",
        "\ufeffb",
        "\0",
    ),
    *(
        "2026-06-02",
        "2026-06-02T10",
        "2026-06-02T10+02:00",
        "2026-02-30T10:00:00+02:00",
        "1.78e9",
        "0000000001",
    ),
    *(
        "2026-06-02T24:00:00Z",
        "2026-06-02T10:00:60Z",
        "2026-06-02T10:00:00+16:00",
        "2026-06-02T10:00:00+02:60",
    ),
    *("2026-10-25 02:30:00", "2026-03-29 02:30:00", "2611-06-02T10:00:00.123456789Z", "0000-01-01T00:00:00Z"),
]
ODD_BYTES = [
    b"\n",
    b"\r",
    b'"',
    b" ",
    b",",
    b";",
    b"\xe9",
    b"\xef\xbb\xbf",
    b"\x1a",
    b"9",
    b"",
    b"\n# note\n",
]


@pytest.fixture
def both_ways(monkeypatch, caplog):
    """Gives what each way makes of a file, and whether the fast way saw it through."""
    monkeypatch.setattr(csv_blocks, "PIECE_BYTES", 700)
    # The header is matched on the first rows, which both ways share. Most must lie beyond them.
    monkeypatch.setattr("galleria_analytics.files.rows.BATCH", 10)
    monkeypatch.setattr("galleria_analytics.files.rows.LINES_SEARCHED", 5)
    batches, add = [], SheetReader.add
    monkeypatch.setattr(SheetReader, "add", lambda self, batch: (batches.append(batch), add(self, batch)))

    def outcome(read, content, rules, least_bytes):
        monkeypatch.setattr(reading, "LEAST_BYTES_FOR_BLOCKS", least_bytes)
        caplog.clear()
        batches.clear()
        try:
            return read(upload(content), rules), caplog.messages
        except GalleriaError as error:
            return str(error), caplog.messages

    def run(content, rules=None, read=sightings):
        rules = rules or DateRules()
        slow, fast = (outcome(read, content, rules, least_bytes) for least_bytes in (10**9, 0))
        return slow, fast, not batches

    return run


def sightings(file, rules):
    found = read_sightings(file, PLAN, rules)
    arrays = (found.time, found.beacon, found.receiver, found.rssi)
    return [(array.dtype, array.tolist()) for array in arrays], found.beacons, found.receivers


def clean_table(chance):
    spell, separator = chance.choice(TIMES), chance.choice(",,;\t|")
    start = chance.choice([at(2026, 6, 2, 9), at(2026, 10, 25, 4), at(2026, 3, 28, 9)]).timestamp()
    is_quoted, has_odd_levels = chance.random() < 0.3, chance.random() < 0.5
    names = chance.choice([["time", "beacon", "receiver", "rssi"], ["Timestamp", "MAC", "Gateway", "Signal"]])
    table = [[*names, "remark"]]
    for _ in range(chance.randint(30, 80)):
        level = (
            chance.choice(LEVELS) if has_odd_levels and chance.random() < 0.2 else chance.randint(-99, -40)
        )
        moment = round(start + chance.uniform(0, 40_000), chance.choice([0, 3, 6]))
        beacon = chance.choice(BEACONS + QUOTED * is_quoted)
        table.append([spell(moment), beacon, chance.choice(["A1", "a2", "A2", "far"]), str(level), "é"])
    order = chance.sample(range(5), 5) if chance.random() < 0.5 else range(4)
    quote = (lambda cell: '"' + cell.replace('"', '""') + '"') if is_quoted else str
    return [[quote(row[position]) for position in order] for row in table], separator


def saved(table, separator, chance):
    ending = chance.choice(["\n", "\r\n"])
    top = chance.choice(["", "", "\ufeff", f"Scanner log{ending}{ending}"])
    return (top + ending.join(map(separator.join, table)) + ending * chance.randint(0, 2)).encode()


def zipped_or_not(content, chance):
    return gzip.compress(content) if chance.random() < 0.2 else content


def test_clean_files_of_every_ordinary_form_go_the_fast_way(both_ways):
    for seed in range(60):
        chance = random.Random(seed)
        slow, fast, was_fast = both_ways(zipped_or_not(saved(*clean_table(chance), chance), chance))
        assert fast == slow and was_fast and not isinstance(fast[0], str), seed


def test_spoiled_files_give_the_same_result_or_the_same_error(both_ways):
    ways = set()
    for seed in range(250):
        chance = random.Random(seed)
        table, separator = clean_table(chance)
        if seed % 3:
            row = chance.choice(table[1:])
            row[chance.randrange(len(row))] = chance.choice(ODD_CELLS)
        content = saved(table, separator, chance)
        if not seed % 3:
            place = chance.randrange(len(content))
            content = content[:place] + chance.choice(ODD_BYTES) + content[place + chance.randint(0, 1) :]
        content = zipped_or_not(content, chance)
        slow, fast, was_fast = both_ways(content[: -9 if seed % 20 == 0 else None])
        assert fast == slow, seed
        ways.add((was_fast, isinstance(fast[0], str)))
    assert len(ways) == 4


@pytest.mark.parametrize("spell", [TIMES[0], TIMES[4], TIMES[6], repr])
def test_each_odd_cell_as_a_time_and_as_a_level(both_ways, spell):
    row = f"{spell(1.78e9)};b1;A1;-70\n"
    for cell in ODD_CELLS:
        for odd in (f"{cell};b1;A1;-70\n", row.replace("-70", cell))[: 2 if spell is repr else 1]:
            slow, fast, _ = both_ways(f"time;beacon;receiver;rssi\n{row * 12}{odd}{row}")
            assert fast == slow, odd


@pytest.mark.parametrize("hour", [None, "first", "second"])
def test_the_repeated_hour_and_a_receiver_for_every_row(both_ways, hour):
    rows = "".join(f"2026-10-25 0{minute // 60}:{minute % 60:02},b1,-70\n" for minute in range(0, 300, 5))
    slow, fast, was_fast = both_ways(
        f"time,beacon,rssi\n{rows}", DateRules(None, hour, columns=["receiver=@A1"])
    )
    assert fast == slow and was_fast
    assert ("f.csv, lines 26, 27," in fast[0]) == (hour is None)


def test_a_line_over_the_limit_is_refused_in_a_column_that_is_not_used(both_ways):
    row = "1780000000,b1,A1,-70,"
    slow, fast, _ = both_ways("time,beacon,receiver,rssi,remark\n" + f"{row}\n" * 9000 + row + "x" * 100_000)
    assert fast == slow and "line 9002: longer than the limit" in fast[0]


@pytest.mark.parametrize("last", ["hall", "nowhere"])
def test_visits_go_the_fast_way_too(both_ways, last):
    rooms = ["hall", "Great Hall", "café", "7"] * 10 + [last]
    stays = (
        f"v{n // 4},{room},{TIMES[1](1.78e9 + n * 60)},{TIMES[0](1.78e9 + n * 60 + 70.5)}\n"
        for n, room in enumerate(rooms)
    )
    content = "visit,room,start,end\n" + "".join(stays)
    slow, fast, was_fast = both_ways(
        content, read=lambda file, rules: stays_of(read_visits(file, PLAN, rules))
    )
    assert fast == slow and was_fast
    assert "runs into" in fast[1][0] if last == "hall" else "line 42: room" in fast[0]
