"""Starts the stage. Kept light, so that the stage and the console load side by side."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from galleria_floorplans import GalleriaError


@dataclass(frozen=True)
class Stage:
    pid: int
    _says: IO[str]
    _log: Path

    def address(self) -> tuple[str, str]:
        """The collector's URL and a token, once it is up."""
        said = json.loads(self._says.readline() or "{}")
        if "url" not in said:
            last_words = self._log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
            raise GalleriaError(said.get("error") or f"The collector did not start: {last_words}")
        return said["url"], said["token"]


@contextmanager
def staged(order: Mapping[str, object]) -> Iterator[Stage]:
    """The stage runs until its standard input closes, so it also ends when the console is killed."""
    folder = Path(tempfile.mkdtemp(prefix="galleria-stage-"))
    log = folder / "stage.log"
    (folder / "order.json").write_text(json.dumps(order), encoding="utf-8")
    with log.open("w") as errors:
        process = subprocess.Popen(
            # -P, lest a file in the user's folder stand in for a module.
            [sys.executable, "-P", "-m", "galleria_console.stage", str(folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            start_new_session=True,
        )
    assert process.stdin is not None and process.stdout is not None
    try:
        yield Stage(process.pid, process.stdout, log)
    finally:
        process.stdin.close()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        process.stdout.close()
        shutil.rmtree(folder, ignore_errors=True)
