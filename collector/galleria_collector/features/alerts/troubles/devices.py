"""Gateways, the broker, the clocks of door counters, and the museum's chat."""

from dataclasses import dataclass

from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, down_words, listed
from galleria_collector.features.devices.mqtt.problems import in_words
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

_GATEWAY_STATES = {
    "silent": (
        to_tr("{who} is silent"),
        to_tr("{who} was silent"),
        to_tr("Check its power, its network, and the broker if it uses one."),
    ),
    "deaf": (
        to_tr("{who} is deaf"),
        to_tr("{who} was deaf"),
        to_tr("It is on, but relays no Bluetooth. Restart it, and check its filter."),
    ),
    "wrong key": (
        to_tr("{who} has a wrong key"),
        to_tr("{who} had a wrong key"),
        to_tr("Type in the key that `galleria enroll` shows for it."),
    ),
}


def clock_fault(kind: str, shows: float, plan: Plan) -> tuple[str, str]:
    """What is wrong, and the remedy."""
    wrong = {
        "frozen": to_tr("has a clock frozen at {time:%H:%M}"),
        "never set": to_tr("has a clock in the year {time:%Y}"),
        "ahead": to_tr("has a clock that is ahead, at {time:%d %b %Y %H:%M}"),
    }
    remedy = tr("Its counts are not used until its clock is right. Give it a time server (NTP).")
    return tr(wrong[kind], time=plan.local(shows)), remedy


@dataclass(frozen=True)
class CounterClockWrong(Trouble):
    name: str
    kind: str
    shows: float

    def words(self, plan: Plan) -> Words:
        wrong, remedy = clock_fault(self.kind, self.shows, plan)
        return Words(
            tr("Door counter {name} {wrong}", name=self.name, wrong=wrong),
            remedy,
            tr("Door counter {name} has the right time", name=self.name),
            tr("Door counter {name} had a wrong clock", name=self.name),
        )


@dataclass(frozen=True)
class CounterClocksWrong(Trouble):
    names: tuple[str, ...]

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("{count} door counters have wrong clocks", count=len(self.names)),
            tr(
                "{names}. Their counts are not used. Check their time server, and the collector's.",
                names=listed(self.names),
            ),
            tr("The door counters have the right time"),
            tr("{count} door counters had wrong clocks", count=len(self.names)),
        )


@dataclass(frozen=True)
class GatewayDown(Trouble):
    """Unlike our own receiver, it may keep nothing while it is cut off, and has no doctor to run."""

    gateway: str
    state: str
    room_name: str | None

    def words(self, plan: Plan) -> Words:
        name = tr("Gateway {name}", name=self.gateway)
        return down_words(name, self.room_name, *_GATEWAY_STATES[self.state])


@dataclass(frozen=True)
class BrokerGone(Trouble):
    address: str
    problem: str

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("No link to the MQTT broker: its devices are not heard"),
            tr(
                "{address}: {problem}. Call the technician. The collector keeps trying.",
                address=self.address,
                problem=in_words(self.problem),
            ),
            tr("The MQTT broker is back"),
            tr("There was no link to the MQTT broker"),
        )


@dataclass(frozen=True)
class TargetFails(Trouble):
    target: str
    problem: str

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("Notifications do not reach {target}", target=self.target),
            tr(
                "The cause: {problem}. Pass urgent alerts on by radio. The collector keeps trying.",
                problem=tr(self.problem),
            ),
            tr("Notifications reach {target} again", target=self.target),
            tr("Notifications did not reach {target}", target=self.target),
        )
