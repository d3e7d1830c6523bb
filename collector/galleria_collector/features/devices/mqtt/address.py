"""Where the broker is, and how to log in to it."""

import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from galleria_floorplans import GalleriaError

_PORTS = {"mqtt": 1883, "mqtts": 8883}


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int
    user: str | None = field(default=None, repr=False)
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = None

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def broker_address(url: str, ca: Path | None = None) -> BrokerAddress:
    """No mistake quotes the URL, since it may hold a password."""
    try:
        parts = urlsplit(url.strip())
        host, port = parts.hostname or "", _PORTS[parts.scheme] if parts.port is None else parts.port
        host.encode("idna")
        # Anything after the host is most likely the rest of a password that holds one of / ? #.
        usable = (
            parts.scheme in _PORTS
            and host
            and port
            and not (parts.path.strip("/") + parts.query + parts.fragment)
        )
    except (ValueError, KeyError):
        usable = False
    if not usable:
        raise GalleriaError(
            "Give the broker as mqtt://HOST:PORT, or mqtts://USER:PASSWORD@HOST:PORT for TLS and a login. "
            "In a password, write / as %2F, ? as %3F, # as %23 and % as %25."  # untranslated
        )
    if ca and parts.scheme != "mqtts":
        raise GalleriaError("--mqtt-ca is for TLS. Begin the broker's address with mqtts://.")  # untranslated
    try:
        tls = ssl.create_default_context(cafile=ca) if parts.scheme == "mqtts" else None
    except ssl.SSLError:
        raise GalleriaError(
            f"{ca} holds no PEM certificate. Give the broker's, or its authority's."  # untranslated
        ) from None
    user, password = (part and unquote(part) for part in (parts.username, parts.password))
    return BrokerAddress(host, port, user, password, tls)
