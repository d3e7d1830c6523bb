"""The aiohttp application: tokens, limits and errors, applied alike to every declared route."""

import asyncio
import logging
import math
import re
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import ExitStack
from functools import partial

from aiohttp import web

from galleria_collector.auth.credentials import Holder
from galleria_collector.collector import Collector
from galleria_collector.encoding import to_json
from galleria_collector.errors import ApiError, StoreError
from galleria_collector.http.bodies import validated
from galleria_collector.http.routing import Call, Route
from galleria_collector.limits import Meter
from galleria_collector.store.locks import waiting_at_most
from galleria_collector.store.pending import LOCKED_SECONDS
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import ENGLISH, first_known, in_language, tr

log = logging.getLogger(__name__)

ROUTES = web.AppKey("routes", tuple[Route, ...])
_LOCK_SECONDS = 0.6
"""A request waits no longer than this for a store that another program has locked."""
_Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


def build_application(collector: Collector, routes: Sequence[Route]) -> web.Application:
    requests = RequestHandling(collector)
    application = web.Application(middlewares=[requests.explain])
    application[ROUTES] = tuple(routes)
    for route in routes:
        # aiohttp's own pattern for a part of the path refuses braces, which a name may hold.
        path, handler = re.sub(r"\{(\w+)\}", r"{\1:[^/]+}", route.path), requests.handler_for(route)
        application.router.add_route(route.method, path, handler)
        if route.method == "GET" and route.status == 200:
            application.router.add_route("HEAD", path, handler)
    return application


def holder_of(collector: Collector, request: web.Request) -> Holder | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")  # untranslated
    return collector.credentials.holder_of(token.strip()) if scheme.lower() == "bearer" else None


class RequestHandling:
    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._limits = collector.limits
        self._requests = Meter(collector.limits.requests)
        self._bytes_in_flight = 0

    def handler_for(self, route: Route) -> _Handler:
        async def handle(request: web.Request) -> web.StreamResponse:
            who, role = self._admit(route, request)
            with ExitStack() as held, waiting_at_most(_LOCK_SECONDS):
                read = partial(self._read, request, route.max_bytes, held)
                arguments = {}
                if route.query is not None:
                    arguments["query"] = validated(route.query, dict(request.query))
                if route.body is not None:
                    arguments["body"] = validated(route.body, await read() or b"{}")
                reply = await route.handler(Call(self._collector, request, who, role, read), **arguments)
            if route.role in ("staff", "floor") and route.method != "GET":
                await self._let_writes_land()
            if isinstance(reply, web.StreamResponse):
                return reply
            return web.json_response(text=to_json(reply), status=route.status)

        return handle

    @web.middleware
    async def explain(self, request: web.Request, handler: _Handler) -> web.StreamResponse:
        # A program that names no language gets English, whatever the collector's own is.
        with in_language(first_known(request.headers.get("Accept-Language", "")) or ENGLISH):  # untranslated
            return await self._answer(request, handler)

    async def _answer(self, request: web.Request, handler: _Handler) -> web.StreamResponse:
        try:
            response = await handler(request)
        except ApiError as error:
            response = _refusal(error.status, str(error), error.retry_after)
        except StoreError as error:
            response = _refusal(503, str(error), 5)
        except GalleriaError as error:
            response = _refusal(400, str(error))
        except web.HTTPException as error:
            reasons = {
                404: tr("There is no such route."),
                405: tr("That route does not take {method}.", method=request.method),
            }
            response = _refusal(error.status, reasons.get(error.status, error.reason))
        except ConnectionError:
            response = _refusal(400, tr("The connection was lost."))
        except Exception:
            log.exception("%s %r failed", request.method, request.path)
            response = _refusal(500, tr("The collector met an unexpected error. Its log has the details."))
        if response.status == 401 and request.path.startswith("/v1/devices/"):
            # Some devices send their password only when asked for it.
            response.headers["WWW-Authenticate"] = 'Basic realm="Galleria"'  # untranslated
        self._collector.responses[response.status] += 1
        return response

    async def _let_writes_land(self) -> None:
        """The change is on disk before the reply, unless the store fails or stays locked."""
        pending, until = self._collector.store.documents.pending, time.monotonic() + LOCKED_SECONDS
        while len(pending) and not pending.failure and time.monotonic() < until:
            await asyncio.sleep(0.005)

    def _admit(self, route: Route, request: web.Request) -> tuple[str, str]:
        if route.role in ("anyone", "receiver", "device"):
            return "", route.role
        holder = holder_of(self._collector, request)
        if holder is None:
            given = request.headers.get("Authorization", "").partition(" ")[2].strip()
            problem = (
                tr("The token was refused: it is revoked, mistyped or another collector's.")
                if given
                else tr("This needs a token.")
            )
            remedy = tr("Get one with `galleria token NAME` on the collector's machine.")
            raise ApiError(401, f"{problem} {remedy}")
        if wait := self._requests.take(holder.name):
            raise ApiError(429, tr("This token is making too many requests."), wait)
        if not route.admits(holder.role):
            if holder.role == "read-only":
                raise ApiError(403, tr("This token is read-only, and can change nothing."))
            raise ApiError(403, tr("This token is for a guard's phone, and works only on the page /floor."))
        return holder.name, holder.role

    async def _read(self, request: web.Request, most: int, held: ExitStack) -> bytes:
        too_large = ApiError(413, tr("The body may be at most {most:,} bytes.", most=most))
        if (request.content_length or 0) > most:
            raise too_large
        if request.headers.get("Content-Encoding", "identity").lower() != "identity":
            raise ApiError(415, "Send the body uncompressed.")  # untranslated
        body = bytearray()
        held.callback(lambda: self._count(-len(body)))
        try:
            async with asyncio.timeout(self._limits.body_seconds):
                while part := await request.content.readany():
                    body += part
                    self._count(len(part))
                    if len(body) > most:
                        raise too_large
                    # Ordinary packets are small, and still pass when large bodies have used up the room.
                    if len(body) > 65_536 and self._bytes_in_flight > self._limits.body_bytes_in_flight:
                        why = "The collector is reading too many large bodies at once."  # untranslated
                        raise ApiError(429, why, 1)
        except TimeoutError:
            why = f"The body took over {self._limits.body_seconds:g} s to arrive."  # untranslated
            raise ApiError(408, why) from None
        return bytes(body)

    def _count(self, size: int) -> None:
        self._bytes_in_flight += size


def _refusal(status: int, message: str, retry_after: float | None = None) -> web.Response:
    response = web.json_response({"error": message}, status=status)
    if retry_after is not None:
        response.headers["Retry-After"] = str(math.ceil(retry_after))
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"  # untranslated
    return response
