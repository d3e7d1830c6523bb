"""Labels laid over frames."""

from collections import defaultdict

import numpy as np

from galleria_analytics.arrays import OUT, Ints
from galleria_analytics.records import Labels, Sightings
from galleria_analytics.rooms.fitting import UNKNOWN
from galleria_analytics.rooms.frames import Frames
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr


def check_labels(sightings: Sightings, labels: Labels) -> None:
    if not len(labels):
        raise GalleriaError(tr("There are no labels. Each is a row of beacon, start, end and room."))
    if not set(labels.beacon) & set(sightings.beacons):
        raise GalleriaError(
            tr(
                "None of the labelled beacons (such as {beacon}) is in the sightings. Check that labels "
                "and sightings name beacons alike.",
                beacon=labels.beacon[0],
            )
        )
    if not ((sightings.time >= labels.start.min()) & (sightings.time <= labels.end.max())).any():
        raise GalleriaError(
            tr("No sighting falls in the labelled time. Check the labels' dates and time zone.")
        )


def label_states(labels: Labels, plan: Plan) -> Ints:
    return np.where(labels.room == OUT, len(plan.rooms), labels.room)


def rows_by_beacon(labels: Labels) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row in np.argsort(labels.start, kind="stable").tolist():
        rows[labels.beacon[row]].append(row)
    return dict(rows)


def covering_labels(frames: Frames, beacons: tuple[str, ...], labels: Labels, plan: Plan) -> Ints:
    """For each frame, the row of the label that covers the middle of its bin, or UNKNOWN."""
    covering = np.full(len(frames), UNKNOWN)
    middle = (frames.bin + 0.5) * plan.bin_seconds
    bounds = np.searchsorted(frames.beacon, np.arange(len(beacons) + 1))
    labelled = rows_by_beacon(labels)
    for beacon, name in enumerate(beacons):
        own = slice(bounds[beacon], bounds[beacon + 1])
        for row in labelled.get(name, ()):
            first, last = np.searchsorted(middle[own], [labels.start[row], labels.end[row]])
            covering[own][first:last] = row
    return covering


def of_heard_beacons(labels: Labels, covering: Ints) -> Labels:
    """Without the labels of beacons never heard while labelled: a flat battery says nothing of the rooms."""
    heard = {labels.beacon[row] for row in np.unique(covering[covering != UNKNOWN])}
    rows = [row for row, beacon in enumerate(labels.beacon) if beacon in heard]
    return Labels(
        tuple(labels.beacon[row] for row in rows), labels.start[rows], labels.end[rows], labels.room[rows]
    )


def states_of(covering: Ints, labels: Labels, plan: Plan) -> Ints:
    return np.append(label_states(labels, plan), UNKNOWN)[covering]
