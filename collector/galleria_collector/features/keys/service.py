"""Replacing and revoking a receiver's key, so that a repeated request changes nothing more."""

import asyncio
import time
from dataclasses import dataclass

from galleria_collector.auth.credentials import Key
from galleria_collector.collector import Collector
from galleria_collector.errors import ApiError
from galleria_floorplans.language import tr

_REPEAT_SECONDS = 60.0
"""A new key is given out again for so long, and only to whoever made it."""


@dataclass(frozen=True)
class _Replacement:
    who: str
    old_fingerprint: str
    key: Key


class KeyChanges:
    """Changes a key only if it is still the one that the caller names."""

    def __init__(self, collector: Collector) -> None:
        self._credentials = collector.credentials
        self._changing = asyncio.Lock()
        self._latest: dict[str, _Replacement] = {}

    def fingerprint(self, receiver: str) -> str:
        key = self._credentials.key_of(receiver)
        return key.fingerprint if key else ""

    async def replace(self, receiver: str, named: str | None, who: str) -> str:
        async with self._changing:
            present = self.fingerprint(receiver)
            if named in (None, present):
                secret = await asyncio.to_thread(self._credentials.enroll, receiver, replace=True)
                self._latest[receiver] = _Replacement(who, present, Key(secret, time.monotonic()))
                return secret
            made = self._latest.get(receiver)
            is_repeat = made and (made.who, made.old_fingerprint, made.key.fingerprint) == (
                who,
                named,
                present,
            )
            if made and is_repeat and time.monotonic() - made.key.created < _REPEAT_SECONDS:
                return made.key.secret
            raise _changed(receiver)

    async def revoke(self, receiver: str, named: str | None) -> bool:
        async with self._changing:
            if named is not None and self.fingerprint(receiver) not in (named, ""):
                raise _changed(receiver)
            return await asyncio.to_thread(self._credentials.revoke_key, receiver)


def _changed(receiver: str) -> ApiError:
    return ApiError(
        409,
        tr("The key of {receiver!r} has changed meanwhile. Look at the keys again.", receiver=receiver[:64]),
    )
