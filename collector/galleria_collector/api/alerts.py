"""Alerts, their log, and acknowledging them."""

import asyncio

from pydantic import Field

from galleria_collector.alerts.board import AlertBoard
from galleria_collector.alerts.log import stored_alert
from galleria_collector.alerts.webhook import Webhook
from galleria_collector.bodies import Body, Json, Period
from galleria_collector.routing import ApiError, Call, route


class LogQuery(Period):
    limit: int = Field(500, ge=0, le=10_000, description="The most alerts of the log to give")


class Seen(Body):
    ids: list[str] = Field(max_length=1000)


@route("GET", "/v1/alerts", "The active alerts, and the log of a period")
async def alerts(call: Call, query: LogQuery) -> Json:
    """{active, log, more, webhook: {waiting, problem} or null}.

    `active` is worst first and `log` newest first; `more` says that the limit cut the log short.
    The live snapshot's `alerts` are the active ones that are not easing.
    An alert is {id, kind, text, advice, urgent, easing, room, beacon, raised, cleared, acknowledged,
    acknowledged_by, acknowledged_at, steps: [{at, what, who}]}.
    """
    collector, board = call.collector, call.collector.state(AlertBoard)
    logged = await board.logged(*query.bounds(collector.plan, collector.clock.now()), query.limit + 1)
    return {
        "active": [alert.in_full(collector.plan) for alert in board.active],
        "log": [alert.in_full(collector.plan) for alert in logged[: query.limit]],
        "more": len(logged) > query.limit,
        "webhook": collector.state(Webhook).status(),
    }


@route("POST", "/v1/alerts/acknowledge", "Acknowledge several alerts")
async def acknowledge_several(call: Call, body: Seen) -> Json:
    """They are named, so that none is acknowledged unseen. Replies {acknowledged: [id]}."""
    board = call.collector.state(AlertBoard)
    seen = [alert for alert in board.active if alert.id in body.ids]
    await board.acknowledge(seen, call.who)
    return {"acknowledged": [alert.id for alert in seen]}


@route("POST", "/v1/alerts/{id}/acknowledge", "Acknowledge an alert")
async def acknowledge(call: Call) -> Json:
    """Replies with the alert. The first to acknowledge stays on record; a cleared alert is left as it is."""
    collector, board = call.collector, call.collector.state(AlertBoard)
    alert = next((alert for alert in board.active if alert.id == call.path["id"]), None)
    await board.acknowledge([] if alert is None else [alert], call.who)
    alert = alert or await asyncio.to_thread(stored_alert, collector.store, call.path["id"])
    if alert is None:
        raise ApiError(404, "There is no such alert.")
    return alert.in_full(collector.plan)
