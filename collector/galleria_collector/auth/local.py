"""How a console on the collector's machine finds its address and a token. Light enough for any command."""

import hashlib
import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs

from galleria_receiver.private_files import make_private_folder, write_private

DEFAULT_PORT = 8470
DATA_VARIABLE = "GALLERIA_STORE"
NOTE = "local.json"
_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Local:
    """`fingerprint` is the hex SHA-256 of the collector's certificate; `host` is what it listens on."""

    url: str
    token: str
    fingerprint: str | None
    data: Path
    host: str = "127.0.0.1"
    pid: int = 0

    def __repr__(self) -> str:
        return f"Local({self.url!r}, data={self.data!r})"  # untranslated


def default_data_dir() -> Path:
    return Path(os.environ.get(DATA_VARIABLE) or platformdirs.user_data_path("galleria"))


def state_dir() -> Path:
    return platformdirs.user_state_path("galleria")


def find_local(url: str | None = None, data: Path | None = None) -> Local | None:
    """The collector of a data folder, or else this user's latest, a running one first.

    With `url`, only a collector at that address, so that the token never goes to another machine.
    """
    notes = (read_note(folder) for folder in ([data] if data else _known_folders()))
    found = [note for note in notes if note and (url is None or _same_address(url, note.url))]
    return next((note for note in found if _is_running(note.pid)), found[0] if found else None)


def read_note(data: Path) -> Local | None:
    try:
        said = json.loads((data / NOTE).read_text(encoding="utf-8"))
        return Local(said["url"], said["token"], said["fingerprint"], data, said["host"], int(said["pid"]))
    except (OSError, ValueError, KeyError, TypeError):
        return None


def leave_note(local: Local) -> None:
    said = {name: getattr(local, name) for name in ("url", "token", "fingerprint", "host", "pid")}
    write_private(local.data / NOTE, json.dumps({"format": 1, **said}))


def remember_folder(data: Path) -> None:
    """Leaves a pointer to the data folder, which may be anywhere, in this user's state folder."""
    pointers = state_dir() / "collectors"
    make_private_folder(pointers)
    folder = data.resolve()
    write_private(pointers / hashlib.sha256(bytes(folder)).hexdigest()[:16], json.dumps(str(folder)))


def _known_folders() -> list[Path]:
    pointers = []
    for pointer in (state_dir() / "collectors").glob("[0-9a-f]*"):
        try:
            pointers.append((pointer.stat().st_mtime, Path(json.loads(pointer.read_bytes()))))
        except (OSError, ValueError, TypeError):
            continue
    folders = [folder for _, folder in sorted(pointers, reverse=True)]
    return [default_data_dir(), *folders] if os.environ.get(DATA_VARIABLE) else [*folders, default_data_dir()]


def _same_address(asked: str, known: str) -> bool:
    try:
        one, other = urlsplit(asked), urlsplit(known)
        both_loopback = one.hostname in _LOOPBACK_NAMES and other.hostname in _LOOPBACK_NAMES
        return one.port == other.port and (both_loopback or one.hostname == other.hostname)
    except ValueError:
        return False


def _is_running(pid: int) -> bool:
    # No collector runs on Windows, where this signal would be Ctrl+C.
    if sys.platform == "win32":
        return False
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
