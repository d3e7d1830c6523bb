"""How the kept forecasts did."""

import asyncio

from galleria_collector.bodies import Json, Period
from galleria_collector.forecasts import track_record
from galleria_collector.routing import Call, route


@route("GET", "/v1/forecasts/record", "The track record of the forecasts made in a period")
async def get_record(call: Call, query: Period) -> Json:
    """`horizons` holds, for 15, 30 and 60 minutes ahead, the mean `error` in people a room, that of
    `no_change` and of the `usual`, and the share of outcomes that the band `held`.
    """
    collector = call.collector
    start, end = query.bounds(collector.plan, collector.clock.now())
    return await asyncio.to_thread(track_record, collector.store, collector.plan, start, end)
