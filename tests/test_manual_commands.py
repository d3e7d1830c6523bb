"""A new user follows the manual's task pages, in an empty folder, typing every command as it stands."""

import os
import pty
import re
import select
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests.support.broker import free_port
from tests.support.manual import DOCS, steps
from tests.support.programs import require

PAGES = ("try-it.md", "set-up.md", "phone.md", "next-season.md", "something-is-wrong.md")
# The commands that stay open, and what each must show.
STAY_OPEN = {
    "galleria demo": ("SIMULATO", "Pinacoteca"),
    "galleria collect": ("Collecting for Town Museum",),
    "galleria console": ("Town Museum", "Frescoes"),
}


@contextmanager
def shown_on_a_terminal(command, texts, environment):
    keyboard, screen = pty.openpty()
    terminal = {"stdin": screen, "stdout": screen, "stderr": screen}
    process, output = subprocess.Popen(["bash", "-c", f"exec {command}"], env=environment, **terminal), b""

    def read_until(condition):
        nonlocal output
        give_up = time.monotonic() + 120
        while not condition():
            assert process.poll() is None or condition(), output.decode(errors="replace")[-3000:]
            assert time.monotonic() < give_up, output.decode(errors="replace")[-3000:]
            if select.select([keyboard], [], [], 0.05)[0]:
                output += os.read(keyboard, 65536)

    try:
        read_until(lambda: all(text.encode() in output for text in texts))
        yield
        process.terminate()
        read_until(lambda: process.poll() is not None)
    finally:
        process.kill()
        os.close(keyboard)
        os.close(screen)


def test_every_task_page_is_followed():
    with_commands = {page.name for page in DOCS.glob("*.md") if any(steps(page.name))}
    assert with_commands == set(PAGES)


@pytest.mark.timeout(600)
def test_the_manuals_commands_run(tmp_path, monkeypatch):
    require("curl")
    monkeypatch.chdir(tmp_path)
    port = str(free_port())
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "GALLERIA_COLLECT_PORT": port,
        "TERM": "xterm",
        "no_proxy": "127.0.0.1",
    }
    for page in PAGES:
        with ExitStack() as left_running:
            for name, text in steps(page):
                command = re.match(r"\S+ ?\S*", text)[0]
                if name:
                    Path(name).write_text(text, encoding="utf-8")
                elif command == "galleria collect":
                    left_running.enter_context(shown_on_a_terminal(text, STAY_OPEN[command], environment))
                elif command in STAY_OPEN:
                    with shown_on_a_terminal(text, STAY_OPEN[command], environment):
                        pass
                else:
                    script = ["bash", "-euo", "pipefail", "-c", text.replace("8470", port)]
                    done = subprocess.run(script, env=environment, capture_output=True, text=True)
                    assert done.returncode == 0, f"{page}:\n{text}\n{done.stdout}{done.stderr}"
    for kind, row in (("bookings", "2027-06-01T11:30:00+02:00,hall,20"), ("doors", ",out,hall,12")):
        exported = subprocess.check_output(
            ["galleria", "export", kind, "--data", "museum"], env=environment, text=True
        )
        assert row in exported
    assert "2027-06-07" in Path("entries.csv").read_text() and "Frescoes" in Path("report.html").read_text()
