"""Which collector to speak to, with which token, trusting which certificate."""

import os
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

import aiohttp

from galleria_collector.auth.local import DEFAULT_PORT, Local, find_local
from galleria_console.client import Client, Trust
from galleria_floorplans import GalleriaError
from galleria_floorplans.encoding import marked_encoding
from galleria_floorplans.language import tr
from galleria_receiver.certificates import trusting_only


def connect(
    url: str | None, token_file: Path | None, data: Path | None, ca: Path | None
) -> tuple[Client, Callable[[Client], None]]:
    """A client, and what points it at this machine's collector again after that has restarted."""
    url = _complete(url) if url else None
    token = _given_token(token_file)
    local = find_local(url, data)
    if local is not None:
        client = Client(url or local.url, token or local.token, _trust(ca, local))
    elif url is None:
        raise GalleriaError(
            tr(
                "No collector has run on this machine. Start one with `galleria collect`, give the address "
                "of another, or try `galleria demo`."
            )
        )
    elif not token:
        raise GalleriaError(
            tr(
                "{url} needs a token. Run `galleria token NAME` on the collector's machine, and give the "
                "token here in GALLERIA_TOKEN or with --token-file.",
                url=url,
            )
        )
    else:
        client = Client(url, token, _trust(ca, None))

    def rediscover(client: Client) -> None:
        if local is not None and (found := find_local(url, local.data)):
            client.url, client.token, client.trust = url or found.url, token or found.token, _trust(ca, found)

    return client, rediscover


def _complete(url: str) -> str:
    full = url if "://" in url else f"http://{url}{'' if ':' in url else f':{DEFAULT_PORT}'}"
    try:
        parts = urlsplit(full)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return full.rstrip("/")
    except ValueError:
        pass
    raise GalleriaError(
        tr(
            '"{url}" is not an address. Write it like https://collector.local:{port}.',
            url=url,
            port=DEFAULT_PORT,
        )
    )


def _given_token(token_file: Path | None) -> str:
    given = os.environ.get("GALLERIA_TOKEN", "")
    if token_file is not None:
        raw = token_file.read_bytes()
        given = raw.decode(marked_encoding(raw) or "utf-8", "replace")
    token = given.strip()
    if not (token.isascii() and token.isprintable()) or " " in token or (token_file and not token):
        raise GalleriaError(
            tr("{place} must hold the token alone, on one line.", place=token_file or "GALLERIA_TOKEN")
        )
    return token


def _trust(ca: Path | None, local: Local | None) -> Trust:
    if ca is not None:
        try:
            return trusting_only(ca)
        except OSError:
            raise GalleriaError(
                tr("{path}: not a certificate. Give the museum's certificate in PEM form.", path=ca)
            ) from None
    # The certificate names the museum's host, not loopback, so the collector's own note pins it.
    return aiohttp.Fingerprint(bytes.fromhex(local.fingerprint)) if local and local.fingerprint else True
