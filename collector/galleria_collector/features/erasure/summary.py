"""The end of an erasure: wiping the database, and saying truly whether a copy is left."""

from typing import NotRequired

from typing_extensions import TypedDict

from galleria_collector.errors import StoreError
from galleria_collector.store import Store
from galleria_collector.store.erasure import Erased
from galleria_collector.store.restoring import other_copies
from galleria_collector.store.space import Wipe, wipe


class ErasedCounts(TypedDict):
    """`copies_left` is there only if the store may still hold its bytes: where, and what to do.

    `earlier_copies` are what a restore set aside in the data folder. Like backups, they are not changed.
    """

    visits: int
    sightings: int
    notes: int
    copies_left: NotRequired[list[str]]
    earlier_copies: NotRequired[list[str]]


def wipe_and_summarise(store: Store, erased: Erased, may_pause: bool) -> ErasedCounts:
    counts: ErasedCounts = {"visits": erased.visits, "sightings": erased.sightings, "notes": erased.notes}
    left = _wipe(store, may_pause)
    left += [
        f"{store.archive.folder / name} is damaged, so it could not be written anew. Run `galleria archive` "
        "with --repair-from BACKUP or --give-up."
        for name in erased.damaged
    ]
    if left:
        counts["copies_left"] = left
    if earlier := other_copies(store.folder):
        counts["earlier_copies"] = list(map(str, earlier))
    return counts


def _wipe(store: Store, may_pause: bool) -> list[str]:
    try:
        outcome = wipe(store, may_pause)
    except StoreError as error:
        return [f"{error} Then run `galleria archive`, which writes it anew."]
    if outcome is Wipe.IN_USE:
        return [
            f"Another program is reading {store.database.path}, so it cannot be overwritten yet. A running "
            "collector does that once the other has finished; or run `galleria archive` then."
        ]
    if outcome is Wipe.TOO_LARGE:
        return [
            f"{store.database.path} is too large to be written anew without holding up the receivers. "
            "Run `galleria archive` while the museum is closed."
        ]
    return []
