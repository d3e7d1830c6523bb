"""What staff decided about visits that stood out."""

import asyncio

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.anomalies.verdicts import GivenVerdict, Verdict, VerdictKind
from galleria_analytics.files import format_time
from galleria_collector.features.anomalies.records import drop_verdicts, read_verdicts, save_verdict
from galleria_collector.http.bodies import Body, Period
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans.language import tr


class Judgement(Body):
    verdict: VerdictKind
    note: str = Field("", max_length=500)


class VisitVerdict(GivenVerdict):
    """`start` is when the visit began."""

    visit: str
    beacon: str
    start: str


class VerdictList(TypedDict):
    verdicts: list[VisitVerdict]


class VerdictDeleted(TypedDict):
    pass


@route("GET", "/v1/verdicts", "List the verdicts on the visits that began in a period")
async def list_verdicts(call: Call, query: Period) -> VerdictList:
    """Oldest verdict first."""
    collector = call.collector
    start, end = query.bounds(collector.plan, collector.clock.now())
    verdicts = await asyncio.to_thread(read_verdicts, collector.store, start)
    return {
        "verdicts": [
            {
                "visit": one.visit,
                "beacon": one.beacon,
                "start": format_time(one.start, collector.plan),
                **one.as_json(collector.plan),
            }
            for one in verdicts
            if start <= one.start < end
        ]
    }


@route("PUT", "/v1/verdicts/{visit}", "Give a verdict on a visit, finished or under way")
async def put_verdict(call: Call, body: Judgement) -> GivenVerdict:
    """A visit judged an equipment fault leaves every analysis."""
    collector = call.collector
    verdict = Verdict(*await _named_visit(call), body.verdict, body.note, call.who, collector.clock.now())
    await asyncio.to_thread(save_verdict, collector.store, verdict)
    return verdict.as_json(collector.plan)


@route("DELETE", "/v1/verdicts/{visit}", "Take back the verdict on a visit")
@safe_to_resend()
async def delete_verdict(call: Call) -> VerdictDeleted:
    """404 if it had none."""
    if not await asyncio.to_thread(drop_verdicts, call.collector.store, *await _named_visit(call)):
        raise ApiError(404, tr("That visit has no verdict."))
    return {}


async def _named_visit(call: Call) -> tuple[str, str, float, float]:
    collector, name = call.collector, call.path["visit"]
    under_way = await collector.live.open_visits()
    if name in under_way.ids:
        visit = under_way.ids.index(name)
        end = min(float(under_way.left[visit]), collector.clock.now())
        return name, under_way.beacons[visit], float(under_way.entered[visit]), end
    if stored := await asyncio.to_thread(collector.store.visits.find, name):
        return name, *stored
    raise ApiError(
        404,
        tr("There is no visit {name!r}. It may have been rebuilt: run the review again.", name=name[:200]),
    )
