"""`galleria notify`: a test message."""

from __future__ import annotations

import click
from typing_extensions import TypedDict

from galleria_console.cli.options import json_option
from galleria_console.cli.output import print_json
from galleria_console.cli.screen_options import language_option


class Delivery(TypedDict):
    target: str
    problem: str | None


class Deliveries(TypedDict):
    deliveries: list[Delivery]


@click.command("notify")
@click.argument("urls", nargs=-1, metavar="[URL]...", envvar="GALLERIA_COLLECT_NOTIFY")
@language_option
@json_option
def command(urls: tuple[str, ...], as_json: bool) -> None:
    """Send a test message to a chat, pager or mailbox, as `collect --notify` would.

    With no URL it takes those that `collect` would: GALLERIA_COLLECT_NOTIFY, or `notify` under [collect]
    in the config file. It needs no running collector, and exits with 1 if any message fails.

    \b
    Examples:
      galleria notify
      galleria notify ntfys://ntfy.example.org/guards
    """
    import asyncio

    from galleria_collector.features.notifications.service import TEST_TEXT
    from galleria_collector.features.notifications.target import targets_of
    from galleria_console.cli.commands import collect
    from galleria_console.cli.settings import defaults_for
    from galleria_floorplans.language import tr

    targets = targets_of(urls or map(str, defaults_for("collect", collect.command).get("notify", ())))
    if not targets:
        raise click.UsageError("Give a URL, or set GALLERIA_COLLECT_NOTIFY.")

    async def send_all() -> list[str | None]:
        return await asyncio.gather(*(target.send("Galleria", [tr(TEST_TEXT)], False) for target in targets))

    problems = asyncio.run(send_all())
    deliveries: list[Delivery] = [
        {"target": target.name, "problem": problem} for target, problem in zip(targets, problems, strict=True)
    ]
    if as_json:
        print_json(Deliveries(deliveries=deliveries))
    else:
        for each in deliveries:
            click.echo(
                f"{each['target']}: " + (f"failed, as {each['problem']}." if each["problem"] else "sent.")
            )
    if any(problems):
        raise SystemExit(1)
