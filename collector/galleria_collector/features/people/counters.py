"""The door counters as the estimator has come to know them, and the alerts about them."""

from math import inf, sqrt
from typing import Literal

from typing_extensions import TypedDict

from galleria_analytics.arrays import OUT
from galleria_analytics.people.doors.counters import CounterState
from galleria_analytics.people.doors.faults import FaultKind
from galleria_analytics.people.doors.ledger import Pair
from galleria_collector.collector import Collector
from galleria_collector.features.alerts.alert import Finding, OpenAlerts, bundled
from galleria_collector.features.alerts.troubles.counters import CounterFailed, CountersFailed
from galleria_collector.live.picture import Picture
from galleria_floorplans import Plan

_FORGOTTEN_SECONDS = 3 * 86_400.0
"""A counter that the plan does not name has been taken down, if it says nothing for so long."""


class CounterReply(TypedDict):
    """`door` is as in the plan. `more_in_percent` is how much more it counts going in than going out.

    `error_of_100` is the standard error of a count of a hundred. A `state` other than ok sets it aside.
    """

    name: str
    door: list[str]
    state: FaultKind | Literal["ok", "no counts yet"]
    since: str | None
    last_count: str | None
    more_in_percent: float | None
    error_of_100: float | None


def named_doors(plan: Plan) -> dict[Pair, tuple[str, list[int]]]:
    """For each door with counters in the plan: their names, and its rooms in the order given."""
    doors: dict[Pair, tuple[str, list[int]]] = {}
    for counter in plan.counters:
        rooms = [plan.index.get(room, OUT) for room in counter.door]
        pair = (min(rooms), max(rooms))
        doors[pair] = (f"{doors[pair][0]}, {counter.name}" if pair in doors else counter.name, rooms)
    return doors


def door_name(plan: Plan, pair: Pair) -> str:
    if named := named_doors(plan).get(pair):
        return named[0]
    return " / ".join(map(plan.name_of, pair))


def counter_replies(collector: Collector) -> list[CounterReply]:
    named, plan = named_doors(collector.plan), collector.plan
    states = {each.door: each for each in _in_use(collector, collector.live.picture)}
    replies: list[CounterReply] = []
    for pair in dict.fromkeys((*named, *states)):
        rooms, state = named[pair][1] if pair in named else list(pair), states.get(pair)
        sign = 100 if rooms[0] < rooms[1] else -100
        replies.append(
            {
                "name": door_name(plan, pair),
                "door": [plan.id_of(room) for room in rooms],
                "state": "no counts yet" if state is None else state.fault.kind if state.fault else "ok",
                "since": collector.iso(state.fault.since) if state and state.fault else None,
                "last_count": collector.iso(state.last_row) if state and state.last_row > -inf else None,
                "more_in_percent": round(sign * state.lean, 1) if state and state.learned else None,
                "error_of_100": round(sqrt(100 * state.noise), 1) if state and state.learned else None,
            }
        )
    return replies


def watch_counters(collector: Collector, picture: Picture, alerts: OpenAlerts) -> list[Finding]:
    plan = collector.plan
    names = {
        f"counter {plan.id_of(each.door[0])} {plan.id_of(each.door[1])}": (
            door_name(plan, each.door),
            each.fault,
        )
        for each in _in_use(collector, picture)
        if each.fault
    }
    findings = [
        Finding(key, "door counter", CounterFailed(name, fault.kind, fault.since), clear_after=300.0)
        for key, (name, fault) in names.items()
    ]
    return bundled(
        findings,
        alerts,
        lambda many: Finding(
            "counters",
            "door counter",
            CountersFailed(tuple(names[each.key][0] for each in many)),
            clear_after=300.0,
        ),
    )


def _in_use(collector: Collector, picture: Picture) -> list[CounterState]:
    named = named_doors(collector.plan)
    since = picture.now - _FORGOTTEN_SECONDS if collector.plan.receivers else -inf
    return [each for each in picture.counters if each.door in named or each.last_row > since]
