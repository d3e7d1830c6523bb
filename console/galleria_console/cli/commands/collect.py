"""`galleria collect`: the server."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.options import INPUT_FILE, plan_option
from galleria_console.cli.screen_options import language_option
from galleria_console.cli.store import data_option

if TYPE_CHECKING:
    from collections.abc import Callable
    from contextlib import AbstractAsyncContextManager

    from galleria_collector.collector import Collector
    from galleria_floorplans import Plan

_DAYS = click.FloatRange(min=0, min_open=True)


@click.command("collect")
@plan_option
@data_option(follow=False)
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets receivers reach it.")
@click.option(
    "--port", type=click.IntRange(0, 65535), metavar="N", help="8470 by default; 0 takes a free one."
)
@click.option("--cert", type=INPUT_FILE, metavar="FILE", help="Serve TLS with this PEM certificate.")
@click.option("--key", type=INPUT_FILE, metavar="FILE", help="The certificate's private key.")
@click.option(
    "--keep-sightings", type=_DAYS, metavar="DAYS", help="Delete older sightings. By default, never."
)
@click.option("--keep-visits", type=_DAYS, metavar="DAYS", help="Delete older visits. By default, never.")
@click.option(
    "--webhook",
    metavar="URL",
    envvar="GALLERIA_COLLECT_WEBHOOK",
    show_envvar=True,
    help="Post each alert here as JSON when it is raised, worsens, is acknowledged and clears.",
)
@click.option(
    "--notify",
    metavar="URL",
    multiple=True,
    envvar="GALLERIA_COLLECT_NOTIFY",
    show_envvar=True,
    help="Send urgent alerts and their ends to this Apprise URL. May be repeated. See `galleria notify`.",
)
@click.option(
    "--mqtt",
    metavar="URL",
    envvar="GALLERIA_COLLECT_MQTT",
    show_envvar=True,
    help="Listen to gateways and counters at this broker: mqtt[s]://[USER:PASSWORD@]HOST[:PORT].",
)
@click.option("--mqtt-ca", type=INPUT_FILE, metavar="FILE", help="Trust this PEM certificate for the broker.")
@language_option
def command(
    plan: Plan,
    data: Path,
    host: str,
    port: int | None,
    cert: Path | None,
    key: Path | None,
    keep_sightings: float | None,
    keep_visits: float | None,
    webhook: str | None,
    notify: tuple[str, ...],
    mqtt: str | None,
    mqtt_ca: Path | None,
) -> None:
    """Store receivers' packets, track rooms and serve consoles.

    --language is that of the webhook and the notifications.

    \b
    Examples:
      galleria collect --plan borghese --data museum
      galleria collect --plan museum.toml --host 0.0.0.0 --cert tls.crt --key tls.key
      galleria collect --plan museum.toml --mqtt mqtt://127.0.0.1:1883
    """
    import asyncio
    import logging

    from galleria_collector.auth.local import DEFAULT_PORT
    from galleria_collector.features.alerts.webhook import Webhook, checked_url
    from galleria_collector.features.devices.mqtt.address import broker_address
    from galleria_collector.features.devices.mqtt.broker import Broker
    from galleria_collector.features.notifications.service import Notifications
    from galleria_collector.features.notifications.target import targets_of
    from galleria_collector.http.tls import load_tls
    from galleria_collector.server import serve
    from galleria_collector.store.erasure import Retention
    from galleria_floorplans.language import ENGLISH, current_language, in_language

    if key and not cert:
        raise click.UsageError("--key needs --cert.")
    if mqtt_ca and not mqtt:
        raise click.UsageError("--mqtt-ca needs --mqtt.")
    webhook, targets = webhook and checked_url(webhook), targets_of(notify)
    language = current_language()
    broker = broker_address(mqtt, mqtt_ca) if mqtt else None

    def connect(collector: Collector) -> None:
        if webhook:
            collector.state(Webhook).send_to(webhook, language)
        if targets:
            collector.state(Notifications).send_to(targets, language)
            logging.info("Urgent alerts go to %s.", ", ".join(target.name for target in targets))
        if broker:
            collector.state(Broker).listen_to(broker)

    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    serving = serve(
        plan,
        data,
        host=host,
        port=DEFAULT_PORT if port is None else port,
        tls=load_tls(cert, key) if cert else None,
        retention=Retention(keep_sightings, keep_visits),
    )
    # What the collector logs and stores is English. Each desk asks for its own language.
    with in_language(ENGLISH):
        asyncio.run(_until_stopped(serving, connect))


async def _until_stopped(
    serving: AbstractAsyncContextManager[Collector], connect: Callable[[Collector], None]
) -> None:
    import asyncio
    import logging
    import signal

    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    async with serving as collector:
        connect(collector)
        logging.info(
            "Collecting for %s at %s, into %s", collector.plan.name, collector.url, collector.store.folder
        )
        keys = collector.credentials.keys()
        planned = (*collector.plan.receivers, *(counter.name for counter in collector.plan.counters))
        if missing := [name for name in planned if name not in keys]:
            named = ", ".join(missing[:20]) + (" and more" if len(missing) > 20 else "")
            logging.info(
                "No key yet for %s. All but those on MQTT need one: see `galleria enroll --all`.", named
            )
        await stop.wait()
    logging.info("Stopped.")
