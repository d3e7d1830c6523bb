"""What analysts may rely on from one release to the next. Every other module may change."""

from galleria_sim.advice.adviser import Adviser
from galleria_sim.advice.schedule import Terms, advise_schedule
from galleria_sim.advice.split import advise_split
from galleria_sim.forecast import Forecaster, summarise_forecast
from galleria_sim.twin import fit_twin, simulate

__all__ = [
    "Adviser",
    "Forecaster",
    "Terms",
    "advise_schedule",
    "advise_split",
    "fit_twin",
    "simulate",
    "summarise_forecast",
]
