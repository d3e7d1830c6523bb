"""The kills, in rounds. Each round takes a new copy of a release's database through its migration."""

import asyncio
import itertools
import random
import shutil
from collections import Counter
from pathlib import Path

from soak.kills.audit import is_migrated
from soak.kills.fuse import WATCHED, Board
from soak.kills.museum import open_museum
from soak.kills.turns import ANSWER, ANY_TIME, COMMANDS, Turns
from soak.processes import SoakFailure, adopt_orphans

_KILLS_A_ROUND = 25
_MOST_IN_MIGRATION = 4
_AIMS = (*COMMANDS, "ingest", ANSWER, *COMMANDS, "ingest", "start", *COMMANDS, "ingest")
_PATIENCE_SECONDS = 120


async def run_kills(folder: Path, kills: int, seed: int) -> None:
    adopt_orphans()
    board, tally = Board(), Counter[str]()
    try:
        for number, first in enumerate(range(0, kills, _KILLS_A_ROUND)):
            place = folder / f"round-{number}"
            await _round(place, min(_KILLS_A_ROUND, kills - first), f"{seed} {number}", board, tally)
            shutil.rmtree(place)
            print(tally["kills"], end=" ", flush=True)
    except TimeoutError:
        raise SoakFailure(f"A turn did not end within {_PATIENCE_SECONDS} s.") from None
    finally:
        _print(tally)


async def _round(folder: Path, kills: int, seed: str, board: Board, tally: Counter[str]) -> None:
    chance = random.Random(seed)
    aims = list(itertools.islice(itertools.cycle(_AIMS), kills))
    chance.shuffle(aims)
    if kills == _KILLS_A_ROUND:
        aims[-1] = ANY_TIME
    async with open_museum(folder, board, chance.random()) as museum:
        turns = Turns(museum, board, chance, tally)
        for number, aim in enumerate(aims):
            migrating = number < _MOST_IN_MIGRATION and not is_migrated(museum.data)
            await asyncio.wait_for(turns.kill_during("migration" if migrating else aim), _PATIENCE_SECONDS)
        await asyncio.wait_for(turns.finish(), _PATIENCE_SECONDS)


def _print(tally: Counter[str]) -> None:
    print(f"\n{tally['kills']:,} kills of the collector. Under way at the moment of the kill:")
    for activity in WATCHED:
        print(f"  {activity:<18}{tally[f'in {activity}']:>5}")
    print(f"{tally[f'at {ANSWER}']} came at once after {ANSWER}.")
    print(f"{tally['unanswered']} left a packet stored but not acknowledged, which was then sent again.")
    for name in ("archive", "backup", "erase"):
        print(f"galleria {name}: {tally[f'{name} killed']} killed, {tally[f'{name} confirmed']} confirmed.")
    print(
        f"Checked: {tally['sightings']:,} sightings from {tally['packets']:,} receipts, "
        f"{tally['alerts']} acknowledged alerts, {tally['counts']} counts, {tally['erased']} erasures "
        f"and {tally['restore confirmed']} restored backups."
    )
