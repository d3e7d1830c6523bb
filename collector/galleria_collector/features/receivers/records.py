"""The gaps in the record: when a receiver could not be heard or could not hear."""

from dataclasses import dataclass
from math import inf

from galleria_collector.store import Store

KIND = "outage"
SHORTEST_SECONDS = 60.0
_OPEN = 1e12


@dataclass(frozen=True)
class Outage:
    """`end` is infinite while it lasts. `filled` says that its backlog has since made up for it."""

    receiver: str
    state: str
    start: float
    end: float = inf
    filled: bool = False


def save_outage(store: Store, outage: Outage) -> None:
    # Filed under its end, so that reading a period passes over all that ended before it.
    body = {"receiver": outage.receiver, "state": outage.state, "start": outage.start}
    store.documents.put_soon(KIND, f"{outage.receiver}@{outage.start:.0f}", body, when=min(outage.end, _OPEN))


def open_outages(store: Store) -> list[Outage]:
    return [Outage(**document.body) for document in store.documents.list(KIND, _OPEN)]


def read_outages(store: Store, start: float, end: float) -> list[Outage]:
    """Those that touch the period, earliest first."""
    outages = []
    for document in store.documents.list(KIND, start):
        receiver, state, began = (document.body[key] for key in ("receiver", "state", "start"))
        if began < end:
            ended = inf if document.when >= _OPEN else document.when
            outages.append(Outage(receiver, state, began, ended, _is_filled(store, receiver, began, ended)))
    return sorted(outages, key=lambda outage: (outage.start, outage.receiver))


def _is_filled(store: Store, receiver: str, start: float, end: float) -> bool:
    if end == inf:
        return False
    middle, reach = (start + end) / 2, min((end - start) / 4, 300.0)
    return store.sightings.heard_by(receiver, middle - reach, middle + reach + 0.001)
