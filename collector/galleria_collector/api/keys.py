"""Receivers' keys and people's tokens. Every change holds at once."""

import asyncio

from galleria_collector.bodies import Json
from galleria_collector.enrolment import collector_address, setup_hints, setup_line
from galleria_collector.routing import ApiError, Call, route


@route("GET", "/v1/keys", "The receivers that have a key")
async def list_keys(call: Call) -> Json:
    """{keys: [{receiver, created, fingerprint}]}. Never the keys themselves."""
    collector = call.collector
    return {
        "keys": [
            {"receiver": name, "created": collector.iso(key.created), "fingerprint": key.fingerprint}
            for name, key in sorted(collector.credentials.keys().items())
        ]
    }


@route("PUT", "/v1/keys/{receiver}", "Give a receiver a new key, in place of any it had")
async def replace_key(call: Call) -> Json:
    """{receiver, key, setup}. `setup` is the line to paste on the receiver, then any hints as comments."""
    folder, receiver = call.collector.store.folder, call.path["receiver"]
    key = await asyncio.to_thread(call.collector.credentials.enroll, receiver, replace=True)
    address = collector_address(folder)
    lines = [setup_line(address, receiver), *(f"# {hint}" for hint in setup_hints(folder, address))]
    return {"receiver": receiver, "key": key, "setup": "\n".join(lines)}


@route("DELETE", "/v1/keys/{receiver}", "Revoke a receiver's key")
async def revoke_key(call: Call) -> Json:
    """{revoked}"""
    receiver = call.path["receiver"]
    if not await asyncio.to_thread(call.collector.credentials.revoke_key, receiver):
        raise ApiError(404, f"Receiver {receiver[:64]!r} has no key.")
    return {"revoked": receiver}


@route("GET", "/v1/tokens", "Who holds a token", role="staff")
async def list_tokens(call: Call) -> Json:
    """{tokens: [{name, role, created}]}"""
    holders = call.collector.credentials.holders()
    return {"tokens": [vars(holder) | {"created": call.collector.iso(holder.created)} for holder in holders]}


@route("DELETE", "/v1/tokens/{name}", "Revoke every token of a name, and end its streams")
async def revoke_tokens(call: Call) -> Json:
    """{revoked}"""
    name = call.path["name"]
    if not await asyncio.to_thread(call.collector.credentials.revoke_tokens, name):
        raise ApiError(404, f"There is no token named {name[:64]!r}.")
    return {"revoked": name}
