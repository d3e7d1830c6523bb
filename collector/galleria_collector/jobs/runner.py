"""Two queues, each with a worker: a key press in the quick lane never waits behind long work."""

import asyncio
import logging
import secrets
from collections import Counter
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Literal, cast

from galleria_collector.bodies import Json, validated
from galleria_collector.errors import ApiError
from galleria_collector.jobs.messages import Order, Scene
from galleria_collector.jobs.process import Worker
from galleria_collector.jobs.task import Lane, Task, all_tasks
from galleria_floorplans import GalleriaError

log = logging.getLogger(__name__)

State = Literal["queued", "running", "done", "failed", "cancelled"]
KEPT_JOBS = 32
_NICENESS: dict[Lane, int] = {"quick": 2, "long": 10}


@dataclass(eq=False)
class Record:
    id: str
    task: Task
    params: Json
    who: str
    background: bool
    state: State = "queued"
    progress: float = 0.0
    result: Json | None = None
    error: str | None = None
    ended: asyncio.Event = field(default_factory=asyncio.Event)

    @property
    def lane(self) -> Lane:
        return "long" if self.background else self.task.lane

    def report(self, share: float) -> None:
        if 0 <= share <= 1:
            self.progress = share


class Jobs:
    def __init__(self, scene: Callable[[], Awaitable[Scene]], most_queued: int) -> None:
        self.tasks = all_tasks()
        self.outcomes: Counter[tuple[str, State]] = Counter()
        self.records: dict[str, Record] = {}
        self.workers = {lane: Worker(niceness, self._warm(lane)) for lane, niceness in _NICENESS.items()}
        self._scene = scene
        self._most_queued = most_queued
        self._wake = {lane: asyncio.Event() for lane in self.workers}

    def task(self, kind: str) -> Task:
        if kind not in self.tasks:
            raise GalleriaError(
                f"There is no job {kind[:40]!r}. Choose from: {', '.join(sorted(self.tasks))}."
            )
        return self.tasks[kind]

    def submit(
        self, kind: str, params: Json | None = None, who: str = "", background: bool = False
    ) -> Record:
        task = self.task(kind)
        validated(task.params, params or {})
        record = Record(secrets.token_hex(8), task, params or {}, who, background)
        if len(self._queue(record.lane)) >= self._most_queued:
            raise ApiError(429, f"{self._most_queued} jobs are waiting already. Cancel one, or try later.", 2)
        self.records[record.id] = record
        self._wake[record.lane].set()
        return record

    async def run(
        self, kind: str, params: Json | None = None, who: str = "", background: bool = False
    ) -> Json:
        """The result, or a GalleriaError. Background work waits for people's jobs in the long lane."""
        record = self.submit(kind, params, who, background)
        try:
            await record.ended.wait()
        finally:
            self.cancel(record)
            self.records.pop(record.id, None)
        if record.result is None:
            raise GalleriaError(record.error or "The job was cancelled.")
        return record.result

    def get(self, job: str) -> Record:
        if job not in self.records:
            raise ApiError(404, "The collector no longer has that job. Run it again.")
        # Moved to the end, so that a result still in use is the last to be forgotten.
        if self.records[job].ended.is_set():
            self.records[job] = self.records.pop(job)
        return self.records[job]

    def cancel(self, record: Record) -> None:
        if record.state == "running":
            self.workers[record.lane].cancel()
        self._end(record, "cancelled")

    def unfinished(self) -> int:
        return sum(not record.ended.is_set() for record in self.records.values())

    def forget_results(self) -> None:
        self.records = {job: record for job, record in self.records.items() if not record.ended.is_set()}

    async def work(self, lane: Lane, warm: bool) -> None:
        """Serves a lane until cancelled."""
        try:
            while True:
                if warm:
                    await self.workers[lane].start()
                await self._wake[lane].wait()
                self._wake[lane].clear()
                while queue := self._queue(lane):
                    await self._carry_out(min(queue, key=lambda record: record.background))
        finally:
            await self.workers[lane].stop()

    async def _carry_out(self, record: Record) -> None:
        task = record.task
        record.state = "running"
        try:
            order = Order(task.function.__module__, task.kind, record.params, record.who, await self._scene())
            if record.ended.is_set():
                return
            outcome, value = await self.workers[record.lane].carry_out(order, task.patience, record.report)
        except Exception as error:
            log.exception("The %s job could not be run", task.kind)
            outcome, value = "failed", f"The job could not be run: {error}"
        if record.ended.is_set():
            return
        if outcome == "done":
            record.result, record.progress = value, 1.0
        else:
            record.error = value
        self._end(record, cast(State, outcome))

    def _end(self, record: Record, state: State) -> None:
        if record.ended.is_set():
            return
        record.state = state
        record.ended.set()
        self.outcomes[record.task.kind, state] += 1
        self.records[record.id] = self.records.pop(record.id)
        for old in [job for job, other in self.records.items() if other.ended.is_set()][:-KEPT_JOBS]:
            del self.records[old]

    def _queue(self, lane: Lane) -> list[Record]:
        return [
            record for record in self.records.values() if record.state == "queued" and record.lane == lane
        ]

    def _warm(self, lane: Lane) -> list[str]:
        tasks = [task for task in self.tasks.values() if task.lane == lane]
        return sorted({module for task in tasks for module in (task.function.__module__, *task.warm)})
