"""How visitors come and go: by which entrance, how late, and how promptly they leave when time is up."""

from dataclasses import dataclass

import numpy as np

from galleria_analytics.arrays import Floats, Ints
from galleria_analytics.stats.permanence import LAST_CALL_SECONDS
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_sim.twin.assumptions import weibull_with_mean
from galleria_sim.twin.history import slots_of
from galleria_sim.twin.rhythm import Rhythm
from galleria_sim.twin.walkers import Entries

_FEWEST_MEASURED = 20
_SHARES = (np.arange(200) + 0.5) / 200
_LONGEST_OVERSTAY_SECONDS = 1800.0


@dataclass(frozen=True, eq=False)
class Habits:
    """Delays and leads are samples to draw from, in seconds and in rising order."""

    entrance_shares: Floats
    entrance_visits: Ints
    """Measured visits that began in each room."""
    delays: Floats
    """From the time on a booked ticket to walking in."""
    late_delays: Floats
    """The same for late tickets, from the time that they are sold."""
    leads: Floats
    """How long before their time is up those who stay to the end are out."""
    rhythm: Rhythm

    def draw_entrances(self, count: int, rng: np.random.Generator) -> Ints:
        return rng.choice(len(self.entrance_shares), count, p=self.entrance_shares)

    def draw_delays(self, count: int, rng: np.random.Generator, late: bool = False) -> Floats:
        return rng.choice(self.late_delays if late else self.delays, count)


def fit_habits(visits: Visits, entries: Entries, plan: Plan, rhythm: Rhythm) -> Habits:
    entrance_visits = np.bincount(entries.entrance, minlength=len(plan.rooms))
    planned = np.array(plan.entrance_shares)
    if exits := dead_ends(plan):
        planned[exits] = 0
        planned /= planned.sum()
    delay = visits.entered - slots_of(visits, plan)[0]
    delay = delay[np.isfinite(delay)]
    tickets = plan.tickets
    late_after = tickets.late_after_minutes * 60 if tickets and tickets.late_visitors else 0
    late = delay >= (late_after or np.inf)
    stayed = np.isfinite(visits.left) & np.isfinite(entries.leave_by)
    leads = entries.leave_by[stayed] - visits.left[stayed]
    leads = np.maximum(leads[leads < LAST_CALL_SECONDS], -_LONGEST_OVERSTAY_SECONDS)
    # The paper's crowd takes about twenty minutes to get in; short slots cannot be that slow.
    assumed_delay = min(420.0, tickets.minutes * 6) if tickets else 180.0
    return Habits(
        entrance_shares=(entrance_visits + 2 * planned) / (len(entries) + 2),
        entrance_visits=entrance_visits,
        delays=_sample(delay[~late], weibull_with_mean(1.5, assumed_delay).quantile(_SHARES)),
        late_delays=_sample(delay[late] - late_after, weibull_with_mean(1.5, 120).quantile(_SHARES)),
        leads=_sample(leads, _SHARES * LAST_CALL_SECONDS),
        rhythm=rhythm,
    )


def dead_ends(plan: Plan) -> list[int]:
    """Entrances that visitors come to from inside, and that lead to no other room: exits in all but name."""
    reach = {room: plan.hops_from(room) for room in plan.entrances}
    return [
        room
        for room, own in reach.items()
        if len(own) == 1 and any(room in rooms and len(rooms) > 1 for rooms in reach.values())
    ]


def clock_seconds(moments: Floats, plan: Plan) -> Floats:
    """What the museum's clock showed at each moment, in seconds after midnight."""
    return local_seconds(moments, plan) % 86_400


def local_seconds(moments: Floats, plan: Plan) -> Floats:
    """Moments shifted by their zone's offset, so that every local day is 86,400 of them."""
    quarters, quarter = np.unique(moments // 900, return_inverse=True)
    offsets = [plan.local(start * 900).utcoffset() for start in quarters.tolist()]
    shifted: Floats = (
        moments + np.array([offset.total_seconds() if offset else 0.0 for offset in offsets])[quarter]
    )
    return shifted


def _sample(measured: Floats, assumed: Floats) -> Floats:
    """The measured values, made up with assumed ones while they are few."""
    missing = _FEWEST_MEASURED - len(measured)
    if missing <= 0:
        return np.sort(measured)
    kept = assumed[np.linspace(0, len(assumed) - 1, 10 * missing).astype(np.intp)]
    return np.sort(np.append(np.repeat(measured, 10), kept))
