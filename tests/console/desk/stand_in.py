"""A collector that says whatever a test tells it to: what no sound one would, or what the release did."""

import asyncio
import json
from contextlib import asynccontextmanager, suppress

from aiohttp import web
from aiohttp.test_utils import TestServer

from galleria_console.tui.app import Preferences
from tests.support.collector import SMALL_PLAN_TEXT, running_collector
from tests.support.console import open_console

NOON = "2026-06-02T12:00:00+02:00"


def alert(name, text, *, urgent=True, acknowledged=False, room=None, **more):
    """Without a `level`, it is as the release gave it."""
    said = {"id": name, "kind": "over capacity" if room else "receiver", "text": text, "urgent": urgent}
    return said | {"easing": False, "acknowledged": acknowledged, "room": room} | more


def in_full(brief):
    return {
        "beacon": None,
        "advice": "Look.",
        "raised": NOON,
        "cleared": None,
        "acknowledged_by": "anna" if brief["acknowledged"] else None,
        "acknowledged_at": NOON if brief["acknowledged"] else None,
        "steps": [{"at": NOON, "what": f"raised: {brief['text']}", "who": ""}],
    } | brief


class StandIn:
    def __init__(self, live):
        self.live = live
        self.frozen = False
        """Each connection gets one snapshot and no more."""
        self.garbage = None
        self.refuses_stream = False
        self.connections = self.sent = 0
        self.acknowledgements = []
        self.app = web.Application()
        self.app.add_routes(
            [
                web.get("/v1/me", self._replying(lambda: {"name": "anna", "role": "staff"})),
                web.get("/v1/plan", self._replying(lambda: {"source": SMALL_PLAN_TEXT})),
                web.get("/v1/live", self._replying(lambda: self.live)),
                web.get("/v1/alerts", self._replying(self._alerts)),
                web.get("/v1/actions", self._replying(lambda: {"actions": []})),
                web.get("/v1/stream", self._stream),
                web.post("/v1/alerts/acknowledge", self._acknowledge),
            ]
        )

    def _replying(self, make):
        async def reply(request):
            return web.json_response(make())

        return reply

    def _alerts(self):
        active = [in_full(each) for each in self.live["alerts"]]
        return {"active": active, "log": active, "more": False, "webhook": None}

    async def _stream(self, request):
        if self.refuses_stream:
            return web.Response(status=403)
        socket = web.WebSocketResponse()
        await socket.prepare(request)
        self.connections += 1
        await self._send(socket)
        while not (socket.closed or self.refuses_stream):
            with suppress(TimeoutError):
                await socket.receive(0.05)
            if not (self.frozen or socket.closed):
                await self._send(socket)
        return socket

    async def _send(self, socket):
        self.sent += 1
        with suppress(ConnectionError):
            await socket.send_str(self.garbage or json.dumps(self.live))

    async def _acknowledge(self, request):
        body = await request.json()
        self.acknowledgements.append(body)
        levels = body.get("levels", {})
        seen = [
            each
            for each in self.live["alerts"]
            if each["id"] in body["ids"] and levels.get(each["id"]) == each.get("level")
        ]
        for each in seen:
            each["acknowledged"] = True
        return web.json_response({"acknowledged": [each["id"] for each in seen]})

    async def sends_more(self):
        """Long enough for the console to have acted on what was said before."""
        enough = self.sent + 5
        while self.sent < enough:
            await asyncio.sleep(0.02)


@asynccontextmanager
async def desk_on_stand_in(data, *alerts, **options):
    """The console's bell is on, and counted in `desk.rings`."""
    async with running_collector(data) as museum:
        await museum.stand({"b1": "vault", "b2": "vault", "b3": "vault"}, 20, every=10)
        collector = StandIn(await museum.get("/v1/live") | {"alerts": list(alerts)})
    async with (
        TestServer(collector.app) as server,
        open_console(
            str(server.make_url("")), "token", preferences=Preferences(bell=True), **options
        ) as desk,
    ):
        desk.rings = []
        desk.app.bell = lambda: desk.rings.append(desk.text)
        await collector.sends_more()
        yield collector, desk
