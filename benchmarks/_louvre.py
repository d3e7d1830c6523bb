"""A synthetic museum of the Louvre's size, and receivers light enough to run beside its collector."""

import asyncio
import re
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from galleria_collector.auth.credentials import Credentials
from galleria_receiver import packet
from tests.support.process import CollectorProcess

SIDE = 20
ROOMS, BEACONS = SIDE * SIDE, 8000
UUID = "e2c56db5-dffb-48d2-b060-d0f5a71096e0"
NAMES = [f"{UUID}:1:{number}" for number in range(BEACONS)]
HEALTH = {"deaf": False, "adverts_per_second": 210.5, "restarts": 0, "backlog": 0, "version": "0.1.0"}
RECEIVERS = [f"R{room}" for room in range(ROOMS)]


def next_door(room: int) -> list[int]:
    """The rooms form a grid whose edges meet, so that each has four neighbours."""
    row, column = divmod(room, SIDE)
    steps = ((0, 1), (1, 0), (0, -1), (-1, 0))
    return [(row + down) % SIDE * SIDE + (column + right) % SIDE for down, right in steps]


NEXT_DOOR = np.array([next_door(room) for room in range(ROOMS)])


def plan_text() -> str:
    doors = [[f"r{room}", f"r{other}"] for room in range(ROOMS) for other in next_door(room)[:2]]
    rooms = "".join(
        f'[rooms.r{room}]\nreceivers = ["R{room}"]\nwing = "Wing {room // 40}"\ncapacity = 40\n'
        + ("entrance = 1\n" if room in (0, 210, 390) else "")
        for room in range(ROOMS)
    )
    return f'name = "Louvre-sized"\nbeacon_uuids = ["{UUID}"]\ndoors = {doors}\n{rooms}'


def collector_in(folder: Path) -> tuple[CollectorProcess, dict[str, str]]:
    """Not started yet; with every receiver's key."""
    (folder / "plan.toml").write_text(plan_text())
    keys = Credentials(folder / "data").enroll_all(RECEIVERS)
    return CollectorProcess(folder / "plan.toml", folder / "data"), keys


def heard_in(
    room: int, places: np.ndarray, moment: float, random: np.random.Generator
) -> list[packet.Sighting]:
    """Clean signals: -60 dBm from this room and -80 from the four next to it, with 2 dB of noise."""
    beacons = np.flatnonzero((places == room) | np.isin(places, NEXT_DOOR[room]))
    rssi = np.rint(np.where(places[beacons] == room, -60, -80) + random.normal(0, 2, len(beacons)))
    times = moment - random.uniform(0, 1, len(beacons))
    return list(
        zip([NAMES[beacon] for beacon in beacons], rssi.astype(int).tolist(), times.tolist(), strict=True)
    )


def request(receiver: str, key: str, name: str, sightings: list[packet.Sighting], sent: float = 0) -> bytes:
    body = packet.build_body(name, sent or time.time(), sightings, health=HEALTH)
    headers = packet.headers(receiver, key, body) | {"Host": "collector", "Content-Length": str(len(body))}
    lines = "".join(f"{header}: {value}\r\n" for header, value in headers.items())
    return f"POST {packet.ROUTE} HTTP/1.1\r\n{lines}\r\n".encode() + body


class Line:
    """One kept-alive connection. A full HTTP client would cost as much as the collector under test."""

    def __init__(self, port: int) -> None:
        self._port = port
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def post(self, message: bytes) -> int:
        self._streams = self._streams or await asyncio.open_connection("127.0.0.1", self._port)
        reader, writer = self._streams
        writer.write(message)
        head = await reader.readuntil(b"\r\n\r\n")
        await reader.readexactly(int(re.search(rb"Content-Length: (\d+)", head)[1]))
        return int(head[9:12])
