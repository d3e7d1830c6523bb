"""The route to which gateways and counters post."""

import base64
import contextlib
import hmac

from aiohttp import web
from typing_extensions import TypedDict

from galleria_collector.errors import StoreError
from galleria_collector.features.devices.makes.reading import read_message
from galleria_collector.features.devices.makes.report import CounterReport
from galleria_collector.features.devices.service import NOT_IN_PLAN, Devices
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import to_tr

_NEEDS_KEY = "This needs the device's own key, as a Bearer token or a password."  # untranslated


class DeviceReceipt(TypedDict):
    """`kept` is the number of sightings or intervals that are on disk. `set_aside` have a wrong time."""

    make: str
    kept: int
    set_aside: int


@route("POST", "/v1/devices/{name}", "Store what a gateway or a door counter sends", role="device")
async def post_message(call: Call) -> DeviceReceipt:
    """The body is in the maker's own format. Sent only once it is on disk. A repeat is stored once."""
    collector, devices = call.collector, call.collector.state(Devices)
    # Taken before the body is read, so that a slow upload does not pass for a wrong clock.
    received, given = collector.clock.now(), call.path["name"]
    name = given if collector.credentials.key_of(given) else devices.names.find(given) or given
    try:
        _check_key(call, devices, name)
        receipt = await _take(call, devices, name, received)
    except StoreError:
        devices.refusals.add(name, "HTTP", to_tr("The collector cannot write to its disk."))
        raise
    except GalleriaError as error:
        devices.refusals.add(name, "HTTP", error)
        if isinstance(error, ApiError) and error.status == 401:
            # The reason would tell anyone which names exist.
            raise ApiError(401, _NEEDS_KEY) from None
        raise
    if name in devices.names:
        devices.refusals.mend(name)
    else:
        devices.refusals.add(name, "HTTP", NOT_IN_PLAN)
    return receipt


async def _take(call: Call, devices: Devices, name: str, received: float) -> DeviceReceipt:
    body = await call.read()
    devices.check_rate(name, len(body), posted=True)
    report = read_message(body)
    devices.check_kind(name, report)
    if isinstance(report, CounterReport):
        before = devices.counters.statuses[name].set_aside
        kept = await devices.counters.take(name, report, received)
        set_aside = devices.counters.statuses[name].set_aside - before
        return {"make": report.make, "kept": kept, "set_aside": set_aside}
    if (packet := devices.gateways.packet(name, report, received)) is None:
        devices.gateways.show_alive(name, report.rejected)
        return {"make": report.make, "kept": 0, "set_aside": 0}
    await call.collector.ingest.take(packet)
    return {"make": report.make, "kept": len(packet), "set_aside": packet.rejected - report.rejected}


def _check_key(call: Call, devices: Devices, name: str) -> None:
    key, given = call.collector.credentials.key_of(name), _given_key(call.request)
    if key is not None and hmac.compare_digest(key.secret.encode(), given):
        return
    if name in call.collector.plan.receivers:
        call.collector.receivers.refused(name)
    if key is None:
        unenrolled = to_tr("It has no key yet. Give it one with `galleria enroll`.")
        raise ApiError(401, unenrolled if name in devices.names else NOT_IN_PLAN)
    if given:
        raise ApiError(401, to_tr("Its key is wrong. Type in the one that `galleria enroll` shows for it."))
    raise ApiError(401, to_tr("It sends no key. Type in the one that `galleria enroll` shows for it."))


def _given_key(request: web.Request) -> bytes:
    """With Basic it is the password, and the user name may be anything."""
    scheme, _, value = request.headers.get("Authorization", "").partition(" ")  # untranslated
    if scheme.lower() == "basic":
        with contextlib.suppress(ValueError):
            return base64.b64decode(value).rpartition(b":")[2]
    return value.strip().encode(errors="replace") if scheme.lower() == "bearer" else b""
