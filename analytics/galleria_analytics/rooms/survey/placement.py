"""Which receivers are not where the plan has them.

The traffic suggests a few corrections. The site is learned again with each, and the one that fits best is
kept if it fits clearly better.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, product

import numpy as np

from galleria_analytics.arrays import Floats, Progress
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.survey.traffic import Traffic
from galleria_floorplans import Plan

MOST_CORRECTIONS = 4
MOST_TRIALS, CELLS_IN_TRIALS = 8, 24_000_000
"""For each correction. A trial costs frames times rooms."""

Correction = Mapping[str, int]
"""The room that each receiver is in."""


def corrected(frames: Frames, traffic: Traffic, progress: Progress) -> Traffic:
    """The traffic under the plan that fits best. `frames` go by the receivers of `traffic.plan`."""
    written = traffic.plan
    trials = min(MOST_TRIALS, max(2, CELLS_IN_TRIALS // traffic.guess.beliefs.size))
    for done in range(MOST_CORRECTIONS):
        best = traffic
        for trial, correction in enumerate(islice(_suggestions(traffic), trials)):
            progress((done + trial / trials) / MOST_CORRECTIONS)
            plan = _with(traffic.plan, correction)
            tried = Traffic(for_plan(frames, written, plan), plan)
            if tried.misfit <= traffic.misfit - traffic.notable and tried.misfit < best.misfit - 1:
                best = tried
        if best is traffic:
            break
        traffic = best
    return traffic


def for_plan(frames: Frames, old: Plan, new: Plan) -> Frames:
    """A plan lists its receivers room by room, so moving one numbers them all anew."""
    order = np.array([old.receivers.index(name) for name in new.receivers])
    return replace(frames, receiver=np.argsort(order)[frames.receiver], outages=frames.outages[:, order])


def _suggestions(traffic: Traffic) -> Iterator[Correction]:
    """The likeliest first."""
    plan = traffic.plan
    names = [room.receivers for room in plan.rooms]
    for one, other in _swaps(traffic):
        yield from ({first: other, second: one} for first, second in product(names[one], names[other]))
    for receiver, room in traffic.astray.items():
        name = plan.receivers[receiver]
        yield {name: room}
        yield from ({name: room, other: plan.receiver_rooms[name]} for other in names[room])
    # A room with no receiver, while another has one to spare.
    spare = [name for each in names if len(each) > 1 for name in each]
    if traffic.skips.max() >= traffic.notable:
        yield from ({name: room} for room, each in enumerate(names) if not each for name in spare)
    for one, other in _merges(traffic):
        yield from ({name: other} for name in names[one])


def _swaps(traffic: Traffic) -> list[tuple[int, int]]:
    """Pairs of rooms whose moves would fit the doors clearly better if they changed names."""
    moves, doors = traffic.sure_moves, traffic.passable * ~np.eye(len(traffic.passable), dtype=bool)
    # fits[a, b]: how many of a's moves would go through a door if it were b.
    fits = moves @ doors
    change = fits - fits.diagonal()[:, None]
    gain = np.triu(change + change.T + 2 * moves * doors, 1)
    return _best(gain, traffic.notable / 2, 2)


def _merges(traffic: Traffic) -> list[tuple[int, int]]:
    """Pairs of a room that few reach by its own doors, and the room that it may be a part of."""
    fits = traffic.moves @ (traffic.passable | np.eye(len(traffic.passable), dtype=bool))
    lost = traffic.skips.sum(axis=1) > traffic.moves.sum(axis=1) / 3
    return _best((fits - fits.diagonal()[:, None]) * lost[:, None], traffic.notable, 2)


def _best(gain: Floats, least: float, most: int) -> list[tuple[int, int]]:
    pairs = zip(*np.unravel_index(np.argsort(-gain, axis=None)[:most], gain.shape), strict=True)
    return [(int(one), int(other)) for one, other in pairs if gain[one, other] >= least]


def _with(plan: Plan, correction: Correction) -> Plan:
    rooms = plan.receiver_rooms | dict(correction)
    return replace(
        plan,
        rooms=tuple(
            replace(room, receivers=tuple(name for name in rooms if rooms[name] == at))
            for at, room in enumerate(plan.rooms)
        ),
    )
