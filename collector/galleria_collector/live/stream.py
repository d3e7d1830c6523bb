"""The live snapshot, pushed over a WebSocket."""

import asyncio
import contextlib
import socket

from aiohttp import WSCloseCode, web

from galleria_collector.http.application import holder_of
from galleria_collector.http.routing import ApiError, Call, route
from galleria_collector.live.replies import LiveReply
from galleria_floorplans.language import tr

REVOKED = 4401
STALLED_SECONDS = 30.0
_PAUSE_SECONDS = 0.5
_SEND_BUFFER_BYTES = 1 << 16


@route(
    "GET",
    "/v1/stream",
    "The live snapshot, about once a second, over a WebSocket",
    status=101,
    reply=LiveReply,
)
async def stream(call: Call) -> web.WebSocketResponse:
    """A slow reader gets only the newest, and one that stops reading is dropped.
    Closed with code 4401 when its token is revoked.
    """
    call.collector.live.ensure_current()
    feed = call.collector.live.feed
    if feed.readers >= call.collector.limits.streams:
        raise ApiError(429, tr("{readers} consoles are connected already.", readers=feed.readers), 10)
    stream = web.WebSocketResponse(heartbeat=STALLED_SECONDS, max_msg_size=1024, compress=False, timeout=1)
    if not stream.can_prepare(call.request):
        raise ApiError(400, "This route is a WebSocket. GET /v1/live gives one snapshot.")
    transport = call.request.transport
    if transport is not None:
        # The kernel would otherwise hold megabytes of old snapshots for a slow reader.
        transport.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
    feed.readers += 1
    try:
        await stream.prepare(call.request)
        await _converse(call, stream)
    finally:
        feed.readers -= 1
        # A TLS transport that has closed already raises AttributeError when asked.
        with contextlib.suppress(AttributeError):
            if transport is not None and transport.get_write_buffer_size():
                transport.abort()
    return stream


async def _converse(call: Call, stream: web.WebSocketResponse) -> None:
    pushing, listening = asyncio.create_task(_push(call, stream)), asyncio.create_task(_listen(stream))
    try:
        await asyncio.wait((pushing, listening), return_when=asyncio.FIRST_COMPLETED)
        with contextlib.suppress(TimeoutError, ConnectionError):
            async with asyncio.timeout(2):
                await stream.close(code=pushing.result() if pushing.done() else WSCloseCode.OK)
    finally:
        pushing.cancel()
        listening.cancel()
        await asyncio.gather(pushing, listening, return_exceptions=True)


async def _push(call: Call, stream: web.WebSocketResponse) -> int:
    """Ends with the code to close with."""
    async for text in call.collector.live.feed.follow(_PAUSE_SECONDS):
        if holder_of(call.collector, call.request) is None:
            return REVOKED
        async with asyncio.timeout(STALLED_SECONDS):
            await stream.send_str(text)
    return WSCloseCode.GOING_AWAY


async def _listen(stream: web.WebSocketResponse) -> None:
    """A console says nothing, but its pings and its goodbye are answered only while we read."""
    async for _ in stream:
        return
