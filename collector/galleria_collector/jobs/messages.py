"""What the collector and its own workers say over their pipes: pickles, each after its length."""

import asyncio
import pickle
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from galleria_analytics.people.admissions.ratio import Ratio
from galleria_analytics.people.estimate import Estimate
from galleria_analytics.visits import Visits

_LENGTH_BYTES = 8


@dataclass(frozen=True)
class MuseumNow:
    """What a job needs that only the running collector knows."""

    plan_source: str
    folder: Path
    mode: str
    now: float
    open_visits: Visits
    ratio: Ratio
    people: Estimate
    last_hour: Mapping[float, Estimate]
    receivers_down: list[str]


@dataclass(frozen=True)
class JobRequest:
    module: str
    kind: str
    params: Mapping[str, object]
    who: str
    museum: MuseumNow
    language: str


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
