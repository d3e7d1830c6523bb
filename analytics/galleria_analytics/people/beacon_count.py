"""People from beacons and admissions: each beacon's own party, and those who carry none.

Those with none are taken to be where earlier beacons were so long after coming in by the same way. That is
then moved towards where today's beacons are, as far as such differences have proved to be more than chance.
Arrays have an entry for each room and a last one for the whole museum.
"""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import OUT, Bools, Floats
from galleria_analytics.people.cohorts import Cohorts
from galleria_analytics.people.estimate import Crowd
from galleria_analytics.people.evidence import MINUTE, Tracked
from galleria_analytics.people.habits import AGE_BIN, AGE_EDGES, AGE_WIDTHS, LEAVING_MINUTES, Habits

_TINY = 1e-9
_UNUSUAL_ROOM, _UNUSUAL_TOTAL = 2.5, 4.0
"""Standard errors from the prediction."""
_ENOUGH_BEACONS = 3.0
_UNHEARD_SHARE = 0.35
"""The standard error of an unheard room, as a share of its people or else its capacity."""


@dataclass(frozen=True, eq=False)
class BeaconCount:
    """`flicker` is the part of a room's `variance` that is new each minute.

    `tilt` is the standard error, beyond that, of a tracker that always favours some rooms.
    """

    people: Floats
    variance: Floats
    flicker: Floats
    tilt: Floats
    beacons: Floats


class Reckoning:
    """One minute's sums. `share` is how much of that minute has passed."""

    def __init__(
        self,
        tracked: Tracked,
        sizes: tuple[Floats, Bools],
        cohorts: Cohorts,
        error: Floats,
        habits: Habits,
        crowd: Crowd,
        share: float,
    ) -> None:
        self._tracked, self._cohorts, self._habits, self._crowd = tracked, cohorts, habits, crowd
        self._sizes, self._noted = sizes
        self._error, self._share = error, share
        self._rooms = len(habits.way_in)
        self._chance, self._chance_squared = habits.whereabouts()
        self._overdue = cohorts.overdue()
        self._still_in = habits.still_in(self._overdue)
        self._beacons = _with_total(tracked.in_rooms(self._rooms))
        self._exposed = self._by_age(cohorts.beacons)
        self._predicted = self._exposed @ self._chance
        self._by_chance = self._scatter(cohorts.beacons, self._predicted)
        self._usual_entries = np.outer(
            cohorts.expected_beacons(habits, share), habits.entries / habits.entries.sum()
        )
        self._usual_inside = self._by_age(self._usual_entries) @ self._chance[:, -1:]

    def count(self, capacity: Floats) -> BeaconCount:
        tracked, crowd, trust = self._tracked, self._crowd, self._habits.trust
        own = _with_total(tracked.in_rooms(self._rooms, self._sizes))
        others, variance, per_move, unplaced = self._others()
        covered = self._covered_share()
        variance = self._with_party_sizes(variance, covered) + unplaced
        people: Floats = own + others
        variance += ((covered * self._error.max() + (1 - covered) * crowd.ratio_error) * people) ** 2

        people, per_move = people[:-1], crowd.party + per_move[:-1]
        flicker = tracked.misplacement(self._rooms, self._sizes * per_move.mean() / crowd.party)
        tilt = self._habits.misplaced * self._beacons[:-1] * per_move
        variance[:-1] += flicker
        if unheard := list(tracked.unheard):
            usual = others[unheard] + crowd.party * self._predicted[unheard]
            people[unheard] += np.maximum(trust * (usual - people[unheard]), 0)
            size = np.maximum(people[unheard], np.nan_to_num(capacity[unheard], posinf=10.0))
            variance[unheard] += (_UNHEARD_SHARE * size) ** 2
            variance[-1] += ((_UNHEARD_SHARE * size) ** 2).sum()
        return BeaconCount(people, variance, flicker, tilt, self._beacons[:-1])

    def _with_party_sizes(self, variance: Floats, covered: float) -> Floats:
        """Adds the doubt about beacons' own parties, and more while little has been learned."""
        crowd, trust = self._crowd, self._habits.trust
        unnoted = _with_total(self._tracked.in_rooms(self._rooms, 1.0 - self._noted))
        # While those who were counted in are all still inside, their sum is known.
        unknown = np.append(np.ones(self._rooms), 1 - covered * self._share_still_inside())
        learned = variance + unnoted * unknown * crowd.party * max(crowd.company - crowd.party, 0)
        # The people who go with b beacons are negative binomial.
        unlearned = (self._beacons + 1) * unknown * crowd.per_beacon * max(crowd.per_beacon - 1, 0)
        if self._noted.any():
            loose = max(crowd.per_beacon - crowd.party, 0)
            unlearned = np.maximum(learned, (self._beacons + 1) * unknown * loose * (loose + crowd.company))
        mixed: Floats = trust * learned + (1 - trust) * unlearned
        return mixed

    def teach(self) -> None:
        """Adds this minute to the habits, except in rooms that are unheard."""
        tracked, habits, cohorts = self._tracked, self._habits, self._cohorts
        heard = np.ones(self._rooms, dtype=bool)
        heard[list(tracked.unheard)] = False
        if habits.trust > 0:
            seen, predicted, by_chance = self._beacons, self._predicted, self._by_chance
            habits.in_rooms.learn(seen[:-1][heard], predicted[:-1][heard], by_chance[:-1][heard])
            if heard.all():
                habits.inside.learn(seen[-1:], predicted[-1:], by_chance[-1:])
                cohorts.arrivals(habits).excess.learn(
                    predicted[-1:], self._usual_inside, self._usual_inside - by_chance[-1:]
                )
        inside = tracked.room != OUT
        if tracked.doubt and inside.any():
            habits.learn_doubt(float(tracked.doubt.chance[inside].mean()))
        age, room = cohorts.ages(tracked.entered[inside]), tracked.room[inside]
        shape = (habits.ways, len(AGE_WIDTHS), self._rooms)
        cell = np.ravel_multi_index((habits.way_in[tracked.entrance[inside]], AGE_BIN[age], room), shape)
        present = np.bincount(cell, None, shape[0] * shape[1] * shape[2]).reshape(shape).astype(np.float32)
        exposed = self._exposed.reshape(shape[:2])
        present[:, :, ~heard] = exposed[:, :, None] * self._chance[:, :-1].reshape(shape)[:, :, ~heard]
        if heard.all():
            steps = 2 * LEAVING_MINUTES + 1
            by_age = (cohorts.beacons * self._chance[:, -1].reshape(shape[:2]).T[AGE_BIN]).sum(axis=1)
            habits.learn_leaving(
                np.bincount(self._overdue[age], None, steps).astype(float),
                np.bincount(self._overdue, by_age, steps).astype(float),
            )
        habits.learn_whereabouts(present, exposed, cohorts.beacons[0])
        before = tracked.time - MINUTE
        stayed = np.bincount(room, tracked.since[inside] <= before, self._rooms)
        habits.learn_staying(
            np.append(stayed, (tracked.entered[inside] <= before).sum()),
            _with_total(np.bincount(room, None, self._rooms).astype(float)),
        )

    def _others(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Those with no beacon: their mean and variance, and what one more beacon in a room adds to them.

        Last comes the further variance of counted people whom neither beacons nor habits place.
        """
        cohorts, habits, crowd = self._cohorts, self._habits, self._crowd
        loose, trust = max(crowd.per_beacon - crowd.party, 0.0), habits.trust
        shared_arrivals = float(cohorts.arrivals(habits).excess.variance(self._usual_inside)[0])
        usual_inside = float(self._usual_inside[0])
        shared_arrivals += float(
            _beyond_habit(self._predicted[-1] - usual_inside, usual_inside + shared_arrivals, _UNUSUAL_TOTAL)
        )
        follow = 1 - trust * (1 - shared_arrivals / (shared_arrivals + usual_inside + _TINY))
        covered = self._error[:, None] > 0
        counted = np.where(covered, cohorts.people_counted(crowd.per_beacon) - cohorts.people, 0.0)
        guessed = np.where(
            covered, 0.0, loose * (follow * cohorts.beacons + (1 - follow) * self._usual_entries)
        )
        from_counts, from_guess = self._by_age(counted) @ self._chance, self._by_age(guessed) @ self._chance
        usual = np.maximum(from_counts + from_guess, 0)

        predicted = self._predicted
        shared = np.append(habits.in_rooms.variance(predicted[:-1]), habits.inside.variance(predicted[-1:]))
        unusual = np.append(np.full(self._rooms, _UNUSUAL_ROOM), _UNUSUAL_TOTAL)
        shared += _beyond_habit(self._beacons - predicted, self._by_chance + shared, unusual)
        # Without beacons enough to show the way, counted people can only be where people usually are.
        led = (
            min(max(predicted[-1], self._beacons[-1]) / _ENOUGH_BEACONS, 1.0) if from_counts[-1] > 0 else 1.0
        )
        weight = trust * shared / (shared + self._by_chance + _TINY) + (1 - trust) * led
        # Beacons that outstay every habit stand for the usual number, or the ratio would have no bound.
        outstaying = max(self._beacons[-1] / 2 - predicted[-1], 0) + _TINY
        overall = (usual[-1] + outstaying * loose) / (predicted[-1] + outstaying)
        each = trust * (usual + loose) / (predicted + 1) + (1 - trust) * overall
        mean = np.maximum(
            usual + weight * (each * self._beacons - trust * each * predicted - (1 - trust) * usual), 0
        )
        mean[:-1] *= mean[-1] / (mean[:-1].sum() + _TINY)

        scatter = np.maximum(self._scatter(counted, from_counts), 0) + from_guess
        variance = crowd.company * scatter * (mean + 1) / (usual + 1) + each**2 * shared * (1 - weight)
        variance += (from_guess / (self._usual_inside + 0.1)) ** 2 * shared_arrivals * (1 - follow)
        return mean, variance, weight * each, (1 - trust) * (1 - led) * mean**2

    def _by_age(self, cohorts: Floats, power: int = 1) -> Floats:
        """From [minute, way in] to the rows of `_chance`."""
        people = cohorts * self._still_in[:, None] ** power
        if self._share < 1:
            # Part of the way through a minute, the earlier cohorts have not yet aged by a whole one.
            younger = (1 - self._share) * people[1:]
            people[1:] -= younger
            people[:-1] += younger
        summed: Floats = np.add.reduceat(people, AGE_EDGES[:-1]).T.ravel()
        return summed

    def _scatter(self, cohorts: Floats, mean: Floats) -> Floats:
        """Σ p (1 − p) over the cohorts' members: the variance if each went its own way."""
        variance: Floats = np.maximum(mean - self._by_age(cohorts, 2) @ self._chance_squared, 0.02 * mean)
        return variance

    def _covered_share(self) -> float:
        """Of the beacons inside, those whose entry a count covers."""
        inside = self._tracked.room != OUT
        ages = self._cohorts.ages(self._tracked.entered[inside])
        return float((self._error[ages] > 0).mean()) if len(ages) else float(self._error[0] > 0)

    def _share_still_inside(self) -> float:
        inside = self._tracked.room != OUT
        oldest = int(self._cohorts.ages(self._tracked.entered[inside]).max(initial=0))
        return min(float(inside.sum() / max(self._cohorts.beacons[: oldest + 1].sum(), 1)), 1.0)


def _beyond_habit(difference: Floats | float, variance: Floats | float, errors: Floats | float) -> Floats:
    """What a difference too large for any habit adds to the shared variance: then today is not as usual."""
    beyond: Floats = np.maximum(difference**2 - errors**2 * (variance + 0.5), 0)
    return beyond


def _with_total(by_room: Floats) -> Floats:
    return np.append(by_room, by_room.sum())
