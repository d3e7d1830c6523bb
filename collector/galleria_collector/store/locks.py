"""Locks between the programs that share a data folder. The kernel frees one however its holder ends.

Windows has no `fcntl`, and must still be able to import this module.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from galleria_collector.auth.local import read_note
from galleria_collector.errors import StoreBusy
from galleria_collector.store.failures import HELD
from galleria_floorplans import GalleriaError
from galleria_receiver.private_files import make_private_folder, open_private

PAUSE_SECONDS = 0.005
_ARCHIVE_WAIT_SECONDS = 120.0
_longest_wait: ContextVar[float] = ContextVar("longest_wait")


class FolderInUse(GalleriaError):
    pass


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """Limits a write's wait for another program, in this task and in the threads that it starts."""
    token = _longest_wait.set(seconds)
    try:
        yield
    finally:
        _longest_wait.reset(token)


def deadline(usual_seconds: float) -> float:
    return time.monotonic() + _longest_wait.get(usual_seconds)


@contextmanager
def sole_use_of(folder: Path) -> Iterator[None]:
    """One collector to a data folder."""
    make_private_folder(folder)
    with _closing(open_private(folder / "collector.lock")) as lock:
        if not _take(lock):
            note = read_note(folder)
            which = f" (process {note.pid}, at {note.url})" if note else ""
            raise FolderInUse(
                f"A collector is already running on {folder}{which}. "
                "Stop it, or choose another folder with --data."
            )
        yield


def collector_runs_on(folder: Path) -> bool:
    try:
        with sole_use_of(folder):
            return False
    except FolderInUse:
        return True


@contextmanager
def sole_writer_of(database: Path) -> Iterator[None]:
    """Held over every commit and checkpoint. It does not wait.

    SQLite's own lock is let go before the checkpoint that follows a commit. Before 3.51.3, a write that races
    a checkpoint can be lost (the "WAL-reset" bug), and this lock is what keeps the two apart.
    """
    with _closing(open_private(database.with_name("writer.lock"))) as lock:
        if not _take(lock):
            raise StoreBusy(f"{database} {HELD}")
        yield


@contextmanager
def archive_lock(folder: Path) -> Iterator[None]:
    """Held while the archive is changed or copied, and while sightings are deleted. Readers need none."""
    give_up = deadline(_ARCHIVE_WAIT_SECONDS)
    # On the folder itself, so that a backup needs no right to write there.
    with _closing(os.open(folder, os.O_RDONLY)) as lock:
        while not _take(lock):
            if time.monotonic() >= give_up:
                raise StoreBusy(
                    f"Another program is archiving, importing, erasing or backing up in {folder}. "
                    "Try again when it has finished."
                )
            time.sleep(PAUSE_SECONDS)
        yield


def _take(descriptor: int) -> bool:
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def _closing(descriptor: int) -> Iterator[int]:
    import fcntl

    try:
        yield descriptor
    finally:
        # A child that is just being started shares the descriptor, and would keep the lock.
        fcntl.flock(descriptor, fcntl.LOCK_UN)
        os.close(descriptor)
