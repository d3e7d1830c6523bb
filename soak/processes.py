"""Processes forked from one that has Galleria imported, which saves a second at each start."""

import asyncio
import ctypes
import multiprocessing
import os
from collections.abc import Callable
from pathlib import Path

import psutil

FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(
    [
        "galleria_collector.server",
        "galleria_collector.store.archive.day_file",
        "galleria_collector.store.restoring",
        "galleria_console.cli.commands.collect",
        "galleria_console.cli.commands.restore",
        "soak.kills.fuse",
    ]
)
_PR_SET_CHILD_SUBREAPER = 36


class SoakFailure(Exception):
    pass


class Child:
    """Runs a function, with its output added to `log`."""

    def __init__(self, log: Path, function: Callable[..., object], *arguments: object) -> None:
        self._log = log
        self._log_start = log.stat().st_size if log.exists() else 0
        self._process = FORKS.Process(target=_run, args=(log, function, arguments))
        self._process.start()
        self.pid = self._process.pid

    @property
    def code(self) -> int | None:
        """None while it runs, and minus the signal if one ended it."""
        return self._process.exitcode

    @property
    def output(self) -> str:
        return self._log.read_bytes()[self._log_start :].decode(errors="replace")

    async def ended(self) -> int:
        while self.code is None:
            await asyncio.sleep(0.005)
        return self.code

    def kill(self) -> None:
        if self.code is None:
            self._process.kill()
            self._process.join()


def adopt_orphans() -> None:
    """From now on, the job workers of a killed collector become children of this process."""
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def kill_orphans() -> None:
    """As systemd does when a service dies."""
    # A job worker has a session of its own, unlike the helpers of multiprocessing.
    orphans = [child for child in psutil.Process().children() if os.getsid(child.pid) != os.getsid(0)]
    for orphan in orphans:
        orphan.kill()
    for orphan in orphans:
        orphan.wait()


def keep_to(folder: Path) -> None:
    """The user's own settings could name a real store, webhook or broker."""
    for name in [name for name in os.environ if name.startswith("GALLERIA_")]:
        del os.environ[name]
    for kind in ("CONFIG", "DATA", "STATE", "CACHE"):
        os.environ[f"XDG_{kind}_HOME"] = str(folder / "home" / kind.lower())
    # A process with threads cannot be forked safely.
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"


def _run(log: Path, function: Callable[..., object], arguments: tuple[object, ...]) -> None:
    with log.open("ab") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    function(*arguments)
