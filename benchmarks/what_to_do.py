"""Following the desk's advice against doing nothing, in closed loop, on a crowd that is not the twin's own.

    python benchmarks/what_to_do.py [FIRST_SEED [SLOTS]]

All is synthetic. Settings were chosen on seeds under 100, and the default run uses none of those.
"""

import sys
import time
from collections import Counter
from math import inf
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.support import reacting_crowd
from tests.support.reacting_crowd import Crowd, Desk, slots_of

FIRST_SEED, SLOTS = 100, 12
SLOTS_A_DESK = 4


def main(first_seed: int = FIRST_SEED, slots: int = SLOTS) -> None:
    slot, answers, totals, kinds = slots_of(2)[0], [], Counter(), Counter()
    untimed = reacting_crowd.what_to_do

    def timed(*known):
        began = time.process_time()
        advice = untimed(*known)
        answers.append(time.process_time() - began)
        return advice

    reacting_crowd.what_to_do = timed
    for done, seed in enumerate(range(first_seed, first_seed + slots)):
        if done % SLOTS_A_DESK == 0:
            desk = Desk([*slots_of(0), *slots_of(1)], f"earlier {seed}")
        alone, advised = Crowd([slot], seed), Crowd([slot], seed)
        alone.run_until(inf)
        taken = desk.follow_advice(advised, slot)
        before, after = (crowd.minutes_over(slot.start, slot.end) for crowd in (alone, advised))
        print(f"  slot {seed}: {before} minutes over, {after} with {len(taken)} actions", flush=True)
        kinds.update(action.kind for action in taken)
        totals.update(before=before, after=after, better=after < before, detours=advised.detours)
        totals.update(waited=advised.waited - alone.waited, people=sum(each.people for each in alone.parties))
    print(
        f"True minutes over in a slot: {totals['before'] / slots:.1f} doing nothing, "
        f"{totals['after'] / slots:.1f} with advice, {1 - totals['after'] / totals['before']:.0%} fewer "
        f"(target: 25%); better in {totals['better']} of {slots} slots"
    )
    print(
        f"It cost each visitor {totals['waited'] / totals['people'] / 60:.1f} minutes more outside, and "
        f"{totals['detours'] / slots:.0f} people a slot were turned back at a door"
    )
    print("Actions in a slot: " + ", ".join(f"{kind} {count / slots:.1f}" for kind, count in kinds.items()))
    print(
        f"An answer took {sum(answers) / len(answers):.2f} s, and at most {max(answers):.2f} s (target: 2 s)"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
