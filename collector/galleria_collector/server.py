"""Starting and stopping a collector, alone or inside another program."""

import asyncio
import gc
import ipaddress
import logging
import os
import socket
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from functools import partial
from pathlib import Path

from aiohttp import web
from aiohttp.http import HttpProcessingError

from galleria_collector.auth.local import Local, leave_note, read_note, remember_folder
from galleria_collector.clock import Clock, SystemClock
from galleria_collector.collector import Collector, Mode
from galleria_collector.features import catalogue
from galleria_collector.features.storage.damage import check_small_database
from galleria_collector.http.application import build_application
from galleria_collector.http.tls import Tls
from galleria_collector.limits import UNMETERED, Limits
from galleria_collector.live.loops import keep_running
from galleria_collector.store import Store
from galleria_collector.store.erasure import Retention
from galleria_collector.store.locks import sole_use_of
from galleria_floorplans import GalleriaError, Plan

log = logging.getLogger(__name__)

# aiohttp quotes a malformed request in its log, token and all.
_http_log = logging.getLogger("galleria_collector.http")
_http_log.addFilter(
    lambda record: not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))
)

LOCAL_TOKEN = "local"


@asynccontextmanager
async def serve(
    plan: Plan,
    data: str | Path,
    *,
    clock: Clock | None = None,
    host: str = "127.0.0.1",
    port: int = 0,
    mode: Mode = "live",
    tls: Tls | None = None,
    limits: Limits | None = None,
    retention: Retention | None = None,
    warm_jobs: bool = True,
) -> AsyncIterator[Collector]:
    """A collector that is ready for packets, with its live state rebuilt. Port 0 takes a free one."""
    limits = limits or (Limits() if clock is None else UNMETERED)
    async with AsyncExitStack() as stack:
        stack.enter_context(_responsive_interpreter())
        stack.enter_context(sole_use_of(Path(data)))
        store = stack.enter_context(Store.open(data, write=True))
        listener = stack.enter_context(_bind(host, port))
        collector = Collector(
            plan, store, clock or SystemClock(), mode, limits, retention or Retention(), catalogue.TASKS
        )
        stack.callback(collector.live.close)
        check_small_database(collector)
        for change in store.plans.adopt(plan, collector.started):
            log.warning("The plan has changed. %s", change)
        await catalogue.prepare(collector)
        await collector.live.rebuild()
        await collector.ingest.writer.open()
        stack.push_async_callback(collector.ingest.writer.close)
        _announce(collector, listener, tls)
        await _listen(stack, collector, listener, tls)
        loops: dict[str, Callable[[], Awaitable[None]]] = {
            "following the beacons": collector.live.keep_tracking,
            "sending the live view": collector.live.keep_publishing,
            "the quick jobs": partial(collector.jobs.work, "quick", warm_jobs),
            "the long jobs": partial(collector.jobs.work, "long", False),
            **{name: partial(loop, collector) for name, loop in catalogue.LOOPS.items()},
        }
        stack.push_async_callback(
            _stop, [asyncio.create_task(keep_running(*loop, collector.live.health)) for loop in loops.items()]
        )
        yield collector


def is_loopback(address: str) -> bool:
    return ipaddress.ip_address(address).is_loopback


@contextmanager
def _responsive_interpreter() -> Iterator[None]:
    """The event loop lets go of the interpreter at every system call, and by default waits 5 ms to get it
    back from a busy tracker. Collecting garbage less often spares walking every trail while packets wait.
    """
    interval, thresholds = sys.getswitchinterval(), gc.get_threshold()
    sys.setswitchinterval(0.0002)
    gc.set_threshold(50_000, *thresholds[1:])
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
        gc.set_threshold(*thresholds)


def _bind(host: str, port: int) -> socket.socket:
    """Takes the port before the slow part of starting, so that a clash is told at once."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise GalleriaError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --port or --host."
        ) from None
    return listener


def _announce(collector: Collector, listener: socket.socket, tls: Tls | None) -> None:
    address, port = listener.getsockname()[:2]
    if tls is None and not is_loopback(address):
        log.warning(
            "Listening on %s without TLS: anyone on the network can read sightings and tokens. "
            "Give --cert and --key.",
            address,
        )
    reached = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    collector.url = f"{'https' if tls else 'http'}://{f'[{reached}]' if ':' in reached else reached}:{port}"
    folder = collector.store.folder
    earlier = read_note(folder)
    # Kept across restarts, so that an open console reconnects.
    if earlier is not None and collector.credentials.holder_of(earlier.token):
        collector.token = earlier.token
    else:
        collector.token = collector.credentials.issue_token(LOCAL_TOKEN)
    try:
        leave_note(
            Local(
                collector.url, collector.token, tls.fingerprint if tls else None, folder, address, os.getpid()
            )
        )
        if collector.mode == "live":
            remember_folder(folder)
    except OSError as error:
        log.warning("A console on this machine may need --data or a token to find this collector: %s", error)


async def _listen(
    stack: AsyncExitStack, collector: Collector, listener: socket.socket, tls: Tls | None
) -> None:
    # No access log: it would record which beacons were looked up.
    runner = web.AppRunner(
        build_application(collector, catalogue.ROUTES),
        access_log=None,
        logger=_http_log,
        auto_decompress=False,
        shutdown_timeout=2,
        keepalive_timeout=75,
    )
    await runner.setup()
    stack.push_async_callback(runner.cleanup)
    stack.callback(collector.live.feed.close)
    await web.SockSite(runner, listener, ssl_context=tls.context if tls else None, backlog=2048).start()


async def _stop(tasks: list[asyncio.Task[None]]) -> None:
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)
