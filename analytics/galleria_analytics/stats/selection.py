"""Which visits an analysis may use, and what it says about the rest."""

from dataclasses import dataclass

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.stats.words import listing
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr, tr_n


class VisitsLeftOut(TypedDict):
    flagged: int
    under_way: int


class VisitsUsed(TypedDict):
    """`visits` counts the finished, unflagged ones."""

    visits: int
    left_out: VisitsLeftOut


class TooFewVisits(GalleriaError):
    """The message says how many there are and how many are needed."""


@dataclass(frozen=True, eq=False)
class Selection:
    """`finished` and `under_way` hold no flagged visit."""

    finished: Visits
    under_way: Visits
    flagged: int

    @classmethod
    def of(cls, visits: Visits) -> "Selection":
        unflagged = visits.unflagged()
        return cls(
            unflagged.finished(), unflagged.select(np.isinf(unflagged.left)), len(visits) - len(unflagged)
        )

    def require(self, needed: int, purpose: str, better: int = 0) -> None:
        """`purpose` starts the sentence, and comes translated: "Patterns need"."""
        count = len(self.finished)
        if count >= needed:
            return
        wanted = tr_n("{n:,} finished visit", "{n:,} finished visits", needed)
        if better:
            wanted = tr("{visits} ({better} to be reliable)", visits=wanted, better=better)
        found = tr_n("there is {n}", "there are {n}", count) if count else tr("there are none")
        lack = tr("{purpose} at least {visits}, and {found}.", purpose=purpose, visits=wanted, found=found)
        raise TooFewVisits(
            " ".join([lack, *self.notes(), tr("Choose a longer period, or track more visits.")])
        )

    def notes(self) -> list[str]:
        parts = []
        if count := self.flagged:
            parts.append(
                tr_n(
                    "{n:,} visit flagged as doubtful or faulty",
                    "{n:,} visits flagged as doubtful or faulty",
                    count,
                )
            )
        if count := len(self.under_way):
            parts.append(tr_n("{n:,} visit still under way", "{n:,} visits still under way", count))
        return [tr("Left out: {visits}.", visits=listing(parts))] if parts else []

    def counts(self) -> VisitsUsed:
        return {
            "visits": len(self.finished),
            "left_out": {"flagged": self.flagged, "under_way": len(self.under_way)},
        }


def last_moment(visits: Visits) -> float:
    """The latest time on record, which stands for now where there is no clock."""
    return float(np.where(np.isfinite(visits.end), visits.end, visits.start).max(initial=0.0))
