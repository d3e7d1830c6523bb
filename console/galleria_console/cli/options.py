"""Options that many commands share. Each decorator hands its command a ready object."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click
from platformdirs import user_state_path

from galleria_console.cli.output import PLAN_FILES, progress_bar, warnings_as_notes

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_analytics.visits import Visits
    from galleria_floorplans import Plan

Command = Callable[..., Any]

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
RECORDS = click.Path(exists=True, path_type=Path)
"""Sightings or visits: a file, or a folder of Parquet files."""
OUTPUT_FILE = click.Path(dir_okay=False, allow_dash=True, path_type=Path)


def _load_plan(context: click.Context, parameter: click.Parameter, value: str | None) -> Plan | None:
    if value is None or context.resilient_parsing:
        return None
    from galleria_floorplans import load_plan

    context.meta[PLAN_FILES] = [value]
    return load_plan(value)


_plan = functools.partial(
    click.option,
    "--plan",
    metavar="PLAN",
    callback=_load_plan,
    help="The museum: a TOML file, or the bundled name borghese.",
)
plan_option = _plan(required=True)
optional_plan_option = _plan()
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
seed_option = click.option(
    "--seed",
    type=click.IntRange(0, 2**32 - 1),
    metavar="N",
    default=0,
    show_default=True,
    help="The same seed gives the same result.",
)


def column_memory() -> Path:
    """Where --column is remembered, for this user."""
    return user_state_path("galleria") / "columns.json"


def _check_columns(
    context: click.Context, parameter: click.Parameter, given: tuple[str, ...]
) -> tuple[str, ...]:
    if given and not context.resilient_parsing:
        from galleria_analytics.files.readers import check_choices

        check_choices(given)
    return given


def date_options(command: Command, reads_files: bool = True) -> Command:
    """Adds the flags that settle what a file leaves open, and passes them on as `dates`."""
    of_files = functools.partial(click.option, hidden=not reads_files)

    @of_files(
        "--column",
        "columns",
        metavar="OURS=THEIRS",
        multiple=True,
        callback=_check_columns,
        help="Which column is which, as in time=Ora. THEIRS may be a number, @VALUE for every row, "
        "or empty for none. Remembered for files with the same header.",
    )
    @of_files("--sheet", metavar="NAME", help="Read only this sheet of a workbook.")
    @of_files(
        "--running-total/--no-running-total",
        default=None,
        help="Whether counts are a meter's readings, whose differences are the people.",
    )
    @click.option("--day-first", is_flag=True, help="Read 03/04 as 3 April.")
    @click.option("--month-first", is_flag=True, help="Read 03/04 as 4 March.")
    @click.option(
        "--repeated-hour",
        type=click.Choice(["first", "second"]),
        help="Which pass a time without an offset means when the clocks go back.",
    )
    @of_files("--encoding", metavar="NAME", help="The files' encoding, such as cp1252, if it cannot be told.")
    @functools.wraps(command)
    def with_dates(*, day_first: bool, month_first: bool, **rest: Any) -> Any:
        from galleria_analytics.files import DateRules
        from galleria_analytics.files.beacons import BeaconNames

        if day_first and month_first:
            raise click.UsageError("Give --day-first or --month-first, not both.")
        order: Literal["day-first", "month-first"] | None = None
        if day_first or month_first:
            order = "day-first" if day_first else "month-first"
        names = ("repeated_hour", "encoding", "columns", "sheet", "running_total")
        flags = {name: rest.pop(name) for name in names}
        dates = DateRules(order, memory=str(column_memory()), beacons=BeaconNames(), **flags)
        with warnings_as_notes("galleria_analytics.files"):
            return command(dates=dates, **rest)

    return with_dates


typed_time_options = functools.partial(date_options, reads_files=False)
"""For a command that reads times only from its own flags."""


@dataclass(frozen=True)
class VisitsSource:
    """`visits` holds flagged and unfinished visits too. It is empty when `given` is false."""

    plan: Plan
    visits: Visits
    dates: DateRules
    given: bool
    description: str

    @property
    def simulated(self) -> int:
        """How many of the visits were made by `galleria simulate`."""
        from galleria_analytics.files import count_simulated

        return count_simulated(self.visits)


def visits_source(command: Command) -> Command:
    """Adds VISITS... with --plan, or --data, and --from and --to; passes them on as `source`."""
    return _with_source(command, required=True)


def optional_visits_source(command: Command) -> Command:
    """Like `visits_source`, for a command that can also work from the plan alone."""
    return _with_source(command, required=False)


def _with_source(command: Command, required: bool) -> Command:
    @click.argument("visit_files", metavar="[VISITS]...", nargs=-1, type=RECORDS)
    @optional_plan_option
    @click.option(
        "--data",
        metavar="DIR",
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        help="Take visits and plan from a collector's folder instead of files.",
    )
    @click.option("--from", "since", metavar="TIME", help="Only visits begun on or after this day or time.")
    @click.option(
        "--to", "until", metavar="TIME", help="Only visits begun up to this day, or before this time."
    )
    @date_options
    @functools.wraps(command)
    def with_source(
        *,
        visit_files: tuple[Path, ...],
        plan: Plan | None,
        data: Path | None,
        since: str | None,
        until: str | None,
        dates: DateRules,
        **rest: Any,
    ) -> Any:
        if visit_files and data:
            raise click.UsageError("Give VISITS files or --data, not both.")
        if required and not (visit_files or data):
            raise click.UsageError("Give VISITS files with --plan, or a collector's folder with --data.")
        if data:
            return command(source=_from_store(data, plan, since, until, dates), **rest)
        if plan is None:
            raise click.UsageError("Missing option '--plan': a TOML file, or the bundled name borghese.")
        return command(source=_from_files(visit_files, plan, since, until, dates), **rest)

    return with_source


def parse_period(since: str | None, until: str | None, plan: Plan, dates: DateRules) -> tuple[float, float]:
    """--from and --to as Unix seconds, infinite where absent. A bare date in --to includes that day."""
    import math

    from galleria_analytics.files import parse_time

    start = parse_time(since, plan, dates) if since else -math.inf
    end = parse_time(until, plan, dates) if until else math.inf
    if until and ":" not in until and end == plan.moment(day := plan.local(end).date()):
        end = plan.day_bounds(day)[1]
    if start >= end:
        raise click.UsageError("--from must come before --to.")
    return start, end


def _from_files(
    paths: tuple[Path, ...], plan: Plan, since: str | None, until: str | None, dates: DateRules
) -> VisitsSource:
    from galleria_analytics.files import count_simulated, format_time, read_visits

    start, end = parse_period(since, until, plan, dates)
    with progress_bar("Reading visits") as progress:
        visits = read_visits(paths, plan, dates, progress)
    wanted = (visits.entered >= start) & (visits.entered < end)
    if len(visits) and not wanted.any():
        first, last = (format_time(moment, plan) for moment in visits.entered[[0, -1]])
        raise click.ClickException(
            f"No visit begins between --from and --to. They begin from {first} to {last}."
        )
    names = ", ".join(path.name for path in paths)
    visits = visits.select(wanted)
    if simulated := count_simulated(visits):
        names += " (simulated visits)" if simulated == len(visits) else " (partly simulated visits)"
    return VisitsSource(plan, visits, dates, bool(paths), names or "the plan alone")


def _from_store(
    data: Path, plan: Plan | None, since: str | None, until: str | None, dates: DateRules
) -> VisitsSource:
    from galleria_console.cli.store import stored_plan, stored_visits

    plan = plan or stored_plan(data)
    visits = stored_visits(data, plan, *parse_period(since, until, plan, dates))
    return VisitsSource(plan, visits, dates, True, f"the store in {data}")
