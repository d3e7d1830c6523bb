"""The addresses by which a phone may reach the collector of a data folder."""

import ipaddress
import socket
import struct
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from galleria_collector.auth.local import DEFAULT_PORT, read_note

_GET_ADDRESS = 0x8915
"""Linux's SIOCGIFADDR. Other systems refuse it, and are left with the machine's name."""
_VIRTUAL = ("docker", "br-", "veth", "virbr", "tun", "wg")


@dataclass(frozen=True)
class Reach:
    """The likeliest address is first. There is none if the collector listens on loopback only."""

    addresses: list[str]
    has_run: bool = True

    @property
    def loopback_only(self) -> bool:
        return not self.addresses


def reach_of(data: Path) -> Reach:
    note = read_note(data)
    if note is None:
        return Reach(_on_every_network("http", DEFAULT_PORT), has_run=False)
    listening, parts = ipaddress.ip_address(note.host), urlsplit(note.url)
    if listening.is_unspecified:
        return Reach(_on_every_network(parts.scheme, parts.port or DEFAULT_PORT))
    return Reach([] if listening.is_loopback else [note.url])


def _on_every_network(scheme: str, port: int) -> list[str]:
    """A certificate is made for a name. Without one, numbers are safer: a phone may not know the name."""
    name, numbers = socket.gethostname(), _own_numbers()
    hosts = [name, *numbers] if scheme == "https" else [*numbers, name]
    return [f"{scheme}://{host}:{port}" for host in hosts]


def _own_numbers() -> list[str]:
    import fcntl  # Here, since Windows has none and a report imports this module.

    found = []
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as handle:
        for _, interface in sorted(socket.if_nameindex(), key=lambda each: each[1].startswith(_VIRTUAL)):
            # An interface with no address refuses.
            with suppress(OSError):
                answer = fcntl.ioctl(handle, _GET_ADDRESS, struct.pack("256s", interface.encode()))
                found.append(ipaddress.IPv4Address(answer[20:24]))
    return [str(each) for each in found if not (each.is_loopback or each.is_link_local)]
