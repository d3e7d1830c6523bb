"""The live tracker: the same model as reconstruction afterwards, run as the sightings come."""

import math
from collections.abc import Iterable, Sequence, Set
from dataclasses import replace
from itertools import compress
from operator import itemgetter

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.records import Sightings
from galleria_analytics.rooms.blind import Filler
from galleria_analytics.rooms.cutting import Cutter, as_visits
from galleria_analytics.rooms.decoder import gaps
from galleria_analytics.rooms.doubts import second_choice
from galleria_analytics.rooms.frames import Frames, bins_of, changes, gather, positions_in
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.positions import Position, Positions, positions_of
from galleria_analytics.rooms.roster import Roster
from galleria_analytics.rooms.runs import Run, blind_seconds, inner_rooms, runs_by_beacon
from galleria_analytics.rooms.showing import NOT_YET, next_shown
from galleria_analytics.visits import Doubt, Visits
from galleria_floorplans import Plan

__all__ = ["LiveTracker", "Position", "Positions"]

FORGET_SECONDS = 3 * 3600.0
ROUND_SECONDS = 3.0
CELLS_PER_ADVANCE = 200_000
"""Beyond this many beacons times rooms, beacons take turns, each once in ROUND_SECONDS."""
HEARD = np.dtype([("slot", "i4"), ("time", "f8"), ("receiver", "i2"), ("rssi", "f4")])
_START, _END = itemgetter(1), itemgetter(2)


class LiveTracker:
    """Call `hear` with sightings and `advance` with the time, then read `positions`. Not thread-safe.

    Each beacon's last two minutes (half a minute in a museum of over 64 rooms) are open, so later
    evidence and late packets revise them. Older bins are settled, and their sightings dropped:
    only the belief at that point and the stays remain.
    """

    def __init__(self, plan: Plan, model: Model | None = None) -> None:
        self.plan = plan
        self.first_heard = math.inf
        self._cutter = Cutter(plan)
        self._blind = blind_seconds(plan)
        self._open_bins = max(2, math.ceil((120 if len(plan.rooms) <= 64 else 30) / plan.bin_seconds))
        self._roster = Roster(len(plan.rooms) + 1, self._open_bins)
        self.adopt(model)
        self._heard = [np.empty(0, dtype=HEARD)]
        self._now = -math.inf
        self._down: Set[str] = frozenset()
        self._deaf: Set[int] = frozenset()

    def adopt(self, model: Model | None) -> None:
        """Carries on with another model, keeping what is settled."""
        self._locator = Locator(self.plan, model)
        self._filler = Filler(self.plan, self._locator.model)
        asleep = np.where(inner_rooms(self.plan), self._locator.model.sleep_seconds, 0)
        self._patience = np.maximum(self._blind, asleep)
        self._roster.open_frames.forget()

    def hear(self, sightings: Sightings) -> None:
        """Takes sightings in any order. Those by receivers that the plan lacks are ignored."""
        receiver = positions_in(self.plan.receivers, sightings.receivers)[sightings.receiver]
        known = receiver >= 0
        beacons, which = np.unique(sightings.beacon[known], return_inverse=True)
        heard = np.empty(len(which), dtype=HEARD)
        heard["slot"] = self._roster.slots([sightings.beacons[each] for each in beacons.tolist()])[which]
        heard["time"], heard["rssi"] = sightings.time[known], sightings.rssi[known]
        heard["receiver"] = receiver[known]
        self._roster.changed[heard["slot"]] = True
        self._heard.append(heard)
        self.first_heard = float(heard["time"].min(initial=self.first_heard))

    def advance(self, now: float, down: Set[str] = frozenset()) -> None:
        """Brings the positions up to `now`. `down` names the receivers that are not reporting."""
        roster, elapsed = self._roster, now - self._now
        self._now = now
        if down != self._down:
            self._down = frozenset(down)
            rooms = enumerate(self.plan.rooms)
            self._deaf = {
                at for at, room in rooms if room.receivers and self._down.issuperset(room.receivers)
            }
            roster.open_frames.forget()
        heard = np.concatenate(self._heard)
        due = self._due(elapsed)
        chosen = due[heard["slot"]] & (heard["time"] <= now)
        fresh = heard.compress(chosen)
        bins = bins_of(fresh["time"], self.plan)
        usable = bins > roster.settled_bin[fresh["slot"]]
        fresh, bins = fresh.compress(usable), bins[usable]
        np.maximum.at(roster.last_heard, fresh["slot"], fresh["time"].copy())
        frames = gather(fresh["slot"], bins, fresh["receiver"], fresh["rssi"], len(self.plan.receivers))
        outages = np.array([[name in down for name in self.plan.receivers]], dtype=bool)
        frames = replace(frames, outages=outages, names=roster.names)
        for rows in frames.batches(self._locator.batch_size):
            self._decode(frames.take(rows))
        heard = heard.compress(~chosen)
        roster.changed[due], roster.refreshed[due] = False, now
        roster.changed[heard["slot"][heard["time"] > now]] = True
        self._heard = [heard, fresh.compress(bins > roster.settled_bin[fresh["slot"]])]
        self._release(~roster.changed & (roster.last_heard < now - FORGET_SECONDS))

    def shift(self, seconds: float) -> None:
        """Moves all that is known in time, to follow a clock that was set by so much."""
        # In whole bins, rounded down so that nothing lands in the future.
        bins = math.floor(seconds / self.plan.bin_seconds)
        seconds, roster = bins * self.plan.bin_seconds, self._roster
        self.first_heard += seconds
        self._now += seconds
        roster.settled_bin += bins
        roster.last_heard += seconds
        roster.refreshed += seconds
        for heard in self._heard:
            heard["time"] += seconds
        for trail in roster.trails.values():
            trail.shift(seconds)
        roster.outline(list(roster.trails))
        roster.open_frames.forget()

    def forget(self, beacons: Iterable[str]) -> None:
        """Drops all that is known of these beacons."""
        self._release(self._roster.marked(beacons))

    def positions(self) -> Positions:
        """Every beacon heard in the last three hours, as of the latest `advance`."""
        return self._positions(self._roster.placed())

    def doubts(self, beacons: Sequence[str]) -> Doubt:
        """The second choice of room for each of these beacons of `positions`."""
        return Doubt(self._roster.other_room, self._roster.other_chance).take(self._roster.slots(beacons))

    def entrances(self, beacons: Sequence[str]) -> Ints:
        """Where the latest visit of each of these beacons of `positions` began. OUT if it has had none."""
        return self._roster.outlines["entrance"][self._roster.slots(beacons)]

    def open_visits(self) -> Visits:
        """The visits of the beacons inside, each with its last stay open."""
        positions = self.positions()
        inside = compress(positions.beacon, (state == "inside" for state in positions.state))
        found = ((beacon, self._filled(self._roster.trail(beacon).stays)) for beacon in inside)
        return as_visits((beacon, _left_open(stays), "") for beacon, stays in found)

    def latest_visit(self, beacon: str) -> Visits:
        """One beacon's latest visit, if it has one. Its last stay is open only while it is inside."""
        slots = self._roster.placed()
        for position in self._positions(slots[self._roster.marked([beacon])[slots]]):
            if stays := self._filled(self._roster.trail(beacon).stays):
                return as_visits([(beacon, _left_open(stays) if position.state == "inside" else stays, "")])
        return as_visits([])

    def take_finished(self) -> Visits:
        """The visits that have ended since this was last asked. One that resumes comes again, longer."""
        roster, slots = self._roster, self._roster.placed()
        earlier = (roster.outlines["earlier_visits"][slots] > 0).tolist()
        roster.outlines["earlier_visits"] = 0
        found = (
            (roster.names[slot], self._filler.fill(stays))
            for slot, state, more in zip(slots.tolist(), self._positions(slots).state, earlier, strict=True)
            if more or state != "inside"
            for stays in roster.trails[slot].take_finished(state, self._now)
        )
        return as_visits(
            (beacon, self._cutter.bridged(stays), self._cutter.flag(stays)) for beacon, stays in found
        )

    def _positions(self, slots: Ints) -> Positions:
        return positions_of(self._roster, slots, self._now, self._cutter, self._deaf, self._patience)

    def _filled(self, stays: list[Run]) -> list[Run]:
        # Most visits have no silence to fill, and a large museum has thousands under way.
        if list(map(_START, stays[1:])) == list(map(_END, stays[:-1])):
            return stays
        return self._cutter.bridged(self._filler.fill(stays))

    def _due(self, elapsed: float) -> Bools:
        roster = self._roster
        share = min(1.0, elapsed / ROUND_SECONDS) if elapsed > 0 else 1.0
        quota = max(CELLS_PER_ADVANCE // self._locator.layout.states, math.ceil(share * len(roster.trails)))
        waiting = np.flatnonzero(roster.changed)
        due = np.zeros_like(roster.changed)
        due[waiting[np.argsort(roster.refreshed[waiting], kind="stable")[:quota]]] = True
        return due

    def _decode(self, frames: Frames) -> None:
        roster, first = self._roster, changes(frames.beacon)
        slots = frames.beacon[first]
        gap = gaps(frames.beacon, frames.bin, self.plan.bin_seconds)
        gap[first] = (frames.bin[first] - roster.settled_bin[slots]) * self.plan.bin_seconds
        elapsed = (self._now / self.plan.bin_seconds - frames.bin).clip(0, 1)
        filtered = self._filtered(frames, gap, elapsed)
        latest = filtered[np.append(first[1:], True)]
        roster.shown[slots] = next_shown(latest, roster.shown[slots])
        second = second_choice(latest, roster.shown[slots])
        roster.other_room[slots], roster.other_chance[slots] = second.room, second.chance
        # Age is counted from the beacon's own latest frame, so a backlog after a silence is still taken in.
        old = frames.bin <= bins_of(roster.last_heard[frames.beacon], self.plan) - self._open_bins
        likeliest = self._locator.decoder.likeliest(filtered, frames.beacon, gap)
        states = _ending_as_shown(likeliest, frames.beacon, roster.shown, old)
        edge = np.flatnonzero(old[:-1] & ~old[1:])
        roster.belief[frames.beacon[edge]] = filtered[edge]
        roster.settled_bin[frames.beacon[edge]] = frames.bin[edge]
        revised = np.isin(frames.beacon, frames.beacon[old | roster.open_frames.differ(frames, states)])
        roster.open_frames.keep(frames, ~old, states, filtered, elapsed == 1)
        settled, recent = self._runs(frames, states, old), self._runs(frames, states, revised & ~old)
        for slot, runs in recent.items():
            roster.trails[slot].update(settled.get(slot, []), runs, self._blind, self._cutter)
        roster.outline(list(recent))

    def _filtered(self, frames: Frames, gap: Floats, elapsed: Floats) -> Floats:
        """The belief at each frame, worked out only from a beacon's first change on."""
        roster = self._roster
        filtered, holds = roster.open_frames.recall(frames)
        rows = np.flatnonzero(~holds | (elapsed < 1))
        if len(rows):
            new, elapsed = frames.take(rows), elapsed[rows]
            evidence = self._locator.evidence(new)
            # A bin that is not over counts for less, since some receivers have yet to report on it.
            early = np.flatnonzero((elapsed < 1) & (roster.shown[new.beacon] != NOT_YET))
            evidence[early] *= elapsed[early, None].clip(0.1) ** 2
            first = rows[changes(new.beacon)]
            before, follows = filtered[first - 1], ~changes(frames.beacon)[first]
            before[~follows] = roster.belief[frames.beacon[first[~follows]]]
            decoder = self._locator.decoder
            filtered[rows] = decoder.decode(evidence, new.beacon, gap[rows], before, smooth=False).filtered
        return filtered

    def _runs(self, frames: Frames, states: Ints, rows: Bools) -> dict[int, list[Run]]:
        columns = frames.beacon[rows], frames.bin[rows], states[rows]
        return dict(runs_by_beacon(*columns, self.plan.bin_seconds, self._blind))

    def _release(self, slots: Bools) -> None:
        if self._roster.release(slots):
            self._heard = [heard[~slots[heard["slot"]]] for heard in self._heard]


def _ending_as_shown(states: Ints, slot: Ints, shown: Ints, old: Bools) -> Ints:
    """A beacon's frames since it was last in the state that is shown are put there too, unless `old`."""
    rows, agreed = np.arange(len(states)), np.full(len(shown), -1)
    agrees = states == shown[slot]
    agreed[slot[agrees]] = rows[agrees]
    return np.where((rows > agreed[slot]) & ~old, shown[slot], states)


def _left_open(stays: list[Run]) -> list[Run]:
    return [*stays[:-1], Run(stays[-1].state, stays[-1].start, math.inf)]
