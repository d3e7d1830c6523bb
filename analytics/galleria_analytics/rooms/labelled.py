"""What labels add to a model."""

from dataclasses import replace

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.records import Labels
from galleria_analytics.rooms.blind import SLOWEST_ADVERT_SECONDS
from galleria_analytics.rooms.features import log_total
from galleria_analytics.rooms.fitting import UNKNOWN, fit_network
from galleria_analytics.rooms.frames import Frames
from galleria_analytics.rooms.labelling import label_states
from galleria_analytics.rooms.layout import layout_of
from galleria_analytics.rooms.locator import Locator
from galleria_analytics.rooms.model import Model, state_names
from galleria_floorplans import Plan

KINDS = ("relative", "absolute")
DISCOUNT = 14.0
UNHEARD_SHARE = 0.2


def with_labels(
    base: Model,
    frames: Frames,
    states: Ints,
    plan: Plan,
    rng: np.random.Generator,
    kinds: tuple[str, ...] = KINDS,
    effort: float = 1.0,
) -> Model:
    """`base` with a network of each kind fitted to the labelled frames. Its blend is left to the caller."""
    networks = (fit_network(kind, frames, states, plan, rng, effort) for kind in kinds)
    return replace(
        base,
        networks=(*base.networks, *filter(None, networks)),
        discounts=_discounts(base, frames, states, plan),
    )


def _discounts(base: Model, frames: Frames, states: Ints, plan: Plan) -> dict[str, float]:
    """For each state with no labels: DISCOUNT · m², a log-probability to take from it.

    m is its mean probability, by the base model, in the labelled room that is most often taken for it.
    """
    layout, known = layout_of(plan), np.flatnonzero(states != UNKNOWN)
    unlabelled = np.setdiff1d(layout.home, states[known])
    if not len(unlabelled) or not len(known):
        return {}
    known = known[:: len(known) // 10_000 + 1]
    sample = frames.take(known)
    evidence = Locator(plan, base).opinions(sample)["plan"]
    claimed: Floats = np.exp(evidence - log_total(evidence))
    discounts = {}
    for state in unlabelled:
        listening = ~sample.outages[sample.outage][:, layout.home == state].all(axis=1)
        truth = states[known][listening]
        mean = np.bincount(truth, claimed[listening, state]) / (np.bincount(truth) + 3)
        discounts[state_names(plan)[state]] = round(DISCOUNT * float(mean.max(initial=0)) ** 2, 2)
    return discounts


def unheard_rooms(states: Ints, labels: Labels, plan: Plan) -> tuple[str, ...]:
    """Rooms with no receiver in which labelled beacons went unheard, though they were heard elsewhere."""
    size = len(plan.rooms) + 1
    seconds = np.bincount(label_states(labels, plan), labels.end - labels.start, size)
    frames_heard = np.bincount(states[states != UNKNOWN], minlength=size)
    usual = frames_heard.sum() / max(seconds.sum(), 1.0)
    silent = (seconds >= SLOWEST_ADVERT_SECONDS) & (frames_heard < UNHEARD_SHARE * usual * seconds)
    return tuple(room.id for at, room in enumerate(plan.rooms) if silent[at] and not room.receivers)
