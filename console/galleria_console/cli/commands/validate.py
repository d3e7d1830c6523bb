"""`galleria validate`: both twins beside the measured visits."""

import click

from galleria_console.cli.options import VisitsSource, json_option, seed_option, visits_source
from galleria_console.cli.output import print_json, print_table, progress_bar, say
from galleria_console.cli.twin import note_flagged
from galleria_console.wording.held_out import HELD_OUT_HEADINGS, HELD_OUT_KEY, held_out_rows
from galleria_console.wording.twin_figures import (
    CHECK_HEADINGS,
    CHECK_KEY,
    check_cells,
    largest_clusters,
    verdict,
)


@click.command()
@visits_source
@seed_option
@json_option
def command(source: VisitsSource, seed: int, as_json: bool) -> None:
    """Check Galleria's twin and the paper's TVMM against measured visits.

    First they are fitted to the earlier visits and scored on the later ones, beside repeating the past. Then
    they are set beside the visits that they were fitted to, which flatters them.

    δμ is the error in the mean time spent in a room, and δVC in how much that time varies. "People" is
    the mean error in the number in the room. --json adds the curves, with the ensemble's band.

    \b
    Examples:
      galleria validate visits.csv --plan borghese
      galleria validate --data ./store --from 2026-06-01 --json
    """
    from galleria_sim.twin.validation import summarise_validation

    plan = source.plan
    with progress_bar("Checking") as progress:
        result = summarise_validation(source.visits, plan, seed, progress)
    if as_json:
        print_json(result)
        return
    note_flagged(result["flagged"])
    say("\n".join([result["sentence"], *result["twins"]["auto"]["notes"][1:], ""]))
    if unseen := result["held_out"]:
        title = f"Fitted to {unseen['learned_from']:,} earlier visits, scored on the rest"
        print_table(HELD_OUT_HEADINGS, held_out_rows(unseen), title)
        say(f"\n{HELD_OUT_KEY}\n\nOn the visits that they were fitted to, which flatters them:\n")
    rows = [(room.name, *check_cells(result, room.id)) for room in plan.rooms]
    rows.append(("Whole museum", *check_cells(result, None)))
    period = result["period"]
    title = f"{result['visits']:,} measured visits; people are for a {period['unit']} of {period['people']:,}"
    print_table(("Room", *CHECK_HEADINGS), rows, title)
    say("\n".join(["", *CHECK_KEY, "", *map(verdict, result["twins"].values()), ""]))
    clusters = [
        (name, f"{cluster['share']:.0%}", cluster["sentence"])
        for name, cluster in largest_clusters(result).items()
    ]
    if clusters:
        print_table(("Visits", "Share", "Route"), clusters, "The largest cluster")
