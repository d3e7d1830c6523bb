"""The next hour: many runs of the twin from the museum as it stands."""

from galleria_sim.forecast.ensemble import Forecast
from galleria_sim.forecast.experience import Experience
from galleria_sim.forecast.forecaster import Forecaster, forecast
from galleria_sim.forecast.present import Present
from galleria_sim.forecast.summary import summarise_forecast
from galleria_sim.forecast.what_if import Coach, Hold, WhatIf

__all__ = [
    "Coach",
    "Experience",
    "Forecast",
    "Forecaster",
    "Hold",
    "Present",
    "WhatIf",
    "forecast",
    "summarise_forecast",
]
