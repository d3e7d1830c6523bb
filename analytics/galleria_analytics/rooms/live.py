"""The live tracker: the same model as reconstruction afterwards, run as the sightings come."""

import math
from collections.abc import Iterable, Sequence, Set
from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Ints
from galleria_analytics.records import Sightings
from galleria_analytics.rooms.blind import Filler
from galleria_analytics.rooms.cutting import Cutter, as_visits
from galleria_analytics.rooms.decoder import gaps
from galleria_analytics.rooms.doubts import second_choice
from galleria_analytics.rooms.frames import Frames, bins_of, changes, gather, positions_in
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.positions import Position, Positions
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


class LiveTracker:
    """Call `hear` with sightings and `advance` with the time, then read `positions`. Not thread-safe.

    Each beacon's last two minutes (half a minute in a museum of over 64 rooms) are decoded afresh whenever
    more is heard, so later evidence and late packets revise them. Older bins are settled, and their
    sightings dropped: only the belief at that point and the stays remain.
    """

    def __init__(self, plan: Plan, model: Model | None = None) -> None:
        self.plan = plan
        self.first_heard = math.inf
        self._cutter = Cutter(plan)
        self._blind = blind_seconds(plan)
        self.adopt(model)
        self._roster = Roster(self._locator.layout.states)
        self._open_bins = max(2, math.ceil((120 if len(plan.rooms) <= 64 else 30) / plan.bin_seconds))
        self._heard = [np.empty(0, dtype=HEARD)]
        self._now = -math.inf
        self._deaf: Set[int] = frozenset()

    def adopt(self, model: Model | None) -> None:
        """Carries on with another model, keeping what is settled."""
        self._locator = Locator(self.plan, model)
        self._filler = Filler(self.plan, self._locator.model)
        asleep = np.where(inner_rooms(self.plan), self._locator.model.sleep_seconds, 0)
        self._patience: list[float] = np.maximum(self._blind, asleep).tolist()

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
        rooms = enumerate(self.plan.rooms)
        self._deaf = {at for at, room in rooms if room.receivers and all(r in down for r in room.receivers)}
        heard = np.concatenate(self._heard)
        due = self._due(elapsed)
        chosen = due[heard["slot"]] & (heard["time"] <= now)
        fresh = heard[chosen]
        bins = bins_of(fresh["time"], self.plan)
        usable = bins > roster.settled_bin[fresh["slot"]]
        fresh, bins = fresh[usable], bins[usable]
        np.maximum.at(roster.last_heard, fresh["slot"], fresh["time"])
        frames = gather(fresh["slot"], bins, fresh["receiver"], fresh["rssi"], len(self.plan.receivers))
        outages = np.array([[name in down for name in self.plan.receivers]], dtype=bool)
        frames = replace(frames, outages=outages, names=roster.names)
        for rows in frames.batches(self._locator.batch_size):
            self._decode(frames.take(rows))
        heard = heard[~chosen]
        roster.changed[due], roster.refreshed[due] = False, now
        roster.changed[heard["slot"][heard["time"] > now]] = True
        self._heard = [heard, fresh[bins > roster.settled_bin[fresh["slot"]]]]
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

    def forget(self, beacons: Iterable[str]) -> None:
        """Drops all that is known of these beacons."""
        self._release(self._roster.marked(beacons))

    def positions(self) -> Positions:
        """Every beacon heard in the last three hours, as of the latest `advance`."""
        last_heard = self._roster.last_heard.tolist()
        found = (
            trail.position(self._now, last_heard[slot], self._cutter, self._deaf, self._patience)
            for slot, trail in self._roster.trails.items()
        )
        return Positions.from_rows([position for position in found if position])

    def doubts(self, beacons: Sequence[str]) -> Doubt:
        """The second choice of room for each of these beacons of `positions`."""
        return Doubt(self._roster.other_room, self._roster.other_chance).take(self._roster.slots(beacons))

    def entrances(self, beacons: Sequence[str]) -> Ints:
        """Where the latest visit of each of these beacons of `positions` began. OUT if it has had none."""
        visits = (self._roster.trail(beacon).stays for beacon in beacons)
        return np.array([stays[0].state if stays else OUT for stays in visits], dtype=np.intp)

    def open_visits(self) -> Visits:
        """The visits of the beacons inside, each with its last stay open."""
        inside = (position.beacon for position in self.positions() if position.state == "inside")
        found = ((beacon, self._filled(self._roster.trail(beacon).stays)) for beacon in inside)
        return as_visits((beacon, _left_open(stays), "") for beacon, stays in found)

    def latest_visit(self, beacon: str) -> Visits:
        """One beacon's latest visit, if it has one. Its last stay is open only while it is inside."""
        for slot in np.flatnonzero(self._roster.marked([beacon])).tolist():
            trail = self._roster.trails[slot]
            position = trail.position(
                self._now, self._roster.last_heard[slot], self._cutter, self._deaf, self._patience
            )
            if position and (stays := self._filled(trail.stays)):
                return as_visits([(beacon, _left_open(stays) if position.state == "inside" else stays, "")])
        return as_visits([])

    def take_finished(self) -> Visits:
        """The visits that have ended since this was last asked. One that resumes comes again, longer."""
        found = (
            (position.beacon, self._filler.fill(stays))
            for position in self.positions()
            for stays in self._roster.trail(position.beacon).take_finished(position.state, self._now)
        )
        return as_visits(
            (beacon, self._cutter.bridged(stays), self._cutter.flag(stays)) for beacon, stays in found
        )

    def _filled(self, stays: list[Run]) -> list[Run]:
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
        evidence = self._locator.evidence(frames)
        # A bin that is not over counts for less, since some receivers have yet to report on it.
        elapsed = (self._now / self.plan.bin_seconds - frames.bin).clip(0, 1)
        early = np.flatnonzero((elapsed < 1) & (roster.shown[frames.beacon] != NOT_YET))
        evidence[early] *= elapsed[early, None].clip(0.1) ** 2
        beliefs = self._locator.decoder.decode(evidence, frames.beacon, gap, roster.belief[slots])
        latest = beliefs.filtered[np.append(first[1:], True)]
        roster.shown[slots] = next_shown(latest, roster.shown[slots])
        second = second_choice(latest, roster.shown[slots])
        roster.other_room[slots], roster.other_chance[slots] = second.room, second.chance
        # Age is counted from the beacon's own latest frame, so a backlog after a silence is still taken in.
        old = frames.bin <= bins_of(roster.last_heard[frames.beacon], self.plan) - self._open_bins
        states = _ending_as_shown(beliefs.smoothed.argmax(axis=1), frames.beacon, roster.shown, old)
        edge = np.flatnonzero(old[:-1] & ~old[1:])
        roster.belief[frames.beacon[edge]] = beliefs.filtered[edge]
        roster.settled_bin[frames.beacon[edge]] = frames.bin[edge]
        settled = self._runs(frames, states, old)
        for slot, recent in self._runs(frames, states, ~old).items():
            roster.trails[slot].update(settled.get(slot, []), recent, self._blind, self._cutter)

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
    return [*stays[:-1], stays[-1]._replace(end=math.inf)]
