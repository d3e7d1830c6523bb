"""What `train`, `reconstruct` and `evaluate` share."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.options import INPUT_FILE, RECORDS, Command
from galleria_console.cli.output import note, print_table, printable, progress_bar, say
from galleria_console.wording.figures import accuracy_sentence

if TYPE_CHECKING:
    from galleria_analytics.files import DateRules
    from galleria_analytics.records import Sightings
    from galleria_analytics.rooms.evaluation import AccuracyReport
    from galleria_floorplans import Plan

sightings_argument = click.argument("files", metavar="SIGHTINGS...", nargs=-1, required=True, type=RECORDS)
model_option = click.option(
    "--model", "model_file", metavar="FILE", type=INPUT_FILE, help="A model made by `galleria train`."
)


def labels_option(required: bool) -> Callable[[Command], Command]:
    return click.option(
        "--labels",
        "label_files",
        metavar="FILE",
        multiple=True,
        required=required,
        type=INPUT_FILE,
        help="Where beacons truly were: beacon,start,end,room. May be repeated.",
    )


def load_sightings(files: tuple[Path, ...], plan: Plan, dates: DateRules) -> Sightings:
    """Says so when some are by receivers that the plan lacks, and refuses when all are."""
    import numpy as np

    from galleria_analytics.files import read_sightings

    with progress_bar("Reading sightings") as progress:
        sightings = read_sightings(files, plan, dates, progress)
    counts = np.bincount(sightings.receiver, minlength=len(sightings.receivers)).tolist()
    strangers = {
        name: n for name, n in zip(sightings.receivers, counts, strict=True) if name not in plan.receivers
    }
    names, ignored = printable(", ".join(sorted(strangers)[:8])), sum(strangers.values())
    if ignored and ignored == len(sightings):
        raise click.ClickException(
            f"None of the receivers in the sightings ({names}) is in the plan of {plan.name}. "
            "Name the right plan, or list them under their rooms."
        )
    if ignored:
        note(f"Ignoring {ignored:,} sightings by receivers that the plan lacks: {names}.")
    return sightings


def print_accuracy(report: AccuracyReport, plan: Plan, title: str) -> None:
    say(f"{accuracy_sentence(report)}\n")
    methods = [(m["title"], f"{m['accuracy']:.1%}", f"{m['changes']:,}") for m in report["methods"].values()]
    truth = ("The labels", None, f"{report['true_changes']:,}")
    print_table(("Method", "Right room", "Room changes"), [*methods, truth], title)
    names = {room.id: room.name for room in plan.rooms} | {"out": "Out"}
    worst = {each["room"]: each for each in reversed(report["confusions"])}
    rows = [
        (
            names[room],
            f"{figures['labelled_seconds'] / 60:,.1f}",
            f"{figures['accuracy']:.0%}",
            f"{names[worst[room]['taken_for']]} ({worst[room]['share']:.0%})" if room in worst else "",
        )
        for room, figures in report["rooms"].items()
        if figures["accuracy"] is not None
    ]
    click.echo()
    print_table(("Room", "Minutes labelled", "Right", "Most often taken for"), rows)
    if report["advice"]:
        click.echo()
    for advice in report["advice"]:
        say(advice)
