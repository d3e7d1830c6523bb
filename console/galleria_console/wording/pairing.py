"""The link that pairs a guard's phone, and its QR code as lines of a terminal."""

import ipaddress
from itertools import zip_longest
from urllib.parse import urlsplit

import segno
from rich.text import Text

from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr

FULL_MARGIN = 4
"""In modules, as the QR standard asks."""
# Black on white in every theme. Dark cells have a black background too, which fills the gap between lines.
_INK, _SOLID = "#000000 on #ffffff", "#000000 on #000000"
_HALVES = {(0, 0): (" ", _INK), (1, 0): ("▀", _INK), (0, 1): ("▄", _INK), (1, 1): ("█", _SOLID)}
_WHOLES = (("  ", _INK), ("##", _SOLID))


def pairing_link(address: str, token: str, language: str | None = None) -> str:
    """A browser never sends what follows the #."""
    return f"{address}/floor#token={token}" + (f"&lang={language}" if language else "")


def is_this_machine(address: str) -> bool:
    """Whether a phone that opened this address would only be talking to itself."""
    host = urlsplit(address).hostname or ""
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified


def phone_address(typed: str) -> str:
    """The collector's address as someone typed it, made fit for a link."""
    address = (typed if "://" in typed else f"http://{typed}").rstrip("/").removesuffix("/floor")
    try:
        parts = urlsplit(address)
        is_sound = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or len(address) > 200 or not address.isprintable() or set(address) & set(" ?#@"):
        raise GalleriaError(tr("Write the address like {example}.", example="http://192.168.1.20:8470"))
    if is_this_machine(address):
        raise GalleriaError(tr("A phone cannot reach that address. Give the one on the museum's network."))
    return address


def code_lines(link: str, plain: bool = False, margin: int = FULL_MARGIN) -> list[Text]:
    """Two rows of modules to a line. The `plain` form is ASCII, and twice as wide and as tall."""
    rows = [list(row) for row in segno.make_qr(link, error="L").matrix_iter(border=margin)]
    if plain:
        return [Text.assemble(*(_WHOLES[module] for module in row)) for row in rows]
    pairs = zip_longest(rows[::2], rows[1::2], fillvalue=[0] * len(rows))
    return [Text.assemble(*(_HALVES[cell] for cell in zip(*pair, strict=True))) for pair in pairs]
