"""Advice put on a collector's desk, for tests of what staff do with it."""

from galleria_collector.features.actions.service import ActionDesk

HOLD_TEXT = (
    "Hold the Hall entrance for 6 minutes: Gallery's chance of passing 5 falls from 80% to 25%, "
    "and about 30 people wait."
)


def offer(h):
    """Gives its id."""
    hold = {
        "kind": "hold",
        "minutes": 6,
        "room": "hall",
        "room_name": "Hall",
        "other": None,
        "other_name": None,
    }
    gain = {"chance": 0.25, "minutes_over": 1.0, "minutes_saved": 8.0, "people": 30, "wait_minutes": 4.0}
    room = {"room": "gallery", "room_name": "Gallery", "capacity": 5, "already_over": False}
    basis = {"at": h.collector.iso(h.now), "guessed": False, "tried": 4, "chance": 0.8, "minutes_over": 9.0}
    return h.collector.state(ActionDesk).offer(room | basis | {"remedy": hold | gain | {"busier": None}})
