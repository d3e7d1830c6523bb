"""Axis people counters ("Axis Retail Data"): people in and out in each interval."""

from galleria_collector.features.devices.makes.report import CounterReport, Interval
from galleria_collector.features.devices.makes.values import Fields, fields, needed_moment, objects, people

MAKE = "Axis"


def read(said: object) -> CounterReport | None:
    if fields(said).get("apiName") != "Axis Retail Data":
        return None
    measurements = objects(fields(fields(said).get("data")).get("measurements"))
    counted = (each for each in measurements if each.get("kind") == "people-counts")
    return CounterReport.of(MAKE, map(_interval, counted))


def _interval(measurement: Fields) -> Interval:
    items = objects(measurement.get("items"))
    went_in, went_out = (
        sum(people(item.get("count"), "count") for item in items if item.get("direction") == way)
        for way in ("in", "out")
    )
    start, end = (needed_moment(measurement, key) for key in ("utcFrom", "utcTo"))
    return Interval(start, end, went_in, went_out)
