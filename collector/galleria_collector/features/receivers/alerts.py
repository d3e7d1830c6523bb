"""Receivers that are down."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from galleria_collector.collector import Collector
from galleria_collector.features.alerts.alert import SEVERAL, URGENT, WARNING, Finding, OpenAlerts
from galleria_collector.features.alerts.troubles.devices import GatewayDown
from galleria_collector.features.alerts.troubles.equipment import ReceiverDown, ReceiversDown
from galleria_collector.live.picture import Picture
from galleria_collector.live.receivers import DOWN, State
from galleria_floorplans import Plan

WAIT_SECONDS, CLEAR_SECONDS = 30.0, 120.0
_MANY = "receivers"


def watch_receivers(collector: Collector, picture: Picture, alerts: OpenAlerts) -> list[Finding]:
    gateways = {name for name, status in collector.receivers.statuses.items() if "make" in status.health}
    return receivers_down(collector.plan, picture.receivers, alerts, gateways)


def receivers_down(
    plan: Plan, states: Mapping[str, State], alerts: OpenAlerts, gateways: Collection[str] = ()
) -> list[Finding]:
    """A power cut is one alert, not 400. Receivers that have their own already keep it."""
    down = tuple(name for name, state in states.items() if state in DOWN)
    several, most = len(down) >= SEVERAL, 2 * len(down) > len(states)
    waited = alerts[_MANY].told if _MANY in alerts else set()
    each = [_receiver(plan, name, states[name], name in waited, name in gateways) for name in down]
    if len(down) < 2 or not (several or most):
        return each
    many = Finding(
        _MANY,
        "receiver",
        ReceiversDown(down, len(states)),
        URGENT if 2 * len(down) >= len(states) else WARNING,
        members=frozenset(down),
        size=len(down),
        wait=WAIT_SECONDS,
        clear_after=CLEAR_SECONDS,
    )
    # Both severities are given, so that the wait of the lesser goes on while it turns urgent.
    severities = [replace(many, severity=WARNING), many] if many.urgent else [many]
    return [*(finding for finding in each if finding.key in alerts or not several), *severities]


def _receiver(plan: Plan, name: str, state: State, has_waited: bool, is_gateway: bool) -> Finding:
    room = plan.rooms[plan.receiver_rooms[name]] if name in plan.receiver_rooms else None
    return Finding(
        f"receiver {name}",
        "receiver",
        (GatewayDown if is_gateway else ReceiverDown)(name, state, room.name if room else None),
        URGENT if len(plan.receivers) == 1 else WARNING,
        size=1 if state == "silent" else 0,
        wait=0.0 if has_waited else WAIT_SECONDS,
        clear_after=CLEAR_SECONDS,
        room=room.id if room else None,
    )
