"""The worker process: takes one request at a time on standard input, and answers on standard output."""

import os
import signal
import sys
import threading
import time
import traceback
from functools import lru_cache
from importlib import import_module
from typing import IO

from galleria_collector.jobs.messages import JobRequest, frame, read_frame
from galleria_collector.jobs.task import Job, tasks_in
from galleria_collector.store import Store
from galleria_floorplans import GalleriaError, parse_plan
from galleria_floorplans.language import in_language, tr

_REPORT_SECONDS = 0.1
_plan = lru_cache(maxsize=1)(parse_plan)


class Cancelled(BaseException):
    """Not an Exception, so that a job's own handlers let it through."""


class Pipe:
    """The worker's end of the pipes."""

    def __init__(self, replies: IO[bytes]) -> None:
        self.cancelled = False
        self._replies = replies
        self._reported = 0.0

    def say(self, kind: str, value: object = None) -> None:
        self._replies.write(frame((kind, value)))
        self._replies.flush()

    def progress(self, share: float) -> None:
        if self.cancelled:
            raise Cancelled
        if time.monotonic() - self._reported >= _REPORT_SECONDS:
            self._reported = time.monotonic()
            self.say("progress", float(share))

    def cancel(self, *_: object) -> None:
        self.cancelled = True


def carry_out(request: JobRequest, pipe: Pipe) -> None:
    pipe.cancelled = False
    pipe.say("progress", 0.0)
    try:
        (task,) = (each for each in tasks_in(import_module(request.module)) if each.kind == request.kind)
        museum = request.museum
        with Store.open(museum.folder, write=task.writes) as store:
            plan = _plan(museum.plan_source)
            job = Job(
                plan,
                museum.now,
                request.who,
                museum.mode,
                store,
                museum.open_visits,
                museum.ratio,
                museum.people,
                museum.last_hour,
                museum.receivers_down,
                pipe.progress,
            )
            pipe.say("done", task.function(job, task.params.model_validate(request.params)))
    except Cancelled:
        pipe.say("cancelled")
    except GalleriaError as error:
        pipe.say("failed", str(error))
    except MemoryError:
        pipe.say("failed", tr("The job ran out of memory. Try a shorter period."))
    except Exception:
        pipe.say("crashed", traceback.format_exc())


def _end_with_parent(parent: int) -> None:
    # A collector that is killed cannot stop a job that is running.
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def main(niceness: int, warm: list[str]) -> None:
    pipe = Pipe(os.fdopen(os.dup(1), "wb"))
    # Whatever a library prints must not end up among the replies.
    os.dup2(2, 1)
    signal.signal(signal.SIGUSR1, pipe.cancel)
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    os.nice(niceness)
    for module in warm:
        import_module(module)
    while (request := read_frame(sys.stdin.buffer)) is not None:
        with in_language(request.language):
            carry_out(request, pipe)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
