"""A turn is one life of the collector: it starts, is given work, is killed, and its folder is audited."""

import asyncio
import random
import shutil
import signal
import time
from collections import Counter
from datetime import UTC, datetime

from galleria_console.client import ApiError, Client
from soak.kills.audit import audit, in_archive, in_database
from soak.kills.fuse import Board, Fuse, Setting
from soak.kills.ledger import BEACONS, PREFIX, Promises, Span
from soak.kills.museum import Museum
from soak.kills.senders import DAYS_BACK
from soak.processes import Child, SoakFailure

COMMANDS = ("archive", "backup", "erase")
ANSWER, ANY_TIME = "an answer to the desk", "any time"
_MOST_PACKETS_FIRST = 12
_ERASED_SECONDS = 7200
"""To either side of the time of day at which the packets are sent, so that none lies near an edge."""


class Turns:
    def __init__(self, museum: Museum, board: Board, chance: random.Random, tally: Counter[str]) -> None:
        self._museum, self._board, self._random, self._tally = museum, board, chance, tally
        self._ledger, self._began = museum.ledger, round(time.time())
        self._backup = museum.folder / "backup.db"
        self._backed_up: Promises | None = None
        self._backup_touched = False

    async def kill_during(self, activity: str) -> None:
        self._board.clear()
        share, skip = self._random.uniform(0, 1.1), self._random.randrange(_MOST_PACKETS_FIRST)
        fuse = Fuse(activity, share, skip if activity == "ingest" else 0)
        collector = self._museum.collect(Setting(fuse, with_jobs=activity == ANY_TIME))
        if client := await self._museum.client_of(collector):
            try:
                await self._work(activity, share, collector, client)
            finally:
                await client.close()
        if await collector.ended() != -signal.SIGKILL or "Traceback" in collector.output:
            raise SoakFailure(f"The collector failed:\n{collector.output}")
        self._museum.kill_all()
        self._tally.update(["kills", *(f"in {each}" for each in self._board.hit())])
        await self._audit()

    async def finish(self) -> None:
        """Lets every spool drain and every erasure end, and audits the folder at rest."""
        museum, ledger = self._museum, self._ledger
        for receiver in museum.receivers:
            receiver.hearing = False
        collector = museum.collect(Setting())
        while ledger.promised.sightings != ledger.sent.keys():
            if collector.code is not None:
                raise SoakFailure(f"The collector failed:\n{collector.output}")
            await asyncio.sleep(0.05)
        for span in sorted(ledger.asked_to_erase - ledger.promised.erased):
            await self._erase(span)
        await self._confirmed("archive")
        museum.kill_all()
        await self._audit(at_rest=True)
        if not in_archive(museum.data):
            raise SoakFailure("Nothing was archived.")
        self._tally.update({name: len(kept) for name, kept in vars(ledger.promised).items()})
        self._tally["packets"] += ledger.packets

    async def _work(self, activity: str, share: float, collector: Child, client: Client) -> None:
        """Ends with the collector killed, by a fuse or from here."""
        desk = asyncio.create_task(self._at_the_desk(client))
        if activity in COMMANDS:
            await asyncio.sleep(self._random.uniform(0, 0.15))
            fuse = Fuse(activity, share, collector=collector.pid, both=self._random.random() < 0.7)
            commands = [self._command(activity, fuse)]
            if self._random.random() < 0.3:
                commands.append(self._command(self._random.choice([c for c in COMMANDS if c != activity])))
            await asyncio.gather(*commands)
        elif activity == ANSWER:
            await desk
            self._tally[f"at {ANSWER}"] += 1
        elif activity == ANY_TIME:
            # Long enough for the job workers to start and to write.
            await asyncio.sleep(self._random.uniform(1, 4))
        else:
            await collector.ended()
        if collector.code is None:
            self._board.kill(collector.pid)
        await desk

    async def _at_the_desk(self, client: Client) -> None:
        desk = self._museum.desk
        deeds = (desk.acknowledge, desk.count_at_the_gate, desk.type_a_total)
        try:
            await self._random.choice(deeds)(client)
        except ApiError as error:
            # No status is no answer, and 503 is a store that a command holds.
            if error.status not in (0, 503):
                raise SoakFailure(f"The desk was refused: {error}") from None

    async def _command(self, activity: str, fuse: Fuse | None = None) -> None:
        if activity == "archive":
            await self._confirmed("archive", fuse=fuse, after_midnight=self._random.random() < 0.4)
        elif activity == "backup":
            await self._back_up(fuse)
        else:
            middle = self._began - self._random.choice(DAYS_BACK) * 86_400
            beacon = f"{PREFIX}{self._random.randrange(BEACONS)}"
            await self._erase(Span(beacon, middle - _ERASED_SECONDS, middle + _ERASED_SECONDS), fuse)

    async def _erase(self, span: Span, fuse: Fuse | None = None) -> None:
        self._ledger.asked_to_erase.add(span)
        start, end = (datetime.fromtimestamp(moment, UTC).isoformat() for moment in span[1:])
        if await self._confirmed("erase", "--beacon", span.beacon, "--from", start, "--to", end, fuse=fuse):
            self._ledger.promised.erased.add(span)

    async def _back_up(self, fuse: Fuse | None) -> None:
        """Always to one file, so that a killed backup must also spare the one before it."""
        before, self._backup_touched = self._ledger.promised.copy(), True
        if await self._confirmed("backup", self._backup, fuse=fuse):
            self._backed_up = before

    async def _confirmed(
        self, name: str, *arguments: object, fuse: Fuse | None = None, after_midnight: bool = False
    ) -> bool:
        command = self._museum.command(name, arguments, Setting(fuse, after_midnight=after_midnight))
        code = await command.ended()
        if code not in (0, -signal.SIGKILL if fuse and fuse.both else 0):
            raise SoakFailure(f"galleria {name} failed:\n{command.output}")
        self._tally[f"{name} {'killed' if code else 'confirmed'}"] += 1
        return code == 0

    async def _audit(self, at_rest: bool = False) -> None:
        faults = audit(self._museum.data, self._ledger, at_rest=at_rest)
        if self._backup_touched and self._backed_up:
            restored = self._museum.folder / "restored"
            shutil.rmtree(restored, ignore_errors=True)
            await self._confirmed("restore", self._backup, "--data", restored)
            faults += [f"in the backup, {each}" for each in audit(restored, self._ledger, self._backed_up)]
        self._backup_touched = False
        if faults:
            raise SoakFailure("\n".join(faults))
        stored = {row.key for row in in_database(self._museum.data)}
        self._tally["unanswered"] += bool(stored & self._ledger.sent.keys() - self._ledger.promised.sightings)
