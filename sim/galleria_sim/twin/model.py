"""A fitted twin, of either kind."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr
from galleria_sim.twin.habits import Habits
from galleria_sim.twin.history import entries_of, read_history
from galleria_sim.twin.walkers import Entries, Walkers, batches
from galleria_sim.twin.walking import Behaviour, Stays, walk
from galleria_sim.twin.ways import Ways

TwinKind = Literal["auto", "tvmm"]
TwinSource = Literal["measured", "published", "guessed"]
TWIN_NAMES: dict[TwinKind, str] = {"auto": to_tr("Galleria's twin"), "tvmm": to_tr("the paper's TVMM")}


class TwinDescription(TypedDict):
    """Which twin this is and where its figures come from. The first of the `notes` can stand alone."""

    kind: TwinKind
    name: str
    source: TwinSource
    visits: int
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Twin:
    plan: Plan
    kind: TwinKind
    source: TwinSource
    make_notes: Callable[[], tuple[str, ...]]
    """A fitted twin is kept, and serves desks of any language."""
    visit_count: int
    habits: Habits
    behaviour: Behaviour
    ways: Ways

    @property
    def notes(self) -> tuple[str, ...]:
        """Where its figures come from, in sentences for staff. The first can stand alone."""
        return self.make_notes()

    def walk(self, entries: Entries, rng: np.random.Generator) -> Visits:
        """One new visit for each entry, in the same order."""
        stays = self.stays(entries, rng)
        order = np.argsort(stays.visit, kind="stable")
        blank = ("",) * len(entries)
        width = len(str(len(entries)))
        ids = tuple(f"s{number:0{width}}" for number in range(1, len(entries) + 1))
        return Visits(
            ids, blank, blank, stays.visit[order], stays.room[order], stays.start[order], stays.end[order]
        )

    def stays(self, entries: Entries, rng: np.random.Generator, until: float = np.inf) -> Stays:
        """As `walk`, but quicker: unsorted and unnamed, and with no stay that begins after `until`."""
        parts = []
        for batch in batches(len(entries), len(self.plan.rooms)):
            stays = self.walk_on(Walkers.entering(entries.take(batch), len(self.plan.rooms)), rng, until)
            parts.append(replace(stays, visit=stays.visit + batch.start))
        return Stays.joined(parts)

    def recall(self, under_way: Visits, now: float) -> Walkers:
        """Walkers who stand where these visits are now, and remember what they have seen."""
        entries = entries_of(under_way, self.plan)
        history = read_history(under_way, entries, np.full(len(under_way), np.nextafter(now, np.inf)))
        walkers = Walkers.entering(entries, len(self.plan.rooms))
        self.behaviour.recall(history, walkers)
        walkers.waited[:] = history.seconds[history.offsets[1:] - 1]
        walkers.since[:] = now - walkers.waited
        return walkers

    def walk_on(self, walkers: Walkers, rng: np.random.Generator, until: float = np.inf) -> Stays:
        return walk(self.behaviour, self.ways, walkers, self.habits.leads, rng, until)

    def walk_until(self, walkers: Walkers, rng: np.random.Generator, moment: float) -> Walkers:
        """Those who are still inside at `moment`, ready to walk on from there."""
        stays = self.walk_on(walkers, rng, moment)
        inside = walkers.take(stays.visit[stays.end > moment])
        inside.waited, inside.pace_doubt = moment - inside.since, np.zeros(len(inside))
        return inside

    def describe(self) -> TwinDescription:
        return {
            "kind": self.kind,
            "name": tr(TWIN_NAMES[self.kind]),
            "source": self.source,
            "visits": self.visit_count,
            "notes": list(self.notes),
        }
