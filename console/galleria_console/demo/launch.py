"""Starts the process of a demo or a replay. It imports little, so that both processes load side by side."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Literal

from typing_extensions import TypedDict

from galleria_floorplans import GalleriaError


class DemoSettings(TypedDict):
    mode: Literal["demo"]
    speed: float
    seed: int


class DateSettings(TypedDict, total=False):
    order: Literal["day-first", "month-first"] | None
    repeated_hour: Literal["first", "second"] | None
    encoding: str | None
    columns: Sequence[str]
    sheet: str | None
    running_total: bool | None
    memory: str | None
    beacons: None


class ReplaySettings(TypedDict):
    """`plan` is the plan's text, and `model` a path."""

    mode: Literal["replay"]
    speed: float
    plan: str
    files: list[str]
    model: str | None
    dates: DateSettings


@dataclass(frozen=True)
class CollectorProcess:
    pid: int
    _output: IO[str]
    _log: Path

    def address(self) -> tuple[str, str]:
        """The collector's URL and a token, once it is up."""
        said = json.loads(self._output.readline() or "{}")
        if "url" not in said:
            last_line = self._log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
            raise GalleriaError(said.get("error") or f"The collector did not start: {last_line}")
        return said["url"], said["token"]


@contextmanager
def collector_process(settings: DemoSettings | ReplaySettings) -> Iterator[CollectorProcess]:
    """It runs until its standard input closes, so it also ends when the console is killed."""
    folder = Path(tempfile.mkdtemp(prefix="galleria-demo-"))
    log = folder / "collector.log"
    (folder / "settings.json").write_text(json.dumps(settings), encoding="utf-8")
    with log.open("wb") as errors:
        process = subprocess.Popen(
            # -P, lest a file in the user's folder stand in for a module.
            [sys.executable, "-P", "-m", "galleria_console.demo", str(folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            start_new_session=True,
        )
    assert process.stdin is not None and process.stdout is not None
    try:
        yield CollectorProcess(process.pid, process.stdout, log)
    finally:
        process.stdin.close()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        process.stdout.close()
        shutil.rmtree(folder, ignore_errors=True)
