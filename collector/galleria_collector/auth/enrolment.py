"""The line that a technician pastes on a receiver."""

import shlex
import socket
from pathlib import Path
from urllib.parse import urlsplit

from galleria_collector.auth.local import DEFAULT_PORT, read_note
from galleria_floorplans.language import tr


def collector_address(data: Path) -> str:
    """Our best guess at how a receiver reaches the collector of this folder."""
    note = read_note(data)
    if note is None:
        return f"http://{socket.gethostname()}:{DEFAULT_PORT}"
    if note.host not in ("0.0.0.0", "::"):
        return note.url
    parts = urlsplit(note.url)
    return f"{parts.scheme}://{socket.gethostname()}:{parts.port}"


def setup_line(address: str, receiver: str) -> str:
    """Without the key, which `setup` asks for: a command line shows in `ps` and in the shell's history."""
    return shlex.join(["galleria-receiver", "setup", "--collector", address, "--name", receiver])


def setup_hints(data: Path, address: str) -> list[str]:
    """What may stand between that line and a first packet."""
    hints = []
    if read_note(data) is None:
        hints.append(tr("Start the collector with --host 0.0.0.0, or no device can reach it."))
    elif urlsplit(address).hostname in ("127.0.0.1", "::1"):
        hints.append(
            tr("Only this machine can reach that address. Restart the collector with --host 0.0.0.0.")
        )
    if address.startswith("https:"):
        hints.append(tr("If the museum signed its own certificate, copy it to the Pi and add --ca FILE."))
    return hints
