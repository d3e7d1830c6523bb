"""The advice of the moment, and the log of what staff did."""

import asyncio

from pydantic import Field
from typing_extensions import TypedDict

from galleria_collector.collector import Collector
from galleria_collector.features.actions.records import Answer, LoggedAction, logged, stored_answers
from galleria_collector.features.actions.service import ActionDesk, Offer
from galleria_collector.http.bodies import Body, Period
from galleria_collector.http.routing import Call, route
from galleria_sim.actions.sentences import instruction, sentence, undoing
from galleria_sim.actions.summary import AdviceRecord


class ActionQuery(Period):
    limit: int = Field(500, ge=0, le=10_000, description="The most actions to give")


class Answered(Body):
    advice: str = Field(max_length=64, description="The id of the advice that was seen")
    done: bool = Field(True, description="False if staff will not follow it")


class OfferedAdvice(AdviceRecord):
    """It must not be shown after `good_until`."""

    id: str
    good_until: str
    text: str


class ActionUnderWay(LoggedAction):
    """`reminder` says until when it lasts, or once its `time_is_up`, to undo it."""

    time_is_up: bool
    reminder: str


class ActionsNow(TypedDict):
    advice: OfferedAdvice | None
    under_way: ActionUnderWay | None


class ActionLog(TypedDict):
    """The newest first."""

    actions: list[LoggedAction]


@route("GET", "/v1/actions/now", "What to do now about a crowd, and the action under way")
async def now(call: Call) -> ActionsNow:
    collector, desk = call.collector, call.collector.state(ActionDesk)
    offer, answer = desk.on_offer, desk.under_way
    return {
        "advice": _offered(offer, collector) if offer else None,
        "under_way": _under_way(answer, collector) if answer else None,
    }


@route("POST", "/v1/actions", "Log that advice was followed, or will not be")
async def answer(call: Call, body: Answered) -> LoggedAction:
    """The first answer stays on record. Advice that no longer holds is refused with 409."""
    return logged(
        call.collector.state(ActionDesk).answer(body.advice, body.done, call.who), call.collector.plan
    )


@route("POST", "/v1/actions/{id}/stop", "Log that an action was ended early")
async def stop(call: Call) -> LoggedAction:
    return logged(call.collector.state(ActionDesk).stop(call.path["id"], call.who), call.collector.plan)


@route("GET", "/v1/actions", "What staff did about the advice of a period")
async def log(call: Call, query: ActionQuery) -> ActionLog:
    collector = call.collector
    start, end = query.bounds(collector.plan, collector.clock.now())
    answers = await asyncio.to_thread(stored_answers, collector.store, start, end, query.limit)
    return {"actions": [logged(each, collector.plan) for each in answers]}


def _offered(offer: Offer, collector: Collector) -> OfferedAdvice:
    good_until = collector.iso(offer.good_until)
    return {**offer.advice, "id": offer.id, "good_until": good_until, "text": sentence(offer.advice)}


def _under_way(answer: Answer, collector: Collector) -> ActionUnderWay:
    time_is_up, ends = collector.clock.now() >= answer.ends, f"{collector.plan.local(answer.ends):%H:%M}"
    reminder = undoing(answer.remedy) if time_is_up else instruction(answer.remedy, until=ends)
    return {**logged(answer, collector.plan), "time_is_up": time_is_up, "reminder": f"{reminder}."}
