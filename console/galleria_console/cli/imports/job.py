"""What all imports share: their options, the store, a trial run, and the account of what was understood."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from galleria_console.cli.imports.summary import Understood, account_in_words, understood
from galleria_console.cli.options import RECORDS, Command, date_options, json_option, optional_plan_option
from galleria_console.cli.output import note, print_json, say
from galleria_console.cli.store import data_option, open_store, stored_plan

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_analytics.files.account import Account
    from galleria_collector.store import Store
    from galleria_collector.store.changes import Changes
    from galleria_floorplans import Plan

WHO = "import"

period_option = click.option(
    "--period",
    type=click.IntRange(0, 1440),
    metavar="MINUTES",
    help="Each row counts so many minutes that START at its time. With 0, each ends at its time.",
)


@dataclass(frozen=True)
class Import:
    """`stored` is the store as it is, for reading, or None if there is none yet."""

    files: tuple[Path, ...]
    plan: Plan
    data: Path
    dates: DateRules
    account: Account
    stored: Store | None
    dry_run: bool
    as_json: bool

    @property
    def verb(self) -> str:
        return "Would store" if self.dry_run else "Stored"

    def refuse_unused_columns(self) -> None:
        from galleria_analytics.files.mistakes import quote

        for ours, theirs in self.account.choices.unused:
            first = self.account.files[0]
            names = [*(name for column in first["columns"] for name in column["theirs"]), *first["unused"]]
            raise click.ClickException(
                f"--column {quote(f'{ours}={theirs}')} does not fit {first['name']}, whose columns are "
                f"{quote(', '.join(dict.fromkeys(names)), 200)}. See --help for ours. Nothing was stored."
            )

    def change(self, work: Callable[[Changes], Any]) -> Any:
        """Runs `work` in one transaction, or as a trial. In a trial with no store, gives None."""
        from galleria_collector.store.changes import Changes, all_at_once

        self.refuse_unused_columns()
        if self.dry_run:
            return work(Changes(self.stored, WHO)) if self.stored else None
        with open_store(self.data, create=True) as store:
            with all_at_once(store, WHO) as changes:
                result = work(changes)
            if store.plans.latest() is None:
                store.plans.adopt(self.plan, time.time())
        return result

    def understood(self, times: Sequence[float]) -> Understood:
        return understood(self.account, self.plan, times, self.dry_run)

    def finish(self, result: Mapping[str, Any], lines: Sequence[str]) -> None:
        """`result` is for --json, and holds `understood`. `lines` are the totals in words."""
        if not self.dry_run:
            self.account.choices.remember()
        if self.as_json:
            print_json(result)
            for remark in self.account.remarks:
                note(remark)
            return
        trial = ["This was a dry run: nothing was stored."] if self.dry_run else []
        say("\n".join([*account_in_words(result["understood"]), *lines, *trial]))


def import_options(command: Command) -> Command:
    """Adds FILE... and the options of every import, and passes them on as `job`."""

    @click.argument("files", metavar="FILE...", nargs=-1, required=True, type=RECORDS)
    @optional_plan_option
    @data_option()
    @click.option("--dry-run", is_flag=True, help="Say what was understood, and store nothing.")
    @date_options
    @json_option
    @functools.wraps(command)
    def with_job(
        *,
        files: tuple[Path, ...],
        plan: Plan | None,
        data: Path,
        dates: DateRules,
        dry_run: bool,
        as_json: bool,
        **rest: Any,
    ) -> Any:
        from galleria_analytics.files.account import Account
        from galleria_analytics.files.beacons import BeaconNames

        with _existing_store(data, write=not dry_run) as stored:
            if plan is None and (stored is None or stored.plans.latest() is None):
                raise click.ClickException(f"There is no plan in {data} yet. Give --plan, or check --data.")
            dates = replace(dates, beacons=BeaconNames(stored.sightings.beacon_names() if stored else ()))
            plan = plan or stored_plan(data)
            return command(
                job=Import(files, plan, data, dates, Account.under(dates), stored, dry_run, as_json), **rest
            )

    return with_job


@contextmanager
def _existing_store(data: Path, write: bool) -> Iterator[Store | None]:
    from galleria_collector.store.database import FILE

    with ExitStack() as stack:
        is_there = (data / FILE).is_file() and (data / FILE).stat().st_size
        yield stack.enter_context(open_store(data, write)) if is_there else None
