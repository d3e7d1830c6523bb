"""Whether a message has waited at the broker. MQTT does not say, and some sightings have no time.

The collector keeps asking the broker a question, whose answer comes down the same line as the messages.
Whatever follows an answer was published after that question was asked, unless the broker is holding messages
back. It does that only while as many as it allows are unacknowledged.
"""

from dataclasses import dataclass
from math import inf

FRESH_SECONDS = 5.0
_USUAL_WINDOW = 20
"""mosquitto allows so many. It lets more through at times, so the most that was seen proves no more."""


@dataclass
class Freshness:
    """Of one connection. Moments are real seconds. Only messages of QoS 1 are counted."""

    received: int = 0
    acknowledged: int = 0
    asked_at: float | None = None
    _acknowledged_when_asked: int = 0
    _most_open: int = 0
    _answered: float = -inf
    _emptied: float = -inf

    @property
    def catching_up(self) -> bool:
        return self._emptied < self._answered or self._emptied == -inf

    def start_empty(self, now: float) -> None:
        """The broker knew no earlier session, so it has kept nothing."""
        self._answered = self._emptied = now

    def receive(self) -> None:
        self.received += 1
        self._most_open = max(self._most_open, self.received - self.acknowledged)

    def ask(self, now: float) -> None:
        self.asked_at, self._acknowledged_when_asked = now, self.acknowledged

    def answer(self) -> None:
        if self.asked_at is None:
            return
        self._answered, self.asked_at = self.asked_at, None
        if self.received - self._acknowledged_when_asked < max(min(self._most_open, _USUAL_WINDOW), 1):
            self._emptied = self._answered

    def is_fresh(self, qos: int, now: float) -> bool:
        # A broker may be set to keep QoS 0 for an absent client too, in line with the rest.
        since = self._emptied if qos or self._emptied == -inf else self._answered
        return now - since <= FRESH_SECONDS
