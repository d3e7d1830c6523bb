"""Visits under way that already stand out from the ordinary ones of the last days."""

from typing import TYPE_CHECKING

from galleria_collector.bodies import Body, Json
from galleria_collector.jobs.task import Job, task

if TYPE_CHECKING:
    from galleria_analytics.anomalies.ordinary import Ordinary

HISTORY_SECONDS = 14 * 86_400.0
FEWEST_VISITS = 50
"""With fewer, nothing can be called rare enough for an alert."""
_ENOUGH_VISITS = 5000
_RELEARN_SECONDS = 3600.0

_learned: dict[tuple[str, float], "Ordinary | None"] = {}


class NoParams(Body):
    pass


@task("standouts")
def standouts(job: Job, params: NoParams) -> Json:
    """{standouts: [{visit, beacon, room, room_name, score, reasons, fault}]}, strangest first.

    `fault` says that the equipment is the likelier cause. Visits that staff judged harmless are left out.
    """
    from galleria_analytics.anomalies.live import score_under_way
    from galleria_analytics.anomalies.verdicts import match_verdicts
    from galleria_collector.verdicts import read_verdicts

    ordinary, rooms = _ordinary(job), job.plan.rooms
    if ordinary is None:
        return {"standouts": []}
    under_way = job.store.visits.with_faults(job.open_visits).unflagged()
    found = score_under_way(under_way, ordinary, job.plan, job.now, down=job.live["receivers"]["down"])
    verdicts = match_verdicts(under_way, read_verdicts(job.store, job.now - 86_400))
    harmless = {under_way.ids[visit] for visit, judged in verdicts.items() if judged.verdict == "harmless"}
    return {
        "standouts": [
            {
                "visit": each.visit,
                "beacon": each.beacon,
                "room": rooms[each.room].id,
                "room_name": rooms[each.room].name,
                "score": each.score,
                "reasons": each.reasons,
                "fault": each.fault,
            }
            for each in found
            if each.visit not in harmless
        ]
    }


def _ordinary(job: Job) -> "Ordinary | None":
    from galleria_analytics.anomalies.ordinary import learn_ordinary

    key = (job.plan.source, job.now // _RELEARN_SECONDS)
    if _learned.get(key) is None:
        visits, span = job.store.visits, HISTORY_SECONDS
        while span > 86_400 and visits.count(job.now - span / 2, job.now) >= _ENOUGH_VISITS:
            span /= 2
        _learned.clear()
        _learned[key] = learn_ordinary(visits.read(job.plan, job.now - span, job.now), job.plan)
    return _learned[key]
