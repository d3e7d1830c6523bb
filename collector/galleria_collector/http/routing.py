"""Declaring a route. The server, the OpenAPI description and the manual all read these declarations."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Literal, get_type_hints

from aiohttp import web
from pydantic import BaseModel

from galleria_collector.collector import Collector
from galleria_collector.errors import ApiError
from galleria_receiver.packet import MAX_BODY_BYTES

__all__ = ["Access", "ApiError", "Call", "Route", "route", "routes_in"]

Access = Literal["anyone", "receiver", "device", "floor", "read-only", "staff"]
Handler = Callable[..., Awaitable[Mapping[str, object] | web.StreamResponse]]


@dataclass(frozen=True)
class Call:
    """`who` and `role` are those of the token. `read` gives the body, within the limits."""

    collector: Collector
    request: web.Request
    who: str
    role: str
    read: Callable[[], Awaitable[bytes]]

    @property
    def path(self) -> Mapping[str, str]:
        return self.request.match_info


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    summary: str
    role: Access
    handler: Handler
    body: type[BaseModel] | None
    query: type[BaseModel] | None
    reply: type
    media_type: str
    max_bytes: int
    status: int

    def admits(self, role: str) -> bool:
        """Whether a token of this role may call it. What is not named here is refused."""
        if role == "read-only":
            return self.role == "read-only" or (self.role == "floor" and self.method == "GET")
        return role == "staff" or role == self.role == "floor"


def route(
    method: str,
    path: str,
    summary: str,
    role: Access | None = None,
    max_bytes: int = MAX_BODY_BYTES,
    status: int = 200,
    reply: type | None = None,
    media_type: str = "application/json",
) -> Callable[[Handler], Route]:
    """Declares `handler(call)`. Parameters named `body` and `query` are parsed by their annotations.

    Its return annotation describes the reply; a handler that builds its own response gives `reply` instead.
    Unless `role` says otherwise, read-only tokens may GET and only staff may do anything else. A phone's
    token may call only the routes whose role is "floor".
    """

    def declare(handler: Handler) -> Route:
        hints = get_type_hints(handler)
        access: Access = role or ("read-only" if method == "GET" else "staff")
        models = hints.get("body"), hints.get("query"), reply or hints["return"]
        return Route(method, path, summary, access, handler, *models, media_type, max_bytes, status)

    return declare


def routes_in(*modules: ModuleType) -> list[Route]:
    return [each for module in modules for each in vars(module).values() if isinstance(each, Route)]
