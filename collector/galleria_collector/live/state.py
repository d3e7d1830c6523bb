"""Live tracking. The tracker has a thread of its own, so that it never holds up an acknowledgement."""

import asyncio
import hashlib
import logging
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, TypeVar

from galleria_analytics.files import format_time
from galleria_analytics.rooms.live import LiveTracker
from galleria_analytics.visits import Visits
from galleria_collector.bodies import Json
from galleria_collector.clock import Clock
from galleria_collector.encoding import to_json
from galleria_collector.ingest.parsing import Packet
from galleria_collector.live.beacons import Trouble
from galleria_collector.live.feed import Feed
from galleria_collector.live.people import PeopleEstimate
from galleria_collector.live.picture import rooms_picture, slots_picture, totals_picture
from galleria_collector.live.receivers import Receivers
from galleria_collector.live.tracking import Reading, Tracking
from galleria_collector.periods import visits_of
from galleria_collector.store import Store
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_analytics.rooms.live import Positions
    from galleria_analytics.rooms.model import Model

log = logging.getLogger(__name__)

_Result = TypeVar("_Result")
_MOST_WAITING = 500_000
_MOST_WAITING_LATE = 20_000
_LONGEST_REST = 0.5


class Live:
    def __init__(self, plan: Plan, store: Store, clock: Clock, mode: str, most_beacons: int) -> None:
        self.model: Model | None = None
        self.ignored: frozenset[str] = frozenset()
        """Beacons that are stored but not tracked, such as the staff's."""
        self.estimate = PeopleEstimate(plan.people_per_beacon)
        self.extras: dict[str, Any] = {}
        """Keys that services add to the snapshot."""
        self.watchers: list[Callable[[Json], None]] = []
        """Called on the event loop with each snapshot just before it is published. They may add keys."""
        self.storage_error: Callable[[], str | None] = lambda: None
        self.snapshot: Json = {}
        self.feed = Feed()
        self.receivers = Receivers(plan, clock)
        self._plan = plan
        self._store = store
        self._clock = clock
        self._fixed = {"mode": mode, "plan_digest": hashlib.sha256(plan.source.encode()).hexdigest()[:12]}
        self._tracking = Tracking(plan, most_beacons)
        self._thread = ThreadPoolExecutor(1, "tracker")
        self._waiting: deque[Packet] = deque()
        self._waiting_sightings = 0

    @property
    def positions(self) -> "Positions":
        return self.reading.positions

    def hear(self, packet: Packet, late: bool) -> None:
        """In a flood the tracker skips late packets, then the oldest: they are on disk for a rebuild."""
        if late and self._waiting_sightings > _MOST_WAITING_LATE:
            return
        self._waiting.append(packet)
        self._waiting_sightings += len(packet) + 1
        while self._waiting_sightings > _MOST_WAITING:
            self._waiting_sightings -= len(self._waiting.popleft()) + 1

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            began = loop.time()
            await self.refresh()
            period = 0.5 if self._clock.speed > 1 and not self._clock.paused else 1.0
            took = loop.time() - began
            # Tracking shares the interpreter with ingest, so it rests however slow it is.
            await asyncio.sleep(max(period - took, min(took, _LONGEST_REST)))

    async def refresh(self) -> None:
        """Takes in the waiting packets and publishes a snapshot."""
        packets, self._waiting, self._waiting_sightings = list(self._waiting), deque(), 0
        now = self._clock.now()
        down = self.receivers.down(now)
        self._publish(
            await self._on_thread(lambda: self._tracking.step(packets, now, down, self.ignored)), down
        )

    async def rebuild(self) -> None:
        """Starts a new tracker on the latest stored sightings."""
        now = self._clock.now()
        await self._on_thread(
            lambda: self._tracking.replay(self._store, self.model, self.receivers, now, self.ignored)
        )
        await self.refresh()

    async def use_model(self, model: "Model | None") -> None:
        self.model = model
        await self.with_tracker(lambda tracker: tracker.adopt(model))

    async def with_tracker(self, work: Callable[[LiveTracker], _Result]) -> _Result:
        return await self._on_thread(lambda: work(self._tracking.tracker))

    async def open_visits(self) -> Visits:
        return await self._on_thread(lambda: self._tracking.open_visits(self.ignored))

    async def visits(
        self, start: float, end: float, overlapping: bool = False, room: int | None = None
    ) -> Visits:
        """Stored and under way. With `room`, stored visits come with only their stays in it."""
        under_way = await self.open_visits()
        return await asyncio.to_thread(
            visits_of, self._store, self._plan, under_way, start, end, overlapping, room
        )

    async def beacon_troubles(self) -> list[Trouble]:
        return await self._on_thread(lambda: self._tracking.health.troubles(self.reading.inside()))

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    async def _on_thread(self, work: Callable[[], _Result]) -> _Result:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work)

    def _publish(self, reading: Reading, down: frozenset[str]) -> None:
        self.reading = reading
        plan, now = self._plan, reading.now
        heard = [status.last_packet for status in self.receivers.statuses.values() if status.last_packet]
        self.snapshot = {
            "now": format_time(now, plan),
            **self._fixed,
            "clock": {"speed": self._clock.speed, "paused": self._clock.paused},
            "data_age_seconds": round(max(now - max(heard), 0.0), 1) if heard else None,
            "rooms": rooms_picture(plan, reading.beacons, reading.trend, self.estimate, down),
            **totals_picture(reading.states, self.estimate),
            **slots_picture(plan, now),
            "people_per_beacon": self.estimate.people_per_beacon,
            "people_source": self.estimate.source,
            "receivers": {
                "up": len(plan.receivers) - len(down),
                "total": len(plan.receivers),
                "down": [name for name in plan.receivers if name in down],
            },
            "storage_error": self.storage_error(),
            **self.extras,
        }
        for watcher in self.watchers:
            try:
                watcher(self.snapshot)
            except Exception:
                log.exception("A watcher of the live snapshot failed")
        self.feed.publish(to_json(self.snapshot))
