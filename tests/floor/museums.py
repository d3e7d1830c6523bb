"""Museums for the phone's tests."""

import json

from galleria_floorplans import parse_plan

CROWD = {"secret-1": "vault", "secret-2": "vault", "secret-3": "vault", "secret-4": "hall"}
MARKUP = "<img src=x onerror=alert(1)> $& {name}"


def large_plan(wings=10, rooms_each=40):
    """Chains of rooms. The first has markup for a name, and the second one very long word."""
    count = wings * rooms_each
    names = [MARKUP, "Wunderkammer" * 4, *(f"Salle {number}" for number in range(2, count))]
    doors = [[f"r{number}", f"r{number + 1}"] for number in range(count - 1)]
    rooms = (
        f'[rooms.r{number}]\nname = "{name}"\nwing = "Wing {number // rooms_each}"\ncapacity = 20\n'
        + ('entrance = 1\nreceivers = ["A"]\n' if number == 0 else "")
        for number, name in enumerate(names)
    )
    return parse_plan(f'name = "{MARKUP}"\ndoors = {json.dumps(doors)}\n' + "".join(rooms))
