"""Labels from calibration walks. Each press of a room ends the beacon's last label and begins the next."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT
from galleria_analytics.records import Labels
from galleria_analytics.rooms.model import OUT_NAME
from galleria_collector.store import Store
from galleria_collector.store.plans import room_positions
from galleria_floorplans import Plan

KIND = "walk label"  # untranslated
LONGEST_SECONDS = 600.0
"""A label ends by itself after this long, so a forgotten walk does not teach the model nonsense."""


@dataclass(frozen=True)
class Label:
    beacon: str
    room: str
    start: float
    end: float

    @property
    def name(self) -> str:
        return f"{self.beacon}@{self.start:.3f}"


def stored_labels(store: Store, beacon: str | None = None) -> list[Label]:
    """Oldest first. One under way has its end in the future."""
    labels = (Label(**document.body) for document in store.documents.list(KIND))
    return [label for label in labels if beacon in (None, label.beacon)]


def keep(store: Store, label: Label, who: str = "") -> None:
    store.documents.put_soon(
        KIND, label.name, vars(label), who, label.start, about=(label.beacon, label.start)
    )


def press(store: Store, beacon: str, room: str | None, who: str, now: float) -> None:
    """The beacon is in this room from now; None pauses the walk."""
    labels = [
        Label(beacon, label.room, label.start, now)
        for label in stored_labels(store, beacon)
        if label.end > now
    ]
    if room is not None:
        labels.append(Label(beacon, room, now, now + LONGEST_SECONDS))
    for label in labels:
        keep(store, label, who)


def undo(store: Store, beacon: str) -> bool:
    """Drops the beacon's latest label."""
    if labels := stored_labels(store, beacon):
        store.documents.delete_soon(KIND, labels[-1].name)
    return bool(labels)


def labels_for(store: Store, plan: Plan, now: float) -> Labels:
    """As of now, without labels whose room or sightings are gone, or from before a receiver last moved."""
    with store.reading() as db:
        rooms = room_positions(db, plan) | {OUT_NAME: OUT}
    since = (store.sightings.span() or (0.0,))[0] - 60
    for _, end, old in store.plans.periods():
        places = {name: rooms.get(old.rooms[room].id) for name, room in old.receiver_rooms.items()}
        if any(plan.receiver_rooms.get(name, room) != room for name, room in places.items()):
            since = end
    labels = [each for each in stored_labels(store) if each.room in rooms and since <= each.start < now]
    return Labels(
        tuple(label.beacon for label in labels),
        np.array([label.start for label in labels], dtype=float),
        np.array([min(label.end, now) for label in labels], dtype=float),
        np.array([rooms[label.room] for label in labels], dtype=np.intp),
    )
