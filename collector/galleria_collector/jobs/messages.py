"""What the collector and its own workers say over their pipes: pickles, each after its length."""

import asyncio
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from galleria_analytics.visits import Visits
from galleria_collector.bodies import Json

_LENGTH_BYTES = 8


@dataclass(frozen=True)
class Scene:
    """The part of a job's surroundings that only the collector knows."""

    plan_source: str
    folder: Path
    mode: str
    now: float
    open_visits: Visits
    live: Json


@dataclass(frozen=True)
class Order:
    module: str
    kind: str
    params: Json
    who: str
    scene: Scene


def frame(message: object) -> bytes:
    payload = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(payload).to_bytes(_LENGTH_BYTES) + payload


def read_frame(pipe: IO[bytes]) -> Any:
    """None once the pipe is closed."""
    length = pipe.read(_LENGTH_BYTES)
    return pickle.loads(pipe.read(int.from_bytes(length))) if length else None


async def receive_frame(pipe: asyncio.StreamReader) -> Any:
    length = await pipe.readexactly(_LENGTH_BYTES)
    return pickle.loads(await pipe.readexactly(int.from_bytes(length)))
