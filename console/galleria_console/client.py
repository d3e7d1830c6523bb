"""The console's only way to the collector."""

from __future__ import annotations

import asyncio
import contextlib
import ssl
from collections.abc import AsyncGenerator, Callable, Mapping
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import aiohttp
from yarl import URL

from galleria_floorplans import GalleriaError
from galleria_floorplans.language import current_language, tr

if TYPE_CHECKING:
    from galleria_collector.jobs.routes import JobOutcome, JobProgress
    from galleria_collector.live.replies import LiveReply

Trust = ssl.SSLContext | aiohttp.Fingerprint | bool

REQUEST_SECONDS = 30
# A frozen collector keeps its socket open, so only its silence shows the fault.
SILENCE_SECONDS = 8
_GATEWAY_FAULTS = (502, 503, 504)


class ApiError(GalleriaError):
    """`status` is the HTTP status, or 0 when the collector did not answer."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


class Client:
    """Replies are parsed JSON. A caller names their type where it takes them: `me: Caller = await ...`."""

    def __init__(self, url: str, token: str, trust: Trust = True) -> None:
        self.url, self.token, self.trust = url.rstrip("/"), token, trust
        self._session: aiohttp.ClientSession | None = None

    async def get(self, path: str, **query: str | float) -> Any:
        return await self._request("GET", path, params=query)

    async def post(self, path: str, body: Mapping[str, object] | None = None) -> Any:
        return await self._request("POST", path, json=body or {})

    async def put(self, path: str, body: Mapping[str, object] | None = None) -> Any:
        return await self._request("PUT", path, json=body or {})

    async def delete(self, path: str) -> Any:
        return await self._request("DELETE", path)

    async def run_job(
        self,
        kind: str,
        params: Mapping[str, object],
        progress: Callable[[float | None], None] = lambda share: None,
    ) -> Any:
        """The job's result. `progress` gets None while it is queued. Cancelling this call cancels the job."""
        started: JobProgress = await self.post("/v1/jobs", {"kind": kind, "params": params})
        path = f"/v1/jobs/{started['id']}"
        job: JobOutcome
        try:
            while (job := await self.get(path, wait=0.4))["state"] in ("queued", "running"):
                progress(None if job["state"] == "queued" else job["progress"] or 0.0)
        except asyncio.CancelledError:
            with contextlib.suppress(ApiError, TimeoutError):
                await asyncio.wait_for(self.delete(path), 2)
            raise
        if job["state"] != "done":
            raise ApiError(job.get("error") or tr("The work was cancelled."), 422)
        return job["result"]

    async def stream(self) -> AsyncGenerator[LiveReply, None]:
        """Live snapshots, until the collector closes the connection or falls silent."""
        try:
            async with self._open().ws_connect(
                f"{self.url}/v1/stream",
                headers=self._headers(),
                ssl=self.trust,
                timeout=aiohttp.ClientWSTimeout(ws_receive=SILENCE_SECONDS, ws_close=0.5),
            ) as socket:
                async for message in socket:
                    if message.type == aiohttp.WSMsgType.TEXT:
                        yield message.json()
        except aiohttp.WSServerHandshakeError as error:
            raise await self._feed_refused(error.status) from None
        except (aiohttp.ClientError, TimeoutError) as error:
            raise self._unreachable(error) from None

    async def close(self) -> None:
        if self._session is not None:
            await self._session.close()
            self._session = None

    def _open(self) -> aiohttp.ClientSession:
        if self._session is None:
            self._session = aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(REQUEST_SECONDS, connect=5))
        return self._session

    def _headers(self) -> dict[str, str]:
        bearer = f"Bearer {self.token}"  # untranslated
        return {"Authorization": bearer, "Accept-Language": current_language()}

    def _address(self, path: str) -> URL:
        """Marked as encoded, or else a name such as ".." in the path would be read as a step up."""
        try:
            base = str(URL(self.url)).rstrip("/")
        except ValueError:
            raise aiohttp.InvalidURL(self.url) from None
        return URL(base + quote(path, safe="/%?=&"), encoded=True)

    async def _request(self, method: str, path: str, **options: Any) -> Any:
        try:
            async with self._open().request(
                method,
                self._address(path),
                headers=self._headers(),
                ssl=self.trust,
                allow_redirects=False,
                **options,
            ) as reply:
                body = {} if reply.status == 204 else await reply.json(content_type=None)
        except (aiohttp.ClientError, TimeoutError) as error:
            raise self._unreachable(error) from None
        except ValueError:
            body = None
        if not isinstance(body, dict):
            if reply.status in _GATEWAY_FAULTS:
                raise ApiError(tr("No answer from the collector behind the proxy at {url}.", url=self.url))
            raise ApiError(
                tr("{url} does not answer like a Galleria collector. Check the address.", url=self.url)
            )
        if reply.status >= 300:
            said = body.get("error") or tr("The collector answered {status}.", status=reply.status)
            raise ApiError(str(said), reply.status)
        return body

    async def _feed_refused(self, status: int) -> ApiError:
        """A plain request tells a proxy that blocks WebSockets from a bad token or a stopped collector."""
        try:
            await self.get("/v1/me")
        except ApiError as error:
            return error
        if status == 429:
            return ApiError(tr("The collector has too many connections. Close another console."), status)
        return ApiError(
            tr("A proxy blocks the live feed ({status}). Set it to allow WebSockets.", status=status), status
        )

    def _unreachable(self, error: Exception) -> ApiError:
        if isinstance(error, aiohttp.ClientConnectorCertificateError):
            return ApiError(
                tr(
                    "The certificate of {url} is not trusted ({reason}). "
                    "Name the museum's certificate with --ca.",
                    url=self.url,
                    reason=error.certificate_error,
                )
            )
        hung_up = isinstance(error, aiohttp.ServerDisconnectedError) and self.url.startswith("http:")
        hint = " " + tr("If it has a certificate, its address begins with https://.") if hung_up else ""
        return ApiError(tr("No answer from the collector at {url}.", url=self.url) + hint)
