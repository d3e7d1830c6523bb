"""Alerts in the store, one document each."""

from dataclasses import asdict

from pydantic import TypeAdapter

from galleria_collector.features.alerts.alert import Alert, Finding, Step
from galleria_collector.features.alerts.format_1 import alert_of_format_1
from galleria_collector.features.alerts.replies import AlertDetail, in_detail
from galleria_collector.features.alerts.troubles import (
    counters,
    crowds,
    devices,
    equipment,
    storage,
    visitors,
)
from galleria_collector.features.alerts.troubles.trouble import Trouble, Worded
from galleria_collector.store import Document, Store
from galleria_floorplans import Plan

FORMAT = 2
_KIND = "alert"

# The names are part of the format.
TROUBLES: dict[str, type[Trouble]] = {
    "worded": Worded,
    "crowd": crowds.Crowd,
    "unheard crowd": crowds.UnheardCrowd,
    "expected crowd": crowds.ExpectedCrowd,
    "expected crowds": crowds.ExpectedCrowds,
    "wrong head count": crowds.WrongHeadCount,
    "counter failed": counters.CounterFailed,
    "counters failed": counters.CountersFailed,
    "counter clock wrong": devices.CounterClockWrong,
    "counter clocks wrong": devices.CounterClocksWrong,
    "gateway down": devices.GatewayDown,
    "broker gone": devices.BrokerGone,
    "target fails": devices.TargetFails,
    "receiver down": equipment.ReceiverDown,
    "receivers down": equipment.ReceiversDown,
    "disk filling": storage.DiskFilling,
    "store refuses": storage.StoreRefuses,
    "database damaged": storage.DatabaseDamaged,
    "archive damaged": storage.ArchiveDamaged,
    "archiving fails": storage.ArchivingFails,
    "part failed": equipment.PartFailed,
    "clock was set": equipment.ClockWasSet,
    "clock in doubt": equipment.ClockInDoubt,
    "inside after closing": visitors.InsideAfterClosing,
    "beacon lies still": visitors.BeaconLiesStill,
    "beacons lie still": visitors.BeaconsLieStill,
    "visit stands out": visitors.VisitStandsOut,
}
_NAMES = {kind: name for name, kind in TROUBLES.items()}
_READERS = {name: TypeAdapter(kind) for name, kind in TROUBLES.items()}


def save_alert(store: Store, alert: Alert) -> None:
    """One about a beacon goes when that visit is erased. Members would outlive it, so they are left out."""
    finding = {
        name: value for name, value in vars(alert.worst).items() if name not in ("members", "presumed")
    }
    body = {
        "source": alert.source,
        "finding": finding | {"trouble": _to_store(alert.worst.trouble)},
        "level": alert.level,
        "severity": alert.severity,
        "steps": [vars(step) | {"trouble": step.trouble and _to_store(step.trouble)} for step in alert.steps],
        "acknowledged": alert.acknowledged and vars(alert.acknowledged),
        "cleared": alert.cleared,
        "worst_at": alert.worst_at,
    }
    about = None if alert.worst.beacon is None else (alert.worst.beacon, alert.raised)
    store.documents.put_soon(_KIND, alert.id, body, when=alert.raised, version=FORMAT, about=about)


def stored_alert(store: Store, alert_id: str) -> Alert | None:
    document = store.documents.get(_KIND, alert_id, FORMAT)
    return None if document is None else _alert(document)


def uncleared_alerts(store: Store) -> list[Alert]:
    # The condition is that of the index `uncleared_alerts`, word for word.
    query = """SELECT name FROM documents
        WHERE kind = 'alert' AND json_extract(body, '$.cleared') IS NULL ORDER BY at"""
    with store.reading() as db:
        names = [name for (name,) in db.execute(query)]
    return [alert for name in names if (alert := stored_alert(store, name))]


def latest_alerts(store: Store, start: float, end: float, limit: int) -> list[Alert]:
    return list(map(_alert, store.documents.list(_KIND, start, end, limit, FORMAT, newest_first=True)))


def alerts_between(store: Store, plan: Plan, start: float, end: float) -> list[AlertDetail]:
    """Those raised in the period, oldest first, each as it was at its worst."""
    return [in_detail(_alert(each), plan) for each in store.documents.list(_KIND, start, end, version=FORMAT)]


def stored_name(trouble: Trouble) -> str:
    if type(trouble) not in _NAMES:
        raise TypeError(f"Name {type(trouble).__name__} in TROUBLES, so that its alerts can be stored.")
    return _NAMES[type(trouble)]


def _alert(document: Document) -> Alert:
    if document.version == 1:
        return alert_of_format_1(document)
    body = document.body
    worst = Finding(**body["finding"] | {"trouble": _from_store(body["finding"]["trouble"])})
    return Alert(
        id=document.name,
        source=body["source"],
        raised=document.when,
        worst=worst,
        current=worst if body["cleared"] is None else None,
        level=body["level"],
        told=set(range(body["severity"] + 1)),
        steps=[
            Step(**step | {"trouble": step["trouble"] and _from_store(step["trouble"])})
            for step in body["steps"]
        ],
        acknowledged=body["acknowledged"] and Step(**body["acknowledged"]),
        cleared=body["cleared"],
        worst_at=body["worst_at"],
    )


def _to_store(trouble: Trouble) -> tuple[str, object]:
    return stored_name(trouble), asdict(trouble)


def _from_store(stored: tuple[str, object]) -> Trouble:
    name, fields = stored
    return _READERS[name].validate_python(fields)
