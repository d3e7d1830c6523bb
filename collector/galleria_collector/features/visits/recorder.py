"""Stores visits as the live tracker finishes them, and notes the periods where it knew too little."""

from math import inf

from galleria_analytics.rooms.cutting import LOST_SECONDS, Cutter
from galleria_analytics.visits import Visits
from galleria_collector.features.visits.changes import VisitChanges
from galleria_collector.features.visits.matching import pack, pair_up, succeed, unpack
from galleria_collector.store import Store
from galleria_floorplans import Plan

Span = tuple[float, float]
KIND, NAME = "visit keeping", "progress"
SLACK_SECONDS = 120.0
LATE_REMEMBERED_SECONDS = 12 * 3600.0
NOTE_EVERY_SECONDS = 300.0


class VisitRecorder:
    """`to_rebuild` is the period that needs a rebuild. It is stored, so a restart does not forget it.

    `additions` counts how often it has grown, which tells whether a rebuild has covered all of it.
    """

    def __init__(
        self, store: Store, plan: Plan, changes: VisitChanges, tracked_from: float, now: float
    ) -> None:
        self._store, self._plan, self._cutter = store, plan, Cutter(plan)
        self._changes, self._just_started = changes, True
        document = store.documents.get(KIND, NAME)
        self.to_rebuild: Span | None = None
        self.additions = 0
        self._with_late_data: list[Span] = []
        self._noted: tuple[float, Span | None] = (-inf, None)
        if document is not None:
            self.to_rebuild = tuple(document.body["owed"] or ()) or None
            self._with_late_data = [(start, end) for start, end in document.body["patchy"]]
            missed = (document.when - LOST_SECONDS, min(tracked_from, now))
            if missed[0] < missed[1] and store.sightings.start_of_last(0, *missed) > missed[0]:
                self._add_to_rebuild(missed)

    def note_late(self, span: Span) -> None:
        """The tracker may have passed these sightings by, also for visits that are yet to end."""
        self._add_to_rebuild(span)
        touching = [each for each in self._with_late_data if each[1] >= span[0] and each[0] <= span[1]]
        merged = (min(each[0] for each in [span, *touching]), max(each[1] for each in [span, *touching]))
        apart = [each for each in self._with_late_data if each not in touching]
        self._with_late_data = [*apart, merged][-100:]

    def record(self, finished: Visits, tracked_from: float, now: float) -> None:
        """`tracked_from` is the tracker's earliest sighting: it knows nothing of a visit before that."""
        if len(finished):
            self._save(finished, tracked_from)
        self._just_started = False
        self._with_late_data = [
            span for span in self._with_late_data if span[1] > now - LATE_REMEMBERED_SECONDS
        ]
        if now - self._noted[0] >= NOTE_EVERY_SECONDS or self.to_rebuild != self._noted[1]:
            self._store.documents.put(
                KIND, NAME, {"owed": self.to_rebuild, "patchy": self._with_late_data}, when=now
            )
            self._noted = (now, self.to_rebuild)

    def _save(self, finished: Visits, tracked_from: float) -> None:
        made, store = unpack(finished), self._store
        period = float(finished.entered.min()), float(finished.left.max())
        stored = unpack(store.visits.read(self._plan, *period, overlapping=True))
        # What a rebuild has stored rests on more than the tracker knew, unless the visit has gone on since.
        news = [
            (new, old)
            for new, old in pair_up(made, stored)
            if not old or new.end > old.end + SLACK_SECONDS / 4
        ]
        if not news:
            return
        visits = pack([succeed(new, old, new.start, self._cutter) for new, old in news])
        if self._just_started:
            # These ended before the collector started, so the live estimate of people has not seen them.
            store.visits.save(visits, self._plan)
        else:
            self._changes.save_tracked(visits)
        earlier = (tracked_from - SLACK_SECONDS, tracked_from)
        cut_short = store.sightings.start_of_last(0, *earlier) > earlier[0]
        doubtful = (
            [*self._with_late_data, (-inf, tracked_from + SLACK_SECONDS)]
            if cut_short
            else self._with_late_data
        )
        for visit, _ in news:
            if any(start <= visit.end and visit.start <= end for start, end in doubtful):
                self._add_to_rebuild((visit.start, visit.end))

    def _add_to_rebuild(self, span: Span) -> None:
        self.additions += 1
        self.to_rebuild = (
            (min(span[0], self.to_rebuild[0]), max(span[1], self.to_rebuild[1])) if self.to_rebuild else span
        )
