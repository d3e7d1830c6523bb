"""What a site's own signals have taught. Rooms, receivers and beacons go by name."""

from collections.abc import Mapping
from dataclasses import dataclass

from galleria_analytics.rooms.sound import Sound


@dataclass(frozen=True, eq=False)
class Site:
    """`receivers` gives each receiver's room, or "out". It and `states` order the arrays of `sound`.

    `gains` and `powers` are the dB by which receivers and beacons are louder than the average one.
    `sound` is None if no round of self-training passed its tests. `weight` is how much of a bin's evidence
    is new since the bin before. A beacon that is silent in an inner room for up to `sleep_seconds` is asleep.
    It rests on `heard_seconds` of beacons' time with so many `moves` between rooms, and `trust` is the
    estimated share of that time in the right room.
    """

    bin_seconds: float
    states: tuple[str, ...]
    receivers: Mapping[str, str]
    gains: Mapping[str, float]
    powers: Mapping[str, float]
    sound: Sound | None
    weight: float
    stay_seconds: float
    sleep_seconds: float
    heard_seconds: float
    moves: int
    rounds: int
    trust: float
