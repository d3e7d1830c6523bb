"""`galleria cluster`: typical routes, and visitors who walk together."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from galleria_console.cli.options import INPUT_FILE, VisitsSource, json_option, seed_option, visits_source
from galleria_console.cli.output import note, open_output, print_json, print_table, progress_bar, say
from galleria_console.wording import figures

if TYPE_CHECKING:
    from galleria_analytics.patterns.space import Metric
    from galleria_analytics.patterns.summary import PatternSummary
    from galleria_analytics.patterns.tree import Linkage

_GROUPS_SHOWN = 10
_LARGEST_FILE = 20_000_000


@click.command()
@visits_source
@click.option(
    "--metric",
    type=click.Choice(["route", "timed", "rooms"]),
    help="route compares the order of rooms and ignores pace; timed is the paper's, minute by minute; rooms "
    "gathers visits that share rooms around a real one. [default: route where visits follow its patterns, "
    "else rooms; timed for a single room]",
)
@click.option(
    "--linkage",
    type=click.Choice(["centroid", "complete", "single"]),
    default="centroid",
    show_default=True,
    help="How the distance between two clusters is taken.",
)
@click.option(
    "--alpha", type=click.FloatRange(0, 1000, min_open=True), default=1.0, help="Cost of a door. [default: 1]"
)
@click.option(
    "--beta", type=click.FloatRange(0, 1000), default=1.0, help="Cost of a change of wing. [default: 1]"
)
@click.option(
    "--clusters", type=click.IntRange(1), metavar="N", help="Cut at N clusters, not on the plateau."
)
@click.option("--significant", "p", type=click.IntRange(1), metavar="P", help="A pattern has over P visits.")
@click.option(
    "--sample",
    "sample_size",
    type=click.IntRange(50, 5000),
    metavar="N",
    default=2000,
    show_default=True,
    help="With more visits, cluster N of them and assign the rest.",
)
@click.option(
    "--save", type=click.Path(dir_okay=False, path_type=Path), help="Keep the patterns in this file."
)
@click.option(
    "--against", type=INPUT_FILE, help="Sort the visits into saved patterns, and say if habits shifted."
)
@seed_option
@json_option
def command(
    source: VisitsSource,
    *,
    metric: Metric | None,
    linkage: Linkage,
    alpha: float,
    beta: float,
    clusters: int | None,
    p: int | None,
    sample_size: int,
    save: Path | None,
    against: Path | None,
    seed: int,
    as_json: bool,
) -> None:
    """Find the typical routes, and the visitors who walked together.

    \b
    Examples:
      galleria cluster visits.csv --plan borghese
      galleria cluster visits.csv --plan borghese --metric timed
      galleria cluster june.csv --plan borghese --save june.json
      galleria cluster july.csv --plan borghese --against june.json
    """
    from galleria_analytics.patterns.saved import open_patterns
    from galleria_analytics.patterns.summary import Method, Patterns

    saved = open_patterns(_read_json(against), str(against)) if against else None
    method = Method(metric, linkage, alpha, beta, clusters, p, sample_size, seed)
    with progress_bar("Clustering") as progress:
        patterns = Patterns(source.visits, source.plan, method, lambda share: progress(0.7 * share))
        result = patterns.summary(saved, lambda share: progress(0.7 + 0.3 * share))
    if save:
        with open_output(save) as stream:
            json.dump(patterns.saved(), stream)
        note(f"Saved the patterns in {save}.")
    if as_json:
        print_json(result)
        return
    _print_patterns(result)
    _print_companions(result["companions"], result["companions_reliable"])
    if habits := result["habits"]:
        click.echo()
        rows = (
            (each["sentence"], figures.percent(each["share_then"]), figures.percent(each["share_now"]))
            for each in habits["patterns"]
        )
        print_table(("Saved pattern", "Then", "Now"), rows, habits["sentence"])


def _read_json(path: Path) -> object:
    if path.stat().st_size > _LARGEST_FILE:
        raise click.ClickException(f"{path}: over {_LARGEST_FILE:,} bytes, so not a set of saved patterns.")
    try:
        return json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        message = f"{path}: not a set of saved patterns ({error}). Make one with `galleria cluster --save`."
        raise click.ClickException(message) from None


def _print_patterns(result: PatternSummary) -> None:
    patterns = [each for each in result["clusters"] if each["significant"]] or result["clusters"][:1]
    rows = [
        (
            figures.percent(each["share"]),
            each["count"],
            figures.minutes(each["median_seconds"]),
            each["sentence"],
        )
        for each in patterns
    ]
    if rest := result["visits"] - sum(each["count"] for each in patterns):
        rows.append((figures.percent(rest / result["visits"]), rest, "", "Rarer ways"))
    linkage = "" if result["metric"] == "rooms" else f", {result['linkage']} linkage"
    method = f"{result['metric']} metric{linkage}"
    title = f"Patterns in {figures.visits(result['visits'])} ({method})"
    print_table(("Share", "Visits", "Lasts", "Pattern"), rows, title)
    extremes = (
        f"{label} common visit: {visit['visit']}. {visit['sentence']}."
        for label, visit in (("Most", result["most_common"]), ("Least", result["least_common"]))
    )
    for line in ("", figures.typicality_sentence(result["typicality"]), *result["notes"], *extremes):
        say(line)


def _print_companions(groups: list[list[str]], reliable: bool) -> None:
    shown = [" + ".join(group) for group in groups[:_GROUPS_SHOWN]]
    if len(groups) > len(shown):
        shown.append(f"and {len(groups) - len(shown):,} more groups (see --json)")
    say(f"Companions{'' if reliable else ', at a guess'}: {', '.join(shown) or 'none found'}.")
