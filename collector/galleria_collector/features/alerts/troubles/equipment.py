"""Receivers, the clock and the collector itself."""

from dataclasses import dataclass

from galleria_analytics.stats.words import span
from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, down_words, listed
from galleria_floorplans import Plan

_RECEIVER_STATES = {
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


@dataclass(frozen=True)
class ReceiverDown(Trouble):
    receiver: str
    state: str
    room_name: str | None

    def words(self, plan: Plan) -> Words:
        return down_words(f"Receiver {self.receiver}", self.room_name, *_RECEIVER_STATES[self.state])


@dataclass(frozen=True)
class ReceiversDown(Trouble):
    down: tuple[str, ...]
    total: int

    def words(self, plan: Plan) -> Words:
        many = f"{len(self.down)} of {self.total} receivers"
        return Words(
            f"{many} are down",
            f"{listed(self.down)}. So many at once points to the network or the power.",
            "Most receivers are back",
            f"{many} were down",
        )


@dataclass(frozen=True)
class PartFailed(Trouble):
    part: str
    error: str

    def words(self, plan: Plan) -> Words:
        return Words(
            f"Not working: {self.part}",
            f"{self.error} Watch the rooms by eye, and call the technician. The collector's log says more.",
            f"Working again: {self.part}",
            f"Was not working: {self.part}",
        )


@dataclass(frozen=True)
class ClockWasSet(Trouble):
    seconds: float

    def words(self, plan: Plan) -> Words:
        way = "back" if self.seconds < 0 else "forward"
        told = f"The collector's clock was set {way} {span(abs(self.seconds))}"
        advice = "Counting goes on. Check the time in the top line: records from before keep the old time."
        return Words(told, advice, told, told)


@dataclass(frozen=True)
class ClockInDoubt(Trouble):
    receivers_ahead: float

    def words(self, plan: Plan) -> Words:
        way = "behind" if self.receivers_ahead > 0 else "ahead of"
        gap = f"{span(abs(self.receivers_ahead))} {way} its receivers"
        return Words(
            f"The collector's clock is {gap}",
            "They agree with each other. Compare the top line with a watch, and have the wrong clock set: "
            "visits are recorded on the collector's.",
            "The collector's clock and its receivers agree again",
            f"The collector's clock was {gap}",
        )
