"""Small made-up records, and the store's contents as plain rows."""

from galleria_analytics.records import Sightings
from galleria_analytics.visits import Visits

HEARD_BY = {"hall": "H", "gallery": "G", "vault": "V"}


def rows_of(sightings):
    columns = (sightings.time, sightings.beacon, sightings.receiver, sightings.rssi)
    return sorted(
        (round(time, 3), sightings.beacons[beacon], sightings.receivers[receiver], round(rssi, 2))
        for time, beacon, receiver, rssi in zip(*(column.tolist() for column in columns), strict=True)
    )


def stays_of(visits, plan):
    columns = (visits.visit, visits.room, visits.start, visits.end)
    return [
        (visits.ids[visit], plan.rooms[room].id, start, end)
        for visit, room, start, end in zip(*(column.tolist() for column in columns), strict=True)
    ]


def walk(beacon, start, rooms=("hall", "gallery", "vault", "gallery", "hall"), seconds=400):
    return [
        (start + leg * seconds + second, beacon, HEARD_BY[room], -60.0)
        for leg, room in enumerate(rooms)
        for second in range(0, seconds, 5)
    ]


def sightings(*walks):
    return Sightings.from_rows(row for rows in walks for row in rows)


def visit(name, beacon, start, rooms=(0, 1, 2, 1, 0), seconds=400):
    stays = [
        (name, room, start + leg * seconds, start + (leg + 1) * seconds) for leg, room in enumerate(rooms)
    ]
    return Visits.from_stays(stays, {name: beacon})
