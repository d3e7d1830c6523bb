"""Receivers that are down, and a disk that is filling."""

from collections import deque
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from galleria_collector.alerts.alert import Finding, bundled, listed
from galleria_collector.live.receivers import DOWN
from galleria_floorplans import Plan

RECEIVER_WAIT, RECEIVER_LINGER = 30.0, 120.0
LOW_BYTES, LAST_BYTES = 1e9, 2e8
FEW_DAYS = 3.0
_DAY = 86_400.0

_TROUBLES = {
    "silent": (
        "is silent",
        "was silent",
        "Check its power and its network. It keeps what it hears until it is back.",
    ),
    "deaf": (
        "is deaf",
        "was deaf",
        "It is on, but hears no Bluetooth. Run `galleria-receiver doctor` on it.",
    ),
    "wrong key": (
        "has a wrong key",
        "had a wrong key",
        "Its packets are refused. Give it a new key on the Receivers screen.",
    ),
}


def receivers_down(plan: Plan, states: Mapping[str, str], active: Collection[str]) -> list[Finding]:
    down = {name: state for name, state in states.items() if state in DOWN}

    def many(findings: Sequence[Finding]) -> Finding:
        return Finding(
            "receivers",
            "receiver",
            f"{len(down)} of {len(states)} receivers are down",
            f"{listed(list(down))}. So many at once points to the network or the power.",
            "Most receivers are back",
            urgent=2 * len(down) >= len(states),
            wait=RECEIVER_WAIT,
            linger=RECEIVER_LINGER,
            past=f"{len(down)} of {len(states)} receivers were down",
        )

    return bundled([_receiver(plan, name, state) for name, state in down.items()], active, many)


def _receiver(plan: Plan, name: str, state: str) -> Finding:
    room = plan.rooms[plan.receiver_rooms[name]] if name in plan.receiver_rooms else None
    trouble, past, advice = _TROUBLES[state]
    receiver = f"Receiver {name}{f' in {room.name}' if room else ''}"
    return Finding(
        f"receiver {name}",
        "receiver",
        f"{receiver} {trouble}",
        advice,
        f"Receiver {name} is back",
        size=state == "silent",
        wait=RECEIVER_WAIT,
        linger=RECEIVER_LINGER,
        room=room.id if room else None,
        past=f"{receiver} {past}",
    )


class DiskWatch:
    """Judges the space that is left by its size, and by how fast the store grew over the last day."""

    def __init__(self) -> None:
        self._free: float | None = None
        self._days_left: float | None = None
        self._sizes: deque[tuple[float, int]] = deque(maxlen=25)

    def measure(self, now: float, free_bytes: int, used_bytes: int) -> None:
        if not self._sizes or now - self._sizes[-1][0] >= 3600:
            self._sizes.append((now, used_bytes))
        then, used_then = self._sizes[0]
        growing = now - then >= 3600 and used_bytes > used_then
        self._free = free_bytes
        self._days_left = free_bytes / (used_bytes - used_then) * (now - then) / _DAY if growing else None

    def findings(self, failure: str | None, active: Collection[str]) -> list[Finding]:
        remedy = "Free some space, or start the collector with --keep-sightings."
        filling = Finding("disk", "disk", "", remedy, "The collector's disk has room again", linger=120.0)
        if failure:
            advice = f"{failure} Receivers keep what they hear until it is mended."
            text, past = "The collector cannot store packets", "The collector could not store packets"
            return [replace(filling, text=text, past=past, advice=advice, urgent=True, stage=2)]
        slack = 1.5 if "disk" in active else 1.0
        soon = self._days_left is not None and self._days_left < FEW_DAYS * slack
        if self._free is None or not (soon or self._free < LOW_BYTES * slack):
            return []
        left = f"{self._free / 1e9:.1f} GB" if self._free >= 1e9 else f"{self._free / 1e6:.0f} MB"
        lasts = (
            f" At this rate it lasts about {self._days_left * 24:.0f} hours."
            if soon and self._days_left
            else ""
        )
        last = self._free < LAST_BYTES
        text, past = (f"The collector's disk {verb} filling: {left} left" for verb in ("is", "was"))
        return [replace(filling, text=text, past=past, advice=remedy + lasts, urgent=last, stage=int(last))]
