"""`galleria import bookings`."""

import click
from typing_extensions import TypedDict

from galleria_console.cli.imports.job import Import, import_options
from galleria_console.cli.imports.summary import Understood
from galleria_console.cli.output import progress_bar
from galleria_console.wording.words import counted, people


class BookingsImported(TypedDict):
    """`replaced` are the people of the stored bookings that these take the place of."""

    rows: int
    visitors: int
    days: list[str]
    replaced: int
    understood: Understood


@click.command("bookings")
@import_options
def command(job: Import) -> None:
    """Store booked entries: a ticket shop's export, or columns time, entrance and visitors.

    Cancelled, refunded and unpaid orders are left out, and no name or address is kept. The bookings replace
    those stored for each day that they cover; a night's opening counts as one day. On those days the
    forecast uses them in place of the plan's tickets, and they set people per beacon unless people were
    counted.

    For --column, ours are time, date, entrance, visitors, status, order and item; keep=WORD and drop=WORD
    settle a status or an item, and visitors=A+B+C adds up types of ticket.

    \b
    Example:
      galleria import bookings june.csv --data museum
    """
    from galleria_analytics.files.kinds.bookings import read_bookings
    from galleria_collector.features.head_counts.records import booking_days, replace_bookings

    with progress_bar("Reading") as progress:
        read = read_bookings(job.files, job.plan, job.dates, progress, job.account)
    booked, withdrawn = read.arrivals, read.withdrawn.tolist()
    replaced = job.change(lambda changes: replace_bookings(changes, job.plan, booked, withdrawn)) or 0
    days, visitors = booking_days(job.plan, booked), int(booked.visitors.sum())
    lines = ["There were no bookings to store."]
    if days:
        span = (
            f"on {days[0]}" if len(days) == 1 else f"on {counted(len(days), 'day')}, {days[0]} to {days[-1]}"
        )
        lines = [f"{job.verb} bookings for {people(visitors)} {span}."]
    if replaced:
        lines.append(
            f"This {'would replace' if job.dry_run else 'replaced'} stored bookings for {people(replaced)}."
        )
    result = BookingsImported(
        rows=read.rows,
        visitors=visitors,
        days=[day.isoformat() for day in days],
        replaced=replaced,
        understood=job.understood(booked.time.tolist()),
    )
    job.finish(result, lines)
