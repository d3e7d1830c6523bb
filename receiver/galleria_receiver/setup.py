"""`galleria-receiver setup`: ask, prove, save, and offer the unit."""

import asyncio
import re
import sys
from dataclasses import replace
from pathlib import Path

import click

from galleria_receiver import systemd
from galleria_receiver.config import (
    CONFIG_FILE,
    Config,
    Learnt,
    clean_address,
    clean_key,
    clean_name,
    load_config,
    save_config,
)
from galleria_receiver.delivery.link import Outcome, Result
from galleria_receiver.doctor.network import check_key, check_route, try_collector
from galleria_receiver.errors import ReceiverError
from galleria_receiver.private_files import write_private
from galleria_receiver.settings import Settings

CA_FILE = "ca.pem"


def set_up(given: Config, state: Path, settings: Settings, *, unit: bool | None) -> None:
    try:
        saved = load_config(state)
    except ReceiverError:
        saved = Config()  # Setting up again is the remedy for a damaged file.
    config = _complete(given, saved)
    outcome = asyncio.run(try_collector(config, settings.probe_timeout))
    if outcome.result is Result.WRONG_KEY:
        raise ReceiverError(f"{check_key(outcome, config, tried=True).detail} Nothing was saved.")
    proven = outcome.result is Result.STORED
    # A Pi may be prepared before it has a network, but untested settings never replace saved ones.
    if proven or not saved.key:
        _save(config, state, outcome)
        click.echo(f"Saved in {state / CONFIG_FILE}, readable by you only.")
    if not proven:
        route = check_route(outcome, config)
        kept = ", so the saved settings are kept" if saved.key else ""
        raise ReceiverError(
            f"The key is not proven{kept}. {route.detail}\nTry: {route.fix}\nThen run setup again."
        )
    click.echo(f"The collector at {config.collector} accepts {config.name}.")
    if unit is None:
        unit = not sys.stdin.isatty() or click.confirm("Write a systemd unit that runs it from boot?", True)
    if unit:
        _offer_unit(state)


def _complete(given: Config, saved: Config) -> Config:
    config = given.with_defaults(saved)
    return replace(
        config,
        collector=config.collector or clean_address(_ask("Collector's address", "--collector")),
        name=config.name or clean_name(_ask("This receiver's name in the plan", "--name")),
        key=given.key or _ask_key(saved.key),
    )


def _ask(question: str, flag: str) -> str:
    if not sys.stdin.isatty():
        raise ReceiverError(f"Give {flag}, as in the line that `galleria enroll` printed.")
    return str(click.prompt(question))


def _ask_key(saved: str) -> str:
    if sys.stdin.isatty():
        question = "Key (Enter keeps the saved one)" if saved else "Key (it will not show)"
        typed = click.prompt(question, hide_input=True, default="" if saved else None, show_default=False)
    else:
        typed = sys.stdin.readline()
    if key := clean_key(typed) or saved:
        return key
    raise ReceiverError("No key. Paste it at the prompt, pipe it in, or put it in GALLERIA_KEY.")


def _save(config: Config, state: Path, outcome: Outcome) -> None:
    if config.ca:
        # A copy, because the original tends to lie in /tmp. Only certificates are taken, never a private key.
        write_private(state / CA_FILE, _certificates(Path(config.ca).read_text(errors="replace")))
        config = replace(config, ca=str((state / CA_FILE).resolve()))
    save_config(state, config)
    if outcome.reply:
        learnt = Learnt(state)
        learnt.beacon_uuids = outcome.reply.beacon_uuids or ()
        learnt.save()


def _certificates(pem: str) -> str:
    return "".join(
        re.findall(r"-----BEGIN [A-Z ]*CERTIFICATE-----.*?-----END [A-Z ]*-----\n?", pem, re.DOTALL)
    )


def _offer_unit(state: Path) -> None:
    for name, text in systemd.unit_files(state).items():
        write_private(state / name, text)
    click.echo("\nTo run it now and from every boot, and to keep BlueZ from recording passers-by:")
    for command in systemd.install_commands(state):
        click.echo(f"  {command}")
