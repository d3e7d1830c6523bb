"""The receiver's cost at 2,000 adverts a second, beside that of bleak alone on the same adverts.

The adverts are synthetic, from the tests' stand-in BlueZ on a private dbus-daemon: 400 beacons
and 600 other devices, each twice a second. The receiver is the real command, posting to a real collector.
"""

import asyncio
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))

from galleria_collector.clock import SystemClock
from galleria_receiver.status import read_status
from tests.receiver.air import Air, ibeacon, phone
from tests.receiver.rig import PLAN
from tests.support.collector import running_collector, until

SECONDS = 20
BEACONS, OTHERS = 400, 600
BLEAK_ALONE = """
import asyncio, bleak
async def scan():
    async with bleak.BleakScanner(lambda device, advert: None, bluez={"filters": {"DuplicateData": True}}):
        await asyncio.Event().wait()
asyncio.run(scan())
"""


async def cost(air: Air, process: psutil.Popen) -> tuple[float, float, float]:
    """Adverts a second, per cent of a core, and the most megabytes resident."""

    async def reading() -> tuple[float, int, float]:
        return time.monotonic(), (await air.order("facts"))["sent"], sum(process.cpu_times()[:2])

    await until(air.scanning)
    await asyncio.sleep(2)
    before, resident = await reading(), 0
    for _ in range(SECONDS):
        await asyncio.sleep(1)
        resident = max(resident, process.memory_info().rss)
    wall, adverts, cpu = (last - first for first, last in zip(before, await reading(), strict=True))
    return adverts / wall, 100 * cpu / wall, resident / 1e6


async def crowded(air: Air) -> dict[str, str]:
    """Fills the air, and gives the environment of a process that hears it."""
    devices = [ibeacon(n + 1, -50 - n % 45) for n in range(BEACONS)] + [phone(n) for n in range(OTHERS)]
    await air.repeat(*devices, every=0.5)
    return os.environ | {"DBUS_SYSTEM_BUS_ADDRESS": air.address}


async def main(air: Air, folder: Path) -> None:
    environment = await crowded(air)
    async with running_collector(folder / "data", PLAN, clock=SystemClock()) as museum:
        arguments = ["run", "--collector", museum.url, "--name", "H", "--state", str(folder / "state")]
        command = [sys.executable, "-m", "galleria_receiver", *arguments]
        keyed = environment | {"GALLERIA_KEY": museum.keys["H"]}
        with psutil.Popen(command, env=keyed, stderr=subprocess.DEVNULL) as process:
            try:
                rate, cpu, megabytes = await cost(air, process)
                heard = (await read_status(folder / "state"))["health"]["adverts_per_second"]
            finally:
                process.kill()
        stored = len(museum.store.sightings.read().beacons)

    # A bus of its own: listing a thousand cached devices can overflow the stand-in's socket.
    with Air() as air, psutil.Popen([sys.executable, "-c", BLEAK_ALONE], env=await crowded(air)) as process:
        try:
            bare_rate, bare_cpu, bare_megabytes = await cost(air, process)
        finally:
            process.kill()

    print(f"adverts a second   {rate:,.0f} sent, {heard:,.0f} heard (target 2,000)")
    print(f"beacons stored     {stored} of {BEACONS}")
    print(f"share of a core    {cpu:.1f}% (target under 15%); bleak alone {bare_cpu:.1f}%")
    print(f"resident memory    {megabytes:.0f} MB (target under 80 MB); bleak alone {bare_megabytes:.0f} MB")
    print(f"time an advert     {(cpu / rate) / (bare_cpu / bare_rate):.2f} times that of bleak alone")


if __name__ == "__main__":
    with Air() as private_air, tempfile.TemporaryDirectory() as scratch:
        asyncio.run(main(private_air, Path(scratch)))
