"""Receivers' keys and people's tokens. Every change holds at once."""

import asyncio

from pydantic import Field
from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_collector.auth.credentials import Role
from galleria_collector.auth.enrolment import collector_address, setup_hints, setup_line
from galleria_collector.features.devices.setting_up import device_url
from galleria_collector.features.keys.service import KeyChanges
from galleria_collector.http.bodies import Body
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans.language import tr


class WhichKey(Body):
    fingerprint: str | None = Field(
        None, max_length=64, description="Of the key to replace or revoke. Empty if the receiver has none"
    )


class ListedKey(TypedDict):
    receiver: str
    created: str
    fingerprint: str


class KeyList(TypedDict):
    keys: list[ListedKey]


class NewReceiverKey(TypedDict):
    """`setup` is the line to paste on a receiver, or another maker's device's URL, then hints as comments."""

    receiver: str
    key: str
    setup: str


class ListedToken(TypedDict):
    name: str
    role: Role
    created: str


class TokenList(TypedDict):
    tokens: list[ListedToken]


class Revoked(TypedDict):
    revoked: str


def _present_key(call: Call) -> str:
    return call.collector.state(KeyChanges).fingerprint(call.path["receiver"])


@route("GET", "/v1/keys", "The receivers that have a key")
async def list_keys(call: Call) -> KeyList:
    """Never the keys themselves."""
    plan = call.collector.plan
    return {
        "keys": [
            {"receiver": name, "created": format_time(key.created, plan), "fingerprint": key.fingerprint}
            for name, key in sorted(call.collector.credentials.keys().items())
        ]
    }


@route("PUT", "/v1/keys/{receiver}", "Give a receiver a new key, in place of any it had")
@safe_to_resend(_present_key)
async def replace_key(call: Call, query: WhichKey) -> NewReceiverKey:
    """With `fingerprint`, a repeat within a minute gets the same new key, and 409 means that it changed."""
    folder, receiver = call.collector.store.folder, call.path["receiver"]
    key = await call.collector.state(KeyChanges).replace(receiver, query.fingerprint, call.who)
    address = collector_address(folder)
    status = call.collector.receivers.statuses.get(receiver)
    is_counter = any(counter.name == receiver for counter in call.collector.plan.counters)
    posts = is_counter or (status is not None and "make" in status.health)
    lines = [
        (device_url if posts else setup_line)(address, receiver),
        *(f"# {hint}" for hint in setup_hints(folder, address)),
    ]
    return {"receiver": receiver, "key": key, "setup": "\n".join(lines)}


@route("DELETE", "/v1/keys/{receiver}", "Revoke a receiver's key")
@safe_to_resend()
async def revoke_key(call: Call, query: WhichKey) -> Revoked:
    """With `fingerprint`, a key that is gone already is no error, and 409 means that it changed."""
    receiver = call.path["receiver"]
    had_key = await call.collector.state(KeyChanges).revoke(receiver, query.fingerprint)
    if not had_key and query.fingerprint is None:
        raise ApiError(404, tr("Receiver {receiver!r} has no key.", receiver=receiver[:64]))
    return {"revoked": receiver}


@route("GET", "/v1/tokens", "Who holds a token", role="staff")
async def list_tokens(call: Call) -> TokenList:
    plan = call.collector.plan
    return {
        "tokens": [
            {"name": holder.name, "role": holder.role, "created": format_time(holder.created, plan)}
            for holder in call.collector.credentials.holders()
        ]
    }


@route("DELETE", "/v1/tokens/{name}", "Revoke every token of a name, and end its streams")
@safe_to_resend()
async def revoke_tokens(call: Call) -> Revoked:
    name = call.path["name"]
    if not await asyncio.to_thread(call.collector.credentials.revoke_tokens, name):
        raise ApiError(404, tr("There is no token named {name!r}.", name=name[:64]))
    return {"revoked": name}
