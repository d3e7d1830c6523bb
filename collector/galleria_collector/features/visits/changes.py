"""Tells the visits that live tracking saw end from every other change to the stored visits."""

from galleria_analytics.visits import Visits
from galleria_collector.collector import Collector


class VisitChanges:
    """The others are imports, rebuilds, erasures and the like, also by another process."""

    def __init__(self, collector: Collector) -> None:
        self._store, self._plan = collector.store, collector.plan
        self._tracked_saves = 0

    def save_tracked(self, visits: Visits) -> None:
        # Counted first, so that a reader on another thread never takes this save for one of the others.
        self._tracked_saves += 1
        try:
            self._store.visits.save(visits, self._plan)
        except Exception:
            self._tracked_saves -= 1
            raise

    def others(self) -> int:
        """Grows with each of the others. It is one too low while a tracked save is under way."""
        return self._store.visits.revision() - self._tracked_saves
