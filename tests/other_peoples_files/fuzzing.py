"""Damages sound files at random. Every reader must then give a result or a clear error."""

import gzip
import io
import logging
import random
import re
import zipfile

from galleria_analytics import files
from galleria_floorplans import GalleriaError
from tests.other_peoples_files.museum import CASES, PLAN, TWO_DOORS, read
from tests.other_peoples_files.test_bookings import SHOPS
from tests.other_peoples_files.test_commands import OURS
from tests.other_peoples_files.test_counts import COUNTERS, hourly
from tests.other_peoples_files.test_logs import LOGS, VISIT_LOGS
from tests.other_peoples_files.test_workbooks_and_encodings import workbook

SOUND = {
    files.read_arrivals: SHOPS,
    files.read_gate_counts: [
        *COUNTERS,
        hourly([9010, 9020, 0, 9040, 5, 15]),
        (CASES / "counts-daily.csv").read_text(),
    ],
    files.read_doors: [OURS["doors"], *COUNTERS[:5]],
    files.read_handouts: [OURS["handouts"]],
    files.read_sightings: LOGS,
    files.read_visits: [*VISIT_LOGS, *(path.read_text() for path in sorted(CASES.glob("visits-*")))],
    files.read_labels: [(CASES / "walk-labels.csv").read_text()],
}
PIECES = [
    "", " ", "\n", "\r", '"', ",", ";", "\t", "\0", "\ufeff", "-", ":", ".", "(", "{", "[", "}", "'",
    "=1", "#", "@", "0", "1", "-1", "127", "1e999", "nan", "9" * 30, "9" * 5000, "²", "٣", "½", "Иван",
    "İ", "ß", "Total", "time", "date", "start", "end", "in", "out", "hour", "year", "status", "Cancelled",
    "R1", "hall", "uuid", "major", "minor", "UTC", "(UTC+19:59)", "Europe/Nowhere", "US/", "timezone",
    "24:00", "23:00-01:00", "9-10", "1973-03-04", "2199-12-31 23:59", "2026-10-25 02:30",
    "2026-03-29 02:30", "03/04/2026", "46175", "0.5", "null", "duration (s)",
]  # fmt: skip
OUR_COLUMNS = (
    "time date start end start_date visitors out sensor entrance direction status order "
    "keep beacon receiver rssi visit room duration people from"
)


def damaged(text, chance):
    for _ in range(chance.choice([0, 1, 1, 1, 2, 4])):
        parts = re.split(chance.choice([r"([,;\t\n])", r"(\W)", r"(\n)"]), text)
        one, other = chance.randrange(len(parts)), chance.randrange(len(parts))
        if chance.random() < 0.7:
            one -= one % 2
        parts[one] = chance.choice(
            [chance.choice(PIECES), chance.choice(PIECES), parts[other - other % 2], "", parts[one] * 2]
        )
        text = "".join(parts)
    return text


def saved(text, chance):
    way = chance.random()
    if way < 0.03:
        rows = [re.split("[,;]", re.sub("[\0-\x1f]", "", line)) for line in text.splitlines()]
        copy = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(workbook(One=rows))) as old, zipfile.ZipFile(copy, "w") as new:
            for name in old.namelist():
                part = old.read(name).decode()
                new.writestr(name, damaged(part, chance) if chance.random() < 0.1 else part)
        return copy.getvalue()
    content = text.encode(chance.choice(["utf-16", "cp1252", "cp1251"]) if way < 0.15 else "utf-8", "replace")
    content = gzip.compress(content) if way > 0.97 else content
    return content[: chance.randint(0, len(content))] if chance.random() < 0.05 else content


def try_one(seed):
    """Whether the file was read. Raises anything but a clear error."""
    chance = random.Random(seed)
    reader = chance.choice(list(SOUND))
    texts = SOUND[reader if chance.random() < 0.9 else chance.choice(list(SOUND))]
    contents = [
        saved(damaged(chance.choice(texts), chance), chance) for _ in range(chance.choice([1, 1, 1, 2]))
    ]
    theirs = ["1", "2", "3", "", "@1", "@file", "@10:00", f"@{chance.choice(PIECES)}"]
    columns = [
        f"{chance.choice(OUR_COLUMNS.split())}={chance.choice(theirs)}"
        for _ in range(chance.choice([0, 0, 0, 0, 1, 2]))
    ]
    rules = {
        "running_total": chance.choice([None, None, True, False]),
        "order": chance.choice([None, "day-first"]),
    }
    logging.disable(logging.WARNING)
    try:
        read(reader, contents, *columns, plan=chance.choice([PLAN, TWO_DOORS]), **rules)
    except GalleriaError as error:
        assert re.match(r"f1?\.csv", str(error)) and len(str(error)) < 5000, error
        return False
    finally:
        logging.disable(logging.NOTSET)
    return True
