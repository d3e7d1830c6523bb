"""Hand-outs: the party that took each beacon."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.files.account import Account, accounting
from galleria_analytics.files.beacons import BeaconNames
from galleria_analytics.files.columns import Column, Kind
from galleria_analytics.files.kinds.namings import BEACON
from galleria_analytics.files.names import Naming
from galleria_analytics.files.reading import Paths, read_table
from galleria_analytics.files.times import NO_RULES, DateRules
from galleria_analytics.records import Handout
from galleria_floorplans import Plan

LARGEST_PARTY = 500

_TIME = Naming(
    "time:5, start:5, entrance:5, order:4, out:4, date:3, hour:3", "time, date, hour, start, entrance"
)
_PEOPLE = Naming(
    "people:5, party:5, quantity:3, tickets:2, number:1", "people, party, quantity, number, total"
)
HANDOUTS = Kind(
    "handouts",
    (
        Column("time", "time", naming=_TIME),
        Column("beacon", "text", naming=BEACON),
        Column("people", "count", naming=_PEOPLE),
    ),
    counted=True,
    private=True,
)


def read_handouts(
    paths: Paths,
    plan: Plan,
    dates: DateRules = NO_RULES,
    progress: Progress = no_progress,
    account: Account | None = None,
    stored: Callable[[float, float], Iterable[Handout]] | None = None,
) -> list[Handout]:
    """In order of time. A repeated row counts once. None may contradict those that `stored` gives."""
    with accounting(account, dates, HANDOUTS) as account:
        table = read_table(paths, HANDOUTS, plan, dates, progress, account)
        people = table.integers("people")
        table.refuse(
            (people < 1) | (people > LARGEST_PARTY),
            f"people must be from 1 to {LARGEST_PARTY}, counting whoever carries the beacon. Correct it.",
        )
        times, beacons = (
            table.numbers("time").round(3),
            table.texts("beacon", (dates.beacons or BeaconNames()).spell),
        )
        rows = list(map(Handout, times.tolist(), beacons, people.tolist()))
        earlier = list(stored(float(times.min()) - 1, float(times.max()) + 1)) if stored and rows else []
        for others, how in (([], ""), (earlier, ", as another party is stored for it at this time")):
            parties = Counter(row[:2] for row in {*rows, *others})
            table.refuse(
                np.array([parties[row[:2]] > 1 for row in rows], dtype=bool),
                f"the same beacon is handed out twice at once{how}. "
                "Correct the beacon or the time, or delete a row.",
            )
        account.leave_out(len(rows) - len(set(rows)), "repeated")
    return sorted(set(rows))
