"""What earlier beacons teach of the visitors who carry none: when they come, and where they then are."""

from copy import copy, deepcopy
from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import gaussian_filter1d

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.people.calendar import DAY_MINUTES
from galleria_floorplans import Plan

LONGEST_MINUTES = 600
AGE_EDGES = np.unique(np.round(np.geomspace(1, LONGEST_MINUTES + 1, 56)).astype(np.intp)) - 1
"""Minutes since entry, in bins that widen as people drift apart."""
AGE_WIDTHS = np.diff(AGE_EDGES)
AGE_BIN = np.repeat(np.arange(len(AGE_WIDTHS)), AGE_WIDTHS)
LEAVING_MINUTES = 15
"""How long before and after their time is up visitors are watched for leaving together."""

_WIDTHS = AGE_WIDTHS[:, None].astype(np.float32)
_MOST_WAYS_IN = 12
_FEWEST_VISITS = 30
_REMEMBERED_VISITS = 3000
_REMEMBERED_MINUTES = 3000
_REMEMBERED_PERIODS = 20
_POOLED_VISITS = 10.0
"""An entrance's own habits count for as much as those of all entrances once it has had so many visits."""
_TILT_A_DOUBT, _MOST_TILT, _DOUBT_MINUTES = 2.0, 0.25, 10.0
_BLUR_MINUTES = {True: 1.0, False: 10.0}
_ASSUMED_TURNOUT_VARIANCE = 0.1


@dataclass
class Excess:
    """How much more counts vary round their prediction μ than chance would make them: a·μ + b·μ².

    That part is shared by visitors with and without a beacon, as in a room in fashion, or a tour.
    """

    normal: Floats = field(default_factory=lambda: np.zeros((2, 2)))
    moments: Floats = field(default_factory=lambda: np.zeros(2))
    a: float = 0.2
    b: float = 0.05

    def variance(self, predicted: Floats) -> Floats:
        return predicted * (self.a + self.b * predicted)

    def learn(self, seen: Floats, predicted: Floats, by_chance: Floats) -> None:
        """Weighted least squares, with neither term below zero."""
        scale = 1 / (by_chance + self.variance(predicted) + 1)
        terms = np.array([predicted, predicted**2]) * scale
        keep = 1 - 1 / _REMEMBERED_MINUTES
        self.normal = keep * self.normal + terms @ terms.T
        self.moments = keep * self.moments + terms @ (((seen - predicted) ** 2 - by_chance) * scale)
        (xx, xy), (_, yy) = self.normal.tolist()
        x, y = self.moments.tolist()
        if xx < 5:
            return
        determinant = xx * yy * 1.01 - xy * xy
        self.a, self.b = (x * yy - y * xy) / determinant, (y * xx - x * xy) / determinant
        if min(self.a, self.b) < 0:
            x, y = max(x, 0), max(y, 0)
            self.a, self.b = (x / xx, 0.0) if x * x / xx > y * y / yy else (0.0, y / yy)


class UsualArrivals:
    """Beacons that come in at each minute of a slot, or of a day."""

    def __init__(self, in_slot: bool) -> None:
        self.rate: Floats | None = None
        self.excess = Excess()
        self._blur = _BLUR_MINUTES[in_slot]
        self._beacons = np.zeros(DAY_MINUTES)
        self._periods = 0.0
        self._surprises = np.array([_ASSUMED_TURNOUT_VARIANCE, 1.0])

    @property
    def turnout_variance(self) -> float:
        """Of a period's beacons over the usual number, beyond chance."""
        return max(float(self._surprises[0] / self._surprises[1]), 0.002)

    def learn(self, beacons: Floats) -> None:
        keep = 1 - 1 / _REMEMBERED_PERIODS
        if self.rate is None:
            self.excess = Excess()
        else:
            usual, seen = self.rate.sum(), beacons.sum()
            self._surprises = keep * self._surprises + (min(((seen - usual) ** 2 - seen) / usual**2, 1), 1)
        self._beacons, self._periods = keep * self._beacons + beacons, keep * self._periods + 1
        self.rate = gaussian_filter1d(self._beacons / self._periods, self._blur, truncate=2.5)


class Habits:
    def __init__(self, plan: Plan) -> None:
        rooms = len(plan.rooms)
        busiest = sorted(plan.entrances, key=lambda room: -plan.entrance_shares[room])[:_MOST_WAYS_IN]
        self.way_in: Ints = np.full(rooms, len(busiest))
        """For each room, the class of those who begin there. The last class takes the rest."""
        self.way_in[busiest] = np.arange(len(busiest))
        self.ways = len(busiest) + 1
        self.entries: Floats = 3.0 * np.bincount(self.way_in, plan.entrance_shares, self.ways).astype(float)
        self.finished = 0.0
        self.misplaced = 0.0
        """The share by which the tracker may always miscount a room, judged by how often it is in doubt."""
        self.arrivals = {in_slot: UsualArrivals(in_slot) for in_slot in (True, False)}
        self.in_rooms, self.inside = Excess(), Excess()
        self._present = np.zeros((self.ways, len(AGE_WIDTHS), rooms), dtype=np.float32)
        self._exposed = np.zeros((self.ways, len(AGE_WIDTHS), 1), dtype=np.float32)
        self._leaving = np.full((2, 2 * LEAVING_MINUTES + 1), 0.5)
        self._staying = np.array([np.full(rooms + 1, 4.0), np.full(rooms + 1, 5.0)])
        self._by_size = room_shares(plan)
        self._whereabouts: tuple[Floats, Floats] | None = None

    def __deepcopy__(self, memo: dict[int, object]) -> "Habits":
        """Its large arrays are replaced and never changed."""
        twin = copy(self)
        twin.arrivals, twin.in_rooms, twin.inside = deepcopy(
            (self.arrivals, self.in_rooms, self.inside), memo
        )
        return twin

    @property
    def trust(self) -> float:
        """From 0, when only the beacons are believed, towards 1."""
        return 1 - _FEWEST_VISITS / max(self.finished, _FEWEST_VISITS)

    @property
    def staying(self) -> Floats:
        """For each room and then the museum, the share of its beacons that were there a minute before."""
        share: Floats = self._staying[0] / self._staying[1]
        return share

    @property
    def visit_minutes(self) -> float:
        return float(1 / (1.001 - self.staying[-1]))

    def whereabouts(self) -> tuple[Floats, Floats]:
        """[way in and age, room and then the museum]: the chance of being there, and its square.

        Those of an age not yet seen are taken to be still inside.
        """
        if self._whereabouts is None:
            pooled = (self._present.sum(axis=0) + 0.1 * self._by_size) / (self._exposed.sum(axis=0) + 0.1)
            chance = (self._present + _POOLED_VISITS * pooled) / (self._exposed + _POOLED_VISITS)
            chance = chance.reshape(-1, len(self.way_in))
            chance = np.column_stack([chance, chance.sum(axis=1)]).astype(float)
            self._whereabouts = chance, chance**2
        return self._whereabouts

    def still_in(self, overdue: Ints) -> Floats:
        """The share who remain, by `overdue`: 0 well before their time is up, and then a step a minute."""
        share: Floats = np.minimum(self._leaving[0] / self._leaving[1], 1.2)
        share[0] = 1
        return share[overdue]

    def learn_whereabouts(self, present: Floats, exposed: Floats, entered: Floats) -> None:
        """One minute's beacons[way in, age, room], out of `exposed`[way in, age]. `entered` is by way in."""
        keep = (1 - 1 / _REMEMBERED_VISITS) ** float(entered.sum())
        self._present = keep * self._present + present / _WIDTHS
        self._exposed = keep * self._exposed + exposed[:, :, None].astype(np.float32) / _WIDTHS
        self._whereabouts = None
        self.entries = keep * self.entries + entered
        self._leaving = np.maximum(keep * self._leaving, 1e-6)

    def learn_doubt(self, chance: float) -> None:
        self.misplaced += (min(_TILT_A_DOUBT * chance, _MOST_TILT) - self.misplaced) / _DOUBT_MINUTES

    def learn_leaving(self, present: Floats, predicted: Floats) -> None:
        self._leaving = self._leaving + np.array([present, predicted])

    def learn_staying(self, stayed: Floats, present: Floats) -> None:
        self._staying = self._staying * np.where(present > 0, 1 - 1 / _REMEMBERED_MINUTES, 1) + (
            stayed,
            present,
        )


def room_shares(plan: Plan) -> Floats:
    """How people are spread when nothing else is known: by the rooms' capacities."""
    known = [room.capacity for room in plan.rooms if room.capacity] or [1]
    sizes = np.array([room.capacity or np.median(known) for room in plan.rooms], dtype=np.float32)
    shares: Floats = sizes / sizes.sum()
    return shares
