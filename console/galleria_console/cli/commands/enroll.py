"""`galleria enroll`: the keys of receivers, gateways and door counters."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import json_option, optional_plan_option
from galleria_console.cli.output import note, print_json
from galleria_console.cli.store import data_option, stored_plan, tell_if_new

if TYPE_CHECKING:
    from galleria_collector.features.keys.routes import NewReceiverKey
    from galleria_floorplans import Plan


class AllKeys(TypedDict):
    keys: dict[str, str]


@click.command("enroll")
@click.argument("receiver", required=False, metavar="[NAME]")
@click.option("--all", "everything", is_flag=True, help="Enrol every receiver and door counter of the plan.")
@optional_plan_option
@data_option()
@click.option("--replace", is_flag=True, help="Make a new key. The old one stops working at once.")
@click.option("--url", metavar="URL", help="The address at which the device reaches the collector.")
@json_option
def command(
    receiver: str | None,
    everything: bool,
    plan: Plan | None,
    data: Path,
    replace: bool,
    url: str | None,
    as_json: bool,
) -> None:
    """Give a receiver, gateway or door counter its key, and print what to type into it.

    One that has a key keeps it, unless you add --replace. The collector needs no restart. Without --plan, the
    plan is the one that the collector last ran with.

    \b
    Examples:
      galleria enroll --all --plan museum.toml --data museum
      galleria enroll A2 --data museum
      galleria enroll A2 --data museum --replace --url https://collector.example:8470
    """
    from galleria_collector.auth.credentials import Credentials
    from galleria_collector.auth.enrolment import collector_address

    if everything == (receiver is not None):
        raise click.UsageError("Give either a device's name or --all.")
    plan, address = plan or _plan_in(data), url or collector_address(data)
    if receiver is not None:
        tell_if_new(data)
        _print_one(receiver, Credentials(data).enroll(receiver, replace), plan, data, address, as_json)
        return
    if plan is None:
        raise click.UsageError(f"--all needs --plan, since no collector has stored its plan in {data}.")
    if not (names := [*plan.receivers, *(counter.name for counter in plan.counters)]):
        raise click.ClickException("The plan names no receiver and no door counter. Add them to it first.")
    tell_if_new(data)
    keys = Credentials(data).enroll_all(names, replace)
    if as_json:
        print_json(AllKeys(keys=keys))
    else:
        _print_all(keys, plan, data, address)


def _print_one(name: str, key: str, plan: Plan | None, data: Path, address: str, as_json: bool) -> None:
    from galleria_collector.auth.enrolment import setup_hints, setup_line
    from galleria_collector.features.devices.setting_up import device_url

    is_counter = plan is not None and any(counter.name == name for counter in plan.counters)
    line = device_url(address, name) if is_counter else setup_line(address, name)
    if plan is not None and not is_counter:
        _check_the_plan(plan, name)
    if as_json:
        result: NewReceiverKey = {"receiver": name, "key": key, "setup": line}
        print_json(result)
        return
    if is_counter:
        click.echo(
            f"Have door counter {name} post to:\n\n  {line}\n\nwith this token or password:\n\n  {key}\n"
        )
    else:
        click.echo(f"On receiver {name}, run:\n\n  {line}\n\nand paste this key when it asks:\n\n  {key}\n")
        click.echo(
            f"Another maker's gateway posts to {device_url(address, name)}, with the key as its token."
        )
    for hint in setup_hints(data, address):
        click.echo(hint)


def _print_all(keys: dict[str, str], plan: Plan, data: Path, address: str) -> None:
    from galleria_collector.auth.enrolment import setup_hints, setup_line
    from galleria_collector.features.devices.setting_up import COUNTERS, GATEWAYS, what_to_type

    places = {name: plan.name_of(room) for name, room in plan.receiver_rooms.items()}
    places |= {counter.name: f"door {' to '.join(counter.door)}" for counter in plan.counters}
    width = max(map(len, ["NAME", *keys]))
    lines = [f"{'NAME':<{width}}  {'KEY':<48}  Place"]
    lines += [f"{name:<{width}}  {key}  {places.get(name, 'outside')}" for name, key in keys.items()]
    lines += ["", "Type this into each device, with its own NAME and KEY from above.", ""]
    if plan.receivers:
        lines += [
            "Our Raspberry Pi receiver",
            f"  Run this, and paste KEY when it asks: {setup_line(address, 'NAME')}",
            "",
        ]
        lines += what_to_type(GATEWAYS, address)
    if plan.counters:
        lines += what_to_type(COUNTERS, address)
    lines.append(
        "MQTT needs `collect --mqtt`, and a broker that knows these logins: see docs/reference/equipment.md."
    )
    if plan.receivers and not plan.beacon_uuids:
        lines.append(
            "The plan has no beacon_uuids, so other people's beacons would be stored too. Add yours."
        )
    click.echo("\n".join([*lines, *setup_hints(data, address)]))


def _plan_in(data: Path) -> Plan | None:
    from galleria_collector.store.database import FILE
    from galleria_floorplans import GalleriaError

    try:
        return stored_plan(data) if (data / FILE).exists() else None
    except GalleriaError:
        return None


def _check_the_plan(plan: Plan, receiver: str) -> None:
    from difflib import get_close_matches

    if receiver not in plan.receivers:
        spellings = {
            name.casefold(): name for name in (*plan.receivers, *(each.name for each in plan.counters))
        }
        close = get_close_matches(receiver.casefold(), spellings, 1)
        guess = f" Did you mean {spellings[close[0]]}?" if close else ""
        note(f"Receiver {receiver} is not in the plan, so its packets will be stored but not used.{guess}")
