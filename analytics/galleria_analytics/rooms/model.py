"""What training learns. Rooms and receivers go by name, so a plan may list them in any order."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from galleria_analytics.arrays import Floats
from galleria_analytics.rooms.site import Site
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr
from galleria_floorplans.naming import some_of

OUT_NAME = "out"
STAY_SECONDS = 200.0
"""The mean time between moves, until a site's own is learned."""
READINESS = 0.5
"""Without the sound of the rooms, evidence is weaker. The decoder then expects this share of the mean
stay, so that it misses fewer short ones."""
ANCHOR = 0.1
"""The weight that the plan's opinion keeps beside a learned sound, which holds each room to its receivers."""


@dataclass(frozen=True, eq=False)
class Network:
    """The weights of a perceptron with one hidden layer. `kind` names the features that it reads."""

    kind: str
    receivers: tuple[str, ...]
    states: tuple[str, ...]
    hidden_weights: Floats
    hidden_bias: Floats
    output_weights: Floats
    output_bias: Floats


@dataclass(frozen=True, eq=False)
class Model:
    """`receivers` gives each receiver's room, or "out". `blend` weighs the opinions by kind.

    `discounts` are log-probabilities taken from rooms with no labels that labelled rooms were taken for.
    No receiver hears a beacon in the `unheard_rooms`.
    """

    plan_name: str
    bin_seconds: float
    rooms: tuple[str, ...]
    receivers: Mapping[str, str]
    networks: tuple[Network, ...] = ()
    blend: Mapping[str, float] = field(default_factory=lambda: {"plan": 1.0})
    discounts: Mapping[str, float] = field(default_factory=dict)
    stay_seconds: float = STAY_SECONDS
    unheard_rooms: tuple[str, ...] = ()
    labelled_seconds: float = 0.0
    site: Site | None = None

    @classmethod
    def untrained(cls, plan: Plan) -> "Model":
        return cls(plan.name, plan.bin_seconds, tuple(plan.index), receiver_places(plan))

    @classmethod
    def of_site(cls, plan: Plan, site: Site | None) -> "Model":
        """A site with other rooms or bins than the plan's is not used."""
        if site is None or not site_fits(site, plan):
            return cls.untrained(plan)
        model = replace(cls.untrained(plan), site=site, stay_seconds=READINESS * site.stay_seconds)
        if site.sound is None:
            return model
        return replace(model, blend={"plan": ANCHOR, "site": 1.0}, stay_seconds=site.stay_seconds)

    @property
    def uses_labels(self) -> bool:
        """Training leaves labels unused if they gain nothing."""
        return any(self.blend.get(kind) for kind in ("relative", "absolute"))

    @property
    def sleep_seconds(self) -> float:
        return self.site.sleep_seconds if self.site else 0.0

    def network(self, kind: str) -> Network | None:
        return next((network for network in self.networks if network.kind == kind), None)

    def misfit(self, plan: Plan) -> str:
        """Why this model cannot serve the plan, or "". Receivers may come and go, but not move."""
        places = receiver_places(plan)
        if gone := [room for room in self.rooms if room not in plan.index]:
            return tr("it knows rooms that the plan lacks ({names})", names=some_of(gone))
        if added := [room for room in plan.index if room not in self.rooms]:
            return tr("the plan has rooms that it does not know ({names})", names=some_of(added))
        if moved := [name for name, room in self.receivers.items() if places.get(name, room) != room]:
            return tr("receivers have moved to other rooms ({names})", names=some_of(moved))
        if places and not places.keys() & self.receivers.keys():
            return tr("it knows none of the plan's receivers")
        if self.bin_seconds != plan.bin_seconds:
            return tr(
                "it has bins of {own:g} s and the plan has {wanted:g} s",
                own=self.bin_seconds,
                wanted=plan.bin_seconds,
            )
        return ""

    def check(self, plan: Plan, name: str = "") -> None:
        if self.misfit(plan):
            raise GalleriaError(self.refusal(plan, name or tr("The model")))

    def refusal(self, plan: Plan, name: str) -> str:
        """For a plan that it does not fit. `name` begins the sentence."""
        return tr(
            "{model} does not fit the plan of {plan}: {reason}. It was trained for {other}; train a new "
            "one with `galleria train`, or go without.",
            model=name,
            plan=plan.name,
            reason=self.misfit(plan),
            other=self.plan_name,
        )


def state_names(plan: Plan) -> tuple[str, ...]:
    return (*plan.index, OUT_NAME)


def site_fits(site: Site, plan: Plan) -> bool:
    return site.bin_seconds == plan.bin_seconds and set(site.states) == set(state_names(plan))


def receiver_places(plan: Plan) -> dict[str, str]:
    names = state_names(plan)
    return {receiver: names[plan.receiver_rooms.get(receiver, -1)] for receiver in plan.receivers}
