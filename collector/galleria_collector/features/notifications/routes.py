"""The state of each target, and a test message."""

from typing_extensions import TypedDict

from galleria_collector.collector import Collector
from galleria_collector.features.notifications.service import Notifications
from galleria_collector.http.routing import Call, route
from galleria_floorplans.language import tr


class TargetStatus(TypedDict):
    """Never its URL."""

    name: str
    waiting: int
    problem: str | None
    last_sent: str | None


class TargetList(TypedDict):
    targets: list[TargetStatus]


@route("GET", "/v1/notifications", "Each chat or pager that urgent alerts go to, and whether it takes them")
async def list_targets(call: Call) -> TargetList:
    return _targets(call.collector)


@route("POST", "/v1/notifications/test", "Send a test message to every chat and pager")
async def send_test(call: Call) -> TargetList:
    """The message now waits in each target's queue. `last_sent` or `problem` will tell how it went."""
    call.collector.state(Notifications).test()
    return _targets(call.collector)


def _targets(collector: Collector) -> TargetList:
    return {
        "targets": [
            {
                "name": each.target.name,
                "waiting": len(each),
                "problem": each.problem and tr(each.problem),
                "last_sent": collector.iso(each.last_sent),
            }
            for each in collector.state(Notifications).outboxes
        ]
    }
