"""Receivers, the clock and the collector itself."""

from dataclasses import dataclass

from galleria_analytics.stats.words import span
from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, down_words, listed
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

_RECEIVER_STATES = {
    "silent": (
        to_tr("{who} is silent"),
        to_tr("{who} was silent"),
        to_tr("Check its power and its network. It keeps what it hears until it is back."),
    ),
    "deaf": (
        to_tr("{who} is deaf"),
        to_tr("{who} was deaf"),
        to_tr("It is on, but hears no Bluetooth. Run `galleria-receiver doctor` on it."),
    ),
    "wrong key": (
        to_tr("{who} has a wrong key"),
        to_tr("{who} had a wrong key"),
        to_tr("Its packets are refused. Give it a new key on the Receivers screen."),
    ),
}


@dataclass(frozen=True)
class ReceiverDown(Trouble):
    receiver: str
    state: str
    room_name: str | None

    def words(self, plan: Plan) -> Words:
        name = tr("Receiver {name}", name=self.receiver)
        return down_words(name, self.room_name, *_RECEIVER_STATES[self.state])


@dataclass(frozen=True)
class ReceiversDown(Trouble):
    down: tuple[str, ...]
    total: int

    def words(self, plan: Plan) -> Words:
        figures = {"down": len(self.down), "total": self.total}
        return Words(
            tr("{down} of {total} receivers are down", **figures),
            tr("{names}. So many at once points to the network or the power.", names=listed(self.down)),
            tr("Most receivers are back"),
            tr("{down} of {total} receivers were down", **figures),
        )


@dataclass(frozen=True)
class PartFailed(Trouble):
    part: str
    error: str

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("Not working: {part}", part=tr(self.part)),
            tr(
                "{error} Watch the rooms by eye, and call the technician. The collector's log says more.",
                error=tr(self.error),
            ),
            tr("Working again: {part}", part=tr(self.part)),
            tr("Was not working: {part}", part=tr(self.part)),
        )


@dataclass(frozen=True)
class ClockWasSet(Trouble):
    seconds: float

    def words(self, plan: Plan) -> Words:
        told = tr(
            to_tr("The collector's clock was set back {span}")
            if self.seconds < 0
            else to_tr("The collector's clock was set forward {span}"),
            span=span(abs(self.seconds)),
        )
        advice = tr(
            "Counting goes on. Check the time in the top line: records from before keep the old time."
        )
        return Words(told, advice, told, told)


@dataclass(frozen=True)
class ClockInDoubt(Trouble):
    receivers_ahead: float

    def words(self, plan: Plan) -> Words:
        length = span(abs(self.receivers_ahead))
        behind = self.receivers_ahead > 0
        gap = (
            tr("{span} behind its receivers", span=length)
            if behind
            else tr("{span} ahead of its receivers", span=length)
        )
        return Words(
            tr("The collector's clock is {gap}", gap=gap),
            tr(
                "They agree with each other. Compare the top line with a watch, and have the wrong clock "
                "set: visits are recorded on the collector's."
            ),
            tr("The collector's clock and its receivers agree again"),
            tr("The collector's clock was {gap}", gap=gap),
        )
