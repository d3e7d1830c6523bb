"""Tells a gateway whose clock is wrong from one that sends what it kept while it was cut off."""

from dataclasses import dataclass

AHEAD_SECONDS = 2.0
ON_THE_WAY_SECONDS = 15.0
"""Gateways gather adverts for some seconds before they send them."""
STEADY_SECONDS, WOBBLE_SECONDS = 20.0, 5.0
NEVER_SET_SECONDS = 30 * 86_400.0
"""No gateway keeps a backlog for so long."""


@dataclass
class GatewayClock:
    """`behind` is what to add to the gateway's times. It changes seldom, so a repeat gets the same times.

    A time in the future, or long ago, is wrong. Any other old time is believed, until the messages have
    stayed equally late, or borne the same time, for a while: a backlog catches up, a wrong clock does not.
    """

    behind: float = 0.0
    known: bool = False
    _late_since: tuple[float, float] | None = None
    """The stamp and the arrival of the first in a row of late messages."""

    def observe(self, stamp: float, received: float, stamped_when_sent: bool) -> None:
        """Only for a message that did not wait at the broker."""
        lag = received - stamp
        error = lag - self.behind
        if -AHEAD_SECONDS <= error <= ON_THE_WAY_SECONDS:
            self.known, self._late_since = True, None
        elif (
            error < 0
            or error > NEVER_SET_SECONDS
            or (stamped_when_sent and not self.known)
            or self._stays_late(stamp, received)
        ):
            self.behind = 0.0 if -AHEAD_SECONDS <= lag <= ON_THE_WAY_SECONDS else lag
            self.known = True

    def _stays_late(self, stamp: float, received: float) -> bool:
        first_stamp, first_received = self._late_since = self._late_since or (stamp, received)
        waited = received - first_received
        if stamp != first_stamp and abs(stamp - first_stamp - waited) > WOBBLE_SECONDS:
            self._late_since = (stamp, received)
            return False
        return waited >= STEADY_SECONDS
