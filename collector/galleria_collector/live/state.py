"""Live tracking. The tracker has a thread of its own, so that it holds up neither packets nor the alarm."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from galleria_analytics.people.admissions.ratio import Ratio
from galleria_analytics.people.live import LivePeople
from galleria_analytics.rooms.live import LiveTracker, Positions
from galleria_analytics.rooms.model import Model
from galleria_analytics.visits import Visits
from galleria_collector.clock import Clock
from galleria_collector.encoding import to_json
from galleria_collector.errors import ApiError
from galleria_collector.ingest.parsing import Packet
from galleria_collector.live.beacons import Trouble
from galleria_collector.live.feed import Feed
from galleria_collector.live.health import Health
from galleria_collector.live.picture import Picture, room_counts, totals
from galleria_collector.live.receivers import Receivers
from galleria_collector.live.replies import AlertBrief, LiveForecast, Mode
from galleria_collector.live.snapshot import Snapshot, live_reply
from galleria_collector.live.tracking import Reading, Tracking
from galleria_collector.store import Store
from galleria_collector.store.periods import visits_of
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import ENGLISH, InEachLanguage, in_language, to_tr, tr

STALE_SECONDS = 10.0
COUNTING, STORAGE = "counting people", "storage"

_Result = TypeVar("_Result")
_Alerts = Callable[[], list[AlertBrief]]
"""Words them in the language of whoever asks."""
_MOST_WAITING = 500_000
_MOST_WAITING_LATE = 20_000
_LONGEST_REST = 0.5
_LONGEST_QUIET = 1.5


class Live:
    reading: Reading
    picture: Picture
    snapshot: Snapshot

    def __init__(self, plan: Plan, store: Store, clock: Clock, mode: Mode, most_beacons: int) -> None:
        self.model: Model | None = None
        self.ignored: frozenset[str] = frozenset()
        """Beacons that are stored but not tracked, such as the staff's."""
        self.ratio = Ratio(plan.people_per_beacon)
        """Today's people per beacon, for those who are not inside."""
        self.forecast: LiveForecast | None = None
        self.ended = False
        """Whether a replay has played to its end."""
        self.alarm: Callable[[Picture], _Alerts] = _no_alarm
        self.watchers: dict[str, Callable[[], None]] = {}
        """Called with each new picture, on the event loop. By the name that is told if one fails."""
        self.storage_error: Callable[[], str | None] = lambda: None
        self.health = Health(clock)
        self.feed = Feed()
        self.receivers = Receivers(plan, clock)
        self._plan = plan
        self._store = store
        self._clock = clock
        self._mode = mode
        self._tracking = Tracking(plan, most_beacons)
        self._thread = ThreadPoolExecutor(1, "tracker")
        self._waiting: deque[Packet] = deque()
        self._waiting_sightings = 0
        self._counted_at = time.monotonic()
        self._alerts: _Alerts = list

    @property
    def positions(self) -> Positions:
        return self.reading.positions

    @property
    def people(self) -> LivePeople:
        return self._tracking.people

    def hear(self, packet: Packet, late: bool) -> None:
        """In a flood the tracker skips late packets, then the oldest: they are on disk for a rebuild."""
        if late and self._waiting_sightings > _MOST_WAITING_LATE:
            return
        self._waiting.append(packet)
        self._waiting_sightings += len(packet) + 1
        while self._waiting_sightings > _MOST_WAITING:
            self._waiting_sightings -= len(self._waiting.popleft()) + 1

    async def keep_tracking(self) -> None:
        while True:
            began = time.monotonic()
            try:
                await self.refresh()
            except Exception as error:
                self.health.fail(COUNTING, error)
            period = 0.5 if self._clock.speed > 1 and not self._clock.paused else 1.0
            took = time.monotonic() - began
            # Tracking shares the interpreter with ingest, so it rests however slow it is.
            await asyncio.sleep(max(period - took, min(took, _LONGEST_REST)))

    async def keep_publishing(self) -> None:
        """So that the alarm goes on, and tells of it, when the tracker hangs or fails."""
        while True:
            await asyncio.sleep(_LONGEST_QUIET / 3)
            if self.feed.age > _LONGEST_QUIET:
                self.publish()

    async def refresh(self) -> None:
        """Takes in the waiting packets and publishes a snapshot."""
        packets, self._waiting, self._waiting_sightings = list(self._waiting), deque(), 0
        began, now, offset = time.monotonic(), self._clock.now(), self._clock.offset()
        down = self.receivers.down()
        self.reading = await self._on_thread(
            lambda: self._tracking.step(packets, now, offset, down, self.ignored)
        )
        self._counted_at = began
        self.health.recover(COUNTING)
        self.publish()

    def publish(self) -> None:
        """Sends the latest counts with the alerts as they are now. It waits for nothing."""
        with in_language(ENGLISH), self.health.watching("the live view"):
            self.picture = self._picture()
            self._check_health(self.picture)
            for part, watcher in self.watchers.items():
                with self.health.watching(part):
                    watcher()
            alerts = self._sound_alarm(self.picture)
            snapshot = Snapshot(self.picture, alerts, self.health.failures, self.forecast, self.ended)
            text = InEachLanguage(lambda: to_json(live_reply(snapshot, self._plan, self._mode, self._clock)))
            text()  # So that one that cannot be made is a failure, and is not sent.
            self.snapshot = snapshot
            self.feed.publish(text)

    def ensure_current(self) -> None:
        """Refuses to let an old snapshot pass for a new one."""
        if self.feed.age > _LONGEST_QUIET * 2:
            self.publish()
        if self.feed.age > STALE_SECONDS:
            raise ApiError(503, tr("The collector cannot make its live view. Its log has the details."), 5)

    async def rebuild(self) -> None:
        """Starts a new tracker on the latest stored sightings."""
        now, offset = self._clock.now(), self._clock.offset()
        await self._on_thread(
            lambda: self._tracking.replay(self._store, self.model, self.receivers, now, offset, self.ignored)
        )
        await self.refresh()

    async def use_model(self, model: Model | None) -> None:
        self.model = model
        await self.with_tracker(lambda tracker: tracker.adopt(model))

    async def with_tracker(self, work: Callable[[LiveTracker], _Result]) -> _Result:
        return await self._on_thread(lambda: work(self._tracking.tracker))

    async def with_people(self, work: Callable[[LivePeople], _Result]) -> _Result:
        return await self._on_thread(lambda: work(self._tracking.people))

    async def use_people(self, people: LivePeople) -> None:
        await self._on_thread(lambda: setattr(self._tracking, "people", people))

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
        return await self._on_thread(lambda: self._tracking.beacon_health.troubles(self.reading.inside()))

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    async def _on_thread(self, work: Callable[[], _Result]) -> _Result:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work)

    def _picture(self) -> Picture:
        reading, states = self.reading, self.receivers.states()
        counts_age, silence = time.monotonic() - self._counted_at, self.receivers.silence()
        if not self._plan.receivers and reading.counters:
            silence = max(reading.now - max(each.last_row for each in reading.counters), 0.0)
        # Packets that the tracker has not taken in make nothing fresher.
        untracked = self._clock.monotonic() - (reading.now - reading.offset)
        stale = counts_age > STALE_SECONDS
        return Picture(
            now=reading.now,
            counts_age=counts_age,
            stale=stale,
            data_age=max(silence, untracked) if stale and silence is not None else silence,
            rooms=room_counts(self._plan, reading.beacons, reading.trend, reading.people),
            totals=totals(reading.states, reading.people, self.ratio),
            ratio=self.ratio,
            people=reading.people,
            counters=reading.counters,
            receivers=states,
            storage_error=self.storage_error(),
        )

    def _check_health(self, picture: Picture) -> None:
        if picture.stale:
            self.health.fail(COUNTING, GalleriaError(to_tr("The figures on the screen are old.")))
        if picture.storage_error:
            self.health.fail(STORAGE, GalleriaError(picture.storage_error))
        else:
            self.health.recover(STORAGE)

    def _sound_alarm(self, picture: Picture) -> _Alerts:
        with self.health.watching("the alarm"):
            alerts = self.alarm(picture)
            alerts()
            self._alerts = alerts
            return alerts
        last = self._alerts
        return lambda: [_alarm_failed(), *last()]


def _alarm_failed() -> AlertBrief:
    return {
        "id": "alarm",
        "kind": "failure",
        "text": tr("The alarm has failed: watch the rooms, and call the technician"),
        "level": 1,
        "urgent": True,
        "easing": False,
        "acknowledged": False,
        "outgrown": False,
        "room": None,
    }


def _no_alarm(picture: Picture) -> _Alerts:
    raise GalleriaError("No alarm was started.")
