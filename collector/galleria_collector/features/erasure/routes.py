"""Erasing one visit on request."""

import asyncio
import logging

from galleria_collector.features.erasure.service import Erasures
from galleria_collector.features.erasure.summary import ErasedCounts, wipe_and_summarise
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_collector.store.erasure import erase_visit

log = logging.getLogger(__name__)


@route("DELETE", "/v1/visits/{id}", "Erase a finished visit, with its sightings and the notes about it")
@safe_to_resend()
async def erase(call: Call) -> ErasedCounts:
    """409 while the visit is under way."""
    collector, visit = call.collector, call.path["id"]
    erased = await asyncio.to_thread(erase_visit, collector.store, visit)
    if erased is None and visit in (await collector.live.open_visits()).ids:
        raise ApiError(409, "That visit is still under way. Erase it once it has ended.")
    if erased is None:
        raise ApiError(404, f"There is no visit {visit[:200]!r}.")
    await collector.state(Erasures).follow()
    log.info("%s erased a visit.", call.who)
    return await asyncio.to_thread(wipe_and_summarise, collector.store, erased, may_pause=False)
