"""The report's part on the latest noted change."""

from datetime import timedelta

from typing_extensions import TypedDict

from galleria_collector.features.statistics.changes import (
    DAYS_EACH_SIDE,
    ChangeComparison,
    compare_around,
    noted_changes,
)
from galleria_collector.store import Store
from galleria_floorplans import GalleriaError, Plan


class ChangeNotJudged(TypedDict):
    missing: str


def latest_change(
    store: Store, plan: Plan, start: float, end: float
) -> ChangeComparison | ChangeNotJudged | None:
    """One made in the period, or in the eight weeks before it. No day after `end` is used."""
    first, last = plan.local(start).date() - timedelta(days=DAYS_EACH_SIDE), plan.local(end - 1).date()
    for change in noted_changes(store):
        if first.isoformat() <= change["day"] <= last.isoformat():
            try:
                return compare_around(store, plan, change, end)
            except GalleriaError as error:
                return {"missing": f"{change['name']}: {error}"}
    return None
