"""Alerts in the store, one document each."""

from dataclasses import asdict

from galleria_collector.alerts.alert import Alert, Finding, Step
from galleria_collector.bodies import Json
from galleria_collector.store import Document, Store
from galleria_floorplans import Plan

_KIND = "alert"


def save_alert(store: Store, alert: Alert) -> None:
    """One that names a beacon goes when that visit is erased or expires."""
    body = {
        "finding": asdict(alert.worst),
        "steps": [asdict(step) for step in alert.steps],
        "acknowledged": alert.acknowledged and asdict(alert.acknowledged),
        "cleared": alert.cleared,
        "worst_at": alert.worst_at,
    }
    about = None if alert.worst.beacon is None else (alert.worst.beacon, alert.raised)
    store.documents.put(_KIND, alert.id, body, when=alert.raised, about=about)


def stored_alert(store: Store, alert_id: str) -> Alert | None:
    document = store.documents.get(_KIND, alert_id)
    return None if document is None else _alert(document)


def uncleared_alerts(store: Store) -> list[Alert]:
    query = (
        "SELECT name FROM documents WHERE kind = ? AND json_extract(body, '$.cleared') IS NULL ORDER BY at"
    )
    with store.reading() as db:
        names = [name for (name,) in db.execute(query, (_KIND,))]
    return [alert for name in names if (alert := stored_alert(store, name))]


def latest_alerts(store: Store, start: float, end: float, limit: int) -> list[Alert]:
    return [
        _alert(document) for document in store.documents.list(_KIND, start, end, limit, newest_first=True)
    ]


def alerts_between(store: Store, plan: Plan, start: float, end: float) -> list[Json]:
    """Those raised in the period, oldest first, each as it was at its worst."""
    return [_alert(document).in_full(plan) for document in store.documents.list(_KIND, start, end)]


def _alert(document: Document) -> Alert:
    body = document.body
    finding = Finding(**body["finding"])
    return Alert(
        id=document.name,
        worst=finding,
        current=finding if body["cleared"] is None else None,
        raised=document.when,
        steps=[Step(**step) for step in body["steps"]],
        acknowledged=body["acknowledged"] and Step(**body["acknowledged"]),
        cleared=body["cleared"],
        worst_at=body.get("worst_at"),
    )
