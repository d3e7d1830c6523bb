"""Sightings, visits, bookings and counts, read as people save them and written so that they read back."""

from galleria_analytics.files.columns import Column
from galleria_analytics.files.readers import (
    read_arrivals,
    read_doors,
    read_gate_counts,
    read_handouts,
    read_labels,
    read_sightings,
    read_visits,
)
from galleria_analytics.files.reading import read_table
from galleria_analytics.files.saving import write_sightings, write_visits
from galleria_analytics.files.simulated import count_simulated
from galleria_analytics.files.source import Upload
from galleria_analytics.files.table import Table
from galleria_analytics.files.times import DateRules, format_time, parse_time
from galleria_analytics.files.writers import write_arrivals, write_labels, write_rows

__all__ = [
    "Column",
    "DateRules",
    "Table",
    "Upload",
    "count_simulated",
    "format_time",
    "parse_time",
    "read_arrivals",
    "read_doors",
    "read_gate_counts",
    "read_handouts",
    "read_labels",
    "read_sightings",
    "read_table",
    "read_visits",
    "write_arrivals",
    "write_labels",
    "write_rows",
    "write_sightings",
    "write_visits",
]
