"""What each receiver's packets say about the receiver itself."""

from dataclasses import asdict, dataclass, field
from math import inf
from typing import Any, Literal

from galleria_collector.clock import Clock, with_slack
from galleria_collector.ingest.parsing import Packet
from galleria_floorplans import Plan

State = Literal["ok", "deaf", "silent", "catching up", "wrong key"]

DOWN: tuple[State, ...] = ("deaf", "silent", "wrong key")
SILENT_SECONDS = 30.0
"""Six packets missed."""
_REFUSAL_SECONDS = 300.0
_CATCHING_UP_SECONDS = 10.0


@dataclass
class Status:
    last_packet: float | None = None
    last_late: float | None = None
    last_refusal: float | None = None
    delay: float | None = None
    clock_offset: float | None = None
    """How far the receiver's clock is ahead."""
    packets: int = 0
    rejected_sightings: int = 0
    health: dict[str, Any] = field(default_factory=dict)


class Receivers:
    def __init__(self, plan: Plan, clock: Clock) -> None:
        self._plan = plan
        self._clock = clock
        self.statuses = {name: Status() for name in plan.receivers}

    def heard(self, packet: Packet, fresh: bool, late: bool, stored: float) -> None:
        status = self.statuses.setdefault(packet.receiver, Status())
        status.last_packet = packet.received
        status.clock_offset = packet.sent - packet.received
        if not fresh:
            return
        status.packets += 1
        status.rejected_sightings += packet.rejected
        if late:
            status.last_late = packet.received
        elif packet.health is not None or packet:
            # Sightings without a word on health still prove that it is no longer deaf.
            status.health = packet.health if packet.health is not None else _hearing(status.health, packet)
        if packet and not packet.times_unknown:
            status.delay = max(stored - sum(packet.times) / len(packet), 0.0)

    def refused(self, receiver: str, now: float) -> None:
        self.statuses.setdefault(receiver, Status()).last_refusal = now

    def state(self, receiver: str, now: float) -> State:
        status = self.statuses.get(receiver) or Status()

        def within(moment: float | None, seconds: float) -> bool:
            return moment is not None and now - moment <= with_slack(self._clock, seconds)

        # Good packets outrank refusals: anyone can put a receiver's name on a forged packet.
        if not within(status.last_packet, SILENT_SECONDS):
            refused_since = (status.last_refusal or -inf) >= (status.last_packet or -inf)
            return (
                "wrong key" if refused_since and within(status.last_refusal, _REFUSAL_SECONDS) else "silent"
            )
        if status.health.get("deaf") is True:
            return "deaf"
        backlog = status.health.get("backlog")
        behind = isinstance(backlog, int | float) and backlog > 0
        return "catching up" if behind or within(status.last_late, _CATCHING_UP_SECONDS) else "ok"

    def states(self, now: float) -> dict[str, State]:
        """Of the receivers in the plan."""
        return {name: self.state(name, now) for name in self._plan.receivers}

    def down(self, now: float) -> frozenset[str]:
        return frozenset(name for name, state in self.states(now).items() if state in DOWN)

    def seen_at(self, receiver: str, moment: float) -> None:
        """A stored sighting proves that its receiver was up."""
        if (status := self.statuses.get(receiver)) and moment > (status.last_packet or -inf):
            status.last_packet = moment

    def saved(self) -> dict[str, Any]:
        return {name: asdict(status) for name, status in self.statuses.items()}

    def restore(self, saved: dict[str, Any]) -> None:
        self.statuses.update({name: Status(**status) for name, status in saved.items()})


def _hearing(health: dict[str, Any], packet: Packet) -> dict[str, Any]:
    recent = packet.delay < _CATCHING_UP_SECONDS
    return health | {"deaf": False} if recent and health.get("deaf") else health
