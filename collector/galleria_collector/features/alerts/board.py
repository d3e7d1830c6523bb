"""The collector's alerts: found in each picture, shown with it, and written down behind it."""

import asyncio
import logging
import secrets
from collections.abc import Callable, Iterable, Sequence
from copy import copy

from galleria_collector.collector import Collector
from galleria_collector.features.alerts.alert import URGENT, Alert, Event, Finding, OpenAlerts
from galleria_collector.features.alerts.lifecycle import Change, Lifecycle
from galleria_collector.features.alerts.records import (
    latest_alerts,
    save_alert,
    stored_name,
    uncleared_alerts,
)
from galleria_collector.features.alerts.replies import in_brief
from galleria_collector.features.alerts.troubles.equipment import PartFailed
from galleria_collector.features.alerts.webhook import Webhook
from galleria_collector.live.picture import Picture
from galleria_collector.live.replies import AlertBrief
from galleria_collector.live.state import STORAGE
from galleria_floorplans.language import ENGLISH, InEachLanguage, in_language

log = logging.getLogger(__name__)

AlertSource = Callable[[Collector, Picture, OpenAlerts], Sequence[Finding] | None]
"""Gives None when it cannot tell, which leaves its alerts as they are. It must not wait for anything."""

BRIEF_STOP_SECONDS = 180.0
"""After a longer stop, a trouble that is still there may be a new one, so it asks again."""
_FAILURES = "failures"


class AlertBoard:
    """Memory is the truth and the store follows it, so that a full disk can itself raise an alert."""

    def __init__(self, collector: Collector) -> None:
        self.sources: dict[str, AlertSource] = {}
        """By what each one watches, in a guard's words."""
        self.listeners: list[Callable[[Event, Alert], None]] = [collector.state(Webhook).tell]
        self._collector = collector
        restored, off_for = uncleared_alerts(collector.store), collector.receivers.off_for
        if off_for is None or abs(off_for) > BRIEF_STOP_SECONDS:
            for alert in restored:
                alert.told.clear()
                save_alert(collector.store, alert)
        self._lifecycle = Lifecycle(lambda: secrets.token_hex(6), restored)

    @property
    def active(self) -> list[Alert]:
        return self._lifecycle.worst_first()

    def watch(self, picture: Picture) -> Callable[[], list[AlertBrief]]:
        """Gives the alerts to show. One that is easing asks nothing, unless its trouble comes back."""
        collector, clock = self._collector, self._collector.clock
        found: dict[str, Sequence[Finding] | None] = dict.fromkeys(self.sources)
        for name, source in self.sources.items():
            with collector.live.health.watching(f"the watch on {name}"):
                findings = source(collector, picture, self._lifecycle.open)
                # Tried here, so that a finding that cannot be worded or stored fails only its own source.
                for finding in findings or ():
                    finding.trouble.words(collector.plan)
                    stored_name(finding.trouble)
                found[name] = findings
        found[_FAILURES] = self._failures()
        self._record(self._lifecycle.update(found, clock.now(), clock.monotonic()))
        # Copies, since a desk of another language may ask for their words later.
        shown = [copy(alert) for alert in self.active if not alert.easing]
        return InEachLanguage(lambda: [in_brief(alert, collector.plan) for alert in shown])

    def acknowledge(self, seen: Iterable[tuple[Alert, int | None]], who: str) -> None:
        """Each alert with the level at which it was seen."""
        for alert, level in seen:
            self._record(self._lifecycle.acknowledge(alert, level, who, self._collector.clock.now()))
        self._collector.live.publish()

    async def logged(self, start: float, end: float, limit: int) -> list[Alert]:
        """Newest first. The open ones are as they are now."""
        stored = await asyncio.to_thread(latest_alerts, self._collector.store, start, end, limit)
        known = {alert.id: alert for alert in (*stored, *self.active) if start <= alert.raised < end}
        return sorted(known.values(), key=lambda alert: -alert.raised)[:limit]

    def _failures(self) -> list[Finding]:
        """Storage has the disk's alert."""
        return [
            Finding(
                f"failure {each.part}",
                "failure",
                PartFailed(each.part, each.error),
                URGENT,
                clear_after=120.0,
            )
            for each in self._collector.live.health.failures
            if each.part != STORAGE
        ]

    def _record(self, changes: Iterable[Change]) -> None:
        collector = self._collector
        for alert, event in changes:
            save_alert(collector.store, alert)
            if event:
                # The collector's own log outlives an erasure, so it names no beacon.
                with in_language(ENGLISH):
                    text = alert.worst.kind if alert.worst.beacon else in_brief(alert, collector.plan)["text"]
                log.info("Alert %s: %s", event, text)
                for listener in self.listeners:
                    listener(event, alert)


async def prepare(collector: Collector) -> None:
    collector.live.alarm = collector.state(AlertBoard).watch
