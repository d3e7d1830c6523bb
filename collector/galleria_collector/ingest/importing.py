"""Sightings from a file obey the same plan as those from a receiver."""

from math import inf

import numpy as np

from galleria_analytics.records import Sightings
from galleria_collector.ingest.parsing import AHEAD_SECONDS, only_beacons
from galleria_collector.store import Store
from galleria_collector.store.locks import FolderInUse, sole_use_of
from galleria_floorplans import Plan
from galleria_receiver.packet import beacon_families, is_ours


def ours_only(sightings: Sightings, plan: Plan) -> Sightings:
    """Without the beacons that `beacon_uuids` leaves out: not even their names."""
    families = beacon_families(plan.beacon_uuids)
    wanted = np.array([is_ours(name, families) for name in sightings.beacons], dtype=bool)
    return only_beacons(sightings, wanted)


def unknown_receivers(sightings: Sightings, plan: Plan) -> list[str]:
    """A remark for the user, if there are any."""
    unknown = ", ".join(sorted(set(sightings.receivers) - set(plan.receivers))[:10])
    return (
        [f"The plan has no receiver {unknown}. Those sightings are stored but not used."] if unknown else []
    )


def adopt_for_import(store: Store, plan: Plan, sightings: Sightings, now: float) -> list[str]:
    """Makes sure that the store has a plan to read them by. Returns remarks for the user."""
    remarks = unknown_receivers(sightings, plan)
    latest = store.plans.latest()
    if latest is None or latest.source == plan.source:
        return remarks + store.plans.adopt(plan, now)
    # It cannot reach back over sightings that were taken under the old plan.
    span = store.sightings.span()
    since = min(max(float(sightings.time.min(initial=now)), span[1] + 0.001 if span else 0.0), now)
    try:
        with sole_use_of(store.folder):
            return [
                *remarks,
                "This plan takes over after the last stored sighting.",
                *store.plans.adopt(plan, since),
            ]
    except FolderInUse:
        return [*remarks, "The running collector has another plan, which stays. Restart it to change plans."]


def present(store: Store, now: float) -> float:
    """The moment at which visits may still be under way. A recording dated in the future has none."""
    span = store.sightings.span()
    return inf if span and span[1] > now + 2 * AHEAD_SECONDS else now
