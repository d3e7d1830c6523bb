"""The collector's hold on one worker process, which it replaces when it dies or hangs."""

import asyncio
import contextlib
import logging
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

from galleria_collector.jobs.messages import JobRequest, frame, receive_frame

log = logging.getLogger(__name__)

CANCEL_SECONDS = 2.0
"""How long a cancelled job has to stop by itself, which keeps its worker warm."""
_START_SECONDS = 120.0
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Worker:
    """A plain subprocess: multiprocessing cannot start one inside a running Textual app."""

    def __init__(self, niceness: int, warm: list[str]) -> None:
        self._arguments = [str(niceness), *warm]
        self._process: asyncio.subprocess.Process | None = None
        self._relay: asyncio.Task[None] | None = None
        self._deadline: asyncio.Timeout | None = None
        self._cancelling = False

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process and self._process.returncode is None else None

    async def start(self) -> asyncio.subprocess.Process:
        if self._process is None or self._process.returncode is not None:
            await self.stop()
            pipe = asyncio.subprocess.PIPE
            # -P keeps the current folder off the path, and a process group of its own keeps ctrl+c away. In a
            # session of its own, Linux would give it as much of the processor as the collector, however nice.
            command = [sys.executable, "-P", "-m", "galleria_collector.jobs.worker", *self._arguments]
            self._process = await asyncio.create_subprocess_exec(
                *command,
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
                env=_ONE_THREAD | os.environ,
                process_group=0,
            )
            self._relay = asyncio.create_task(_relay_warnings(self._process))
        return self._process

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(ProcessLookupError):
                process.kill()
            if process.stdout:
                # Its pipes close only once they are read to the end.
                await process.stdout.read()
            await process.wait()
        if self._relay is not None:
            await self._relay

    async def carry_out(
        self, request: JobRequest, patience: float, progress: Callable[[float], None]
    ) -> tuple[str, Any]:
        """("done", result), ("failed", message) or ("cancelled", None)."""
        self._cancelling = False
        try:
            outcome, value = await self._converse(await self.start(), request, patience, progress)
        except TimeoutError:
            await self.stop()
            outcome, value = (
                "failed",
                f"The job made no progress for {patience:g} s and was stopped. Try again.",
            )
        except (asyncio.IncompleteReadError, OSError):
            await self.stop()
            outcome, value = "failed", "The job's worker died, perhaps for lack of memory. Try again."
        if outcome == "crashed":
            log.error("The %s job failed:\n%s", request.kind, value)
            outcome, value = (
                "failed",
                f"The job met an unexpected error: {value.strip().splitlines()[-1][:200]}",
            )
        return outcome, value

    def cancel(self) -> None:
        """Takes effect when the job next reports, or by force."""
        if not self._cancelling and self._deadline is not None and not self._deadline.expired():
            self._deadline.reschedule(asyncio.get_running_loop().time() + CANCEL_SECONDS)
        self._cancelling = True

    async def _converse(
        self,
        process: asyncio.subprocess.Process,
        request: JobRequest,
        patience: float,
        progress: Callable[[float], None],
    ) -> tuple[str, Any]:
        assert process.stdin is not None and process.stdout is not None
        loop = asyncio.get_running_loop()
        try:
            async with asyncio.timeout(
                CANCEL_SECONDS if self._cancelling else _START_SECONDS
            ) as self._deadline:
                process.stdin.write(frame(request))
                await process.stdin.drain()
                while True:
                    kind, value = await receive_frame(process.stdout)
                    if kind != "progress":
                        return kind, value
                    if self._cancelling:
                        # Sent only now that it has spoken, since the signal would kill one still starting.
                        process.send_signal(signal.SIGUSR1)
                    else:
                        progress(value)
                        self._deadline.reschedule(loop.time() + patience)
        finally:
            self._deadline = None


async def _relay_warnings(process: asyncio.subprocess.Process) -> None:
    """Into the log, since the worker may share its terminal with a console."""
    while process.stderr and (text := await process.stderr.read(65_536)):
        log.warning("A worker said: %s", text.decode(errors="replace").strip())
