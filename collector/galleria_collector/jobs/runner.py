"""Two queues, each with a worker: a key press in the quick lane never waits behind long work."""

import asyncio
import logging
import secrets
from collections import Counter
from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, cast

from galleria_collector.errors import ApiError
from galleria_collector.http.bodies import validated
from galleria_collector.jobs.messages import JobRequest, MuseumNow
from galleria_collector.jobs.process import Worker
from galleria_collector.jobs.task import AnyTask, Lane, Params, Result, Task
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import current_language, tr

log = logging.getLogger(__name__)

State = Literal["queued", "running", "done", "failed", "cancelled"]
KEPT_JOBS = 32
_NICENESS: dict[Lane, int] = {"quick": 2, "long": 10}


@dataclass(eq=False)
class JobRecord:
    id: str
    task: AnyTask
    params: Mapping[str, object]
    who: str
    background: bool
    language: str = field(default_factory=current_language)
    state: State = "queued"
    progress: float = 0.0
    result: Any = None
    """Of the type that the task declares, once it is done."""
    error: str | None = None
    ended: asyncio.Event = field(default_factory=asyncio.Event)

    @property
    def lane(self) -> Lane:
        return "long" if self.background else self.task.lane

    def report(self, share: float) -> None:
        if 0 <= share <= 1:
            self.progress = share


class Jobs:
    def __init__(
        self, tasks: Iterable[AnyTask], museum: Callable[[], Awaitable[MuseumNow]], most_queued: int
    ) -> None:
        self.tasks = {task.kind: task for task in tasks}
        self.outcomes: Counter[tuple[str, State]] = Counter()
        self.records: dict[str, JobRecord] = {}
        self.workers = {lane: Worker(niceness, self._warm(lane)) for lane, niceness in _NICENESS.items()}
        self._museum = museum
        self._most_queued = most_queued
        self._wake = {lane: asyncio.Event() for lane in self.workers}

    def task(self, kind: str) -> AnyTask:
        if kind not in self.tasks:
            raise GalleriaError(
                f"There is no job {kind[:40]!r}. Choose from: {', '.join(sorted(self.tasks))}."
            )
        return self.tasks[kind]

    def submit(
        self, kind: str, params: Mapping[str, object] | None = None, who: str = "", background: bool = False
    ) -> JobRecord:
        task = self.task(kind)
        validated(task.params, params or {})
        record = JobRecord(secrets.token_hex(8), task, params or {}, who, background)
        # The collector's own jobs are few, and people's must not crowd them out.
        if not background and len(self._queue(record.lane)) >= self._most_queued:
            raise ApiError(
                429,
                tr(
                    "{most_queued} jobs are waiting already. Cancel one, or try later.",
                    most_queued=self._most_queued,
                ),
                2,
            )
        self.records[record.id] = record
        self._wake[record.lane].set()
        return record

    async def run_in_background(self, task: Task[Params, Result], params: Params) -> Result:
        """The result, or a GalleriaError. It waits behind people's jobs in the long lane."""
        record = self.submit(task.kind, params.model_dump(), background=True)
        try:
            await record.ended.wait()
        finally:
            self.cancel(record)
            self.records.pop(record.id, None)
        if record.result is None:
            raise GalleriaError(record.error or "The job was cancelled.")
        result: Result = record.result
        return result

    def get(self, job: str) -> JobRecord:
        if job not in self.records:
            raise ApiError(404, tr("The collector no longer has that job. Run it again."))
        # Moved to the end, so that a result still in use is the last to be forgotten.
        if self.records[job].ended.is_set():
            self.records[job] = self.records.pop(job)
        return self.records[job]

    def results(self, task: Task[Params, Result]) -> dict[str, Result]:
        """The results of this task that are still kept, by job."""
        return {
            job: record.result
            for job, record in self.records.items()
            if record.task.kind == task.kind and record.state == "done"
        }

    def cancel(self, record: JobRecord) -> None:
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

    async def _carry_out(self, record: JobRecord) -> None:
        task = record.task
        record.state = "running"
        try:
            module, museum = task.function.__module__, await self._museum()
            request = JobRequest(module, task.kind, record.params, record.who, museum, record.language)
            if record.ended.is_set():
                return
            outcome, value = await self.workers[record.lane].carry_out(request, task.patience, record.report)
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

    def _end(self, record: JobRecord, state: State) -> None:
        if record.ended.is_set():
            return
        record.state = state
        record.ended.set()
        self.outcomes[record.task.kind, state] += 1
        self.records[record.id] = self.records.pop(record.id)
        for old in [job for job, other in self.records.items() if other.ended.is_set()][:-KEPT_JOBS]:
            del self.records[old]

    def _queue(self, lane: Lane) -> list[JobRecord]:
        return [
            record for record in self.records.values() if record.state == "queued" and record.lane == lane
        ]

    def _warm(self, lane: Lane) -> list[str]:
        tasks = [task for task in self.tasks.values() if task.lane == lane]
        return sorted({module for task in tasks for module in (task.function.__module__, *task.warm)})
