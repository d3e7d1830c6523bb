"""On Windows the console and the analyses run, but not the collector or what changes its folder."""

import io
import sys
from importlib.util import find_spec

import click

_RUN_A_COLLECTOR = ("collect", "demo", "replay")
_USE_ITS_FOLDER = ("archive", "backup", "enroll", "erase", "import", "keys", "rebuild", "restore", "token")


def allow_for_windows(command: str) -> None:
    """Does nothing elsewhere."""
    if find_spec("fcntl"):
        return
    if command in _RUN_A_COLLECTOR:
        raise click.ClickException(
            f"`galleria {command}` runs a collector, which needs Linux or another Unix. "
            "Run it there or in WSL. This PC can open a collector with `galleria console URL`."
        )
    if command in _USE_ITS_FOLDER:
        raise click.ClickException(
            f"`galleria {command}` needs Linux or another Unix. Run it on the collector's machine."
        )
    # Output to a file or a pipe would be in the local code page, which lacks most letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
