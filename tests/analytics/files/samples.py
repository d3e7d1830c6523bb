"""A small museum and its visits, to be saved in many ways."""

import csv
import io
from datetime import datetime
from zoneinfo import ZoneInfo

from galleria_analytics.files import Upload
from galleria_floorplans import parse_plan

PLAN = parse_plan("""
name = "Musée"
timezone = "Europe/Rome"
rooms.hall = { name = "Great Hall", receivers = ["A1"], formerly = ["r5"] }
rooms."café" = { receivers = ["A2"] }
rooms."07" = {}
""")


def at(*parts):
    return datetime(*parts, tzinfo=ZoneInfo("Europe/Rome"))


HEADER = ["visit", "room", "start", "end"]
STAYS = [
    ("v1", "hall", at(2026, 6, 2, 9, 7, 57), at(2026, 6, 2, 12, 13, 34)),
    ("v1", "café", at(2026, 6, 2, 12, 13, 34), at(2026, 6, 2, 14, 24, 43)),
    ("Zoë", "07", at(2026, 12, 23, 0, 5, 0), None),
]
EXPECTED = [
    (visit, room, start.timestamp(), end.timestamp() if end else float("inf"))
    for visit, room, start, end in STAYS
]


def rows(spell=datetime.isoformat):
    return [
        HEADER,
        *([visit, room, spell(start), spell(end) if end else ""] for visit, room, start, end in STAYS),
    ]


def as_csv(table, **dialect):
    stream = io.StringIO()
    csv.writer(stream, **dialect).writerows(table)
    return stream.getvalue()


def upload(content, name="f.csv"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def stays_of(visits, plan=PLAN):
    columns = zip(visits.visit, visits.room, visits.start, visits.end, strict=True)
    return [(visits.ids[visit], plan.rooms[room].id, start, end) for visit, room, start, end in columns]
