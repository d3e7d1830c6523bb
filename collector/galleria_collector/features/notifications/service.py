"""Which alerts go out, and the alert about a target that fails."""

import asyncio
from collections.abc import Sequence

from galleria_collector.collector import Collector
from galleria_collector.features.alerts.alert import Alert, Event, Finding, OpenAlerts
from galleria_collector.features.alerts.board import AlertBoard
from galleria_collector.features.alerts.replies import in_brief
from galleria_collector.features.alerts.troubles.devices import TargetFails
from galleria_collector.features.notifications.outbox import Line, Outbox
from galleria_collector.features.notifications.target import Target
from galleria_collector.live.picture import Picture
from galleria_floorplans.language import ENGLISH, in_language, to_tr, tr

TEST_TEXT = to_tr("This is a test. Urgent alerts, and their ends, will arrive here.")
FAILING_SECONDS = 5.0
"""One failure that the next try mends is not worth a guard's attention."""


class Notifications:
    def __init__(self, collector: Collector) -> None:
        self.outboxes: list[Outbox] = []
        self._collector = collector
        self._language = ENGLISH
        self._given = asyncio.Event()

    def send_to(self, targets: Sequence[Target], language: str = ENGLISH) -> None:
        self._language = language
        collector, board = self._collector, self._collector.state(AlertBoard)
        self.outboxes = [Outbox(collector, target) for target in targets]
        board.listeners.append(self.tell)
        # The alarm runs from the start, a moment before the targets are known.
        for alert in board.active:
            if alert.steps and alert.steps[-1].at >= collector.started:
                self.tell(alert.steps[-1].event, alert)
        self._given.set()

    def tell(self, event: Event, alert: Alert) -> None:
        ended = event == "cleared" and alert.worst.urgent
        if not (ended or (event in ("raised", "worsened") and alert.shown.urgent)):
            return
        with in_language(self._language):
            at, text = alert.steps[-1].at, in_brief(alert, self._collector.plan)["text"]
            line = Line(
                tr("Ended: {text}", text=text) if ended else tr("URGENT: {text}", text=text), not ended, at
            )
        for outbox in self.outboxes:
            outbox.add(alert.id, line, None if alert.worst.beacon is None else (alert.worst.beacon, at))

    def test(self) -> None:
        with in_language(self._language):
            line = Line(tr(TEST_TEXT), False, self._collector.clock.now())
        for outbox in self.outboxes:
            outbox.add("test", line)

    async def run(self) -> None:
        await self._given.wait()
        async with asyncio.TaskGroup() as deliveries:
            with in_language(self._language):
                for outbox in self.outboxes:
                    deliveries.create_task(outbox.run())


async def keep_sending(collector: Collector) -> None:
    await collector.state(Notifications).run()


def watch_targets(collector: Collector, picture: Picture, alerts: OpenAlerts) -> list[Finding]:
    """Never urgent, or it would be sent to the target that fails."""
    return [
        Finding(
            f"target {each.target.name}",
            "notification",
            TargetFails(each.target.name, each.problem),
            wait=FAILING_SECONDS,
        )
        for each in collector.state(Notifications).outboxes
        if each.problem
    ]
