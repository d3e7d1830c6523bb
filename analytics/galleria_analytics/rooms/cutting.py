"""From one beacon's runs to its visits: where one visitor ends and the next begins, and what is doubtful."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import lru_cache
from itertools import chain, pairwise

import numpy as np

from galleria_analytics.rooms.runs import Run
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

TRAY_SECONDS = 360.0
"""Heard outside the galleries for this long, a beacon has been handed back."""
HANDOVER_SECONDS = 240.0
"""No beacon changes hands faster, and people come about this long before their slot."""
AWAY_SECONDS = 15 * 60.0
"""The longest trip from an exit and back, as to the toilet, unless the visitor's ticket is still running."""
LONGEST_TRIP_SECONDS = 35 * 60.0
"""The longest such trip on a running ticket."""
LOST_SECONDS = 60 * 60.0
"""No visit outlasts a silence this long."""
UNHEARD_SECONDS = 25 * 60.0
STILL_SECONDS = 2.5 * 3600
LONGEST_VISIT_SECONDS = 12 * 3600.0
BRIEF_SECONDS = 30.0

_UNHEARD, _LAY_STILL = "unheard for over 25 minutes", "lay still for hours"
STILL_FLAGS = frozenset({_LAY_STILL, f"{_UNHEARD}; {_LAY_STILL}"})
"""Every flag that a beacon which lay still can get. Files and the store hold them, so they cannot change."""


class Cutter:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.out = len(plan.rooms)
        self.exits = frozenset(plan.exits)

    def cut(self, runs: Iterable[Run]) -> list[list[Run]]:
        """The stays of each visit."""
        visits: list[list[Run]] = []
        outside = 0.0
        for run in runs:
            if run.state == self.out:
                outside += run.end - run.start
                continue
            if not visits or outside >= TRAY_SECONDS or self._is_new_visitor(visits[-1], run):
                visits.append([])
            visits[-1].append(run)
            outside = 0.0
        return visits

    def _is_new_visitor(self, stays: list[Run], run: Run) -> bool:
        last = stays[-1]
        away = run.start - last.end
        blind = self.plan.rooms[last.state].blind_seconds if run.state == last.state else 0
        asleep = run.state == last.state and run.state not in self.exits and away < LOST_SECONDS
        if asleep or away < max(HANDOVER_SECONDS, blind):
            return False
        by_the_doors = last.state in self.exits and run.state in self.exits
        if away >= LOST_SECONDS or (by_the_doors and away > LONGEST_TRIP_SECONDS):
            return True
        slot = self.plan.slot_at(stays[0].start + HANDOVER_SECONDS)
        if slot is None:
            return by_the_doors and away >= AWAY_SECONDS
        return run.start >= slot.end - HANDOVER_SECONDS and (by_the_doors or away >= AWAY_SECONDS)

    def bridged(self, stays: list[Run]) -> list[Run]:
        """One visit's stays, with its silences in inner rooms closed. Nobody leaves but by an exit.

        A tag that is heard again in the same room slept there. Between two rooms, each gets half.
        """
        closed = stays[:1]
        for stay in stays[1:]:
            last, silence = closed[-1], stay.start - closed[-1].end
            if silence > 0 and self.exits.isdisjoint((last.state, stay.state)):
                if stay.state == last.state:
                    stay = stay._replace(start=closed.pop().start)
                elif silence < AWAY_SECONDS:
                    change = last.end + silence / 2
                    closed[-1], stay = last._replace(end=change), stay._replace(start=change)
            closed.append(stay)
        return closed

    def flag(self, stays: list[Run]) -> str:
        """Why a visit should be left out of the figures, or ""."""
        reasons = []
        if sum(later.start - stay.end for stay, later in pairwise(stays)) > UNHEARD_SECONDS:
            reasons.append(_UNHEARD)
        if any(
            self.settled_since(stays, last) <= stay.end - STILL_SECONDS for last, stay in enumerate(stays)
        ):
            reasons.append(_LAY_STILL)
        elif stays[-1].end - stays[0].start > LONGEST_VISIT_SECONDS:
            reasons.append("longer than 12 hours")
        if stays[-1].end - stays[0].start < BRIEF_SECONDS:
            reasons.append("inside for under 30 seconds")
        return "; ".join(reasons)

    def settled_since(self, stays: list[Run], last: int) -> float:
        """Since when the beacon had kept to one spot, as of stay `last`.

        One that lies near a wall seems to move between the rooms on either side, so a spot is two rooms,
        except in a museum so small that a whole visit may be.
        """
        allowed = 2 if self.out > 4 else 1
        rooms: set[int] = set()
        since = stays[last].start
        for position in range(last, -1, -1):
            rooms.add(stays[position].state)
            if len(rooms) > allowed or since <= stays[last].end - STILL_SECONDS:
                break
            since = stays[position].start
        return since


def visit_id(beacon: str, entered: float) -> str:
    """The beacon and its entry in UTC, so that the same sightings give the same id in any file or store."""
    return f"{beacon}@{_stamp(entered)}"


@lru_cache(maxsize=4096)
def _stamp(moment: float) -> str:
    return f"{datetime.fromtimestamp(moment, UTC):%Y%m%dT%H%M%S}"


def as_visits(found: Iterable[tuple[str, list[Run], str]]) -> Visits:
    """From (beacon, stays, flag), with the stays in order of time. Visits come out in order of entry."""
    named = {visit_id(beacon, stays[0].start): (beacon, stays, flag) for beacon, stays, flag in found}
    ids = tuple(sorted(named, key=lambda name: (named[name][1][0].start, name)))
    beacons, stays, flags = zip(*map(named.__getitem__, ids), strict=True) if ids else ((), (), ())
    numbers = np.fromiter(chain.from_iterable(chain.from_iterable(stays)), np.float64)
    room, start, end = numbers.reshape(-1, 3).T.copy()
    visit = np.repeat(np.arange(len(ids)), np.fromiter(map(len, stays), np.intp))
    return Visits(ids, beacons, flags, visit, room.astype(np.intp), start, end)
