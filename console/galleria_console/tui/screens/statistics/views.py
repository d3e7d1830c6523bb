"""What each view of the statistics says, lists, draws and exports."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from galleria_console.tui.screens.statistics import plots
from galleria_console.tui.screens.statistics.trust_views import Enough, Fits
from galleria_console.tui.screens.statistics.view import MUSEUM, View, row_name
from galleria_console.tui.widgets.plot import Plot
from galleria_console.tui.widgets.table import Cell, Export, Rows
from galleria_console.wording import figures
from galleria_console.wording.words import LEVELS
from galleria_floorplans.language import to_tr, tr, tr_as, tr_n, written

if TYPE_CHECKING:
    from galleria_analytics.stats.people import PeopleCurve

FITS = to_tr("Fits")
_PASSES_KEY = to_tr("Passes 1.5 means that those who enter a room do so 1.5 times on average.")


class Rooms(View):
    def lead(self) -> str:
        return f"{self.museum['sentence'].capitalize()}."

    def key(self) -> str:
        keys = [tr(figures.HOLDS_KEY), tr("Attracts is the share of visits that enter."), tr(_PASSES_KEY)]
        return " ".join(keys if self.wide else keys[:1])

    def rows(self) -> Rows:
        headings = [
            tr("Room"),
            tr("Stay"),
            ">" + tr("Holds"),
            ">" + tr("Attracts"),
            ">" + tr("Mean"),
            ">" + tr_as("through a room", "Passes"),
        ]
        basis = figures.visits(self.result["visits"])
        if not self.result["sample"]["enough"]:
            basis = tr("{visits}: rough", visits=basis)
        shown = len(headings) if self.wide else 3
        return headings[:shown], {
            key: (
                self.name(key),
                f"{place['headline']} ({basis})" if key == MUSEUM else place["sentence"],
                figures.decimal(self.holding_power(key), "×"),
                figures.percent(self.attraction(key)),
                figures.minutes(place["mean_seconds"]),
                figures.decimal(place["passes"]),
            )[:shown]
            for key, place in self.places.items()
        }

    def plots(self, key: str) -> list[Plot | None]:
        return [plots.histogram(self.places[key], fitted=False), self.people(key) if self.wide else None]

    def export(self) -> Export:
        return ("room", "sentence", "entered", "mean_seconds", "attraction", "holding_power"), (
            (
                row_name(key),
                place["sentence"],
                place["entered"],
                place["mean_seconds"],
                self.attraction(key),
                self.holding_power(key),
            )
            for key, place in self.places.items()
        )


class Returns(View):
    def lead(self) -> str:
        return figures.returns_sentence(self.museum)

    def key(self) -> str:
        return tr(_PASSES_KEY)

    def rows(self) -> Rows:
        return (
            tr("Room"),
            ">" + tr_as("through a room", "Passes"),
            ">" + tr("First back after"),
            ">" + tr("Back within 5 min"),
            ">" + tr("Skipped by"),
        ), {
            key: (
                self.name(key),
                figures.decimal(place["passes"]),
                figures.minutes(place["first_return_seconds"]),
                figures.percent(place["fast_return_share"]),
                "-" if key == MUSEUM else figures.percent(1 - self.rooms[key]["attraction"]),
            )
            for key, place in self.places.items()
        }

    def export(self) -> Export:
        return ("room", "passes", "first_return_seconds", "fast_return_share", "attraction"), (
            (
                row_name(key),
                place["passes"],
                place["first_return_seconds"],
                place["fast_return_share"],
                self.attraction(key),
            )
            for key, place in self.places.items()
        )


class People(View):
    def lead(self) -> str:
        curves = self.result["people"]
        scale = curves["people_per_beacon"]
        each = tr("a tracked beacon stands for {scale:.3g} people", scale=scale)
        if scale == 1:
            each = tr("tracked visitors only")
        if curves["over"] == "slot":
            return tr_n(
                "Average of {n:,} slot; {each}.",
                "Average of {n:,} slots; {each}.",
                curves["periods"],
                each=each,
            )
        return tr_n(
            "Average of {n:,} day; {each}.", "Average of {n:,} days; {each}.", curves["periods"], each=each
        )

    def key(self) -> str:
        peak = tr("Peak is that of an average day; busy ones go higher.")
        if self.result["people"]["over"] == "slot":
            peak = tr("Peak is that of an average slot; busy ones go higher.")
        sign, over = LEVELS["over"]
        return f"{peak} {sign} {tr(over)}."

    def rows(self) -> Rows:
        rows: dict[str, Sequence[Cell]] = {}
        for key, curve in self._curves().items():
            peak, capacity = round(max(curve["mean"], default=0)), self.capacity(key)
            sign = f"{LEVELS['over'][0]} " if capacity and peak > capacity else ""
            rows[key] = (self.name(key), sign + written(peak, ","))
        return (tr("Room"), ">" + tr("Peak")), rows

    def plots(self, key: str) -> list[Plot | None]:
        return [self.people(key)]

    def export(self) -> Export:
        curves = self.result["people"]
        rows = (
            (row_name(key), *moment)
            for key, curve in self._curves().items()
            for moment in zip(curves["seconds"], curve["mean"], curve["low"], curve["high"], strict=True)
        )
        return ("room", f"seconds_into_{curves['over']}", "mean", "low", "high"), rows

    def _curves(self) -> dict[str, PeopleCurve]:
        return {MUSEUM: self.result["people"]["museum"], **self.result["people"]["rooms"]}


class Flows(View):
    def lead(self) -> str:
        return tr("Where people go next: moves between rooms, busiest first.")

    def key(self) -> str:
        return tr("Of leavers 60% means that six in ten who leave that room go this way.")

    def rows(self) -> Rows:
        flows, width = self.result["flows"], 40 if self.wide else 12
        return (tr_as("room", "From"), tr_as("room", "To"), ">" + tr("Of leavers"), ">" + tr("Moves"), ""), {
            str(place): (
                *(
                    tr_as("flows", "Out") if room == "out" else self.name(room)
                    for room in (flow["from"], flow["to"])
                ),
                figures.percent(flow["share"]),
                written(flow["count"], ","),
                "■" * round(width * flow["count"] / flows[0]["count"]),
            )
            for place, flow in enumerate(flows)
        }

    def export(self) -> Export:
        rows = ((flow["from"], flow["to"], flow["count"], flow["share"]) for flow in self.result["flows"])
        return ("from", "to", "count", "share"), rows


VIEWS: dict[str, type[View]] = {
    to_tr("Rooms"): Rooms,
    to_tr("People"): People,
    to_tr("Flows"): Flows,
    to_tr("Returns"): Returns,
    FITS: Fits,
    to_tr("Enough visits?"): Enough,
}
