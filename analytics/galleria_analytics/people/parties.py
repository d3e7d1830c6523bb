"""How many people go with each beacon: as noted when it was handed out, or else the usual party."""

from collections.abc import Sequence

import numpy as np

from galleria_analytics.arrays import Bools, Floats
from galleria_analytics.people.admissions.ratio import Ratio
from galleria_analytics.people.estimate import Crowd
from galleria_analytics.people.evidence import Tracked
from galleria_analytics.records import Handout
from galleria_floorplans import Plan

NOTE_LASTS_SECONDS = 12 * 3600.0
"""A party that was noted yesterday is not the one that carries the beacon today."""
_PLAN_WEIGHT = 3.0
_REMEMBERED_PARTIES = 1000


class Parties:
    def __init__(self, plan: Plan) -> None:
        shares = np.array(plan.party_sizes) / sum(plan.party_sizes)
        sizes = np.arange(1.0, len(shares) + 1)
        self._sums = _PLAN_WEIGHT * np.array([1, shares @ sizes, shares @ sizes**2])
        self._noted: dict[str, Handout] = {}

    def __deepcopy__(self, memo: object) -> "Parties":
        """The notes never change, and are many."""
        copy = object.__new__(Parties)
        copy._sums, copy._noted = self._sums, dict(self._noted)
        return copy

    def note(self, handouts: Sequence[Handout]) -> None:
        for handout in handouts:
            self._noted[handout.beacon] = handout
            self._sums = self._sums * (1 - 1 / _REMEMBERED_PARTIES) + float(handout.people) ** np.arange(3)

    def forget_before(self, moment: float) -> None:
        self._noted = {name: each for name, each in self._noted.items() if each.time >= moment}

    def crowd(self, ratio: Ratio) -> Crowd:
        count, people, squares = self._sums.tolist()
        per_beacon = ratio.people_per_beacon
        if self._noted and ratio.source == "plan":
            per_beacon = max(per_beacon, people / count)
        party = min(people / count, per_beacon)
        # Where nearly everybody has a beacon, a party is counted as its members.
        company = max(squares / people * party * count / people, 1.0) if party > 1 else 1.0
        return Crowd(per_beacon, party, company, ratio.relative_error)

    def sizes(self, tracked: Tracked, usual: float) -> tuple[Floats, Bools]:
        """Each beacon's people, and whether they were noted."""
        if not self._noted:
            return np.full(len(tracked.room), usual), np.zeros(len(tracked.room), dtype=bool)
        since = tracked.time - NOTE_LASTS_SECONDS
        notes = map(self._noted.get, tracked.beacon)
        noted = np.array([note.people if note and note.time > since else 0 for note in notes], dtype=float)
        return np.where(noted > 0, noted, usual), noted > 0
