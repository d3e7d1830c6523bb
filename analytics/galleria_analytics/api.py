"""What analysts may rely on from one release to the next. Every other module may change."""

from galleria_analytics.anomalies.summary import summarise_anomalies
from galleria_analytics.files import (
    DateRules,
    parse_time,
    read_arrivals,
    read_labels,
    read_sightings,
    read_visits,
    write_sightings,
    write_visits,
)
from galleria_analytics.occupancy import occupancy
from galleria_analytics.patterns.summary import summarise_patterns
from galleria_analytics.rooms import load_model, reconstruct, save_model, train
from galleria_analytics.stats.summary import summarise_stats
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, load_plan

__all__ = [
    "DateRules",
    "GalleriaError",
    "Visits",
    "load_model",
    "load_plan",
    "occupancy",
    "parse_time",
    "read_arrivals",
    "read_labels",
    "read_sightings",
    "read_visits",
    "reconstruct",
    "save_model",
    "summarise_anomalies",
    "summarise_patterns",
    "summarise_stats",
    "train",
    "write_sightings",
    "write_visits",
]
