"""Starting, following and cancelling jobs."""

import asyncio
import contextlib
from typing import Any

from pydantic import Field
from typing_extensions import TypedDict

from galleria_collector.http.bodies import Body
from galleria_collector.http.routing import ApiError, Call, route
from galleria_collector.jobs.runner import JobRecord, State
from galleria_floorplans.language import tr

_LONGEST_WAIT = 30.0


class NewJob(Body):
    kind: str
    params: dict[str, object] = Field(default_factory=dict)


class Waiting(Body):
    wait: float = Field(0, ge=0, description="Seconds to wait for the job to end, up to 30")


class JobProgress(TypedDict):
    id: str
    kind: str
    who: str
    state: State
    progress: float
    error: str | None


class JobOutcome(JobProgress):
    """`result` is null until it is done. It then follows the schema named result.KIND."""

    result: Any


class JobList(TypedDict):
    jobs: list[JobProgress]


@route("POST", "/v1/jobs", "Start a job", role="read-only", status=202)
async def start_job(call: Call, body: NewJob) -> JobProgress:
    """A job that changes anything needs a staff token. 429 when the queue is full."""
    jobs = call.collector.jobs
    if jobs.task(body.kind).writes and call.role != "staff":
        raise ApiError(403, tr("This token is read-only, and that job would change what is stored."))
    return _described(jobs.submit(body.kind, body.params, call.who))


@route("GET", "/v1/jobs", "The jobs under way and lately ended")
async def list_jobs(call: Call) -> JobList:
    return {"jobs": [_described(record) for record in call.collector.jobs.records.values()]}


@route("GET", "/v1/jobs/{id}", "A job's progress or result")
async def get_job(call: Call, query: Waiting) -> JobOutcome:
    record = call.collector.jobs.get(call.path["id"])
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(min(query.wait, _LONGEST_WAIT)):
            await record.ended.wait()
    result = record.result and {key: value for key, value in record.result.items() if not key.startswith("_")}
    return {**_described(record), "result": result}


@route("DELETE", "/v1/jobs/{id}", "Cancel a job", role="read-only")
async def cancel_job(call: Call) -> JobProgress:
    """A read-only token can cancel only its own."""
    record = call.collector.jobs.get(call.path["id"])
    if call.role != "staff" and record.who != call.who:
        raise ApiError(403, tr("This token is read-only, and can cancel only its own jobs."))
    call.collector.jobs.cancel(record)
    return _described(record)


def _described(record: JobRecord) -> JobProgress:
    return {
        "id": record.id,
        "kind": record.task.kind,
        "who": record.who,
        "state": record.state,
        "progress": record.progress,
        "error": record.error,
    }
