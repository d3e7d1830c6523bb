"""What a cluster or a single visit looks like: its route, its sentence and its strip of rooms over time."""

from collections import defaultdict
from itertools import groupby, pairwise
from typing import cast

import numpy as np

from galleria_analytics.arrays import OUT, Floats, Ints
from galleria_analytics.patterns.clustering import Clustering
from galleria_analytics.patterns.differences import told_apart
from galleria_analytics.patterns.evidence import Evidence
from galleria_analytics.patterns.itineraries import Itineraries
from galleria_analytics.patterns.medoids import Medoids
from galleria_analytics.patterns.phrases import phrase, with_detail
from galleria_analytics.patterns.records import PatternPortrait, RoomStrip, VisitPortrait
from galleria_analytics.patterns.routes import route_of, usual_seconds
from galleria_analytics.patterns.sentences import describe_rooms, describe_route, drawn_centres
from galleria_analytics.stats.permanence import time_of_permanence, visit_seconds
from galleria_analytics.stats.scale import time_scale
from galleria_analytics.stats.trajectories import joined_stays
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan

Stay = tuple[int, float, float]

GLANCE_SECONDS = 20.0
"""In a museum. `time_scale` shortens it where visits are short."""

_WORTH_SAYING_BELOW = 0.95


def runs_of(trajectory: Ints) -> list[tuple[int, int, int]]:
    """(room, first bin, bin after the last) for each stretch in a room."""
    edges = [0, *(np.flatnonzero(np.diff(trajectory)) + 1).tolist(), len(trajectory)]
    return [(int(trajectory[a]), a, b) for a, b in pairwise(edges) if trajectory[a] != OUT]


def stays_from_entry(visits: Visits, visit: int) -> list[Stay]:
    rows = visits.stays_of(visit)
    start, end = visits.start[rows] - visits.start[rows][0], visits.end[rows] - visits.start[rows][0]
    return list(zip(visits.room[rows].tolist(), start.tolist(), end.tolist(), strict=True))


def room_strip(stays: list[Stay], plan: Plan) -> RoomStrip:
    # The Python API gives each stay as a list, but only a tuple's type can say what each place holds.
    return cast(
        RoomStrip, [[plan.rooms[room].id, round(start, 1), round(end, 1)] for room, start, end in stays]
    )


def _walk_of(stays: list[Stay]) -> list[int]:
    return [room for room, _ in groupby(room for room, _, _ in stays)]


class Portraits:
    """Describes the clusters of one clustering."""

    def __init__(self, visits: Visits, plan: Plan, clustering: Clustering | Medoids) -> None:
        self.plan, self.clustering, count = plan, clustering, len(plan.rooms)
        # A medoid was chosen for all of its rooms, so its walk must keep them all.
        glance = 0 if isinstance(clustering, Medoids) else GLANCE_SECONDS * time_scale(visits)
        self.visits = joined_stays(joined_stays(visits), glance)
        self.lengths = visit_seconds(visits)
        self.seconds = time_of_permanence(visits, count)
        self.centres = drawn_centres(plan)
        self._itineraries = Itineraries.of(visits, count)
        self._last_room = visits.room[visits.offsets[1:] - 1]
        self._usual = usual_seconds(visits, count), self._itineraries.entered.mean(axis=0)

    def of_cluster(self, members: Ints) -> PatternPortrait:
        return self.of_patterns([members])[0]

    def of_patterns(self, clusters: list[Ints]) -> list[PatternPortrait]:
        """For clusters that are shown together: no two get the same sentence."""
        evidence = [self._evidence(members) for members in clusters]
        portraits = told_apart(list(map(self._portrait, clusters, evidence)), evidence, self.plan)
        return [
            {**each, **with_detail(each, phrase("alike", number=each["typicality"]))}
            if each["typicality"] < _WORTH_SAYING_BELOW
            else each
            for each in portraits
        ]

    def of_visit(self, visit: int) -> VisitPortrait:
        stays = stays_from_entry(self.visits, visit)
        walk, evidence = _walk_of(stays), self._evidence(np.array([visit]))
        words = describe_route(route_of(walk), self.plan, self.centres, evidence)
        return {
            "visit": self.visits.ids[visit],
            **with_detail(words, phrase("lasts", number=self.lengths[visit])),
            "route": [self.plan.rooms[room].id for room in walk],
            "strip": room_strip(stays, self.plan),
        }

    def _evidence(self, members: Ints) -> Evidence:
        own = self._itineraries.take(members), self.seconds[members], self._last_room[members]
        return Evidence(*own, *self._usual)

    def _portrait(self, members: Ints, evidence: Evidence) -> PatternPortrait:
        stays = self._typical_stays(members) or stays_from_entry(self.visits, int(members[0]))
        walk, length = _walk_of(stays), float(np.median(self.lengths[members]))
        # People look into a room before its turn, so either reading of the walk may be the one they share.
        routes = (route_of(walk), tuple(dict.fromkeys(walk)))
        in_order = any(map(evidence.follows, routes))
        if in_order:
            words = describe_route(routes[0], self.plan, self.centres, evidence)
        else:
            words = describe_rooms(self.plan, evidence)
        if isinstance(self.clustering, Clustering) and self.clustering.space.metric == "timed":
            words = with_detail(words, phrase("lasts", number=length))
        elif (room := evidence.lingers_in()) is not None:
            words = with_detail(words, phrase("lingers", self.plan.name_of(room)))
        return {
            "count": len(members),
            "share": len(members) / len(self.visits),
            "median_seconds": length,
            "typicality": round(evidence.typicality(walk), 3),
            "in_order": in_order,
            **words,
            "route": [self.plan.rooms[room].id for room in walk],
            "strip": room_strip(stays, self.plan),
        }

    def _typical_stays(self, members: Ints) -> list[Stay]:
        clustering = self.clustering
        if isinstance(clustering, Medoids):
            return self._typical_walk(members, -clustering.likeness[members, clustering.medoid_of(members)])
        centroid, space = clustering.centroid(members), clustering.space
        if space.metric == "timed":
            step = space.grid.bin_seconds
            return [(room, first * step, after * step) for room, first, after in runs_of(centroid)]
        distances = space.room_distances(self.plan)[clustering.trajectories[members], centroid]
        return self._typical_walk(members, distances.sum(axis=1))

    def _typical_walk(self, members: Ints, distance: Floats) -> list[Stay]:
        """The commonest walk of the members nearest the centre, at the cluster's median time in each room.

        Unlike a centroid it passes through real doors, and shows the way back to the stairs or the exit.
        """
        walkers: dict[tuple[int, ...], list[Floats]] = defaultdict(list)
        for visit in members[distance == distance.min()].tolist():
            rows = self.visits.stays_of(visit)
            walkers[tuple(self.visits.room[rows].tolist())].append(
                self.visits.end[rows] - self.visits.start[rows]
            )
        walk = max(walkers, key=lambda rooms: (len(walkers[rooms]), -len(rooms)))
        seconds = np.median(walkers[walk], axis=0)
        for room in set(walk):
            here, spent = np.equal(walk, room), self.seconds[members, room]
            if seconds[here].any():
                seconds[here] *= np.median(spent[spent > 0]) / seconds[here].sum()
        end = np.cumsum(seconds)
        return list(zip(walk, (end - seconds).tolist(), end.tolist(), strict=True))
