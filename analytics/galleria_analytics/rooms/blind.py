"""Blind periods between two runs. Those within a run are closed as the runs are made."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.runs import Run, blind_seconds, inner_rooms
from galleria_floorplans import Plan

PAPER_CHANGE_SECONDS = 30.0
SLOWEST_ADVERT_SECONDS = 45.0
UNHEARD_ROOM_SECONDS = 15 * 60.0


def fill_at_random(runs: list[Run], rng: np.random.Generator) -> list[Run]:
    """The paper's second rule: under 30 s between two different rooms goes to either, by lot."""
    filled = runs[:1]
    for run in runs[1:]:
        last = filled[-1]
        if run.state != last.state and 0 < run.start - last.end < PAPER_CHANGE_SECONDS:
            change = run.start if rng.random() < 0.5 else last.end
            filled[-1], run = last._replace(end=change), run._replace(start=change)
        filled.append(run)
    return filled


def hold(runs: list[Run], plan: Plan, until: float, sleep_at: Callable[[float], float]) -> list[Run]:
    """As the live view has it: a silent beacon stays in its room for a while.

    `sleep_at` says how long tags were known to sleep, at the end of a run.
    """
    blind, inner, held = blind_seconds(plan), inner_rooms(plan), list[Run]()
    for run, later in pairwise([*runs, Run(0, until, until)]):
        wait = blind[run.state]
        if later.start - run.end > wait and inner[run.state]:
            wait = max(wait, sleep_at(run.end))
        _append(held, run._replace(end=max(run.end, min(run.end + wait, later.start))))
    return held


class Filler:
    """Ours. A silence goes to a room next door that no receiver hears, if labels have shown one.

    Otherwise, between two different rooms, it is halved if it is within the `blind_seconds` of both.
    """

    def __init__(self, plan: Plan, model: Model) -> None:
        self._blind = blind_seconds(plan).tolist()
        unheard = [plan.index[room] for room in model.unheard_rooms]
        self._beside = [{room for room in unheard if room in near} for near in plan.neighbours]
        for room in unheard:
            self._beside[room].add(room)
        self._beside.append(set())
        self._shortest = max(SLOWEST_ADVERT_SECONDS, 2 * plan.bin_seconds)
        self.within_runs = np.where([bool(rooms) for rooms in self._beside], self._shortest, self._blind)

    def fill(self, runs: list[Run]) -> list[Run]:
        filled = runs[:1]
        for run in runs[1:]:
            last = filled[-1]
            silence = run.start - last.end
            between = self._beside[last.state] & self._beside[run.state]
            if between and self._shortest <= silence < UNHEARD_ROOM_SECONDS:
                _append(filled, Run(min(between), last.end, run.start))
            elif 0 < silence < min(self._blind[last.state], self._blind[run.state]):
                change = last.end + silence / 2
                filled[-1], run = last._replace(end=change), run._replace(start=change)
            _append(filled, run)
        return filled


def _append(runs: list[Run], run: Run) -> None:
    if runs and runs[-1].state == run.state and runs[-1].end >= run.start:
        run = run._replace(start=runs.pop().start)
    runs.append(run)
