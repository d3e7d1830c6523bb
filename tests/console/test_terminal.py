"""However the console is ended, it goes, and leaves the terminal as it found it."""

import fcntl
import os
import pty
import select
import signal
import subprocess
import termios
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from galleria_console.demo.launch import collector_process
from tests.support.collector import SMALL_PLAN_TEXT
from tests.support.process import GALLERIA

# What the console turns on, and what turns it off: the mouse, the alternate screen, a hidden cursor.
MODES = {b"?1000h": b"?1000l", b"?1003h": b"?1003l", b"?1049h": b"?1049l", b"?25l": b"?25h"}


class Terminal:
    def __init__(self, arguments, folder, on_hangup, **environment):
        self.window, self.line = pty.openpty()
        self.settings, self.shown = termios.tcgetattr(self.line), b""

        def take_the_terminal():
            fcntl.ioctl(0, termios.TIOCSCTTY, 0)
            signal.signal(signal.SIGHUP, on_hangup)

        self.process = subprocess.Popen(
            [*GALLERIA, *arguments],
            stdin=self.line,
            stdout=self.line,
            stderr=self.line,
            env=os.environ | {"TMPDIR": str(folder), "TERM": "xterm"} | environment,
            start_new_session=True,
            preexec_fn=take_the_terminal,
        )

    def read_until(self, condition):
        deadline = time.monotonic() + 90
        while True:
            done = condition()
            while select.select([self.window], [], [], 0.05)[0]:
                self.shown += os.read(self.window, 65536)
            if done:
                return
            assert time.monotonic() < deadline, self.shown[-2000:]


@contextmanager
def open_in_terminal(arguments, folder, on_hangup=signal.SIG_DFL, sees=b"Inside", **environment):
    terminal = Terminal(arguments, folder, on_hangup, **environment)
    try:
        terminal.read_until(lambda: sees in terminal.shown)
        yield terminal
    finally:
        terminal.process.kill()
        terminal.process.wait()
        for end in (terminal.window, terminal.line):
            with suppress(OSError):
                os.close(end)


@pytest.fixture
def replay(tmp_path):
    (tmp_path / "plan.toml").write_text(SMALL_PLAN_TEXT)
    rows = [f"2026-06-01T10:{minute:02}:00,b1,H,-60" for minute in range(60)]
    (tmp_path / "log.csv").write_text("\n".join(["time,beacon,receiver,rssi", *rows]))
    return ["replay", str(tmp_path / "log.csv"), "--plan", str(tmp_path / "plan.toml")]


def ends_cleanly(terminal, stop):
    children = psutil.Process(terminal.process.pid).children(recursive=True)
    terminal.process.send_signal(stop)
    terminal.read_until(lambda: terminal.process.poll() is not None)
    for on, off in MODES.items():
        assert terminal.shown.rfind(off) > terminal.shown.rfind(on) >= 0, on
    assert termios.tcgetattr(terminal.line) == terminal.settings
    assert terminal.process.returncode == 128 + stop
    assert not psutil.wait_procs(children, 30)[1]


@pytest.mark.parametrize(("command", "stop"), [("demo", signal.SIGTERM), ("replay", signal.SIGHUP)])
def test_a_signal_ends_the_demo_and_a_replay_cleanly(tmp_path, replay, command, stop):
    with open_in_terminal(replay if command == "replay" else ["demo"], tmp_path) as terminal:
        ends_cleanly(terminal, stop)
    assert not list(tmp_path.glob("galleria-demo-*"))


def test_the_console_speaks_its_language_and_a_signal_ends_it_cleanly(tmp_path, replay):
    settings = {"mode": "replay", "speed": 1, "plan": SMALL_PLAN_TEXT, "files": [replay[1]]}
    with collector_process(settings | {"model": None, "dates": {}}) as collector:
        url, token = collector.address()
        italian = ["console", url, "--language", "it"]
        with open_in_terminal(italian, tmp_path, sees=b"aiuto", GALLERIA_TOKEN=token) as terminal:
            # Keys come from a thread of their own, which has no language.
            os.write(terminal.window, b"c")
            terminal.read_until(lambda: b"Controllate" in terminal.shown)
            ends_cleanly(terminal, signal.SIGTERM)


@pytest.mark.parametrize("on_hangup", [signal.SIG_IGN, signal.SIG_DFL])
def test_a_console_whose_terminal_is_gone_exits(tmp_path, replay, on_hangup):
    with open_in_terminal(replay, tmp_path, on_hangup) as terminal:
        children = psutil.Process(terminal.process.pid).children(recursive=True)
        os.close(terminal.window)
        terminal.window = -1
        assert terminal.process.wait(30) == 128 + signal.SIGHUP
        assert not psutil.wait_procs(children, 30)[1]
    assert not list(tmp_path.glob("galleria-demo-*"))
