"""What the console knows of its collector, kept up to date for as long as it is open."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Mapping
from contextlib import aclosing, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from galleria_console.client import ApiError, Client
from galleria_console.tui.alarm import worst_first
from galleria_console.tui.snapshot_check import check_snapshot
from galleria_console.wording.words import seconds
from galleria_floorplans import GalleriaError, Plan, parse_plan
from galleria_floorplans.language import tr

if TYPE_CHECKING:
    from galleria_collector.features.alerts.routes import AcknowledgedAlerts
    from galleria_collector.features.museum.routes import Caller, PlanText
    from galleria_collector.live.replies import AlertBrief, LiveReply

RETRY_SECONDS = 1.0
STALE_SECONDS = 10.0
COUNTERS_QUIET_SECONDS = 900.0
"""Door counters may send nothing while nobody passes."""


@dataclass(frozen=True)
class Trouble:
    """Why no snapshots are being taken in."""

    kind: Literal["lost", "refused", "frozen", "unreadable"]
    reason: str


def _frozen() -> Trouble:
    return Trouble("frozen", tr("The collector answers, but sends nothing new."))


@dataclass
class Link:
    """`live` is the last good snapshot, and stays when the collector goes away."""

    client: Client
    plan: Plan
    live: LiveReply
    me: Caller
    trouble: Trouble | None = None
    # A collector on this machine may come back with another address or token.
    rediscover: Callable[[Client], None] = lambda client: None
    respell: Callable[[Plan], Plan] = lambda plan: plan
    _counted_at: float = field(init=False)
    _snapshots_on_connection: int = field(init=False, default=0)

    def __post_init__(self) -> None:
        self._note_age()

    @classmethod
    async def open(cls, client: Client) -> Link:
        me: Caller = await client.get("/v1/me")
        plan = parse_plan(await _plan_source(client))
        live: LiveReply = await client.get("/v1/live")
        check_snapshot(live, plan)
        return cls(client, plan, live, me)

    @property
    def now(self) -> float:
        """The museum's time, which in a demo or a replay is not this machine's."""
        return seconds(self.live["now"])

    @property
    def read_only(self) -> bool:
        return self.me["role"] != "staff"

    @property
    def stale_for(self) -> float | None:
        """The age of the counts in real seconds, or None while they are live."""
        age = time.monotonic() - self._counted_at
        return age if self.trouble or self.live.get("stale") or age > STALE_SECONDS else None

    @property
    def receivers_silent_for(self) -> float | None:
        """The age of the newest packet, once several must be missing. On a fast clock each covers more."""
        age = self.live["data_age_seconds"]
        limit = max(30.0, 3.0 * self.live["clock"]["speed"])
        if not self.plan.receivers and (counters := self.live.get("counters")):
            hours = self.plan.hours_on(self.plan.opening_day(self.now))
            if self.plan.is_closed(self.plan.local(self.now).date()) or (
                hours and not hours[0] <= self.now < hours[1]
            ):
                return None
            limit = max(limit, COUNTERS_QUIET_SECONDS, 2.5 * (counters["every_seconds"] or 0))
        return age if age is not None and age > limit else None

    @property
    def alerts(self) -> list[AlertBrief]:
        return worst_first(self.live["alerts"], self.live)

    @property
    def unacknowledged(self) -> list[AlertBrief]:
        return [alert for alert in self.alerts if not alert["acknowledged"]]

    async def acknowledge(self, seen: Mapping[str, int | None]) -> bool:
        """Takes the level that was shown of each alert, by id. False if any has changed since."""
        body: dict[str, list[str] | dict[str, int]] = {"ids": list(seen)}
        # A collector that gives no levels also refuses to take them.
        if levels := {name: level for name, level in seen.items() if level is not None}:
            body["levels"] = levels
        reply: AcknowledgedAlerts = await self.client.post("/v1/alerts/acknowledge", body)
        for alert in self.live["alerts"]:
            if alert["id"] in reply["acknowledged"] and alert.get("level") == seen[alert["id"]]:
                alert["acknowledged"] = True
        return set(reply["acknowledged"]) == set(seen)

    async def follow(self, changed: Callable[[], None]) -> None:
        """Ends only when cancelled. Whatever else goes wrong becomes `trouble`, and it tries again."""
        while True:
            try:
                await self._follow_one_connection(changed)
                self.trouble = self._lost(tr("The collector closed the connection."))
            except ApiError as error:
                refused = error.status == 401
                self.trouble = Trouble("refused", str(error)) if refused else self._lost(str(error))
            except GalleriaError as error:
                self.trouble = Trouble("unreadable", str(error))
            except Exception as error:
                self.trouble = Trouble(
                    "unreadable", tr("The console failed on the live data: {error}", error=repr(error))
                )
            # If this is what failed, it may fail again.
            with suppress(Exception):
                changed()
            await asyncio.sleep(RETRY_SECONDS)

    async def _follow_one_connection(self, changed: Callable[[], None]) -> None:
        self._snapshots_on_connection, plan = 0, self.plan
        if self.trouble is not None:
            self.rediscover(self.client)
            self.me = await self.client.get("/v1/me")
            source = await _plan_source(self.client)
            plan = plan if source == plan.source else self.respell(parse_plan(source))
        async with aclosing(self.client.stream()) as snapshots:
            async for snapshot in snapshots:
                self._take(snapshot, plan)
                changed()

    def _take(self, snapshot: LiveReply, plan: Plan) -> None:
        check_snapshot(snapshot, plan)
        self.plan, self.live = plan, snapshot
        self._snapshots_on_connection += 1
        # A connection opens with the collector's last snapshot, however old. Only a second one proves that
        # it is counting. The snapshot's own time proves nothing, since a demo can be paused.
        if self._snapshots_on_connection > 1:
            self.trouble = None
            self._note_age()
        elif self.trouble is not None:
            self.trouble = _frozen()

    def _note_age(self) -> None:
        self._counted_at = time.monotonic() - self.live.get("counts_age_seconds", 0.0)

    def _lost(self, reason: str) -> Trouble:
        return _frozen() if self._snapshots_on_connection == 1 else Trouble("lost", reason)


async def _plan_source(client: Client) -> str:
    reply: PlanText = await client.get("/v1/plan")
    return reply["source"]
