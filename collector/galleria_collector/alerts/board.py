"""The collector's alerts: fed by every snapshot, shown in it, and written down behind it."""

import asyncio
import copy
import logging
from collections import deque

from galleria_collector.alerts.alert import Alert, Finding
from galleria_collector.alerts.crowding import crowding
from galleria_collector.alerts.equipment import DiskWatch, receivers_down
from galleria_collector.alerts.ledger import Event, Ledger
from galleria_collector.alerts.log import latest_alerts, save_alert, uncleared_alerts
from galleria_collector.alerts.visitors import after_closing, is_after_closing, lain_still, standing_out
from galleria_collector.alerts.webhook import Webhook
from galleria_collector.bodies import Json
from galleria_collector.core import Collector
from galleria_collector.errors import StoreError
from galleria_collector.whereabouts import tracked

log = logging.getLogger(__name__)

_MOST_UNSAVED = 5000
_RETRY_SECONDS = 5.0


class AlertBoard:
    """Memory is the truth and the store follows it, so that a full disk can itself raise an alert."""

    def __init__(self, collector: Collector) -> None:
        self.disk = DiskWatch()
        self.standouts: list[Json] = []
        self._collector = collector
        self._ledger = Ledger(self._changed, collector.clock.now(), uncleared_alerts(collector.store))
        self._spent: deque[str] = deque(maxlen=200)
        self._unsaved: dict[str, Alert] = {}
        self._to_save = asyncio.Event()
        self._saving = asyncio.Lock()

    @property
    def active(self) -> list[Alert]:
        return self._ledger.worst_first()

    def watch(self, snapshot: Json) -> None:
        now = self._collector.live.reading.now
        self._ledger.update(self._findings(snapshot, now), now)
        # One that is easing asks nothing of a guard, unless its trouble comes back.
        snapshot["alerts"] = [alert.brief() for alert in self.active if not alert.easing]

    async def acknowledge(self, alerts: list[Alert], who: str) -> None:
        for alert in alerts:
            self._ledger.acknowledge(alert, who, self._collector.clock.now())
        await self._collector.live.refresh()
        await self.save()

    async def logged(self, start: float, end: float, limit: int) -> list[Alert]:
        """Newest first, including those that the store has yet to take."""
        fresh = [*self._unsaved.values(), *self._ledger.active.values()]
        stored = await asyncio.to_thread(latest_alerts, self._collector.store, start, end, limit)
        known = {alert.id: alert for alert in (*stored, *fresh) if start <= alert.raised < end}
        return sorted(known.values(), key=lambda alert: -alert.raised)[:limit]

    async def keep_saving(self) -> None:
        while True:
            await self._to_save.wait()
            self._to_save.clear()
            while not await self.save():
                await asyncio.sleep(_RETRY_SECONDS)

    async def save(self) -> bool:
        """False if the store refused. What it refused is kept for the next try."""
        async with self._saving:
            for alert in list(self._unsaved.values()):
                saved = copy.deepcopy(alert)
                try:
                    await asyncio.to_thread(save_alert, self._collector.store, saved)
                except StoreError:
                    return False
                if saved.steps == alert.steps:
                    self._unsaved.pop(alert.id, None)
        return True

    def _findings(self, snapshot: Json, now: float) -> list[Finding]:
        collector, active = self._collector, self._ledger.active
        plan = collector.plan
        still = tracked(collector, ("still",)) if snapshot["lain_still"] else []
        late = snapshot["inside"]["beacons"] and is_after_closing(plan, now)
        lying = {beacon.beacon for beacon in still}
        return [
            *crowding(plan, snapshot, now, active),
            *receivers_down(plan, collector.receivers.states(now), active),
            *self.disk.findings(snapshot["storage_error"], active),
            *standing_out(
                [each for each in self.standouts if each["beacon"] not in lying], active, self._spent
            ),
            *lain_still(plan, still, active),
            *after_closing(plan, tracked(collector, ("inside",)) if late else []),
        ]

    def _changed(self, event: Event, alert: Alert) -> None:
        # The collector's own log outlives an erasure, so it names no beacon.
        log.info("Alert %s: %s", event, alert.worst.kind if alert.worst.beacon else alert.worst.text)
        if event == "cleared" and alert.worst.kind == "standout":
            self._spent.append(alert.worst.key)
        self._unsaved[alert.id] = alert
        if len(self._unsaved) > _MOST_UNSAVED:
            del self._unsaved[next(iter(self._unsaved))]
        self._to_save.set()
        self._collector.state(Webhook).tell(event, alert)
