"""Files that the console saves: in the folder it was started from, and never over another."""

import io
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from galleria_console.tui.link import Link
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr


def save_text(link: Link, what: str, suffix: str, text: str) -> Path:
    marked = {"demo": "simulated-", "replay": "replay-"}.get(link.live["mode"], "")
    words = "".join(letter if letter.isalnum() else "-" for letter in what.lower())
    stem = f"galleria-{marked}{words}-{link.plan.local(link.now):%Y-%m-%d-%H%M}"
    names = (f"{stem}{f'-{copy}' if copy > 1 else ''}.{suffix}" for copy in count(1))
    path = next(path for name in names if not (path := Path.cwd() / name).exists())
    try:
        with path.open("x", encoding="utf-8", newline="") as stream:
            stream.write(text)
    except OSError as error:
        raise GalleriaError(
            tr(
                "Could not save {path}: {reason}. Start the console in a folder that you can write to.",
                path=path,
                reason=error.strerror,
            )
        ) from None
    return path


def save_csv(link: Link, what: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Path:
    from galleria_analytics.files import write_rows

    stream = io.StringIO()
    write_rows(header, rows, stream)
    return save_text(link, what, "csv", stream.getvalue())
