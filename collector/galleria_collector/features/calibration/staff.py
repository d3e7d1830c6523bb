"""Beacons that staff carry. Their sightings are stored, but they are in no count and make no visits."""

from galleria_collector.store import Store

KIND = "staff beacon"  # untranslated


def staff_beacons(store: Store) -> frozenset[str]:
    return frozenset(store.documents.names(KIND))


def mark(store: Store, beacon: str, who: str, when: float) -> None:
    store.documents.put_soon(KIND, beacon, {}, who, when)


def unmark(store: Store, beacon: str) -> None:
    store.documents.delete_soon(KIND, beacon)
