"""The text of a new plan."""

import json
from pathlib import Path

_STARTER = """\
# A museum for Galleria. Only its name and its rooms are required.
# After each change, run `galleria plan check` on this file; `galleria plan show` draws it.
format = 1
name = {name}
timezone = {timezone}

# Pairs of room ids. A door between two wings is drawn as stairs.
doors = [
  ["hall", "west"],
  ["hall", "east"],
  ["west", "garden"],
  ["east", "garden"],
]
# one_way = [["garden", "hall"]]  # from, to

opening_hours = ["10:00", "18:00"]  # with a break: [["10:00", "13:00"], ["15:00", "18:00"]]
# closed = ["monday", "12-25"]

# people_per_beacon = 1  # raise it if a party shares a beacon, or only some visitors carry one
# party_sizes = [5, 4, 1]  # how common parties of 1, 2, 3... are
# outside = ["desk"]  # receivers outside the galleries, as where beacons are kept
# beacon_uuids = ["00000000-0000-0000-0000-000000000000"]  # store no other beacons

# Optional: delete it, and the rooms are laid out from the doors.
# Walls are + - |, with a room's id inside. In a wall, E places an entrance and S stairs.
drawing = '''
+-----------------------------------+
|                                   |
|              garden               |
|                                   |
+-----------+-----------+-----------+
|           |           |           |
|   west    |   hall    |   east    |
|           |           |           |
+-----------+-----E-----+-----------+
'''

# For timed tickets, in place of opening_hours:
# [tickets]
# slots = ["10:00", "12:00", "14:00", "16:00"]
# minutes = 120
# visitors = 150

# For days that differ:
# [[timetables]]
# days = ["saturday", "sunday"]  # or a season: ["04-01..09-30"]
# opening_hours = ["09:00", "20:00"]

[rooms.hall]
name = "Entrance hall"
receivers = ["A1"]
capacity = 80
entrance = 100  # share of the visitors who come in here; an entrance is also an exit
# exit = true  # for a way out; it is a way in only with an entrance share
# admit_per_minute = 15  # how fast this entrance can let people in
# wing = "Ground floor"

[rooms.west]
name = "West gallery"
receivers = ["A2"]
capacity = 40

[rooms.east]
name = "East gallery"
receivers = ["A3"]
capacity = 40

[rooms.garden]
name = "Garden room"
receivers = ["A4", "A5"]
capacity = 60
"""


def starter_plan(name: str, timezone: str | None = None) -> str:
    """A small museum that is valid as it stands, in this machine's time zone unless another is given."""
    quoted = (json.dumps(text, ensure_ascii=False) for text in (name, timezone or _local_zone()))
    return _STARTER.format(name=next(quoted), timezone=next(quoted))


def _local_zone() -> str:
    """The standard library cannot name it, but on Linux and macOS this link does."""
    _, found, zone = Path("/etc/localtime").resolve().as_posix().partition("/zoneinfo")
    return zone.partition("/")[2] if found else "UTC"
