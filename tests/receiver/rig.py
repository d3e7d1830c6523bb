"""A receiver in a hurry, between the stand-in BlueZ and a real collector."""

import asyncio
import json
import os
import subprocess
import sys
from contextlib import asynccontextmanager, contextmanager
from dataclasses import replace
from pathlib import Path

import psutil
from click.testing import CliRunner

from galleria_floorplans import parse_plan
from galleria_receiver.cli import main
from galleria_receiver.config import Config
from galleria_receiver.service import run_receiver
from galleria_receiver.settings import Settings
from galleria_receiver.status import read_status
from tests.receiver.air import MUSEUM
from tests.support.collector import SMALL_PLAN_TEXT, until

PLAN = parse_plan(f'beacon_uuids = ["{MUSEUM}"]\n{SMALL_PLAN_TEXT}')

# What a test waits for is short; what would spoil it if a busy machine tripped it stays long.
HURRIED = Settings(
    packet_seconds=0.05,
    silence_seconds=60,
    first_pause=0.01,
    longest_pause=0.08,
    drain_pause=0.005,
    listen_seconds=1.5,
)
WATCHFUL = {"silence_seconds": 0.3, "sparse_silence_seconds": 0.3}


class Rig:
    """The receiver is H, in the hall. `root` stands for the Pi's /, and starts with nothing but a boot id."""

    def __init__(self, folder, harness, network):
        self.state, self.root = folder / "state", folder / "root"
        self.harness, self.network = harness, network
        self.config = Config(network.url, "H", harness.keys["H"])
        self.settings = replace(HURRIED, root=self.root)
        self.boot("first")

    def write(self, path, text):
        (self.root / path).parent.mkdir(parents=True, exist_ok=True)
        (self.root / path).write_text(f"{text}\n")

    def boot(self, boot_id):
        self.write("proc/sys/kernel/random/boot_id", boot_id)

    @asynccontextmanager
    async def receiver(self, **changes):
        stop = asyncio.Event()
        task = asyncio.create_task(
            run_receiver(self.config, self.state, replace(self.settings, **changes), stop)
        )
        try:
            await until(lambda: task.done() or read_status(self.state))
            yield
        finally:
            stop.set()
            await task

    @contextmanager
    def process(self, **changes):
        settings = json.dumps(vars(replace(self.settings, **changes)), default=str)
        arguments = ["run", "--collector", self.config.collector, "--name", "H", "--state", self.state]
        command = [sys.executable, Path(__file__).with_name("hurried.py"), settings, *arguments]
        environment = os.environ | {"GALLERIA_KEY": self.config.key}
        with psutil.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as process:
            try:
                yield process
            finally:
                if process.poll() is None:
                    process.kill()

    async def command(self, *arguments, key="", typed=None):
        arguments = [*map(str, arguments), "--state", str(self.state)]
        options = {
            "input": typed,
            "env": {"GALLERIA_KEY": key},
            "obj": self.settings,
            "catch_exceptions": False,
        }
        return await asyncio.to_thread(CliRunner().invoke, main, arguments, **options)

    def live(self):
        return [packet for packet in self.network.tried if "health" in packet]

    async def packets(self, count):
        """Waits for so many more live packets to be tried, and returns them."""
        before = len(self.live())
        await until(lambda: len(self.live()) >= before + count)
        return self.live()[before:]

    async def health(self, condition=bool):
        """Waits for a new heartbeat that meets the condition."""
        before = len(self.live())
        return await until(
            lambda: next((p["health"] for p in self.live()[before:] if condition(p["health"])), None)
        )

    def stored(self, beacon=None):
        """(beacon, rssi, time) of what the collector holds."""
        found = self.harness.store.sightings.read()
        rows = zip(
            (found.beacons[code] for code in found.beacon),
            found.rssi.tolist(),
            found.time.tolist(),
            strict=True,
        )
        return [row for row in rows if beacon in (None, row[0])]

    async def hears(self, beacon):
        return await until(lambda: self.stored(beacon))

    async def tried(self, beacon):
        await until(
            lambda: any(row[0] == beacon for packet in self.network.tried for row in packet["sightings"])
        )

    async def learnt(self):
        await until(lambda: (path := self.state / "learnt.json").exists() and MUSEUM in path.read_text())

    async def at_collector(self):
        return next(
            row for row in (await self.harness.get("/v1/receivers"))["receivers"] if row["name"] == "H"
        )

    async def shown_as(self, state):
        async def shown():
            return (await self.at_collector())["state"] == state

        await until(shown)

    def files(self):
        return {path.name: (path.stat().st_mtime_ns, path.read_bytes()) for path in self.state.iterdir()}
