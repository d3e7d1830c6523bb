"""What receivers would hear of given visits: the demo's stand-in for Bluetooth."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.records import Labels, Sightings
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan


@dataclass(frozen=True)
class Radio:
    """RSSI = level of the room + power of the beacon + shadow + noise, all in dB.

    The level falls with each door between beacon and receiver, and again between wings. The shadow stands
    for bodies and statues: it holds for a while, which makes the strongest receiver the wrong one. Before a
    visit the beacon waits at the desk, faintly within earshot of the main entrance.
    """

    in_room: float = -70.0
    loss_per_door: float = 10.0
    loss_between_wings: float = 10.0
    beacon_spread: float = 2.0
    shadow: float = 4.5
    shadow_seconds: float = 30.0
    noise: float = 4.0
    weakest: float = -86.0
    lost_share: float = 0.5
    every_seconds: float = 5.0
    at_desk: float = -85.0
    desk_seconds: float = 300.0


def hear(
    visits: Visits,
    plan: Plan,
    span: tuple[float, float],
    rng: np.random.Generator,
    radio: Radio | None = None,
) -> Sightings:
    """Sightings of the visits' beacons within a span of time, in order of time."""
    radio = radio or Radio()
    truth = labels_of(visits, radio)
    stay, time = _adverts(truth, span, radio.every_seconds)
    beacons, beacon_of_stay = np.unique(np.array(truth.beacon, dtype=str), return_inverse=True)
    beacon = beacon_of_stay[stay]
    level = _levels(plan, radio)[truth.room[stay]]
    spell = np.cumsum(
        (np.diff(time // radio.shadow_seconds, prepend=-1) != 0) | (np.diff(stay, prepend=-1) != 0)
    )
    shadows = rng.normal(0, radio.shadow, (spell.max(initial=0) + 1, level.shape[1]))
    # Seeded by name, so that a beacon keeps its power from one span to the next.
    power = np.array([np.random.default_rng(list(name.encode())).normal() for name in beacons])
    rssi = level + shadows[spell] + radio.beacon_spread * power[beacon, None]
    rssi += rng.normal(0, radio.noise, level.shape)
    advert, receiver = np.nonzero((rssi >= radio.weakest) & (rng.random(level.shape) >= radio.lost_share))
    heard_at = np.round(time[advert] + rng.uniform(0, 0.99 * radio.every_seconds, len(advert)), 3)
    sightings = Sightings(
        time=heard_at,
        beacon=beacon[advert],
        receiver=receiver,
        rssi=np.round(rssi[advert, receiver]),
        beacons=tuple(beacons.tolist()),
        receivers=tuple(plan.receiver_rooms),
    )
    return sightings.select(np.argsort(heard_at, kind="stable"))


def labels_of(visits: Visits, radio: Radio | None = None) -> Labels:
    """Where the beacons truly are: in the rooms of their visits, and at the desk before."""
    return Labels(
        beacon=(*(visits.beacons[visit] for visit in visits.visit), *visits.beacons),
        start=np.concatenate([visits.start, visits.entered - (radio or Radio()).desk_seconds]),
        end=np.concatenate([visits.end, visits.entered]),
        room=np.concatenate([visits.room, np.full(len(visits), OUT)]),
    )


def _adverts(stays: Labels, span: tuple[float, float], every: float) -> tuple[Ints, Floats]:
    """Each tick of the clock that falls in a stay, with that stay's row."""
    first, last = (
        np.ceil(np.clip(edge, *span) / every).astype(np.int64) for edge in (stays.start, stays.end)
    )
    counts = last - first
    stay = np.repeat(np.arange(len(counts)), counts)
    tick = np.arange(len(stay)) - np.repeat(np.cumsum(counts) - counts, counts)
    return stay, (first[stay] + tick) * every


def _levels(plan: Plan, radio: Radio) -> Floats:
    """By room and receiver. The last row, which OUT indexes, is the desk."""
    levels = np.full((len(plan.rooms) + 1, len(plan.receiver_rooms)), -np.inf)
    for column, home in enumerate(plan.receiver_rooms.values()):
        if home == plan.main_entrance:
            levels[OUT, column] = radio.at_desk
        for room, doors in plan.hops_from(home).items():
            other_wing = plan.rooms[room].wing != plan.rooms[home].wing
            levels[room, column] = (
                radio.in_room - doors * radio.loss_per_door - other_wing * radio.loss_between_wings
            )
    return levels
