"""What the collector refuses, and the meters that decide. Rates are per real second."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Rate:
    per_second: float
    burst: float


@dataclass(frozen=True)
class Limits:
    """The limits of a single packet are with its format, in `galleria_receiver.packet`."""

    packets: Rate = Rate(200, 1000)
    """Per key. The burst is more than an hour's backlog."""
    new_beacons: Rate = Rate(10, 20_000)
    """Per key: beacons that no receiver has reported in the last hour or two."""
    device_messages: Rate = Rate(1000, 10_000)
    """Per gateway or counter, over MQTT at QoS 0. Its posts count as packets."""
    device_bytes: Rate = Rate(1 << 20, 16 << 20)
    """Per gateway or counter."""
    requests: Rate = Rate(100, 500)
    """Per token."""
    tracked_beacons: int = 30_000
    waiting_sightings: int = 200_000
    """Waiting for the disk. Late packets are refused at half of this, which keeps room for live ones."""
    body_bytes_in_flight: int = 64 << 20
    body_seconds: float = 20.0
    streams: int = 200
    queued_jobs: int = 16
    """Per lane."""


_ENDLESS = Rate(1e9, 1e9)
UNMETERED = Limits(packets=_ENDLESS, device_messages=_ENDLESS, device_bytes=_ENDLESS, requests=_ENDLESS)
"""For a simulated clock, which asks a day's traffic of a few real seconds."""


class Meter:
    """A token bucket per name. Only proven names reach it, which bounds its memory."""

    def __init__(self, rate: Rate) -> None:
        self._rate = rate
        self._buckets: dict[str, tuple[float, float]] = {}

    def take(self, name: str, amount: float = 1.0) -> float:
        """Zero when allowed; otherwise takes nothing and gives the seconds to wait."""
        now = time.monotonic()
        left, then = self._buckets.get(name, (self._rate.burst, now))
        left = min(self._rate.burst, left + (now - then) * self._rate.per_second)
        if amount > left:
            return (amount - left) / self._rate.per_second
        self._buckets[name] = (left - amount, now)
        return 0.0
