"""Receivers' keys and people's tokens. They live outside the database, so that a backup holds no secret."""

import base64
import hashlib
import json
import os
import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr
from galleria_receiver.private_files import make_private_folder, open_private, write_private

FILE = "credentials.json"
FORMAT = 1
MAX_NAME_LENGTH = 64

Role = Literal["staff", "read-only", "floor"]
_FLOOR_TOKENS = "floor_tokens"
"""Kept apart, where earlier releases do not look: under "tokens" they would let a phone read everything."""


@dataclass(frozen=True)
class Key:
    """Kept as it is, since checking an HMAC needs the key itself."""

    secret: str = field(repr=False)
    created: float

    @property
    def fingerprint(self) -> str:
        return _digest(self.secret)[:8]


@dataclass(frozen=True)
class Holder:
    """Whom a token stands for. Only its SHA-256 is kept: it is random, so a slow hash would add nothing."""

    name: str
    role: Role
    created: float


@dataclass
class _Contents:
    keys: dict[str, Key] = field(default_factory=dict)
    tokens: dict[str, Holder] = field(default_factory=dict)


class Credentials:
    """Follows the file, so that what a command changes holds at once in a running collector."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE
        self._cached: tuple[tuple[int, ...], _Contents] = ((), _Contents())

    def keys(self) -> dict[str, Key]:
        return self._current().keys

    def key_of(self, receiver: str) -> Key | None:
        return self._current().keys.get(receiver)

    def holders(self) -> list[Holder]:
        return sorted(self._current().tokens.values(), key=lambda holder: (holder.name, holder.created))

    def holder_of(self, token: str) -> Holder | None:
        return self._current().tokens.get(_digest(token))

    def enroll(self, receiver: str, replace: bool = False) -> str:
        """The receiver's key: the one it has, unless it has none or `replace` is set."""
        return self.enroll_all([receiver], replace)[receiver]

    def enroll_all(self, receivers: Iterable[str], replace: bool = False) -> dict[str, str]:
        names = [_checked(name, "receiver") for name in receivers]
        with self._changing() as contents:
            for name in names:
                if replace or name not in contents.keys:
                    contents.keys[name] = Key(secrets.token_hex(24), time.time())
            return {name: contents.keys[name].secret for name in names}

    def revoke_key(self, receiver: str) -> bool:
        with self._changing() as contents:
            return contents.keys.pop(receiver, None) is not None

    def issue_token(self, name: str, role: Role = "staff") -> str:
        """A new token. Earlier ones of the same name stay valid until that name is revoked."""
        holder = Holder(_checked(name, "token"), role, time.time())
        token = f"gal_{_short_secret() if role == 'floor' else secrets.token_hex(24)}"
        with self._changing() as contents:
            contents.tokens[_digest(token)] = holder
        return token

    def revoke_tokens(self, name: str, role: Role | None = None) -> int:
        with self._changing() as contents:
            revoked = [
                digest
                for digest, holder in contents.tokens.items()
                if holder.name == name and role in (None, holder.role)
            ]
            for digest in revoked:
                del contents.tokens[digest]
        return len(revoked)

    def _current(self) -> _Contents:
        try:
            status = self.path.stat()
        except FileNotFoundError:
            return _Contents()
        stamp = (status.st_ino, status.st_mtime_ns, status.st_size)
        if stamp != self._cached[0]:
            self._cached = (stamp, self._read())
        return self._cached[1]

    def _read(self) -> _Contents:
        try:
            said = json.loads(self.path.read_bytes())
            if said["format"] > FORMAT:
                raise GalleriaError(
                    f"{self.path} was written by a newer Galleria. Upgrade this one."  # untranslated
                )  # untranslated
            keys = {name: Key(**key) for name, key in said["keys"].items()}
            tokens = said["tokens"] | said.get(_FLOOR_TOKENS, {})
            return _Contents(keys, {digest: Holder(**holder) for digest, holder in tokens.items()})
        except FileNotFoundError:
            return _Contents()
        except (ValueError, KeyError, TypeError, AttributeError):
            raise GalleriaError(
                f"{self.path} is damaged. Restore it from a backup made with --with-secrets, "  # untranslated
                "or move it away and issue the keys and tokens again."
            ) from None

    @contextmanager
    def _changing(self) -> Iterator[_Contents]:
        import fcntl  # Here, since Windows has none and a report imports this module.

        make_private_folder(self.path.parent)
        lock = open_private(self.path.with_suffix(".lock"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX)
            contents = self._read()
            before = asdict(contents)
            yield contents
            if asdict(contents) != before:
                write_private(self.path, _file_text(contents))
                self._cached = ((), contents)
        finally:
            os.close(lock)


def _file_text(contents: _Contents) -> str:
    said = {"format": FORMAT, "keys": asdict(contents)["keys"], "tokens": {}}
    for digest, holder in contents.tokens.items():
        said.setdefault(_FLOOR_TOKENS if holder.role == "floor" else "tokens", {})[digest] = asdict(holder)
    return json.dumps(said, indent=1)


def _short_secret() -> str:
    """120 bits in 24 characters, so that a phone's link fits a small QR code and can be typed."""
    return base64.b32encode(secrets.token_bytes(15)).decode().lower()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _checked(name: str, kind: str) -> str:
    if not (0 < len(name) <= MAX_NAME_LENGTH and name.isprintable() and name == name.strip()):
        refusal = tr(
            "{name!r} cannot name a {kind}. Use 1 to {most} printable characters, "
            "with no space at either end.",
            name=name[:80],
            kind=tr("token") if kind == "token" else tr("receiver"),
            most=MAX_NAME_LENGTH,
        )
        raise GalleriaError(refusal)
    return name
