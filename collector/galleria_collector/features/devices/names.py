"""Finds a device in the plan by the name that it uses."""

import re
from collections import Counter

from galleria_floorplans import Plan
from galleria_floorplans.plan import fold


class Names:
    """Case does not count. Nor does punctuation, as in a MAC address, unless it tells two names apart."""

    def __init__(self, plan: Plan) -> None:
        names = [*plan.receivers, *(counter.name for counter in plan.counters)]
        self._exact = set(names)
        self._spellings = []
        for spell in (fold, _bare):
            uses = Counter(map(spell, names))
            self._spellings.append((spell, {spell(name): name for name in names if uses[spell(name)] == 1}))

    def __contains__(self, name: str) -> bool:
        return name in self._exact

    def find(self, given: str) -> str | None:
        if given in self._exact:
            return given
        return next((known[key] for spell, known in self._spellings if (key := spell(given)) in known), None)


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", fold(name)) or name
