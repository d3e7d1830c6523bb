"""The best thing to do now, or that nothing helps."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_analytics.people.estimate import capacities
from galleria_floorplans import Plan
from galleria_sim.actions.action import Action, actions_to_try
from galleria_sim.actions.trial import try_action
from galleria_sim.forecast import Experience, Present, WhatIf
from galleria_sim.forecast.crowding import over_capacity
from galleria_sim.forecast.hour import play_hour

LIKELY, SOON_MINUTES = 0.5, 30
"""Advice is for a room with this chance of being over capacity within so many minutes."""
_RUNS = 150
_WAITING_WORTH_A_MINUTE = 130 * 60.0
"""Seconds of one person's time that it is worth to spare one room one minute over capacity."""
_LEAST_MINUTES = 1.0
_STANDARD_ERRORS = 3.0
_MOST_MOVED = 0.5
"""No other room may gain more minutes over than this share of those that are saved in all."""
_CLEARLY_LIKELIER = 0.15


@dataclass(frozen=True, eq=False)
class Outlook:
    """The next hour's `minutes[run, room]` over capacity, and each room's `excess` in people × minutes."""

    minutes: Floats
    excess: Floats

    @classmethod
    def of(cls, people: Floats, plan: Plan) -> "Outlook":
        ahead = people[:, 1:]
        excess = np.maximum(ahead - capacities(plan), 0).sum(axis=1).mean(axis=0)
        return cls(over_capacity(ahead, plan).sum(axis=1).astype(float), excess)

    @property
    def chance(self) -> Floats:
        chance: Floats = (self.minutes > 0).mean(axis=0)
        return chance

    @property
    def mean_minutes(self) -> Floats:
        mean: Floats = self.minutes.mean(axis=0)
        return mean


@dataclass(frozen=True, eq=False)
class Remedy:
    """An action and the hour with it. It keeps waiting, or sends round, `people` for `seconds` in all."""

    action: Action
    outlook: Outlook
    people: float
    seconds: float


@dataclass(frozen=True, eq=False)
class WhatToDo:
    """`room` is the crowded room that the `remedy` helps most; if nothing helps, the worst."""

    present: Present
    room: int
    outlook: Outlook
    remedy: Remedy | None
    tried: int
    guessed: bool

    @property
    def busier_room(self) -> int | None:
        """Another room that the remedy makes likely to be over capacity, of which staff must be told."""
        if self.remedy is None:
            return None
        chance = self.remedy.outlook.chance
        rise = np.where(chance >= LIKELY, chance - self.outlook.chance, 0)
        return int(rise.argmax()) if rise.max() > _CLEARLY_LIKELIER else None


def what_to_do(
    experience: Experience, present: Present, seed: int = 0, progress: Progress = no_progress
) -> WhatToDo | None:
    """None while no room is likely to be over its capacity soon."""
    plan, twin = present.plan, experience.twin("auto", lambda share: progress(0.3 * share))
    hour = play_hour(experience, present, twin, WhatIf(), seed, _RUNS)
    outlook = Outlook.of(hour.people, plan)
    likely = over_capacity(hour.people[:, 1 : SOON_MINUTES + 1], plan).any(axis=1).mean(axis=0) >= LIKELY
    crowded = sorted(np.flatnonzero(likely).tolist(), key=lambda room: -outlook.mean_minutes[room])
    if not crowded:
        return None
    actions = list(actions_to_try(hour, crowded))
    best, most, room = None, 0.0, crowded[0]
    for done, action in enumerate(actions):
        progress(0.4 + 0.6 * done / len(actions))
        trial = try_action(hour, action, np.random.default_rng(seed))
        after = Outlook.of(hour.people + trial.change, plan)
        saved = outlook.mean_minutes - after.mean_minutes
        helped = max(crowded, key=saved.__getitem__)
        worth = saved.sum() - trial.seconds / _WAITING_WORTH_A_MINUTE
        if worth > most and saved[helped] >= _LEAST_MINUTES and _truly_helps(outlook, after):
            best, most, room = Remedy(action, after, trial.people, trial.seconds), worth, helped
    return WhatToDo(present, room, outlook, best, len(actions), twin.source == "guessed")


def _truly_helps(before: Outlook, after: Outlook) -> bool:
    """By more than chance, and not just by moving the crowd into another room or packing it tighter."""
    saved = (before.minutes - after.minutes).sum(axis=1)
    error = saved.std(ddof=1) / np.sqrt(len(saved))
    return bool(
        saved.mean() >= max(_LEAST_MINUTES, _STANDARD_ERRORS * error)
        and (after.mean_minutes - before.mean_minutes).max() <= _MOST_MOVED * saved.mean()
        and after.excess.sum() < before.excess.sum()
    )
