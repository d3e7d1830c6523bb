"""Which screens there are. Each is imported when first opened, so the console starts quickly."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

from textual.screen import Screen

from galleria_floorplans.language import to_tr


@dataclass(frozen=True)
class Entry:
    key: str
    title: str
    short: str
    """For a page, its tab where all nine share 80 columns. For an overlay, its word in the key bar."""
    module: str
    class_name: str

    def build(self) -> Screen[Any]:
        module = import_module(f"galleria_console.tui.screens.{self.module}.page")
        screen: Screen[Any] = getattr(module, self.class_name)()
        return screen


PAGES = (
    Entry("1", to_tr("Floor plan"), to_tr("1 Plan"), "home", "HomePage"),
    Entry("2", to_tr("Forecast"), to_tr("2 Forecast"), "forecast", "ForecastPage"),
    Entry("3", to_tr("Patterns"), to_tr("3 Patterns"), "patterns", "PatternsPage"),
    Entry("4", to_tr("Anomalies"), to_tr("4 Anom."), "anomalies", "AnomaliesPage"),
    Entry("5", to_tr("Statistics"), to_tr("5 Stats"), "statistics", "StatisticsPage"),
    Entry("6", to_tr("Optimise"), to_tr("6 Optim."), "optimise", "OptimisePage"),
    Entry("7", to_tr("Receivers"), to_tr("7 Receiv."), "receivers", "ReceiversPage"),
    Entry("8", to_tr("Alerts"), to_tr("8 Alerts"), "alerts", "AlertsPage"),
    Entry("9", to_tr("Calibrate"), to_tr("9 Calib"), "calibrate", "CalibratePage"),
)

# These open over any page, and Esc comes back.
OVERLAYS = (
    Entry("slash", to_tr("find a beacon"), to_tr("find"), "find", "FindPage"),
    Entry("c", to_tr("clear the museum"), to_tr("clear rooms"), "clearing", "ClearingPage"),
    Entry("b", to_tr("look back"), to_tr("past"), "look_back", "LookBackPage"),
    Entry("h", to_tr("head counts"), to_tr("head count"), "head_counts", "HeadCountsPage"),
    Entry("m", to_tr("guards' phones"), to_tr("phones"), "phones", "PhonesPage"),
)
