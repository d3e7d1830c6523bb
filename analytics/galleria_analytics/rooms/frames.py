"""Sightings resampled into time bins, kept sparse: one frame for each bin in which a beacon was heard."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints
from galleria_analytics.records import Sightings
from galleria_floorplans import Plan


@dataclass(frozen=True, eq=False)
class Frames:
    """Frames are sorted by beacon, then by bin. Bin n starts n · bin_seconds after the Unix epoch.

    A reading is what one receiver heard in one frame: `level` is the mean and `top` the highest RSSI in
    dBm of `count` sightings, and `receiver` a position in `plan.receivers`. `outages[outage[f]]` marks the
    receivers that were down in frame f. `names[beacon]` is a beacon's name.
    """

    beacon: Ints
    bin: Ints
    outage: Ints
    outages: Bools
    frame: Ints
    receiver: Ints
    level: Floats
    top: Floats
    count: Floats
    names: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.bin)

    @cached_property
    def offsets(self) -> Ints:
        """The readings of frame f are rows offsets[f] to offsets[f + 1]."""
        return np.searchsorted(self.frame, np.arange(len(self) + 1))

    def peak(self, values: Floats) -> Floats:
        """The largest of a value per reading in each frame; minus infinity where nothing was heard."""
        peaks = np.full(len(self), -np.inf, dtype=values.dtype)
        np.maximum.at(peaks, self.frame, values)
        return peaks

    def take(self, frames: Ints) -> "Frames":
        """These frames in this order, repeats allowed."""
        sizes = self.offsets[frames + 1] - self.offsets[frames]
        frame = np.repeat(np.arange(len(frames)), sizes)
        rows = np.arange(len(frame)) + (self.offsets[frames] - (np.cumsum(sizes) - sizes))[frame]
        used, outage = np.unique(self.outage[frames], return_inverse=True)
        return Frames(
            self.beacon[frames], self.bin[frames], outage, self.outages[used],
            frame, self.receiver[rows], self.level[rows], self.top[rows], self.count[rows], self.names,
        )  # fmt: skip

    def keep_readings(self, kept: Bools) -> "Frames":
        return replace(
            self,
            frame=self.frame[kept],
            receiver=self.receiver[kept],
            level=self.level[kept],
            top=self.top[kept],
            count=self.count[kept],
        )

    def quieter(self, db: Floats) -> "Frames":
        """With so many dB taken from each reading."""
        return replace(self, level=self.level - db, top=self.top - db)

    def batches(self, size: int) -> Iterator[Ints]:
        """Groups of about `size` frames that never divide a beacon."""
        starts = np.flatnonzero(changes(self.beacon))
        cuts = starts[changes(starts // size)]
        for first, last in pairwise([*cuts, len(self)]):
            yield np.arange(first, last)


def changes(*columns: Ints) -> Bools:
    """True for the first row, and for each row that differs from the one before in any column."""
    changed = np.zeros(len(columns[0]), dtype=bool)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def positions_in(known: Sequence[str], names: Sequence[str]) -> Ints:
    """Where each name stands in `known`, or -1."""
    index = {name: position for position, name in enumerate(known)}
    return np.array([index.get(name, -1) for name in names], dtype=np.int32)


def bins_of(time: Floats, plan: Plan) -> Ints:
    return np.asarray(np.floor(time / plan.bin_seconds), dtype=np.int64)


def resample(sightings: Sightings, plan: Plan) -> Frames:
    """Frames of the sightings by the plan's receivers, all of which are taken to be working."""
    receiver = positions_in(plan.receivers, sightings.receivers)[sightings.receiver]
    known = receiver >= 0
    bins = bins_of(sightings.time[known], plan)
    frames = gather(
        sightings.beacon[known], bins, receiver[known], sightings.rssi[known], len(plan.receivers)
    )
    return replace(frames, names=sightings.beacons)


def gather(beacon: Ints, bins: Ints, receiver: Ints, rssi: Floats, receiver_count: int) -> Frames:
    """Frames from one row a sighting, in any order."""
    order = _in_order(beacon, bins * receiver_count + receiver)
    beacon, bins, receiver = beacon[order], bins[order], receiver[order]
    starts = np.flatnonzero(changes(beacon, bins, receiver))
    count = np.diff(starts, append=len(order)).astype(np.float32)
    level = np.add.reduceat(rssi[order], starts, dtype=np.float64) / count
    beacon, bins = beacon[starts], bins[starts]
    opens = changes(beacon, bins)
    return Frames(
        beacon=beacon[opens],
        bin=bins[opens],
        outage=np.zeros(int(opens.sum()), dtype=np.intp),
        outages=np.zeros((1, receiver_count), dtype=bool),
        frame=np.cumsum(opens) - 1,
        receiver=receiver[starts],
        level=level.astype(np.float32),
        top=np.maximum.reduceat(rssi[order], starts).astype(np.float32),
        count=count,
    )


def _in_order(major: Ints, minor: Ints) -> Ints:
    """One key sorts several times faster than two, where the two fit into one."""
    least = int(minor.min()) if len(minor) else 0
    span = int(minor.max(initial=least)) - least + 1
    if span * (int(major.max(initial=0)) + 1) >= 2**62:
        return np.lexsort((minor, major))
    return np.argsort(major.astype(np.int64) * span + (minor - least))
