"""The counts of people that a forecast starts from, beside its visits."""

from __future__ import annotations

from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

import click

from galleria_console.cli.evidence import Files, read_counts
from galleria_console.cli.options import VisitsSource

if TYPE_CHECKING:
    from galleria_analytics.people.evidence import Counts


def counts_for(source: VisitsSource, counts: Files, handouts: Files, doors: Files) -> Counts:
    """With --data they are the store's, except for each kind of which files are given."""
    given = read_counts(source.plan, source.dates, counts, handouts, doors)
    if not (data := click.get_current_context().params.get("data")):
        return given
    from galleria_collector.features.people.evidence import stored_counts
    from galleria_console.cli.store import open_store

    with open_store(data) as store:
        stored = stored_counts(store, source.plan, -inf, inf)
    return replace(
        stored,
        gate=given.gate or stored.gate,
        handouts=given.handouts or stored.handouts,
        doors=given.doors or stored.doors,
        bookings=None,
    )
