"""Alerts as JSON. Their sentences are made here, at the last moment."""

from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_collector.features.alerts.alert import Alert, Event, Step
from galleria_collector.live.replies import AlertBrief
from galleria_floorplans import Plan
from galleria_floorplans.language import tr


class AlertStep(TypedDict):
    """`what` is the event and the text as one line."""

    at: str
    event: Event
    level: int
    text: str
    what: str
    who: str


class AlertDetail(AlertBrief):
    """Once it has `cleared`, its `text` tells of its worst moment."""

    beacon: str | None
    advice: str
    raised: str
    cleared: str | None
    acknowledged_by: str | None
    acknowledged_at: str | None
    steps: list[AlertStep]


class WebhookStatus(TypedDict):
    waiting: int
    problem: str | None


class AlertList(TypedDict):
    """`active` is worst first and `log` newest first. `more` says that the limit cut the log short."""

    active: list[AlertDetail]
    log: list[AlertDetail]
    more: bool
    webhook: WebhookStatus | None


def in_brief(alert: Alert, plan: Plan) -> AlertBrief:
    return {
        "id": alert.id,
        "kind": alert.shown.kind,
        "text": _text(alert, plan),
        "level": alert.level,
        "urgent": alert.shown.urgent and not alert.easing,
        "easing": alert.easing,
        "acknowledged": alert.acknowledged is not None,
        "outgrown": alert.acknowledged is not None and alert.outgrown,
        "room": alert.shown.room,
    }


def in_detail(alert: Alert, plan: Plan) -> AlertDetail:
    answer = alert.acknowledged
    return {
        **in_brief(alert, plan),
        "beacon": alert.worst.beacon,
        "advice": alert.shown.trouble.words(plan).advice,
        "raised": format_time(alert.raised, plan),
        "cleared": None if alert.cleared is None else format_time(alert.cleared, plan),
        "acknowledged_by": answer.who if answer else None,
        "acknowledged_at": format_time(answer.at, plan) if answer else None,
        "steps": [_step(step, plan) for step in alert.steps],
    }


def _text(alert: Alert, plan: Plan) -> str:
    words = alert.shown.trouble.words(plan)
    if alert.cleared is None:
        return words.easing if alert.easing else words.now
    worst_at = alert.worst_at or alert.raised
    same_minute = worst_at // 60 == alert.raised // 60
    if same_minute:
        return words.afterwards
    return tr("{what} at {time:%H:%M}", what=words.afterwards, time=plan.local(worst_at))


def _step(step: Step, plan: Plan) -> AlertStep:
    text = step.trouble.words(plan).now if step.trouble else ""
    return {
        "at": format_time(step.at, plan),
        "event": step.event,
        "level": step.level,
        "text": text,
        "what": f"{step.event}: {text}" if text else step.event,
        "who": step.who,
    }
