"""The crowding alerts that the desk would have had, from a timeline of people."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from galleria_analytics.people.estimate import capacities
from galleria_analytics.people.evidence import MINUTE
from galleria_analytics.people.timeline import Timeline
from galleria_collector.features.alerts.alert import URGENT
from galleria_collector.features.alerts.lifecycle import Lifecycle
from galleria_collector.features.crowding.alerts import DOUBTFUL_CLEAR_SECONDS, EASED, OVER_WAIT, crowding
from galleria_collector.live.picture import room_counts


@dataclass
class CrowdAlert:
    """An urgent one starts when it turned urgent. It ends when the crowd had passed, or with the timeline."""

    room: str
    start: float
    end: float
    urgent: bool


def crowd_alerts(timeline: Timeline) -> list[CrowdAlert]:
    """Each minute's estimate stands until the next."""
    plan, numbers = timeline.plan, count()
    lifecycle, found = Lifecycle(lambda: str(next(numbers))), dict[str, CrowdAlert]()
    nothing = np.zeros(len(plan.rooms), dtype=np.intp)
    busy = (timeline.people >= EASED * capacities(plan) - 1).sum(axis=1)
    last = -np.inf
    for estimate, is_busy in zip(timeline.estimates, busy.tolist(), strict=True):
        if lifecycle.open and estimate.time - last > DOUBTFUL_CLEAR_SECONDS:
            lifecycle = Lifecycle(lambda: str(next(numbers)))
        rooms = room_counts(plan, nothing, nothing, estimate) if is_busy or lifecycle.open else None
        for now in np.arange(estimate.time, estimate.time + MINUTE, OVER_WAIT if rooms else MINUTE).tolist():
            findings = crowding(plan, rooms, (), now, lifecycle.open) if rooms else []
            lifecycle.update({"crowds": findings}, now, now)
            for alert in lifecycle.open.values():
                each = found.setdefault(alert.id, CrowdAlert(alert.worst.room or "", now, now, False))
                if alert.severity >= URGENT and not each.urgent:
                    each.start, each.urgent = now, True
                if not alert.easing:
                    each.end = now + OVER_WAIT
        last = estimate.time
    return sorted(found.values(), key=lambda each: each.start)
