"""Closes the console when it is told to stop, or when its terminal is gone."""

import asyncio
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

_CHECK_SECONDS = 0.25
_CLOSING_SECONDS = 5.0
_STDIN, _STDOUT, _STDERR = range(3)
# Windows has no SIGHUP.
_HANG_UP = getattr(signal, "SIGHUP", signal.SIGTERM)


@contextmanager
def closing_on_signals(close: Callable[[int], None]) -> Iterator[None]:
    """`close` is called on the event loop with the exit status, and lets Textual restore the terminal."""
    loop, closed = asyncio.get_running_loop(), threading.Event()

    def stop(number: int, frame: FrameType | None = None) -> None:
        status = 128 + number
        loop.call_soon_threadsafe(close, status)
        threading.Thread(target=exit_unless_closed, args=(status,), daemon=True).start()

    def exit_unless_closed(status: int) -> None:
        # Textual can wait for ever to write to a terminal that is gone or is not being read.
        if not closed.wait(_CLOSING_SECONDS):
            os._exit(status)

    def watch_terminal() -> None:
        # No signal tells of it when SIGHUP is ignored, and Textual would go on reading at full speed.
        while not closed.wait(_CHECK_SECONDS):
            if not os.isatty(_STDIN):
                stop(_HANG_UP)
                return

    had_terminal = os.isatty(_STDIN)
    earlier_handlers = {
        number: signal.signal(number, stop)
        for number in (signal.SIGTERM, _HANG_UP, signal.SIGINT)
        if signal.getsignal(number) != signal.SIG_IGN
    }
    if had_terminal:
        threading.Thread(target=watch_terminal, daemon=True).start()
    try:
        yield
    finally:
        closed.set()
        for number, handler in earlier_handlers.items():
            signal.signal(number, handler)
        if had_terminal and not os.isatty(_STDIN):
            _discard_output()
            raise SystemExit(128 + _HANG_UP)


def _discard_output() -> None:
    """Python would fail on its way out, writing what is left in its buffers."""
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), _STDOUT)
        os.dup2(nowhere.fileno(), _STDERR)
