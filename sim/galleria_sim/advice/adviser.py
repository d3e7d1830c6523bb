"""What every piece of advice starts from: the twin's kernels, today's scheme and the goal."""

from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_analytics.people.evidence import Counts
from galleria_analytics.stats.permanence import slot_bounds
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr
from galleria_sim.advice.company import measured_parties
from galleria_sim.advice.confirm import SchemeGain, SimulatedMinutes, Trial, simulate_days
from galleria_sim.advice.crowding import MEAN, chances
from galleria_sim.advice.day import Day, Presence
from galleria_sim.advice.goal import Wishes, set_goal
from galleria_sim.advice.held_back import chooser_and_judge
from galleria_sim.advice.kernels import GROUPS, Kernels
from galleria_sim.advice.measured import gate_turnout, measured_minutes, whole_days
from galleria_sim.advice.outcome import EstimatedScheme, SchemeOutcome, admissions, crowding, curves
from galleria_sim.advice.timetable import Timetable
from galleria_sim.advice.today import days_like, todays_timetable
from galleria_sim.advice.variation import STEADY, Variation
from galleria_sim.twin import Twin
from galleria_sim.twin.habits import local_seconds
from galleria_sim.twin.model import TwinDescription

MOST_ENTRANCES = 40
ROOMS_CHARTED = 12
_FULL_HOUSE = 0.95


class ConfirmedScheme(SchemeOutcome):
    """A scheme that was checked by simulating whole days. `gain` is over today's scheme."""

    confirmed: SimulatedMinutes
    gain: SchemeGain


class AdviceContext(TypedDict):
    """What the advice rests on. `today_from` says in words where today's scheme was taken from.

    `measured_visits` is by entrance. `measured_minutes_over` is counted in the visits themselves.
    `measured_turnout` is the share of tickets used on those days, if the gate counted clearly fewer than all.
    """

    entrances: list[str]
    capacities: dict[str, int]
    capacities_assumed: bool
    weights: dict[str, float]
    today_from: str
    twin: TwinDescription
    measured_visits: dict[str, int]
    measured_minutes_over: float | None
    measured_turnout: float | None
    seed: int


class AdviceSummary(AdviceContext):
    """The keys that every kind of advice has. `current` is today's scheme."""

    current: ConfirmedScheme
    cautions: list[str]


class Adviser:
    """`visits` give the usual day under open admission; `day` picks a weekday's tickets; `visitors`
    scales today's scheme to that many a day. `now` is a collector's time: its day is not over, and gives the
    tickets unless `day` does. `counts` add to the visits in measuring the minutes over."""

    def __init__(
        self,
        twin: Twin,
        visits: Visits | None = None,
        wishes: Wishes | None = None,
        *,
        day: date | None = None,
        visitors: int | None = None,
        people_per_beacon: float | None = None,
        seed: int = 0,
        now: float | None = None,
        counts: Counts | None = None,
    ):
        plan = twin.plan
        if len(plan.entrances) > MOST_ENTRANCES:
            raise GalleriaError(
                tr(
                    "Visitors can enter {museum} by {count} rooms, and advice covers at most {most}. "
                    "Give the true entrances an `entrance` share in the plan.",
                    museum=plan.name,
                    count=len(plan.entrances),
                    most=MOST_ENTRANCES,
                )
            )
        self.twin, self.plan, self.seed = twin, plan, seed
        self.ids = [room.id for room in plan.rooms]
        self.entrances = [self.ids[room] for room in plan.entrances]
        self.measured = twin.habits.entrance_visits[list(plan.entrances)]
        shares = np.array([plan.rooms[room].entrance for room in plan.entrances], dtype=float)
        shares = shares if shares.any() else twin.habits.entrance_shares[list(plan.entrances)]
        self.today_percent: Floats = 100 * shares / shares.sum()
        usable = None if visits is None else visits.unflagged()
        if now is not None:
            today = plan.local(now).date()
            usable = None if usable is None else whole_days(usable, plan, today)
            day = day or (None if plan.is_closed(today) else today)
        chooser, self.judge = chooser_and_judge(twin, usable)
        self.kernels = Kernels(chooser, seed)
        self.step = self.kernels.step
        if usable is not None:
            usable = days_like(usable, plan, day)
        self.people_per_beacon = people_per_beacon or plan.people_per_beacon
        self.today, self.today_source, self.variation = todays_timetable(
            plan, usable, self.today_percent, day, self.people_per_beacon
        )
        self._counted = usable.finished() if usable is not None and visitors is None else None
        if self.today.total <= 0:
            raise GalleriaError(tr("The plan's [tickets] admit nobody. Set `visitors` there."))
        if usable is not None and self.today.walk_in and self.people_per_beacon == 1 == len(plan.party_sizes):
            self._walk_in_company(usable.finished())
        if visitors is not None:
            self.today = self.today.admitting(self.today.visitors * visitors / self.today.total)
        peak = self.cumulants(self.today)[:, MEAN].max(axis=0)
        self.goal = set_goal(plan, wishes or Wishes(), peak)
        pressure = np.lexsort((-peak, -peak / self.goal.capacity, self.goal.weights == 0))
        self.charted = sorted(pressure[:ROOMS_CHARTED].tolist())
        self._counts, self._trials = counts or Counts(), 0

    def _walk_in_company(self, visits: Visits) -> None:
        days = len(np.unique(local_seconds(visits.entered, self.plan) // 86_400))
        if sizes := measured_parties(visits, self.cumulants(self.today), self.step, days):
            self.plan = replace(self.plan, party_sizes=sizes)

    def entrance_name(self, entrance: int) -> str:
        return self.plan.name_of(self.plan.entrances[entrance])

    def day(self, timetable: Timetable, presence: Presence | None = None) -> Day:
        bunches = self._variation(timetable).bunches
        return Day(timetable, presence or self.kernels.presence, self.plan.party_sizes, self.step, bunches)

    def _variation(self, timetable: Timetable) -> Variation:
        return self.variation if timetable.walk_in else STEADY

    @cached_property
    def counted_minutes(self) -> float | None:
        """Minutes over capacity a day in the visits themselves; None with none, or for another number."""
        if self._counted is None or not len(self._counted):
            return None
        plan = replace(self.plan, people_per_beacon=self.people_per_beacon)
        minutes = measured_minutes(self._counted, self._counts, plan, self.goal.capacity)
        return round(self.goal.counted(minutes), 1)

    @cached_property
    def share_of_slots(self) -> float:
        """Of the measured days' slots, those in which any visit was tracked; 1 under open admission."""
        if self._counted is None or self.today.walk_in:
            return 1.0
        starts = np.unique(slot_bounds(self._counted, self.plan)[0])
        days = [self.plan.opening_day(start) for start in starts[np.isfinite(starts)].tolist()]
        return len(days) / sum(len(self.plan.slots_on(day)) for day in set(days)) if days else 1.0

    @cached_property
    def turnout(self) -> float | None:
        """The share of the tickets used on the measured days, if the gate counted clearly fewer than all."""
        if self._counted is None or self.today.walk_in:
            return None
        used = gate_turnout(self._counted, self._counts, self.plan)
        return round(used, 2) if used is not None and 0 < used < _FULL_HOUSE else None

    def cumulants(self, timetable: Timetable, presence: Presence | None = None) -> Floats:
        return self._variation(timetable).widen(self.day(timetable, presence).cumulants(timetable.visitors))

    def minutes(self, timetable: Timetable, presence: Presence | None = None) -> Floats:
        """Expected minutes over capacity, by room."""
        minutes: Floats = chances(self.cumulants(timetable, presence), self.goal.capacity).sum(axis=0)
        return minutes * self.step

    def outcome(self, timetable: Timetable) -> EstimatedScheme:
        """A scheme with all four objectives: time over capacity, swing, queue and visitors."""
        cumulants = self.cumulants(timetable)
        return {
            "split": self.split(timetable.percent),
            **crowding(cumulants, self.ids, self.goal.capacity, self.goal.weights, self.step),
            "curves": curves(cumulants, self.ids, self.charted, timetable.opens, self.step),
            **admissions(timetable, self.plan),
        }

    def split(self, percent: Floats) -> dict[str, float]:
        shares = (round(float(share), 2) for share in percent)
        return {room: int(x) if x.is_integer() else x for room, x in zip(self.entrances, shares, strict=True)}

    def confirmed(
        self, timetables: dict[str, Timetable], progress: Progress = no_progress
    ) -> dict[str, ConfirmedScheme]:
        """Outcomes, each with its check by simulation and its gain over the first timetable."""
        trials: list[Trial] = []
        schemes: dict[str, ConfirmedScheme] = {}
        for done, (name, timetable) in enumerate(timetables.items()):
            trial_progress = part(progress, done / len(timetables), (done + 1) / len(timetables))
            unchanged = trials and timetable.same_as(next(iter(timetables.values())))
            trials.append(trials[0] if unchanged else self._trial(timetable, trial_progress))
            schemes[name] = {
                **self.outcome(timetable),
                "confirmed": trials[-1].summary(),
                "gain": trials[-1].gain_over(trials[0]),
            }
        return schemes

    def context(self) -> AdviceContext:
        limits = zip(self.ids, self.goal.capacity, strict=True)
        return {
            "entrances": self.entrances,
            "capacities": {room: int(people) for room, people in limits if np.isfinite(people)},
            "capacities_assumed": self.goal.assumed,
            "weights": {room: float(w) for room, w in zip(self.ids, self.goal.weights, strict=True) if w},
            "today_from": self.today_source,
            "twin": self.twin.describe(),
            "measured_visits": dict(zip(self.entrances, self.measured.tolist(), strict=True)),
            "measured_minutes_over": self.counted_minutes,
            "measured_turnout": self.turnout,
            "seed": self.seed,
        }

    def _trial(self, timetable: Timetable, progress: Progress = no_progress) -> Trial:
        """Simulates whole days, on visits and random numbers that had no part in the search."""
        self._trials += 1
        rng = np.random.default_rng([self.seed, self._trials])
        variation = self._variation(timetable)
        minutes = simulate_days(
            replace(self.judge, plan=self.plan), timetable, self.goal.capacity, rng, progress, variation
        )
        doubts = np.zeros(GROUPS)
        for group in range(GROUPS if self.measured.any() else 0):
            progress(1)
            more, less = (self.minutes(timetable, self.kernels.remeasured(group, sign)) for sign in (1, -1))
            doubts[group] = self.goal.counted(more - less) / 2
        expected = self.goal.counted(self.minutes(timetable))
        return Trial(
            expected, minutes[:, self.goal.weights > 0].sum(axis=1), doubts, ranked=variation.days > 0
        )


def part(progress: Progress, start: float, end: float) -> Progress:
    """Reports one step's progress as the part of the whole from `start` to `end`."""
    return lambda share: progress(start + share * (end - start))
