"""Runs the real commands, and kills from inside: some work is too brief to be hit from another process.

The function that does each activity is wrapped, to note that it is under way and to light the fuse.
"""

import asyncio
import inspect
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import wraps
from types import SimpleNamespace
from typing import Any

from galleria_collector.features import catalogue
from galleria_collector.ingest.intake import Ingest
from galleria_collector.jobs.process import Worker
from galleria_collector.store.database import Database
from galleria_console.cli import main
from galleria_console.cli.commands import archive, backup, erase
from soak.processes import FORKS

WATCHED = {
    "migration": (Database, "_check_format"),
    "start": (catalogue, "prepare"),
    "ingest": (Ingest, "take"),
    "archive": (archive.command, "callback"),
    "backup": (backup.command, "callback"),
    "erase": (erase.command, "callback"),
}
_PLACE = {activity: place for place, activity in enumerate(WATCHED)}


class Board:
    """What is under way, in memory that all the processes share."""

    def __init__(self) -> None:
        self.under_way = FORKS.RawArray("i", len(WATCHED))
        self.at_kill = FORKS.RawArray("i", len(WATCHED))
        self.seconds = FORKS.RawArray("d", [0.02] * len(WATCHED))
        """How long each activity has lately taken."""

    def clear(self) -> None:
        self.under_way[:] = self.at_kill[:] = [0] * len(WATCHED)

    def hit(self) -> list[str]:
        return [activity for activity, place in _PLACE.items() if self.at_kill[place]]

    def kill(self, collector: int, command: int | None = None) -> None:
        self.at_kill[:] = self.under_way[:]
        with suppress(ProcessLookupError):
            os.kill(collector, signal.SIGKILL)
        if command:
            os.kill(command, signal.SIGKILL)


@dataclass(frozen=True)
class Fuse:
    """Kills at this `share` of an activity's usual length, after letting it pass `skip` times.

    In a command it kills the `collector`, and with `both` the command too.
    """

    activity: str
    share: float
    skip: int = 0
    collector: int | None = None
    both: bool = False


@dataclass(frozen=True)
class Setting:
    """`after_midnight` makes `galleria archive` take today too, with the packets that are being retried."""

    fuse: Fuse | None = None
    with_jobs: bool = False
    after_midnight: bool = False


def run_command(arguments: list[str], board: Board, watched: list[str], setting: Setting) -> None:
    for activity in watched:
        owner, name = WATCHED[activity]
        fuse = setting.fuse if setting.fuse and setting.fuse.activity == activity else None
        setattr(owner, name, _Watch(board, activity, fuse).around(getattr(owner, name)))
    if not setting.with_jobs:
        Worker.start = _never
    if setting.after_midnight:
        archive.time = SimpleNamespace(time=lambda: time.time() + 86_400)
    main(arguments, prog_name="galleria")


async def _never(worker: Worker) -> None:
    """Most collectors die before a job worker could finish its imports, which would only cost time."""
    await asyncio.Event().wait()


class _Watch:
    def __init__(self, board: Board, activity: str, fuse: Fuse | None) -> None:
        self._board, self._place, self._fuse = board, _PLACE[activity], fuse
        self._calls = 0

    def around(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def plain(*arguments: object, **options: object) -> object:
            with self._noted():
                return function(*arguments, **options)

        async def awaited(*arguments: object, **options: object) -> object:
            with self._noted():
                return await function(*arguments, **options)

        return wraps(function)(awaited if inspect.iscoroutinefunction(function) else plain)

    @contextmanager
    def _noted(self) -> Iterator[None]:
        board, place, fuse = self._board, self._place, self._fuse
        board.under_way[place] += 1
        if fuse and self._calls == fuse.skip:
            victims = (fuse.collector or os.getpid(), os.getpid() if fuse.both else None)
            timer = threading.Timer(fuse.share * board.seconds[place], board.kill, victims)
            # A command that ends first is not held back for it.
            timer.daemon = True
            timer.start()
        self._calls += 1
        began = time.monotonic()
        try:
            yield
        finally:
            board.under_way[place] -= 1
            board.seconds[place] += (time.monotonic() - began - board.seconds[place]) / 2
