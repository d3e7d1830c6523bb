"""`galleria export`: the store as CSV or Parquet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TextIO

import click

from galleria_console.cli.options import OUTPUT_FILE, parse_period, typed_time_options
from galleria_console.cli.output import note, open_output, open_records
from galleria_console.cli.store import data_option, fail_if_damaged, open_store, tell_removed_rooms

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_collector.store import Store
    from galleria_floorplans import Plan

_KINDS = ("sightings", "visits", "counts", "bookings", "doors", "handouts", "packets", "untimed")


@click.command("export")
@click.argument("what", type=click.Choice(_KINDS))
@data_option()
@click.option("--from", "since", metavar="TIME", help="From this day or time on.")
@click.option("--to", "until", metavar="TIME", help="Up to and including this day, or before this time.")
@click.option(
    "--out",
    type=OUTPUT_FILE,
    metavar="FILE",
    help="Instead of standard output. End it in .gz or .parquet for those.",
)
@typed_time_options
def command(
    what: str, data: Path, since: str | None, until: str | None, out: Path | None, dates: DateRules
) -> None:
    """Write what is stored as CSV or Parquet, also while collecting.

    `visits` are the finished ones. In `counts` and `doors`, the sensors of one place are added up, and a
    row's time is the end of its period. `packets` gives each packet's time on its receiver's clock and on
    the collector's. `untimed` are sightings whose true time was lost when a receiver rebooted.
    `sightings`, `untimed` and `visits` can also be written as Parquet.

    \b
    Examples:
      galleria export visits --data museum > visits.csv
      galleria export sightings --data museum --from 2026-06-02 --to 2026-06-02 --out tuesday.csv.gz
      galleria export sightings --data museum --out all.parquet
    """
    records = {"sightings": _sightings, "visits": _visits, "untimed": _untimed}
    tables = {
        "counts": _counts,
        "bookings": _bookings,
        "doors": _doors,
        "handouts": _handouts,
        "packets": _packets,
    }
    with open_store(data) as store:
        plan = store.plans.current()
        start, end = parse_period(since, until, plan, dates)
        if what in records:
            with open_records(out) as stream:
                records[what](store, plan, start, end, stream)
        else:
            with open_output(out) as text:
                tables[what](store, plan, start, end, text)
    if out is not None and str(out) != "-":
        note(f"Wrote {out}.")
    fail_if_damaged(store)


def _sightings(store: Store, plan: Plan, start: float, end: float, stream: TextIO | BinaryIO) -> None:
    from galleria_analytics.files import write_sightings

    # Up to the last one stored when it began, or it could chase a busy collector for ever.
    span = store.sightings.span()
    write_sightings(store.sightings.chunks(start, min(end, span[1] + 0.001)) if span else (), plan, stream)


def _visits(store: Store, plan: Plan, start: float, end: float, stream: TextIO | BinaryIO) -> None:
    from galleria_analytics.files import write_visits

    write_visits(store.visits.chunks(plan, start, end), plan, stream, beacons=True)
    tell_removed_rooms(store, plan, start, end)


def _counts(store: Store, plan: Plan, start: float, end: float, stream: TextIO) -> None:
    from galleria_collector.features.head_counts.records import gate_name, stored_gate_counts

    counts = stored_gate_counts(store, start, end)
    rows = (((count.time, gate_name(plan, count.entrance)), count.visitors) for count in counts)
    _write_sums(("time", "entrance", "visitors"), rows, plan, stream)


def _bookings(store: Store, plan: Plan, start: float, end: float, stream: TextIO) -> None:
    from galleria_collector.features.head_counts.records import stored_bookings

    booked = stored_bookings(store, plan, start, end)
    columns = zip(booked.time.tolist(), booked.entrance.tolist(), booked.visitors.tolist(), strict=True)
    rows = (((at, plan.id_of(room)), people) for at, room, people in columns if start <= at < end)
    _write_sums(("time", "entrance", "visitors"), rows, plan, stream)


def _doors(store: Store, plan: Plan, start: float, end: float, stream: TextIO) -> None:
    from galleria_collector.features.people.records import stored_doors

    counts = stored_doors(store, plan, start, end).rows()
    rows = (((at, plan.id_of(origin), plan.id_of(target)), people) for at, origin, target, people in counts)
    _write_sums(("time", "from", "to", "people"), rows, plan, stream)


def _handouts(store: Store, plan: Plan, start: float, end: float, stream: TextIO) -> None:
    from galleria_collector.features.people.records import stored_handouts

    handouts = stored_handouts(store, start - 1, end)
    rows = (((at, beacon), people) for at, beacon, people in handouts if start <= at < end)
    _write_sums(("time", "beacon", "people"), rows, plan, stream)


def _write_sums(
    header: tuple[str, ...], rows: Iterable[tuple[tuple[Any, ...], int]], plan: Plan, stream: TextIO
) -> None:
    """One row for each key, which begins with a time."""
    from galleria_analytics.files import format_time, write_rows

    people: Counter[tuple[Any, ...]] = Counter()
    for key, count in rows:
        people[key] += count
    write_rows(header, ((format_time(key[0], plan), *key[1:], people[key]) for key in sorted(people)), stream)


def _packets(store: Store, plan: Plan, start: float, end: float, stream: TextIO) -> None:
    from galleria_analytics.files import format_time, write_rows

    packets = store.sightings.packets(start, end)
    rows = ((by, name, sent, format_time(received, plan)) for by, name, sent, received in packets)
    write_rows(("receiver", "id", "sent", "received"), rows, stream)


def _untimed(store: Store, plan: Plan, start: float, end: float, stream: TextIO | BinaryIO) -> None:
    from galleria_analytics.files import write_sightings

    write_sightings(store.sightings.untimed(start, end), plan, stream)
