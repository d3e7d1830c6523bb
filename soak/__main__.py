"""`python -m soak`, from the top of the repository."""

import asyncio
import logging
import shutil
import tempfile
import time
from pathlib import Path

import click

from soak.processes import SoakFailure, keep_to

PARTS = ("kills", "month", "hour")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--kills", default=1000, show_default=True, type=click.IntRange(1))
@click.option("--days", default=30, show_default=True, type=click.IntRange(3), help="Of the month.")
@click.option("--minutes", default=60, show_default=True, type=click.IntRange(3), help="Of the hour.")
@click.option("--seed", default=0, show_default=True, type=click.IntRange(0))
def main(parts: tuple[str, ...], kills: int, days: int, minutes: int, seed: int) -> None:
    """Kill a collector many times. Run one for a month of the Borghese, and for an hour of the Louvre."""
    folder = Path(tempfile.mkdtemp(prefix="galleria-soak-"))
    # Before numpy is imported, which reads its number of threads once.
    keep_to(folder)
    from soak.kills.run import run_kills
    from soak.lasting.crowds import borghese, louvre
    from soak.lasting.run import run_lasting

    # The receivers would report each kill.
    logging.getLogger("galleria_receiver").setLevel(logging.ERROR)
    runs = {
        "kills": lambda place: run_kills(place, kills, seed),
        "month": lambda place: run_lasting(place, borghese(days, seed)),
        "hour": lambda place: run_lasting(place, louvre(minutes, seed)),
    }
    for part in parts or PARTS:
        print(f"== {part}, seed {seed} (synthetic)", flush=True)
        began = time.monotonic()
        try:
            asyncio.run(runs[part](folder / part))
        except SoakFailure as failure:
            raise click.ClickException(f"{failure}\nThe data and the logs are kept in {folder}.") from None
        print(f"Passed in {time.monotonic() - began:,.0f} s.", flush=True)
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
