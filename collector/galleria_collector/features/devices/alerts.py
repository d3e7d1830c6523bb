"""A broker that is gone, and counters whose clocks are wrong. Gateways have the receivers' alerts."""

from collections.abc import Sequence

from galleria_collector.collector import Collector
from galleria_collector.features.alerts.alert import URGENT, Finding, OpenAlerts, bundled
from galleria_collector.features.alerts.troubles.devices import (
    BrokerGone,
    CounterClocksWrong,
    CounterClockWrong,
)
from galleria_collector.features.devices.mqtt.broker import Broker
from galleria_collector.features.devices.service import Devices
from galleria_collector.live.picture import Picture

BROKER_WAIT_SECONDS = 10.0
"""A broker that restarts is back sooner."""
_KIND, _ONE, _MANY = "door counter", "clock of counter {}", "clocks of counters"  # untranslated


def watch_broker(collector: Collector, picture: Picture, alerts: OpenAlerts) -> list[Finding]:
    status = collector.state(Broker).status()
    if status is None or status["problem"] is None:
        return []
    trouble = BrokerGone(status["address"], status["problem"])
    return [Finding("broker", "broker", trouble, URGENT, wait=BROKER_WAIT_SECONDS, clear_after=30.0)]


def watch_clocks(collector: Collector, picture: Picture, alerts: OpenAlerts) -> list[Finding]:
    wrong = {
        _ONE.format(name): CounterClockWrong(name, status.clock.fault, status.clock.shows)
        for name, status in collector.state(Devices).counters.statuses.items()
        if status.clock.fault and status.clock.shows is not None
    }

    def together(many: Sequence[Finding]) -> Finding:
        names = tuple(wrong[each.key].name for each in many)
        return Finding(_MANY, _KIND, CounterClocksWrong(names))

    return bundled([Finding(key, _KIND, trouble) for key, trouble in wrong.items()], alerts, together)
