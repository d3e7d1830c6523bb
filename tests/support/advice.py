"""Small museums to advise on, and a way to play advice that shares nothing with the optimiser."""

from collections import defaultdict

import numpy as np

from galleria_floorplans import parse_plan

TICKETS = """
[tickets]
slots = ["10:00", "11:00"]
minutes = 60
visitors = 100
late_after_minutes = 15
late_visitors = 10
"""


def ring_text(rooms=4, entrances=(80, 20), capacity=32, head=TICKETS, room_extra="", name="Room"):
    """Rooms r0, r1… in a ring, with the entrances spread evenly round it."""
    doors = [[f"r{room}", f"r{(room + 1) % rooms}"] for room in range(rooms)]
    shares = {place * rooms // len(entrances): share for place, share in enumerate(entrances)}
    text = f'name = "Ring"\ntimezone = "Europe/Rome"\nparty_sizes = [2, 1, 1]\ndoors = {doors}\n{head}\n'
    for room in range(rooms):
        text += f"[rooms.r{room}]\nname = '{name} {room}'\n"
        text += f"capacity = {capacity}\n" if capacity else ""
        text += f"entrance = {shares[room]}\n{room_extra}\n" if room in shares else ""
    return text


def ring(*arguments, **named):
    return parse_plan(ring_text(*arguments, **named))


def replayed_minutes_over(entries, visits, plan, days=40):
    """Plays entries on the synthetic Borghese: each party of one to six walks a measured visit."""
    walks, minutes = defaultdict(list), np.arange(120) + 0.5
    for visit, entered in enumerate(visits.entered):
        slot = plan.slot_at(entered).start
        late = entered - slot >= 1800
        ticket, stays, where = slot + 1800 * late, visits.stays_of(visit), np.zeros((120, len(plan.rooms)))
        for room, start, end in zip(visits.room[stays], visits.start[stays], visits.end[stays], strict=True):
            where[(minutes >= (start - ticket) / 60) & (minutes < (end - ticket) / 60), room] = 1
        walks[plan.rooms[visits.room[stays][0]].id, late].append(where)
    rng, over = np.random.default_rng(0), 0
    for _ in range(days):
        people = np.zeros((24 * 60, len(plan.rooms)))
        for entry in entries:
            left, start = entry["visitors"], int(entry["time"][:2]) * 60 + int(entry["time"][3:])
            pool = walks[entry["entrance"], entry["late"]]
            while left:
                size = min(left, rng.integers(1, 7))
                people[start : start + 120] += size * pool[rng.integers(len(pool))]
                left -= size
        over += (people > [room.capacity for room in plan.rooms]).sum()
    return over / days
