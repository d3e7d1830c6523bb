"""What the collector has learned of the site with no labels, as stored, and the sightings to learn from."""

import zlib
from dataclasses import replace
from itertools import takewhile
from math import inf

from galleria_analytics.records import Sightings
from galleria_analytics.rooms import Model
from galleria_analytics.rooms.model import receiver_places, site_fits
from galleria_analytics.rooms.site import Site
from galleria_analytics.rooms.site_file import DAMAGE, site_from_json, site_to_json
from galleria_collector.errors import StoreError
from galleria_collector.store import Store
from galleria_floorplans import Plan

KIND, VERSION = "site", 1
LEARNED, RESET = "learned", "reset"
MOST_ROWS = 600_000
SHORTEST_SECONDS = 20 * 60.0
"""In a large museum, fewer beacons are read so that they can be followed for this long."""


def stored_site(store: Store, plan: Plan) -> Site | None:
    """None too if it is damaged or was for other rooms, since it can be learned again.

    One that a newer Galleria stored raises a StoreError, so that it is not overwritten.
    """
    try:
        document = store.documents.get(KIND, LEARNED, VERSION)
        site = site_from_json(document.body) if document else None
    except StoreError:
        raise
    except DAMAGE:
        return None
    return site if site and site_fits(site, plan) else None


def keep(store: Store, site: Site, when: float) -> None:
    store.documents.put(KIND, LEARNED, site_to_json(site), when=when, version=VERSION)


def reset(store: Store, who: str, when: float) -> None:
    """What was heard before now is not learned from again."""
    store.documents.put(KIND, RESET, None, who, when)
    store.documents.delete(KIND, LEARNED)


def stamps(store: Store) -> dict[str, float]:
    """When it last learned, and when it was last reset. Cheap to read."""
    with store.reading() as db:
        return dict(db.execute("SELECT name, at FROM documents WHERE kind = ?", (KIND,)).fetchall())


def placed_since(store: Store, plan: Plan) -> float:
    """Since when the plan has had its receivers where they are now."""
    places = receiver_places(plan).items()

    def agrees(period: tuple[float, float, Plan]) -> bool:
        earlier = receiver_places(period[2])
        return all(earlier.get(name, room) == room for name, room in places)

    return min((period[0] for period in takewhile(agrees, reversed(store.plans.periods()))), default=-inf)


def latest_sightings(store: Store, start: float, end: float) -> Sightings:
    """As many of a period's last as can be learned from at once."""
    stored = store.sightings
    first = stored.start_of_last(MOST_ROWS, start, end)
    last = stored.start_of_last(0, start, end)
    wanted = max(start, last - SHORTEST_SECONDS)
    if first <= wanted:
        return stored.read(first, end)
    beacons = sorted(stored.read(first, end).beacons, key=lambda name: zlib.crc32(name.encode()))
    return stored.read(wanted, end, beacons[: 1 + int(len(beacons) * (last - first) / (last - wanted))])


def model_in_use(plan: Plan, adopted: Model | None, site: Site | None) -> Model | None:
    """What labels taught comes first. Otherwise the latest that the signals taught does."""
    if site is None or (adopted and adopted.uses_labels):
        return adopted
    return replace(Model.of_site(plan, site), unheard_rooms=adopted.unheard_rooms if adopted else ())
