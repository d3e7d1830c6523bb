"""The active alerts, and the rules by which they rise, worsen and clear without flapping."""

import secrets
from collections.abc import Callable, Iterable
from typing import Literal

from galleria_collector.alerts.alert import Alert, Finding, Step

Event = Literal["raised", "worsened", "acknowledged", "cleared"]

FADE = 2.0
"""A trouble that comes and goes loses its wait this many times more slowly than it gains it."""


class Ledger:
    """Knows no clock, store or network: `changed` is told of every event."""

    def __init__(self, changed: Callable[[Event, Alert], None], now: float, restored: Iterable[Alert] = ()):
        self.active = {alert.worst.key: alert for alert in restored}
        self._changed = changed
        self._now = now
        self._gone_since: dict[str, float] = {}
        self._held: dict[tuple[str, int], float] = {}

    def update(self, findings: Iterable[Finding], now: float) -> None:
        """A watcher may give one finding for each stage of a trouble: each waits its own time."""
        elapsed, self._now = max(now - self._now, 0.0), now
        found = {(finding.key, finding.stage): finding for finding in findings}
        self._held = {
            **{key: left for key, held in self._held.items() if (left := held - elapsed / FADE) > 0},
            **{key: self._held[key] + elapsed if key in self._held else 0.0 for key in found},
        }
        standing: dict[str, Finding] = {}
        for key, finding in sorted(found.items()):
            self._held[key] = min(self._held[key], finding.wait)
            alert = self.active.get(finding.key)
            if self._held[key] >= finding.wait or (alert and finding.stage <= alert.worst.stage):
                standing[finding.key] = finding
        for finding in standing.values():
            self._see(finding, now)
        for name in [name for name in self.active if name not in standing]:
            self._miss(self.active[name], now)

    def acknowledge(self, alert: Alert, who: str, now: float) -> None:
        """The first to answer stays on record."""
        if alert.acknowledged is None:
            alert.acknowledged = Step(now, "acknowledged", who)
            alert.steps.append(alert.acknowledged)
            self._changed("acknowledged", alert)

    def worst_first(self) -> list[Alert]:
        """Otherwise oldest first, so that the alert on show does not change under a guard's finger."""
        return sorted(
            self.active.values(), key=lambda alert: (alert.easing, not alert.worst.urgent, alert.raised)
        )

    def _see(self, finding: Finding, now: float) -> None:
        self._gone_since.pop(finding.key, None)
        alert = self.active.get(finding.key)
        if alert is None:
            steps = [Step(now, f"raised: {finding.text}")]
            alert = self.active[finding.key] = Alert(secrets.token_hex(6), finding, finding, now, steps)
            self._changed("raised", alert)
            return
        before, alert.current = alert.worst, finding
        if finding.rank > before.rank:
            alert.worst, alert.worst_at = finding, now
        if finding.stage > before.stage:
            alert.steps.append(Step(now, f"worsened: {finding.text}"))
            # A warning that comes true is no news until it is urgent.
            if finding.urgent or finding.kind == before.kind:
                alert.acknowledged = None
            self._changed("worsened", alert)

    def _miss(self, alert: Alert, now: float) -> None:
        key, alert.current = alert.worst.key, None
        # Counted from the first miss, so that a stall or a jump of the clock clears nothing.
        if now - self._gone_since.setdefault(key, now) >= alert.worst.linger:
            del self.active[key], self._gone_since[key]
            alert.cleared = now
            alert.steps.append(Step(now, "cleared"))
            self._changed("cleared", alert)
