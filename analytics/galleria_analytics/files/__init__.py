"""Sightings, labels, visits and arrivals, read as people save them and written so that they read back."""

from galleria_analytics.files.readers import read_arrivals, read_labels, read_sightings, read_visits
from galleria_analytics.files.times import DateRules, format_time, parse_time
from galleria_analytics.files.writers import (
    write_arrivals,
    write_labels,
    write_rows,
    write_sightings,
    write_visits,
)

__all__ = [
    "DateRules",
    "format_time",
    "parse_time",
    "read_arrivals",
    "read_labels",
    "read_sightings",
    "read_visits",
    "write_arrivals",
    "write_labels",
    "write_rows",
    "write_sightings",
    "write_visits",
]
