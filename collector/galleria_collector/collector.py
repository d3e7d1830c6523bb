"""The running collector: the parts that routes and services share."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, overload

from galleria_analytics.files import format_time
from galleria_collector.auth.credentials import Credentials
from galleria_collector.clock import Clock
from galleria_collector.ingest.intake import Ingest
from galleria_collector.jobs.messages import MuseumNow
from galleria_collector.jobs.runner import Jobs
from galleria_collector.jobs.task import AnyTask
from galleria_collector.limits import Limits
from galleria_collector.live.replies import Mode
from galleria_collector.live.state import Live
from galleria_collector.store import Store
from galleria_collector.store.erasure import Retention
from galleria_floorplans import Plan

__all__ = ["Collector", "Mode"]

_State = TypeVar("_State")


class Collector:
    def __init__(
        self,
        plan: Plan,
        store: Store,
        clock: Clock,
        mode: Mode,
        limits: Limits,
        retention: Retention,
        tasks: Iterable[AnyTask],
    ) -> None:
        self.plan = plan
        self.store = store
        self.clock = clock
        self.mode = mode
        self.limits = limits
        self.retention = retention
        self.started = clock.now()
        self.url = ""
        self.token = ""
        """A staff token, the one that a console on this machine finds."""
        self.credentials = Credentials(store.folder)
        self.live = Live(plan, store, clock, mode, limits.tracked_beacons)
        self.receivers = self.live.receivers
        self.ingest = Ingest(plan, clock, store, self.credentials, self.live, limits)
        self.jobs = Jobs(tasks, self._museum_now, limits.queued_jobs)
        self.responses: Counter[int] = Counter()
        self._states: dict[object, Any] = {}
        self.live.storage_error = lambda: self.ingest.failure or store.documents.pending.failure

    def state(self, kind: Callable[["Collector"], _State]) -> _State:
        """The one `kind(collector)`, which a feature's service and routes share."""
        if kind not in self._states:
            self._states[kind] = kind(self)
        state: _State = self._states[kind]
        return state

    @overload
    def iso(self, moment: float) -> str: ...
    @overload
    def iso(self, moment: float | None) -> str | None: ...
    def iso(self, moment: float | None) -> str | None:
        return None if moment is None else format_time(moment, self.plan)

    async def _museum_now(self) -> MuseumNow:
        under_way, since = await self.live.open_visits(), self.clock.now() - 3660
        last_hour = await self.live.with_people(
            lambda people: {minute: each for minute, each in people.estimates.items() if minute >= since}
        )
        return MuseumNow(
            self.plan.source,
            self.store.folder.resolve(),
            self.mode,
            self.clock.now(),
            under_way,
            self.live.ratio,
            self.live.picture.people,
            last_hour,
            self.live.picture.receivers_down,
        )
