"""Runs the checks in order. A running receiver is asked what it hears, and so is never disturbed."""

from collections.abc import AsyncIterator
from pathlib import Path

from galleria_receiver.config import Config, Learnt, config_from, load_config
from galleria_receiver.delivery.link import Outcome, Result
from galleria_receiver.doctor import machine, network, radio
from galleria_receiver.doctor.bluez import ask_bluez
from galleria_receiver.doctor.finding import Finding
from galleria_receiver.errors import ReceiverError
from galleria_receiver.host import Host
from galleria_receiver.settings import Settings
from galleria_receiver.status import Status, read_status

Findings = AsyncIterator[tuple[str, Finding]]


async def examine(given: Config, state: Path, settings: Settings) -> Findings:
    host = Host(settings.root)
    running = await read_status(state)
    learnt = Learnt(state)
    unreadable = None
    try:
        saved = load_config(state)
    except ReceiverError as error:
        saved, unreadable = Config(), Finding("fail", str(error), network.SETUP)
    in_use = config_from(running["config"]) if running else Config()
    config = given.with_defaults(in_use).with_defaults(saved).with_defaults(learnt.last_run)

    async for found in _radio(config, running, learnt, settings):
        yield found
    async for check, finding in _network(config, running, settings):
        yield check, unreadable if unreadable and check == "key" else finding
    yield "disk", machine.check_disk(state, settings.spool_bytes, running["health"] if running else None)
    yield "power", machine.check_power(host)
    yield "strangers", machine.check_strangers(host)
    yield "memory", machine.check_memory(host)
    yield "library", machine.check_library()


async def _radio(config: Config, running: Status | None, learnt: Learnt, settings: Settings) -> Findings:
    host = Host(settings.root)
    bluez = await ask_bluez(settings.probe_timeout)
    findings = {
        "adapter": radio.check_adapter(bluez, host, config.adapter),
        "rfkill": radio.check_rfkill(bluez, host, config.adapter),
        "bluez": radio.check_bluez(bluez, host),
        "permissions": radio.check_permissions(bluez),
    }
    for found in findings.items():
        yield found
    if any(finding.status == "fail" for finding in findings.values()):
        yield "adverts", Finding("skip", "Mend the above first.")
    elif running:
        yield "adverts", radio.check_adverts(running["health"], running["beacons"])
    else:
        yield (
            "adverts",
            radio.check_adverts(*await radio.listen(config.adapter, learnt.beacon_uuids, settings)),
        )


async def _network(config: Config, running: Status | None, settings: Settings) -> Findings:
    outcome, tried = None, bool(config.key and config.name)
    link = running["link"] if running and running["config"] == config.public() else None
    try:
        # The running receiver's own refusal matters even if the key saved since then is good.
        if link and (not tried or link["result"] == Result.WRONG_KEY):
            outcome, tried = (
                Outcome(Result(link["result"]), link["detail"], clock_offset=link["clock_offset"]),
                True,
            )
        elif config.collector:
            outcome = await network.try_collector(config, settings.probe_timeout)
    except ReceiverError as error:
        outcome = Outcome(Result.UNTRUSTED, str(error).rstrip("."))
    yield "clock", network.check_clock(outcome, Host(settings.root))
    yield "route", network.check_route(outcome, config)
    yield "key", network.check_key(outcome, config, tried=tried or running is not None)
