"""The options by which a command is given counts of people, beside its visits."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from galleria_console.cli.options import INPUT_FILE

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_analytics.people.evidence import Counts
    from galleria_floorplans import Plan

_Command = TypeVar("_Command", bound=Callable[..., Any])
Files = tuple[Path, ...]

_HELP = {
    "doors": "Door counts: time, from, to, people.",
    "handouts": "The party that took each beacon: time, beacon, people.",
    "counts": "Gate counts: time, visitors and perhaps entrance.",
}


def evidence_options(command: _Command) -> _Command:
    """Passes `counts`, `handouts` and `doors`, each a tuple of files."""
    for name, words in _HELP.items():
        command = click.option(f"--{name}", multiple=True, type=INPUT_FILE, help=words)(command)
    return command


def read_counts(plan: Plan, dates: DateRules, counts: Files, handouts: Files, doors: Files) -> Counts:
    from galleria_analytics.files import read_doors, read_gate_counts, read_handouts
    from galleria_analytics.people.evidence import Counts, DoorRow

    return Counts(
        gate=sorted(read_gate_counts(counts, plan, dates), key=lambda row: row.time) if counts else (),
        handouts=read_handouts(handouts, plan, dates) if handouts else (),
        doors=[DoorRow(*row) for row in sorted(read_doors(doors, plan, dates).rows())] if doors else (),
    )
