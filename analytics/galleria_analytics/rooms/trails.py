"""One beacon's recent history in the live tracker, and the outline that its position follows from."""

from math import nan

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.rooms.cutting import LONGEST_VISIT_SECONDS, STILL_SECONDS, Cutter
from galleria_analytics.rooms.runs import Run, extend

SURE_SECONDS = 120.0
"""By then the end of a visit is no longer being revised."""
MOST_RUNS = 1000
MOST_EARLIER_VISITS = 20
OUTLINE = np.dtype(
    [
        *((name, "i8") for name in ("state", "entrance", "earlier_visits")),
        *((name, "f8") for name in ("start", "end", "entered", "left", "still_at")),
    ]
)
"""`state`, `start` and `end` are of a trail's latest run, and the others of its latest visit."""
NO_OUTLINE = (OUT, OUT, 0, nan, nan, nan, nan, nan)


class Trail:
    """`settled` runs are final; `recent` ones are replaced whenever more is heard."""

    __slots__ = ("_earlier", "_given", "_shape", "_still_at", "beacon", "latest", "settled", "stays")

    def __init__(self, beacon: str) -> None:
        self.beacon = beacon
        self.settled: list[Run] = []
        self.stays: list[Run] = []
        self.latest: Run | None = None
        self._shape: list[tuple[int, float]] = []
        self._still_at = 0.0
        self._earlier: list[list[Run]] = []
        self._given: tuple[float, float] | None = None

    def update(self, settled: list[Run], recent: list[Run], blind: Floats, cutter: Cutter) -> None:
        extend(self.settled, settled, blind)
        tail = self.settled[-1:]
        extend(tail, recent, blind)
        self.latest = tail[-1]
        shape = [run[:2] for run in tail]
        if shape == self._shape and len(settled) < 2 and len(tail) == 1:
            if self.latest.state != cutter.out:
                self.stays[-1] = self.latest
            return
        self._shape = shape
        visits = cutter.cut([*self.settled[:-1], *tail])
        self.stays = visits[-1] if visits else []
        if len(visits) > 1:
            self._earlier = [each for each in self._earlier if each[0].start < visits[0][0].start]
            self._earlier = [*self._earlier, *visits[:-1]][-MOST_EARLIER_VISITS:]
        if self.stays:
            spot = cutter.settled_since(self.stays, len(self.stays) - 1)
            self._still_at = min(spot + STILL_SECONDS, self.stays[0].start + LONGEST_VISIT_SECONDS)
        # The visit before is kept until the start of this one can no longer be revised.
        final = [stays[0].start for stays in visits if self.settled and stays[0].start < self.settled[-1].end]
        self.settled = [run for run in self.settled[-MOST_RUNS:] if not final or run.start >= final[-1]]

    def shift(self, seconds: float) -> None:
        def moved(runs: list[Run]) -> list[Run]:
            return [Run(state, start + seconds, end + seconds) for state, start, end in runs]

        self.settled, self.stays = moved(self.settled), moved(self.stays)
        self._earlier = [moved(stays) for stays in self._earlier]
        self._shape = [(state, start + seconds) for state, start in self._shape]
        self._still_at += seconds
        if self.latest:
            (self.latest,) = moved([self.latest])
        if self._given:
            start, end = self._given
            self._given = (start + seconds, end and end + seconds)

    def take_finished(self, state: str, now: float) -> list[list[Run]]:
        """Visits that have ended, or grown and ended again, since this was last asked."""
        finished, self._earlier = self._earlier, []
        wait = 0.0 if state == "still" else SURE_SECONDS
        if self.stays and state != "inside" and now - self.stays[-1].end >= wait:
            extent = (self.stays[0].start, 0.0 if state == "still" else self.stays[-1].end)
            if extent != self._given:
                self._given = extent
                finished.append(self.stays)
        return finished

    def outline(self) -> tuple[float, ...]:
        """A row of OUTLINE."""
        if self.latest is None:
            return NO_OUTLINE
        state, start, end = self.latest
        if not self.stays:
            return state, OUT, len(self._earlier), start, end, nan, nan, nan
        (entrance, entered, _), left = self.stays[0], self.stays[-1].end
        return state, entrance, len(self._earlier), start, end, entered, left, self._still_at
