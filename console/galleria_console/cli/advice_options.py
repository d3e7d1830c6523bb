"""What the `optimize` commands share: the manager's wishes, and where scenarios are kept."""

from __future__ import annotations

import functools
import json
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from galleria_console.cli.options import Command, VisitsSource, optional_visits_source, seed_option
from galleria_console.cli.output import note, open_output
from galleria_console.cli.store import open_store
from galleria_console.cli.twin import twin_option
from galleria_console.percent_range import read_percent_range

if TYPE_CHECKING:
    from galleria_floorplans import Plan
    from galleria_sim.advice.adviser import Adviser
    from galleria_sim.advice.goal import Wishes
    from galleria_sim.advice.scenario import SchemeTimetable, UncheckedScenario
    from galleria_sim.twin import TwinKind

DAY = click.DateTime(["%Y-%m-%d"])
VISITORS = click.IntRange(1, 1_000_000)

_Value = TypeVar("_Value")


def _pairs(name: str, metavar: str, read: Callable[[str], _Value], example: str, help: str) -> Command:
    def parse(
        context: click.Context, parameter: click.Parameter, given: tuple[str, ...]
    ) -> dict[str, _Value]:
        pairs = {}
        for text in given:
            room, _, value = text.rpartition("=")
            try:
                if not room:
                    raise ValueError(text)
                pairs[room.strip()] = read(value)
            except ValueError:
                raise click.BadParameter(f"write {metavar}, such as {example}, not {text!r}.") from None
        return pairs

    return click.option(name, metavar=metavar, multiple=True, callback=parse, help=f"{help} Repeatable.")


def finite(context: click.Context, parameter: click.Parameter, value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise click.BadParameter("give an ordinary number.")
    return value


@dataclass(frozen=True)
class AdviceOptions:
    """Everything that the shared options say."""

    source: VisitsSource
    wishes: Wishes
    kind: TwinKind
    day: date | None
    seed: int

    def adviser(self, visitors: int | None = None) -> Adviser:
        from galleria_sim.advice.adviser import Adviser
        from galleria_sim.twin import fit_twin

        visits = self.source.visits if self.source.given else None
        twin = fit_twin(visits, self.source.plan, self.kind)
        now = ratio = counts = None
        if folder := _folder():
            from galleria_collector.features.head_counts.estimate import current_estimate
            from galleria_collector.features.people.evidence import counts_of_visits

            with open_store(folder) as store:
                now = time.time()
                ratio = current_estimate(store, self.source.plan, now).people_per_beacon
                counts = counts_of_visits(store, self.source.plan, self.source.visits)
        return Adviser(
            twin,
            visits,
            self.wishes,
            day=self.day,
            visitors=visitors,
            people_per_beacon=ratio,
            seed=self.seed,
            now=now,
            counts=counts,
        )


def advice_options(command: Command) -> Command:
    """Adds the source of visits, the twin and the wishes, and passes them on as `options`."""

    @optional_visits_source
    @click.option("--room", metavar="ID", help="Count the minutes over capacity of this room alone.")
    @_pairs("--weight", "ID=W", float, "r9=3", "Count a room's minutes W times; 0 ignores it.")
    @_pairs("--capacity", "ID=PEOPLE", int, "r8=40", "Try another capacity for a room.")
    @_pairs(
        "--bound", "ID=LOW:HIGH", read_percent_range, "r9=10:30", "The percent that an entrance may take."
    )
    @click.option("--assume-capacities", is_flag=True, help="With no capacities, use each room's usual peak.")
    @click.option(
        "--day", type=DAY, metavar="DATE", help="Start from this day's tickets, if weekdays differ."
    )
    @twin_option
    @seed_option
    @functools.wraps(command)
    def with_options(
        *, source: VisitsSource, kind: TwinKind, day: datetime | None, seed: int, **rest: Any
    ) -> Any:
        from galleria_sim.advice.goal import Wishes

        wishes = Wishes(
            *(rest.pop(name) for name in ("room", "weight", "capacity", "bound", "assume_capacities"))
        )
        return command(options=AdviceOptions(source, wishes, kind, day.date() if day else None, seed), **rest)

    return with_options


def _folder() -> Path | None:
    folder: Path | None = click.get_current_context().params.get("data")
    return folder


def _is_file(name: str) -> bool:
    return _folder() is None or name.lower().endswith(".json")


save_option = click.option(
    "--save",
    metavar="FILE|NAME",
    help="Keep the result as a scenario: a JSON file, or with --data a name in the collector's store.",
)


def keep_scenario(name: str, scheme: SchemeTimetable, plan: Plan) -> None:
    from galleria_collector.features.advice.scenarios import save_scenario
    from galleria_sim.advice.scenario import to_scenario

    folder = _folder()
    if folder is None or _is_file(name):
        with open_output(name) as stream:
            stream.write(json.dumps(to_scenario(Path(name).stem, scheme, plan), indent=1) + "\n")
    else:
        with open_store(folder, write=True) as store:
            save_scenario(store, plan, name, scheme, "command line", time.time())
    note(f"Saved the scenario {name}.")


def fetch_scenarios(names: tuple[str, ...]) -> dict[str, UncheckedScenario]:
    """With no names, all that the store holds."""
    from galleria_collector.features.advice.scenarios import KIND, load_scenario

    if not names and (folder := _folder()):
        with open_store(folder) as store:
            return {name: load_scenario(store, name) for name in store.documents.names(KIND)}
    return {name: fetch_scenario(name) for name in names}


def fetch_scenario(name: str) -> UncheckedScenario:
    from galleria_collector.features.advice.scenarios import load_scenario
    from galleria_sim.advice.scenario import read_scenario

    folder = _folder()
    if folder is None or _is_file(name):
        return read_scenario(Path(name))
    with open_store(folder) as store:
        return load_scenario(store, name)
