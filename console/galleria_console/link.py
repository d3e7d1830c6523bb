"""What the console knows of its collector, kept up to date for as long as it is open."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass

from galleria_console.client import ApiError, Client, Json
from galleria_console.look.words import seconds
from galleria_floorplans import GalleriaError, Plan, parse_plan

RETRY_SECONDS = 1.0


@dataclass
class Link:
    """`live` is the last snapshot, and stays when the collector goes away."""

    client: Client
    plan: Plan
    live: Json
    me: Json
    lost_at: float | None = None
    refused: bool = False
    # A collector on this machine may come back with another address or token.
    rediscover: Callable[[Client], None] = lambda client: None

    @classmethod
    async def open(cls, client: Client) -> "Link":
        me = await client.get("/v1/me")
        plan = parse_plan((await client.get("/v1/plan"))["source"])
        return cls(client, plan, await client.get("/v1/live"), me)

    @property
    def now(self) -> float:
        """The museum's time, which in a demo or a replay is not this machine's."""
        return seconds(self.live["now"])

    @property
    def read_only(self) -> bool:
        return bool(self.me["role"] != "staff")

    @property
    def stale_for(self) -> float | None:
        return None if self.lost_at is None else time.monotonic() - self.lost_at

    @property
    def stale_after(self) -> float:
        """The age in seconds by which several packets must be missing. On a fast clock each covers more."""
        return max(30.0, 3.0 * float(self.live["clock"]["speed"]))

    @property
    def unacknowledged(self) -> list[Json]:
        """Alerts that nobody has answered, worst first."""
        return [alert for alert in self.live.get("alerts", ()) if not alert["acknowledged"]]

    async def acknowledge(self, alert_id: object, changed: Callable[[], None]) -> None:
        await self.client.post(f"/v1/alerts/{alert_id}/acknowledge")
        for alert in self.unacknowledged:
            alert["acknowledged"] = alert["id"] == alert_id
        changed()

    async def follow(self, changed: Callable[[], None]) -> None:
        while True:
            try:
                await self._follow_once(changed)
            except GalleriaError as error:
                self.refused = isinstance(error, ApiError) and error.status == 401
            self.lost_at = self.lost_at or time.monotonic()
            changed()
            await asyncio.sleep(RETRY_SECONDS)
            self.rediscover(self.client)

    async def _follow_once(self, changed: Callable[[], None]) -> None:
        plan = self.plan
        if self.lost_at is not None:
            self.me = await self.client.get("/v1/me")
            source = (await self.client.get("/v1/plan"))["source"]
            plan = plan if source == plan.source else parse_plan(source)
        async for snapshot in self.client.stream():
            self.plan, self.live, self.lost_at, self.refused = plan, snapshot, None, False
            changed()
