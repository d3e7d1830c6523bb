"""`galleria erase`: forgetting one visit on request."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.options import json_option, parse_period, typed_time_options
from galleria_console.cli.output import note, print_json
from galleria_console.cli.store import data_option, open_store

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_collector.store import Store


@click.command("erase")
@click.argument("visit", required=False)
@click.option("--beacon", metavar="NAME", help="Instead of VISIT: the beacon that the visitor carried.")
@click.option("--at", metavar="TIME", help="With --beacon: any moment of the visit.")
@click.option("--from", "since", metavar="TIME", help="With --beacon and --to: erase all of it in that span.")
@click.option("--to", "until", metavar="TIME")
@data_option()
@typed_time_options
@json_option
def command(
    visit: str | None,
    beacon: str | None,
    at: str | None,
    since: str | None,
    until: str | None,
    data: Path,
    dates: DateRules,
    as_json: bool,
) -> None:
    """Erase one visit for good, with its sightings and the notes about it.

    VISIT is an id from `galleria export visits`. It goes from the database and the archive, and the
    command fails if it could not overwrite every copy there. Earlier backups still hold it.

    \b
    Examples:
      galleria erase --beacon b015 --at "2026-06-02 11:30" --data museum
      galleria erase --beacon b015 --from "2026-06-02 11:00" --to "2026-06-02 13:00" --data museum
    """
    from galleria_collector.errors import StoreError
    from galleria_collector.features.erasure.summary import wipe_and_summarise
    from galleria_collector.store.erasure import erase_span, erase_visit
    from galleria_collector.store.locks import collector_runs_on

    options = {"visit": visit, "beacon": beacon, "at": at, "from": since, "to": until}
    given = {name for name, value in options.items() if value}
    if given not in ({"visit"}, {"beacon", "at"}, {"beacon", "from", "to"}):
        raise click.UsageError("Give VISIT, or --beacon with --at, or --beacon with --from and --to.")
    with open_store(data, write=True) as store:
        if beacon and at:
            visit = _visit_at(store, beacon, at, dates)
        try:
            if visit:
                erased = erase_visit(store, visit)
            else:
                period = parse_period(since, until, store.plans.current(), dates)
                erased = erase_span(store, str(beacon), *period)
        except StoreError as error:
            raise click.ClickException(f"{error} The erasure is not finished: run this again then.") from None
        if erased is None:
            raise click.ClickException(
                f"There is no finished visit {visit}. `galleria export visits` lists them."
            )
        result = wipe_and_summarise(store, erased, may_pause=not collector_runs_on(data))
    left = result.get("copies_left", [])
    if as_json:
        print_json(result)
    else:
        done = "Removed from every screen and export" if left else "Erased"
        click.echo(
            f"{done}. Visits: {erased.visits}; sightings: {erased.sightings:,}; notes: {erased.notes}."
        )
    for path in result.get("earlier_copies", ()):
        note(f"{path} is an earlier copy of the store, and still holds it. Delete that too.")
    if left:
        raise click.ClickException("\n".join(["Its bytes are not yet gone from the disk.", *left]))


def _visit_at(store: Store, beacon: str, at: str, dates: DateRules) -> str:
    from galleria_analytics.files import parse_time

    plan = store.plans.current()
    moment = parse_time(at, plan, dates)
    visits = store.visits.read(plan, moment, moment + 0.001, overlapping=True, beacon=beacon)
    if not len(visits):
        raise click.ClickException(
            f"Beacon {beacon} has no finished visit at {at}. "
            "Check both, or erase a span with --from and --to."
        )
    return visits.ids[0]
