"""How commands reach a collector's folder, whether or not the collector is running."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from galleria_console.cli.output import note

if TYPE_CHECKING:
    from galleria_analytics.visits import Visits
    from galleria_collector.store import Store
    from galleria_floorplans import Plan

_Command = TypeVar("_Command", bound=Callable[..., Any])


def data_option(optional: bool = False, follow: bool = True) -> Callable[[_Command], _Command]:
    """Adds --data. Left out, it is None if `optional`, else $GALLERIA_STORE, else a default.

    With `follow`, that default is the folder of this user's running or latest collector, if there is one.
    """
    default = "" if optional else " By default $GALLERIA_STORE, or the one that `galleria paths` shows."
    return click.option(
        "--data",
        metavar="DIR",
        type=click.Path(file_okay=False, path_type=Path),
        callback=None if optional else partial(_or_default, follow=follow),
        help=f"The collector's folder.{default}",
    )


def _or_default(context: click.Context, parameter: click.Parameter, given: Path | None, follow: bool) -> Path:
    from galleria_collector.auth.local import DATA_VARIABLE, default_data_dir, find_local

    if given or not follow or context.resilient_parsing or os.environ.get(DATA_VARIABLE):
        return (given or default_data_dir()).expanduser()
    local = find_local()
    data = local.data if local else default_data_dir()
    note(f"Using the data folder {data}.")
    return data


def tell_if_new(data: Path) -> None:
    """A misspelt --data would otherwise give a key that no collector knows."""
    if not data.exists():
        note(f"Making a new data folder, {data}.")


@contextmanager
def open_store(data: Path, write: bool = False, create: bool = False) -> Iterator[Store]:
    """Only `create` makes a store, so that a misspelt folder is told and not made.

    Damage that was met in the archive is named at the end.
    """
    from galleria_collector.store import Store
    from galleria_collector.store.database import must_exist

    if write and not create:
        must_exist(data)
    if create:
        tell_if_new(data)
    with Store.open(data, write or create) as store:
        yield store
    for damage in store.archive.damaged.values():
        note(f"{damage} Some or all of that day is left out.")
    if store.archive.damaged:
        note(
            f"Take it from a backup that has it, with `galleria archive --repair-from BACKUP --data {data}`. "
            "Or give up what is left out, for good, with --give-up."
        )


def fail_if_damaged(store: Store) -> None:
    """So that a script does not take a part for the whole."""
    if store.archive.damaged:
        raise click.exceptions.Exit(1)


def stored_plan(data: Path) -> Plan:
    with open_store(data) as store:
        return store.plans.current()


def stored_visits(data: Path, plan: Plan, start: float = -inf, end: float = inf) -> Visits:
    """The finished visits that began in the period."""
    with open_store(data) as store:
        tell_removed_rooms(store, plan, start, end)
        return store.visits.read(plan, start, end)


def tell_removed_rooms(store: Store, plan: Plan, start: float, end: float) -> None:
    if removed := store.visits.removed_rooms(plan, start, end):
        note(
            f"{sum(removed.values()):,} stays were left out, as the plan has no room {', '.join(removed)}. "
            f'If it was renamed, add formerly = ["{next(iter(removed))}"] under its new id.'
        )
