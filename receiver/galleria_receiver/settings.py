"""Every timing and bound of the receiver, in seconds and bytes."""

from dataclasses import dataclass
from pathlib import Path

from galleria_receiver.packet import PACKET_SECONDS

MOST_MEGABYTES = 200
"""Of memory. It needs about 50, so more than this is a leak, which a restart cures."""


@dataclass(frozen=True)
class Settings:
    packet_seconds: float = PACKET_SECONDS

    # Silence, a stop that hangs and one pause add up to less than the 30 s in which scanning must resume.
    silence_seconds: float = 20.0
    stop_timeout: float = 5.0
    start_timeout: float = 10.0
    first_pause: float = 0.5
    longest_pause: float = 8.0
    # Where adverts were rare anyway, two of a 30 s tag may go missing before the radio is called deaf.
    sparse_silence_seconds: float = 95.0
    cached_devices: int = 2_000
    cache_renewal_seconds: float = 600.0

    spool_after_seconds: float = 5.0
    reply_timeout: float = 20.0
    drain_at_once: int = 4
    drain_pause: float = 0.2
    spool_bytes: int = 64 << 20
    memory_bytes: int = 8 << 20

    most_resident_bytes: int = MOST_MEGABYTES << 20

    listen_seconds: float = 12.0
    probe_timeout: float = 8.0

    root: Path = Path("/")
    """Where sys, proc and run are found."""
