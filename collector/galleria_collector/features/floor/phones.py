"""Pairing, listing and revoking phones, from the desk."""

import asyncio
import time

from pydantic import Field
from typing_extensions import TypedDict

from galleria_collector.auth.addresses import reach_of
from galleria_collector.auth.credentials import Holder
from galleria_collector.collector import Collector
from galleria_collector.features.keys.routes import Revoked
from galleria_collector.http.application import holder_of
from galleria_collector.http.bodies import Body
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans.language import tr


class NewPhone(Body):
    name: str = Field(description="Recorded with whatever its holder acknowledges, ticks or counts")


class Phone(TypedDict):
    """`seen_seconds_ago` is null if it has not asked since the collector started."""

    name: str
    created: str
    seen_seconds_ago: float | None


class PhoneList(TypedDict):
    """`addresses` are those that a phone may reach, the likeliest first. On loopback only, there are none."""

    phones: list[Phone]
    addresses: list[str]


class PairedPhone(TypedDict):
    """Only its hash is kept, so the token is given this once."""

    name: str
    token: str


class LastSeen:
    def __init__(self, collector: Collector) -> None:
        self._at: dict[Holder, float] = {}

    def note(self, call: Call) -> None:
        if holder := holder_of(call.collector, call.request):
            self._at[holder] = time.monotonic()

    def seconds_ago(self, holder: Holder) -> float | None:
        return round(time.monotonic() - self._at[holder], 1) if holder in self._at else None


@route("GET", "/v1/phones", "The paired phones, and how a phone reaches the collector", role="staff")
async def list_phones(call: Call) -> PhoneList:
    collector, seen = call.collector, call.collector.state(LastSeen)
    return {
        "phones": [
            {
                "name": holder.name,
                "created": collector.iso(holder.created),
                "seen_seconds_ago": seen.seconds_ago(holder),
            }
            for holder in collector.credentials.holders()
            if holder.role == "floor"
        ],
        "addresses": (await asyncio.to_thread(reach_of, collector.store.folder)).addresses,
    }


@route("POST", "/v1/phones", "Make a token for a guard's phone")
async def pair(call: Call, body: NewPhone) -> PairedPhone:
    """A name that is taken is refused with 409, so that the log tells who did what."""
    credentials = call.collector.credentials
    if any(holder.name == body.name for holder in credentials.holders()):
        raise ApiError(409, tr("The name {name} is taken. Choose another, or revoke it.", name=body.name))
    return {"name": body.name, "token": await asyncio.to_thread(credentials.issue_token, body.name, "floor")}


@route("DELETE", "/v1/phones/{name}", "Revoke a phone")
@safe_to_resend()
async def revoke(call: Call) -> Revoked:
    name = call.path["name"]
    if not await asyncio.to_thread(call.collector.credentials.revoke_tokens, name, "floor"):
        raise ApiError(404, tr("No phone is named {name}.", name=name[:64]))
    return {"revoked": name}
