"""Gateways, the broker, the clocks of door counters, and the museum's chat."""

from dataclasses import dataclass

from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, down_words, listed
from galleria_floorplans import Plan

_GATEWAY_STATES = {
    "silent": ("is silent", "was silent", "Check its power, its network, and the broker if it uses one."),
    "deaf": ("is deaf", "was deaf", "It is on, but relays no Bluetooth. Restart it, and check its filter."),
    "wrong key": (
        "has a wrong key",
        "had a wrong key",
        "Type in the key that `galleria enroll` shows for it.",
    ),
}
_SET_THE_CLOCK = "Its counts are not used until its clock is right. Give it a time server (NTP)."


def clock_fault(kind: str, shows: float, plan: Plan) -> tuple[str, str]:
    """What is wrong, and the remedy."""
    time = plan.local(shows)
    wrong = {
        "frozen": f"has a clock frozen at {time:%H:%M}",
        "never set": f"has a clock in the year {time.year}",
        "ahead": f"has a clock that is ahead, at {time:%d %b %Y %H:%M}",
    }
    return wrong[kind], _SET_THE_CLOCK


@dataclass(frozen=True)
class CounterClockWrong(Trouble):
    name: str
    kind: str
    shows: float

    def words(self, plan: Plan) -> Words:
        wrong, remedy = clock_fault(self.kind, self.shows, plan)
        counter = f"Door counter {self.name}"
        return Words(
            f"{counter} {wrong}", remedy, f"{counter} has the right time", f"{counter} had a wrong clock"
        )


@dataclass(frozen=True)
class CounterClocksWrong(Trouble):
    names: tuple[str, ...]

    def words(self, plan: Plan) -> Words:
        many = f"{len(self.names)} door counters"
        return Words(
            f"{many} have wrong clocks",
            f"{listed(self.names)}. Their counts are not used. Check their time server, and the collector's.",
            "The door counters have the right time",
            f"{many} had wrong clocks",
        )


@dataclass(frozen=True)
class GatewayDown(Trouble):
    """Unlike our own receiver, it may keep nothing while it is cut off, and has no doctor to run."""

    gateway: str
    state: str
    room_name: str | None

    def words(self, plan: Plan) -> Words:
        return down_words(f"Gateway {self.gateway}", self.room_name, *_GATEWAY_STATES[self.state])


@dataclass(frozen=True)
class BrokerGone(Trouble):
    address: str
    problem: str

    def words(self, plan: Plan) -> Words:
        return Words(
            "No link to the MQTT broker: its devices are not heard",
            f"{self.address}: {self.problem}. Call the technician. The collector keeps trying.",
            "The MQTT broker is back",
            "There was no link to the MQTT broker",
        )


@dataclass(frozen=True)
class TargetFails(Trouble):
    target: str
    problem: str

    def words(self, plan: Plan) -> Words:
        return Words(
            f"Notifications do not reach {self.target}",
            f"The cause: {self.problem}. Pass urgent alerts on by radio. The collector keeps trying.",
            f"Notifications reach {self.target} again",
            f"Notifications did not reach {self.target}",
        )
