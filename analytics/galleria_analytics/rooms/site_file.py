"""A site as JSON, inside a model or on its own in the collector's store."""

from typing import Any

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats
from galleria_analytics.rooms.site import Site
from galleria_analytics.rooms.sound import Sound


class SoundDocument(TypedDict):
    heard: list[list[float]]
    level: list[list[float]]
    spread: list[list[float]]


class SiteDocument(TypedDict):
    """`receivers` holds pairs of name and room, since JSON need not keep the order of an object."""

    bin_seconds: float
    states: list[str]
    receivers: list[tuple[str, str]]
    gains: dict[str, float]
    powers: dict[str, float]
    sound: SoundDocument | None
    weight: float
    stay_seconds: float
    sleep_seconds: float
    heard_seconds: float
    moves: int
    rounds: int
    trust: float


def site_to_json(site: Site) -> SiteDocument:
    sound: SoundDocument | None = None
    if site.sound is not None:
        sound = {
            "heard": rounded(site.sound.heard, 5).tolist(),
            "level": rounded(site.sound.level, 2).tolist(),
            "spread": rounded(site.sound.spread, 2).tolist(),
        }
    return {
        "bin_seconds": site.bin_seconds,
        "states": list(site.states),
        "receivers": list(site.receivers.items()),
        "gains": {name: round(gain, 2) for name, gain in site.gains.items()},
        "powers": {name: round(power, 2) for name, power in site.powers.items()},
        "sound": sound,
        "weight": site.weight,
        "stay_seconds": site.stay_seconds,
        "sleep_seconds": site.sleep_seconds,
        "heard_seconds": site.heard_seconds,
        "moves": site.moves,
        "rounds": site.rounds,
        "trust": site.trust,
    }


def site_from_json(document: Any) -> Site:
    """Raises one of DAMAGE if the document is damaged."""
    states = tuple(map(str, document["states"]))
    receivers = {str(name): str(room) for name, room in document["receivers"]}
    site = Site(
        bin_seconds=float(numbers(document["bin_seconds"])),
        states=states,
        receivers=receivers,
        gains={name: float(numbers(document["gains"][name])) for name in receivers},
        powers={name: float(numbers(power)) for name, power in document["powers"].items()},
        sound=_sound(document["sound"], (len(states), len(receivers))) if document["sound"] else None,
        weight=float(numbers(document["weight"])),
        stay_seconds=float(numbers(document["stay_seconds"])),
        sleep_seconds=float(numbers(document["sleep_seconds"])),
        heard_seconds=float(numbers(document["heard_seconds"])),
        moves=int(document["moves"]),
        rounds=int(document["rounds"]),
        trust=float(numbers(document["trust"])),
    )
    if site.stay_seconds <= 0 or not 0 < site.weight <= 1:
        raise ValueError("its settings are out of range")
    return site


DAMAGE = (KeyError, TypeError, ValueError, AttributeError, OverflowError)


def _sound(document: Any, shape: tuple[int, int]) -> Sound:
    heard, level, spread = (numbers(document[name]) for name in ("heard", "level", "spread"))
    if {heard.shape, level.shape, spread.shape} != {shape}:
        raise ValueError("the sound of its rooms does not match its rooms and receivers")
    if not ((heard > 0) & (heard < 1) & (spread >= 1) & (np.abs(level) < 1000)).all():
        raise ValueError("the sound of its rooms is out of range")
    return Sound(heard, level, spread)


def rounded(values: Floats, digits: int) -> Floats:
    return values.astype(float).round(digits)


def numbers(values: Any) -> Floats:
    read = np.array(values, dtype=np.float64)
    if not (np.abs(read) < 1e12).all():
        raise ValueError("a number is out of range")
    return read.astype(np.float32) if read.ndim else read
