"""What the views of the statistics share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.screens.statistics import plots
from galleria_console.tui.widgets.plot import Plot
from galleria_console.tui.widgets.table import Export, Rows
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

if TYPE_CHECKING:
    from galleria_analytics.stats.places import PlaceStatistics
    from galleria_analytics.stats.summary import Statistics

MUSEUM = "out"
"""The key of the whole museum among the rooms: it is the one id that no room may have."""


class View:
    def __init__(self, result: Statistics, plan: Plan, wide: bool) -> None:
        self.result, self.plan, self.wide = result, plan, wide
        self.museum, self.rooms = result["museum"], result["rooms"]
        self.places: dict[str, PlaceStatistics] = {MUSEUM: self.museum, **self.rooms}

    def lead(self) -> str:
        raise NotImplementedError

    def key(self) -> str:
        """A quiet line under the lead, for a column that does not explain itself."""
        return ""

    def rows(self) -> Rows | None:
        return None

    def plots(self, key: str) -> list[Plot | None]:
        return []

    def export(self) -> Export:
        raise NotImplementedError

    def name(self, key: str) -> Text:
        name = Text(tr("Whole museum") if key == MUSEUM else self.places[key]["name"])
        name.truncate(36 if self.wide else 19, overflow="ellipsis")
        return name

    def people(self, key: str) -> Plot:
        curves = self.result["people"]
        curve = curves["museum"] if key == MUSEUM else curves["rooms"][key]
        return plots.people(
            curves, curve, None if key == MUSEUM else self.places[key]["name"], self.capacity(key)
        )

    def capacity(self, key: str) -> int | None:
        return self.plan.rooms[self.plan.index[key]].capacity if key in self.plan.index else None

    def attraction(self, key: str) -> float | None:
        return None if key == MUSEUM else self.rooms[key]["attraction"]

    def holding_power(self, key: str) -> float | None:
        return None if key == MUSEUM else self.rooms[key]["holding_power"]


def row_name(key: str) -> str:
    return "(museum)" if key == MUSEUM else key
