"""One data folder, from a release's database onwards, with its collector and the commands run on it."""

import asyncio
import gzip
import socket
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path

from galleria_collector.auth.credentials import Credentials
from galleria_collector.auth.local import read_note
from galleria_collector.store.database import FILE
from galleria_console.client import Client
from galleria_floorplans import load_plan
from galleria_receiver.config import Config
from soak.kills.audit import in_database, is_migrated
from soak.kills.fuse import WATCHED, Board, Setting, run_command
from soak.kills.ledger import Ledger
from soak.kills.senders import Desk, Receiver
from soak.processes import Child, SoakFailure, kill_orphans

RELEASE = Path(__file__).parents[2] / "tests/release/2ff51be/stored"
_RECEIVERS = 3


class Museum:
    def __init__(self, folder: Path, port: int, board: Board, seed: float) -> None:
        self.folder, self.data, self._port, self._board = folder, folder / "data", port, board
        self._url, self._children = f"http://127.0.0.1:{port}", list[Child]()
        self.plan = load_plan(RELEASE / "plan.toml")
        keys = Credentials(self.data).enroll_all(self.plan.receivers[:_RECEIVERS])
        (self.data / FILE).write_bytes(gzip.decompress((RELEASE / "galleria.db.gz").read_bytes()))
        self.ledger = Ledger(in_database(self.data))
        self.desk = Desk(self.plan, self.ledger)
        self.receivers = [
            Receiver(Config(self._url, name, key), folder / name, self.ledger, seed + number)
            for number, (name, key) in enumerate(keys.items())
        ]

    def collect(self, setting: Setting) -> Child:
        watched = ["start", "ingest", *([] if is_migrated(self.data) else ["migration"])]
        return self._start(
            "collect", ["--plan", RELEASE / "plan.toml", "--port", self._port], watched, setting
        )

    def command(self, name: str, arguments: Sequence[object], setting: Setting) -> Child:
        return self._start(name, arguments, [name] if name in WATCHED else [], setting)

    async def client_of(self, collector: Child) -> Client | None:
        """Once it listens. None if it dies before that."""
        while collector.code is None:
            if (note := read_note(self.data)) and note.pid == collector.pid:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", self._port)) == 0:
                        return Client(self._url, note.token)
            await asyncio.sleep(0.01)
        return None

    def kill_all(self) -> None:
        while self._children:
            self._children.pop().kill()
        kill_orphans()

    def _start(self, name: str, arguments: Sequence[object], watched: list[str], setting: Setting) -> Child:
        line = [name, "--data", str(self.data), *map(str, arguments)]
        self._children.append(
            Child(self.folder / f"{name}.log", run_command, line, self._board, watched, setting)
        )
        return self._children[-1]


@asynccontextmanager
async def open_museum(folder: Path, board: Board, seed: float) -> AsyncIterator[Museum]:
    # The port stays bound between collectors, so that the receivers can reach no other program.
    with socket.socket() as reserved:
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        museum = Museum(folder, reserved.getsockname()[1], board, seed)
        sending = [asyncio.create_task(receiver.run()) for receiver in museum.receivers]
        try:
            yield museum
        finally:
            museum.kill_all()
            for task in sending:
                task.cancel()
            for ending in await asyncio.gather(*sending, return_exceptions=True):
                if isinstance(ending, Exception):
                    raise SoakFailure(f"A receiver failed: {ending!r}") from ending
