"""Museum time. A demo, a replay or a test swaps the clock; network timeouts stay in real time."""

import asyncio
import contextlib
import time
from typing import Protocol

STEP_SECONDS = 5.0
"""A clock that is set by more than this has stepped."""
# Linux's CLOCK_MONOTONIC stops while the machine sleeps, which would make old data look fresh.
_STEADY: int | None = getattr(time, "CLOCK_BOOTTIME", getattr(time, "CLOCK_MONOTONIC", None))


class Clock(Protocol):
    @property
    def speed(self) -> float:
        """Seconds on this clock to a real second, when it is not paused."""

    @property
    def paused(self) -> bool: ...

    def now(self) -> float:
        """Unix seconds, for saying when. Safe to call from any thread."""

    def monotonic(self) -> float:
        """For saying how long ago: it keeps the pace of `now`, but nobody can set it."""

    def offset(self) -> float:
        """`now` less `monotonic`. It changes only when the clock is set."""

    async def sleep(self, seconds: float) -> None:
        """Waits until so many seconds have passed on this clock."""


class SystemClock:
    speed = 1.0
    paused = False

    def now(self) -> float:
        return time.time()

    def monotonic(self) -> float:
        return time.monotonic() if _STEADY is None else time.clock_gettime(_STEADY)

    def offset(self) -> float:
        while True:
            before, now, after = self.monotonic(), self.now(), self.monotonic()
            # A stall between the readings would pass for a step.
            if after - before < 0.1:
                return now - before

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)


class SimulatedClock:
    """Starts at any moment, runs at any speed, and can be paused, advanced or set."""

    def __init__(self, start: float, speed: float = 1.0, paused: bool = False) -> None:
        # One tuple, replaced whole, so that another thread never reads half a change.
        self._setting = (start, time.monotonic(), speed, paused)
        self._offset = 0.0
        self._sleepers: set[asyncio.Event] = set()

    @property
    def speed(self) -> float:
        return self._setting[2]

    @property
    def paused(self) -> bool:
        return self._setting[3]

    def now(self) -> float:
        return self.monotonic() + self._offset

    def offset(self) -> float:
        return self._offset

    def monotonic(self) -> float:
        moment, since, speed, paused = self._setting
        return moment if paused else moment + (time.monotonic() - since) * speed

    def set(self, *, paused: bool | None = None, speed: float | None = None) -> None:
        if speed is not None and not speed > 0:
            raise ValueError("a clock's speed must be above zero")
        self._change(self.monotonic(), speed or self.speed, self.paused if paused is None else paused)

    def advance(self, seconds: float) -> None:
        """Lets time pass. Time cannot go back, so a negative number sets the clock instead."""
        if seconds < 0:
            self.step(seconds)
        else:
            self._change(self.monotonic() + seconds, self.speed, self.paused)

    def step(self, seconds: float) -> None:
        """Sets the clock, as a person or a time server would. No time passes."""
        self._offset += seconds

    async def sleep(self, seconds: float) -> None:
        until = self.monotonic() + seconds
        changed = asyncio.Event()
        self._sleepers.add(changed)
        try:
            await asyncio.sleep(0)
            while (left := until - self.monotonic()) > 0:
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
