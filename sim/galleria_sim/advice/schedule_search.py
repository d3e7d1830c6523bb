"""How many to admit at each entry time and entrance."""

import math
from collections import deque
from collections.abc import Callable

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_sim.advice.blend import Blend, descend
from galleria_sim.advice.crowding import MEAN, chances, strain
from galleria_sim.advice.day import Day
from galleria_sim.advice.goal import MOST_PEOPLE, Goal
from galleria_sim.advice.projection import project_timetable, whole_within

ROUND_NUMBERS = (500, 100, 50, 10, 5, 1)
CRUSH = 2.0
"""However many minutes are allowed, no room is planned to hold more than this times its capacity."""
ROUNDS_TO_ZERO = 0.049


class ScheduleSearch:
    """Timetables are visitors[row, entrance]. `door` is the most that each entrance can admit in one row.

    `beat` is called all through a search, and may raise to cancel it.
    """

    def __init__(self, day: Day, rows: int, step: int, goal: Goal, door: Floats):
        self.beat: Callable[[], None] = lambda: None
        self.day, self.rows, self.step, self.goal, self.door = day, rows, step, goal, door
        self.ceiling = self._most_through_the_doors()

    def tolerable(self, visitors: Floats, allowed: float) -> bool:
        cumulants = self.day.cumulants(visitors)
        minutes = self.goal.counted(chances(cumulants, self.goal.capacity).sum(axis=0)) * self.step
        fullest = (cumulants[:, MEAN] / self.goal.capacity)[:, self.goal.weights > 0].max()
        return bool(minutes <= max(allowed, ROUNDS_TO_ZERO) and fullest <= CRUSH)

    def least_crowded(self, total: float, start: Floats, steps: int = 150) -> Floats:
        """Lowers the strain for so many visitors, by spectral projected gradient (Birgin and others)."""
        visitors = self._resized(start, total)
        cost, slope = self._cost(visitors)
        best, lowest, recent = visitors, cost, deque([cost], maxlen=10)
        stride = 0.1 * total / visitors.size / max(float(np.abs(slope).max()), 1e-12)
        for _ in range(steps):
            self.beat()
            move = self._fitted(visitors - stride * slope, total) - visitors
            if np.abs(move).max() < 1e-3:
                break
            for _ in range(12):
                cost, next_slope = self._cost(visitors + move)
                if cost <= max(recent) + 1e-4 * float((slope * move).sum()):
                    break
                move /= 3
            bend = float((move * (next_slope - slope)).sum())
            stride = float((move * move).sum()) / bend if bend > 0 else stride * 2
            visitors, slope = visitors + move, next_slope
            recent.append(cost)
            if cost < lowest:
                best, lowest = visitors, cost
        return best

    def most_visitors(self, allowed: float, start: Floats, rounds: int = 3, steps: int = 150) -> Floats:
        """By turns, fills the timetable up to the allowed minutes and reshapes it to make room."""
        visitors = self._filled(start, allowed)
        for _ in range(rounds):
            reshaped = self._filled(self.least_crowded(visitors.sum(), visitors, steps), allowed)
            if reshaped.sum() < visitors.sum() + 0.5:
                break
            visitors = reshaped
        return visitors

    def in_whole_people(self, visitors: Floats, allowed: float | None = None) -> Floats:
        """Rounds, then gives up what visitors it must to stay within the allowed minutes."""
        total = math.floor(visitors.sum() + 1e-6)
        while True:
            exact = self._resized(visitors, total)
            whole = np.zeros(visitors.shape)
            door = np.minimum(self.door, total).astype(np.intp)
            sums = whole_within(exact.sum(axis=0), 0 * door, door * self.rows, total)
            for entrance, people in enumerate(sums):
                most = np.full(self.rows, door[entrance])
                whole[:, entrance] = whole_within(exact[:, entrance], 0 * most, most, int(people))
            if allowed is None or total == 0 or self.tolerable(whole, allowed):
                return whole
            total -= max(1, total // 2000)

    def simple(self, best: Floats, allowed: float | None = None) -> Floats | None:
        """The same round numbers all day: the most within `allowed`, or else at least as many as `best`."""
        each = best.sum() / self.rows
        unit = next((size for size in ROUND_NUMBERS if each >= 15 * size), 1)
        units = math.ceil(each / unit - 1e-9)
        blend = Blend(
            self.day.by_entrance(np.full(self.rows, float(unit))), units, self.goal.capacity, self.step
        )
        for count in range(units, 0, -1):
            self.beat()
            least, most = self._unit_bounds(count, unit)
            if (least <= most).all() and least.sum() <= count <= most.sum():
                start = whole_within(count * best.sum(axis=0) / best.sum(), least, most, count)
                row = unit * descend(blend, self.goal.weights, start, least, most)
                visitors = np.tile(row.astype(float), (self.rows, 1))
                if allowed is None or self.tolerable(visitors, allowed):
                    return visitors
        return None

    def _unit_bounds(self, count: int, unit: int) -> tuple[Ints, Ints]:
        most = np.minimum(self.goal.most * count // 100, np.minimum(self.door, MOST_PEOPLE) // unit)
        return -(-self.goal.least * count // 100), most.astype(np.intp)

    def _cost(self, visitors: Floats) -> tuple[float, Floats]:
        """On a log scale, so that strides suit a quiet day and a packed one alike."""
        cost, slope = strain(self.day.cumulants(visitors), self.goal.capacity, self.goal.weights)
        floor = 1e-3 * self.goal.weights.max()
        return math.log(cost + floor), self.day.slope_by_ticket(slope) / (cost + floor)

    def _fitted(self, visitors: Floats, total: float) -> Floats:
        least, most = self.goal.least / 100 * total, self.goal.most / 100 * total
        return project_timetable(visitors, self.door, least, most, total)

    def _resized(self, visitors: Floats, total: float) -> Floats:
        return self._fitted(visitors * (total / max(visitors.sum(), 1e-9)), total)

    def _filled(self, shape: Floats, allowed: float) -> Floats:
        """The shape at the largest size that is tolerable, by bisection."""
        low, high = 1e-3, self.ceiling
        if self.tolerable(self._resized(shape, high), allowed):
            low = high
        while high - low > 0.2:
            middle = math.sqrt(low * high)
            low, high = (
                (middle, high) if self.tolerable(self._resized(shape, middle), allowed) else (low, middle)
            )
        return self._resized(shape, low)

    def _most_through_the_doors(self) -> float:
        """The largest day whose shares can keep to their bounds without overrunning a door."""
        door = np.minimum(self.door * self.rows, MOST_PEOPLE)
        low, high = 0.0, float(MOST_PEOPLE)
        for _ in range(50):
            total = (low + high) / 2
            shares = np.minimum(self.goal.most, 100 * door / total)
            fits = (self.goal.least <= shares).all() and shares.sum() >= 100
            low, high = (total, high) if fits else (low, total)
        return float(math.floor(low + 1e-6))
