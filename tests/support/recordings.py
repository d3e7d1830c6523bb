"""Recorded visits, read once for all the tests that use them."""

from functools import cache

from galleria_analytics.files import read_visits
from galleria_floorplans import load_plan


@cache
def recorded_visits(data, site, part=""):
    """The visits and the plan. `part` is earlier or later, for a site that is split in two."""
    plan = load_plan(data / site / "plan.toml")
    return read_visits(data / site / (f"{part}-visits.csv.gz" if part else "visits.csv"), plan), plan
