"""Door counters that cannot be believed."""

from dataclasses import dataclass

from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, listed
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr

FAULTS = {
    "silent": (to_tr("has sent nothing"), to_tr("Have its power and network checked.")),
    "stuck": (
        to_tr("seems stuck"),
        to_tr("People pass and it does not count them. Have it checked, unless the door is shut."),
    ),
    "backwards": (
        to_tr("seems to count backwards"),
        to_tr("Have in and out swapped, in the counter or in the plan."),
    ),
    "collapsed": (
        to_tr("counts far fewer than usual"),
        to_tr("Have it checked, unless the museum is closed or nearly empty."),
    ),
}
"""For each kind: what is wrong, and the remedy."""


@dataclass(frozen=True)
class CounterFailed(Trouble):
    name: str
    kind: str
    since: float

    def words(self, plan: Plan) -> Words:
        name, (wrong, remedy) = self.name, map(tr, FAULTS[self.kind])
        return Words(
            tr("Door counter {name} {wrong}", name=name, wrong=wrong),
            tr(
                "Since {since:%H:%M}. It is not used as it stands, so the figures are less sure. {remedy}",
                since=plan.local(self.since),
                remedy=remedy,
            ),
            tr("Door counter {name} is back in use", name=name),
            tr("Door counter {name} was set aside: it {wrong}", name=name, wrong=wrong),
        )


@dataclass(frozen=True)
class CountersFailed(Trouble):
    names: tuple[str, ...]

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("{count} door counters are set aside", count=len(self.names)),
            tr(
                "{names}. They are not used, so the figures are less sure. The Head counts screen says why.",
                names=listed(self.names),
            ),
            tr("The door counters are back in use"),
            tr("{count} door counters were set aside", count=len(self.names)),
        )
