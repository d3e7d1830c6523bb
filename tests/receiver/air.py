"""A private dbus-daemon with the stand-in BlueZ on it, and adverts to put on the air."""

import asyncio
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

MUSEUM = "e2c56db5-dffb-48d2-b060-d0f5a71096e0"
ELSEWHERE = "f7826da6-4fa2-4e98-8024-bc5b71e0893e"
NAMESPACE = "e2c56db5d0f5a71096e0"
EDDYSTONE = "0000feaa-0000-1000-8000-00805f9b34fb"
IN_PROGRESS = "org.bluez.Error.InProgress"

_CONFIG = """<busconfig>
  <listen>{address}</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
  </policy>
</busconfig>"""


def address(number):
    return ":".join(f"{byte:02X}" for byte in (0xC0DE << 32 | number).to_bytes(6))


def name(minor):
    return f"{MUSEUM}:1:{minor}"


def ibeacon(minor, rssi=-70, uuid=MUSEUM, device=None):
    payload = f"0215{uuid.replace('-', '')}0001{minor:04x}c5"
    return {"address": address(device or minor), "rssi": rssi, "ManufacturerData": {0x004C: payload}}


def eddystone(payload, device, rssi=-70):
    return {"address": address(device), "rssi": rssi, "ServiceData": {EDDYSTONE: payload}}


def telemetry(millivolts, device):
    return eddystone(f"2000{millivolts:04x}1580000003e800002710", device)


def phone(number):
    return {"address": address(1 << 24 | number), "rssi": -80, "ManufacturerData": {0x004C: "1005031c0a1b2c"}}


class Air:
    def __init__(self):
        # Not pytest's folder, whose path can be too long for a socket.
        self._folder = Path(tempfile.mkdtemp(prefix="galleria-bus-"))
        self.address = f"unix:path={self._folder}/socket"
        (self._folder / "bus.conf").write_text(_CONFIG.format(address=self.address))
        self._bus = self._bluez = None

    def __enter__(self):
        try:
            self.start_bus()
            self.start_bluez()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop_bus()
        shutil.rmtree(self._folder)

    def start_bus(self):
        config = f"--config-file={self._folder}/bus.conf"
        self._bus = _start("dbus-daemon", config, "--nofork", "--print-address", stderr=subprocess.DEVNULL)

    def start_bluez(self):
        self._bluez = _start(sys.executable, str(Path(__file__).with_name("standin_bluez.py")), self.address)

    def stop_bus(self):
        self.stop_bluez()
        self._bus = _stop(self._bus)
        (self._folder / "socket").unlink(missing_ok=True)

    def stop_bluez(self):
        self._bluez = _stop(self._bluez)

    async def order(self, *words):
        """Calls the method of that name in the stand-in."""

        def exchange():
            print(json.dumps(words), file=self._bluez.stdin, flush=True)
            return json.loads(self._bluez.stdout.readline())

        return await asyncio.to_thread(exchange)

    async def emit(self, *adverts):
        await self.order("emit", adverts)

    async def repeat(self, *adverts, every=0.02):
        await self.order("repeat", adverts, every)

    async def scanning(self):
        return (await self.order("facts"))["scanning"]

    async def calls(self, method):
        return (await self.order("facts"))["calls"].get(method, 0)


def _start(*command, stderr=None):
    process = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr, text=True
    )
    assert process.stdout.readline(), f"{command[0]} did not start"
    return process


def _stop(process):
    if process:
        process.kill()
        process.communicate()
