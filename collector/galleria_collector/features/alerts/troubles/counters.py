"""Door counters that cannot be believed."""

from dataclasses import dataclass

from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, listed
from galleria_floorplans import Plan

FAULTS = {
    "silent": ("has sent nothing", "Have its power and network checked."),
    "stuck": (
        "seems stuck",
        "People pass and it does not count them. Have it checked, unless the door is shut.",
    ),
    "backwards": ("seems to count backwards", "Have in and out swapped, in the counter or in the plan."),
    "collapsed": (
        "counts far fewer than usual",
        "Have it checked, unless the museum is closed or nearly empty.",
    ),
}
"""For each kind: what is wrong, and the remedy."""
_SET_ASIDE = "so the figures are less sure."


@dataclass(frozen=True)
class CounterFailed(Trouble):
    name: str
    kind: str
    since: float

    def words(self, plan: Plan) -> Words:
        wrong, remedy = FAULTS[self.kind]
        counter = f"Door counter {self.name}"
        return Words(
            f"{counter} {wrong}",
            f"Since {plan.local(self.since):%H:%M}. It is not used as it stands, {_SET_ASIDE} {remedy}",
            f"{counter} is back in use",
            f"{counter} was set aside: it {wrong}",
        )


@dataclass(frozen=True)
class CountersFailed(Trouble):
    names: tuple[str, ...]

    def words(self, plan: Plan) -> Words:
        return Words(
            f"{len(self.names)} door counters are set aside",
            f"{listed(self.names)}. They are not used, {_SET_ASIDE} The Head counts screen says why.",
            "The door counters are back in use",
            f"{len(self.names)} door counters were set aside",
        )
