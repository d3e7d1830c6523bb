"""The views that say how far the statistics can be trusted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from galleria_console.tui.screens.statistics import plots
from galleria_console.tui.screens.statistics.view import MUSEUM, View, row_name
from galleria_console.tui.widgets.plot import Plot
from galleria_console.tui.widgets.table import Cell, Export, Rows
from galleria_console.wording import figures
from galleria_floorplans.language import tr

if TYPE_CHECKING:
    pass

_CENSORED_ROW = "(museum, censored)"  # untranslated


class Fits(View):
    def lead(self) -> str:
        if fit := self.museum.get("weibull_censored"):
            uncut = figures.minutes(self.museum["uncut_mean_seconds"])
            scale = figures.minutes(fit["lambda_seconds"])
            return tr(
                "With no time limit visits would average {time} (censored: k {k:.2f}, λ {scale}).",
                time=uncut,
                k=fit["k"],
                scale=scale,
            )
        return tr("Weibull fits to the time spent in each room, and its rivals by AIC.")

    def key(self) -> str:
        return tr("For analysts: which curve suits the stays best. Under +10 is nearly as good.")

    def rows(self) -> Rows:
        rows: dict[str, Sequence[Cell]] = {
            key: (self.name(key), *figures.fit_cells(place["weibull"], place["aic"]))
            for key, place in self.places.items()
        }
        return (tr("Room"), *(f">{heading}" for heading in figures.FIT_HEADINGS)), rows

    def plots(self, key: str) -> list[Plot | None]:
        place = self.places[key]
        fit = plots.histogram(place, fitted=True)
        survival = plots.survival(self.museum) if key == MUSEUM else None
        return (
            [fit, plots.quantiles(place), survival]
            if self.wide
            else [survival or fit, plots.quantiles(place)]
        )

    def export(self) -> Export:
        families = figures.FAMILIES
        fits = [(row_name(key), place["weibull"], place["aic"]) for key, place in self.places.items()]
        fits.append((_CENSORED_ROW, self.museum.get("weibull_censored"), None))
        rows = (
            (name, fit["k"], fit["lambda_seconds"], *(aic[family] if aic else None for family in families))
            for name, fit, aic in fits
            if fit
        )
        return ("room", "k", "lambda_seconds", *(f"aic_{family}" for family in families)), rows


class Enough(View):
    def lead(self) -> str:
        return self.result["sample"]["sentence"]

    def key(self) -> str:
        return tr("The more visits are tracked with a beacon, the smaller the error.")

    def plots(self, key: str) -> list[Plot | None]:
        return [plots.errors(self.result["sample"])]

    def export(self) -> Export:
        header, subsets = ("visits", "dwell_error", "people_error"), self.result["sample"]["subsets"]
        if subsets is None:
            return header, ()
        return header, zip(subsets["visits"], subsets["dwell_error"], subsets["people_error"], strict=True)
