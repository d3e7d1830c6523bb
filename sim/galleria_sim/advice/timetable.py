"""Who enters where and when on one day. Clock times are minutes after local midnight."""

from dataclasses import astuple, dataclass, replace

import numpy as np

from galleria_analytics.arrays import Bools, Floats, Ints

WALK_IN_MINUTES = 15
"""Under open admission, a row stands for those who turn up over this long."""


@dataclass(frozen=True, eq=False)
class Timetable:
    """A row an entry time, in order. The columns of `visitors` follow `plan.entrances`.

    `limit` is the minutes from a row's time until its visitors must leave, infinite for none; all leave
    when the museum `closes`. With `walk_in`, `visitors` is only the number to expect. They
    also leave when one of the `breaks` begins.
    """

    minute: Ints
    limit: Floats
    late: Bools
    visitors: Floats
    closes: int
    walk_in: bool = False
    breaks: tuple[tuple[int, int], ...] = ()

    @classmethod
    def regular(cls, minute: Ints, limit: float, visitors: Floats, closes: int) -> "Timetable":
        """Booked entries under one time limit; `visitors` may be one row for the whole day."""
        rows = len(minute)
        table = np.broadcast_to(visitors, (rows, visitors.shape[-1])).astype(float)
        return cls(minute, np.full(rows, limit, dtype=float), np.zeros(rows, dtype=bool), table, closes)

    def on_the_same_hours(self, every: int, last: int, limit: float, visitors: Floats) -> "Timetable":
        """Booked entries every so many minutes from each opening, and up to `last`.

        None comes nearer to a break than `last` is to the closing.
        """
        opens = [self.opens, *(ends for _, ends in self.breaks)]
        lasts = [*(begins - (self.closes - last) for begins, _ in self.breaks), last]
        minute = np.concatenate(
            [np.arange(a, max(a, b) + 1, every) for a, b in zip(opens, lasts, strict=True)]
        )
        return replace(Timetable.regular(minute, limit, visitors, self.closes), breaks=self.breaks)

    @property
    def shuts(self) -> Ints:
        """For each row, the next closing."""
        closings = np.array([*(begins for begins, _ in self.breaks if begins < self.closes), self.closes])
        return closings[np.minimum(np.searchsorted(closings, self.minute, "right"), len(closings) - 1)]

    @property
    def opens(self) -> int:
        return int(self.minute[0])

    @property
    def total(self) -> float:
        return float(self.visitors.sum())

    @property
    def percent(self) -> Floats:
        """Each entrance's share of the day's visitors."""
        share: Floats = 100 * self.visitors.sum(axis=0) / max(self.total, 1e-9)
        return share

    def same_as(self, other: "Timetable") -> bool:
        pairs = zip(astuple(self), astuple(other), strict=True)
        alike = self.visitors.shape == other.visitors.shape and self.breaks == other.breaks
        return alike and all(np.allclose(*pair) for pair in pairs)

    def admitting(self, visitors: Floats) -> "Timetable":
        return replace(self, visitors=np.broadcast_to(visitors, self.visitors.shape).astype(float))

    def split(self, percent: Floats | Ints) -> "Timetable":
        """The same numbers at the same times, shared otherwise between the entrances."""
        return self.admitting(np.outer(self.visitors.sum(axis=1), percent / 100))

    def whole_visitors(self) -> Ints:
        """`visitors` as whole people. Each row makes up for the rounding of those before it."""
        totals = np.diff(np.rint(self.visitors.sum(axis=1).cumsum()), prepend=0)
        whole = np.zeros(self.visitors.shape, dtype=np.intp)
        owed = np.zeros(self.visitors.shape[1])
        for row, total in enumerate(totals):
            owed += self.visitors[row]
            whole[row] = apportion(np.where(self.visitors[row] > 0, owed.clip(1e-9), 0), int(total))
            owed -= whole[row]
        return whole


def apportion(shares: Floats | Ints, total: int) -> Ints:
    """Whole numbers in proportion to `shares` that add up to `total`, by largest remainder."""
    exact = (shares * (total / max(float(shares.sum()), 1e-300))).ravel()
    whole = np.floor(exact + 1e-9).astype(np.intp)
    whole[np.argsort(whole - exact, kind="stable")[: total - whole.sum()]] += 1
    return whole.reshape(shares.shape)


def clock(minute: float) -> str:
    """HH:MM. The hours run on past 24 for a day that ends after midnight."""
    return "{:02d}:{:02d}".format(*divmod(int(minute), 60))
