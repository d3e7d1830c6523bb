"""The door counters as a whole: their running count of each room, and the faults that have been named."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from galleria_analytics.arrays import Floats
from galleria_analytics.people.calendar import Moment
from galleria_analytics.people.doors.errors import CounterErrors
from galleria_analytics.people.doors.faults import CounterFault, FaultKind, fault_began
from galleria_analytics.people.doors.ledger import DoorLedger, Pair, Zones, incidence
from galleria_analytics.people.evidence import DoorRow
from galleria_analytics.people.fusion import Fusion
from galleria_floorplans import Plan

_MOST_FAULTS = 1000


@dataclass(frozen=True)
class CounterState:
    """`lean` is the share by which it counts more going up than down, once that has been `learned`."""

    door: Pair
    last_row: float
    spacing: float
    fault: CounterFault | None
    learned: bool
    lean: float
    noise: float


class Counters:
    def __init__(self, plan: Plan, fusion: Fusion) -> None:
        self.ledger, self.errors, self.zones = DoorLedger(), CounterErrors(), Zones(plan)
        self.faults: dict[Pair, CounterFault] = {}
        self.past_faults: tuple[CounterFault, ...] = ()
        self._rooms, self._fusion = len(plan.rooms), fusion

    @property
    def ends(self) -> Floats:
        return incidence(tuple(self.ledger.doors), self._rooms)

    def take(self, now: float, rows: Sequence[DoorRow], complete: bool, moment: Moment, scale: float) -> None:
        """`scale` is the people for each one that the counters give."""
        self.ledger.take(now, rows, complete, moment)
        if rows:
            flows = self.ledger.flows()
            self._fusion.counted = self._fusion.counted + self.ends @ self.errors.take(flows) * scale
            self.doubt(self.errors.noise * flows.sum(axis=1))

    def doubt(self, variance: Floats) -> None:
        """For each door, people who may have passed it uncounted."""
        self._fusion.add_drift((self.ends * variance) @ self.ends.T)

    def name_faults(self, found: Mapping[Pair, FaultKind], now: float) -> None:
        if not (found or self.faults):
            return
        lasting = {pair: each for pair, each in self.faults.items() if found.get(pair) == each.kind}
        ended = (replace(each, until=now) for pair, each in self.faults.items() if pair not in lasting)
        self.past_faults = (*self.past_faults, *ended)[-_MOST_FAULTS:]
        self.faults = {
            pair: lasting.get(pair)
            or CounterFault(pair, kind, fault_began(self.ledger.doors[pair], kind, now))
            for pair, kind in found.items()
        }

    def states(self) -> list[CounterState]:
        errors = self.errors
        rows = zip(self.ledger.doors.items(), errors.bias.tolist(), errors.noise.tolist(), strict=True)
        return [
            CounterState(
                pair, door.last_row, door.spacing, self.faults.get(pair), bool(up or down), up - down, noise
            )
            for (pair, door), (up, down), noise in rows
        ]
