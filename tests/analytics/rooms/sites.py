"""Synthetic buildings: square rooms on a grid, walls that weaken radio, and people who wander about."""

from dataclasses import dataclass, replace

import numpy as np

from galleria_analytics.records import Labels, Sightings
from galleria_floorplans import Plan, parse_plan

START = 1_780_390_800.0
FAINTEST_DBM = -94


@dataclass(frozen=True)
class Building:
    """Room n is at column n % columns. `homes` is each receiver's room, and `gains` its gain in dB."""

    doors: tuple
    homes: tuple
    columns: int = 3
    metres: float = 8.0
    bin_seconds: float = 10.0
    stay_seconds: float = 200.0
    advert_seconds: float = 5.0
    wall_db: float = 5.0
    shade_db: float = 2.0
    gains: tuple = ()

    @property
    def rooms(self):
        return 1 + max(map(max, self.doors))

    def plan(self, **as_written) -> Plan:
        """With `doors` or `homes`, a plan that is wrong."""
        written = replace(self, **as_written)
        text = f'name = "Grid"\nbin_seconds = {self.bin_seconds}\n'
        text += f"doors = {[[f'r{one}', f'r{other}'] for one, other in written.doors]}\n"
        for room in range(self.rooms):
            names = [f"A{at}" for at, home in enumerate(written.homes) if home == room]
            text += f"[rooms.r{room}]\nreceivers = {names}\nentrance = {int(room == 0)}\n"
        return parse_plan(text)

    def record(self, beacons, seconds, seed=0, apart=0.0, start=START):
        """Sightings and labels. Each beacon walks for `seconds`, and starts `apart` after the last."""
        rng = np.random.default_rng(seed)
        places = self._corner(np.array(self.homes)) + rng.uniform(0.15, 0.85, (len(self.homes), 2))
        # Furniture and reflections: slow waves over the floor, different for each receiver.
        waves = rng.normal(0, 5, (2, len(places), 4)), rng.uniform(0, 7, (len(places), 4))
        columns, labels = [], []
        for beacon in range(beacons):
            stays, times, spots = self._walk(seconds, rng)
            began = start + beacon * apart
            labels += [(f"b{beacon}", began + since, began + until, room) for room, since, until in stays]
            level = self._levels(spots, places, waves, rng) + rng.normal(0, 2.5)
            advert, receiver = np.nonzero((level > FAINTEST_DBM) & (rng.random(level.shape) < 0.85))
            rssi = level[advert, receiver].round().astype(np.float32)
            columns.append((began + times[advert], np.full(len(advert), beacon), receiver, rssi))
        names = tuple(f"b{n}" for n in range(beacons)), tuple(f"A{n}" for n in range(len(places)))
        beacon, *rest = zip(*labels, strict=True)
        sightings = Sightings(*map(np.concatenate, zip(*columns, strict=True)), *names)
        return sightings, Labels(beacon, *map(np.array, rest))

    def _corner(self, room):
        return np.stack([room % self.columns, room // self.columns], axis=-1).astype(float)

    def _walk(self, seconds, rng):
        """Stays, and the time and place of each advert. Places are in rooms' widths."""
        room, now, stays, moments, points = 0, 0.0, [], [0.0], [np.array([0.5, 0.5])]
        last_in = np.zeros(self.rooms)
        while now < seconds:
            until = now + self.stay_seconds * (0.15 + rng.gamma(2, 0.425))
            stays.append((room, now, min(until, seconds)))
            for moment in np.linspace(now, until, 6)[1:-1]:
                moments.append(moment)
                points.append(self._corner(np.array(room)) + rng.uniform(0.1, 0.9, 2))
            last_in[room] = until
            beside = [sum(door) - room for door in self.doors if room in door]
            following = min(beside, key=last_in.__getitem__) if rng.random() < 0.6 else rng.choice(beside)
            moments.append(until)
            points.append(self._corner(np.array([room, following])).mean(axis=0) + 0.5)
            room, now = following, until
        times = np.arange(rng.random() * self.advert_seconds, seconds, self.advert_seconds)
        return stays, times, np.stack([np.interp(times, moments, axis) for axis in np.array(points).T], 1)

    def _levels(self, spots, places, waves, rng):
        metres = np.hypot(self.metres * np.linalg.norm(spots[:, None] - places, axis=2), 1.2)
        walls = np.abs(np.floor(spots)[:, None] - np.floor(places)).sum(axis=2)
        shade = self.shade_db * np.sin(np.einsum("ax,xrw->arw", spots, waves[0]) + waves[1]).sum(axis=2)
        fading = 5 * np.log10(rng.exponential(size=metres.shape)) + rng.normal(0, 3, metres.shape)
        body = rng.normal(0, 2, (len(spots), 1))
        gains = np.array(self.gains or 0)
        return -55 - 22 * np.log10(metres) - self.wall_db * walls + shade + fading + body + gains


GALLERY = Building(
    doors=((0, 1), (1, 2), (0, 3), (3, 4), (2, 5), (4, 5), (3, 6), (6, 7), (7, 8), (5, 8)),
    homes=tuple(range(9)),
)
FLAT = Building(
    doors=((0, 1), (1, 2), (1, 4), (0, 3), (4, 5)),
    homes=(0, 2, 2, 3, 4, 5),
    metres=4.0,
    bin_seconds=1.0,
    stay_seconds=30.0,
    advert_seconds=0.4,
    wall_db=3.0,
)
"""Its hall has no receiver."""
