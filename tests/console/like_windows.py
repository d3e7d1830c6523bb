"""Runs each line of its input as a `galleria` command, in a Python that lacks what Windows lacks.

It prints a JSON list of [status, output]. This shows what is imported and called, not that Windows runs it.
"""

import asyncio
import importlib
import io
import json
import os
import pkgutil
import shlex
import signal
import sys
import time
import traceback
import warnings
from contextlib import redirect_stderr, redirect_stdout

MODULES = "fcntl grp pty pwd readline resource syslog termios tty"
NAMES = {
    os: "chown fchmod fchown fork getegid geteuid getgid getloadavg getpgid getpriority getuid killpg mkfifo "
    "nice pread sched_getaffinity setpriority setsid statvfs sync sysconf uname O_DIRECTORY O_NONBLOCK",
    signal: "alarm pthread_kill setitimer SIGALRM SIGCHLD SIGHUP SIGKILL SIGPIPE SIGQUIT SIGUSR1 SIGUSR2",
    time: "clock_gettime clock_gettime_ns tzset CLOCK_BOOTTIME CLOCK_MONOTONIC CLOCK_REALTIME",
}


def hide_from_galleria(module, names):
    """Libraries still get them: they go by `sys.platform`, and have other code for Windows."""
    hidden = {name: vars(module).pop(name) for name in names if name in vars(module)}

    def look_up(name):
        if name not in hidden or sys._getframe(1).f_globals["__name__"].startswith("galleria"):
            raise AttributeError(f"Windows has no {module.__name__}.{name}")
        return hidden[name]

    module.__getattr__ = look_up


def take_unix_away():
    sys.modules.update(dict.fromkeys(MODULES.split()))
    for module, names in NAMES.items():
        hide_from_galleria(module, names.split())

    def refuse(*arguments):
        raise NotImplementedError

    asyncio.SelectorEventLoop.add_signal_handler = refuse
    warnings.filterwarnings("error", category=EncodingWarning, module="galleria")


def import_the_python_api():
    for name in ("galleria_floorplans", "galleria_analytics", "galleria_sim", "galleria_console.tui"):
        for module in pkgutil.walk_packages(importlib.import_module(name).__path__, f"{name}."):
            importlib.import_module(module.name)


def drive_the_console():
    """There is no terminal here. Everything else of `galleria console` runs as it is."""
    from galleria_console.tui.app import Console
    from tests.support.console import Desk

    async def visit(pilot):
        desk = Desk(pilot)
        await desk.press("8")
        await desk.waits(lambda: "Vault" in desk.text)
        await desk.press("e")
        await desk.waits(lambda: desk.messages)
        shown.extend([desk.text, *desk.messages])
        await desk.press("q")

    run, shown = Console.run_async, []
    Console.run_async = lambda console: run(console, headless=True, size=(80, 24), auto_pilot=visit)
    sys.stdin.isatty = lambda: True
    return shown


def run(line, shown):
    from galleria_console.cli import main

    # As when the output is sent to a file.
    output, status = io.TextIOWrapper(io.BytesIO(), encoding="cp1252"), None
    errors = io.StringIO()
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            main(shlex.split(line), "galleria")
        except SystemExit as ended:
            status = ended.code
        except Exception:
            traceback.print_exc()
    output.flush()
    said = "\n".join([output.buffer.getvalue().decode(output.encoding), errors.getvalue(), *shown])
    shown.clear()
    return status, said


if __name__ == "__main__":
    take_unix_away()
    import_the_python_api()
    screen = drive_the_console()
    print(json.dumps([run(line, screen) for line in sys.stdin.read().splitlines()]))
