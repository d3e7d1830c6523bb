"""Museum time. A demo, a replay or a test swaps the clock; network timeouts stay in real time."""

import asyncio
import contextlib
import time
from typing import Protocol


class Clock(Protocol):
    @property
    def speed(self) -> float:
        """Seconds on this clock to a real second, when it is not paused."""

    @property
    def paused(self) -> bool: ...

    def now(self) -> float:
        """Unix seconds. Safe to call from any thread."""

    async def sleep(self, seconds: float) -> None:
        """Waits until so many seconds have passed on this clock."""


class SystemClock:
    speed = 1.0
    paused = False

    def now(self) -> float:
        return time.time()

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)


class SimulatedClock:
    """Starts at any moment, runs at any speed, and can be paused or stepped."""

    def __init__(self, start: float, speed: float = 1.0, paused: bool = False) -> None:
        # One tuple, replaced whole, so that another thread never reads half a change.
        self._setting = (start, time.monotonic(), speed, paused)
        self._sleepers: set[asyncio.Event] = set()

    @property
    def speed(self) -> float:
        return self._setting[2]

    @property
    def paused(self) -> bool:
        return self._setting[3]

    def now(self) -> float:
        moment, since, speed, paused = self._setting
        return moment if paused else moment + (time.monotonic() - since) * speed

    def set(self, *, paused: bool | None = None, speed: float | None = None) -> None:
        if speed is not None and not speed > 0:
            raise ValueError("a clock's speed must be above zero")
        self._change(self.now(), speed or self.speed, self.paused if paused is None else paused)

    def advance(self, seconds: float) -> None:
        self._change(self.now() + seconds, self.speed, self.paused)

    async def sleep(self, seconds: float) -> None:
        until = self.now() + seconds
        changed = asyncio.Event()
        self._sleepers.add(changed)
        try:
            await asyncio.sleep(0)
            while (left := until - self.now()) > 0:
                changed.clear()
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(None if self.paused else left / self.speed):
                        await changed.wait()
        finally:
            self._sleepers.discard(changed)

    def _change(self, moment: float, speed: float, paused: bool) -> None:
        self._setting = (moment, time.monotonic(), speed, paused)
        for sleeper in self._sleepers:
            sleeper.set()


def with_slack(clock: Clock, seconds: float) -> float:
    """A threshold in clock seconds that two real seconds of scheduling delay cannot cross."""
    return max(seconds, 2 * clock.speed)
