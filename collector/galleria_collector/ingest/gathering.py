"""When a commit should wait for more packets. Most of its cost is the same however many share it."""

from math import inf

GATHER_SECONDS = 0.04
ENOUGH_PACKETS = 8
_RECENT_SECONDS = 2.0


class Gathering:
    """It waits only where that pays: among many receivers, none of which is waiting to send its next packet.

    Moments are real seconds on the monotonic clock.
    """

    def __init__(self) -> None:
        self._last_from: dict[str, float] = {}
        self._last_commit = self._last_shared = -inf
        self._waiting = 0
        self._hurried = False

    def arrived(self, receiver: str, now: float) -> None:
        # One that sends again so soon drains a backlog, or runs on a fast clock.
        self._hurried |= now - self._last_from.get(receiver, -inf) < _RECENT_SECONDS
        self._last_from[receiver] = now
        self._waiting += 1

    def seconds_left(self, now: float) -> float:
        if self._hurried or self._waiting >= ENOUGH_PACKETS or now - self._last_shared > _RECENT_SECONDS:
            return 0.0
        return max(self._last_commit + GATHER_SECONDS - now, 0.0)

    def committing(self, now: float) -> None:
        if self._waiting > 1:
            self._last_shared = now
        self._last_commit, self._waiting, self._hurried = now, 0, False
