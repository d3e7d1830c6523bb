"""The digital twin: a model, fitted to measured visits, that walks new ones."""

from galleria_sim.twin.fitting import TWIN_KINDS, fit_twin
from galleria_sim.twin.model import Twin
from galleria_sim.twin.simulation import simulate
from galleria_sim.twin.walkers import Entries

__all__ = ["TWIN_KINDS", "Entries", "Twin", "fit_twin", "simulate"]
