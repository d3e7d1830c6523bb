"""The receivers' route, and whether it can be served."""

from aiohttp import web

from galleria_collector.routing import ApiError, Call, route
from galleria_receiver.packet import RECEIVER_HEADER, ROUTE, SIGNATURE_HEADER


@route("POST", ROUTE, "Store a packet of sightings", role="receiver")
async def post_packet(call: Call) -> web.Response:
    """The body is {id, sent, sightings: [[beacon, rssi, time]]}. The reply, {stored: id, beacon_uuids, time},
    is signed with the same key and comes only once the packet is on disk. A repeated id is stored once.
    """
    ingest, headers = call.collector.ingest, call.request.headers
    # Taken before the body is read, so that a slow upload does not pass for a wrong clock.
    received = call.collector.clock.now()
    receiver = headers.get(RECEIVER_HEADER, "")
    key = ingest.key_of(receiver)
    reply, signature = await ingest.accept(
        receiver, key, await call.read(), headers.get(SIGNATURE_HEADER), received
    )
    return web.Response(body=reply, content_type="application/json", headers={SIGNATURE_HEADER: signature})


@route("GET", "/healthz", "Whether packets can be stored", role="anyone")
async def health(call: Call) -> web.Response:
    """200 while they can, 503 while the disk refuses."""
    if call.collector.ingest.failure:
        raise ApiError(503, "The collector cannot write to its disk.", 5)
    return web.json_response({"status": "ok"})
