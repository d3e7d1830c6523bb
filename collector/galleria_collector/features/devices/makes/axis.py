"""Axis people counters ("Axis Retail Data"): people in and out in each interval."""

from galleria_collector.features.devices.makes.report import CounterReport, Interval, Unreadable
from galleria_collector.features.devices.makes.values import Fields, fields, needed_moment, objects, people
from galleria_floorplans.language import to_tr

MAKE = "Axis"  # untranslated


def read(said: object) -> CounterReport | None:
    if fields(said).get("apiName") != "Axis Retail Data":
        return None
    measurements = objects(fields(fields(said).get("data")).get("measurements"))
    counted = [each for each in measurements if each.get("kind") == "people-counts"]
    if measurements and not counted:
        raise Unreadable(to_tr('This Axis message has no "people-counts". Send it from the people counter.'))
    return CounterReport.of(MAKE, map(_interval, counted))


def _interval(measurement: Fields) -> Interval:
    items = objects(measurement.get("items"))
    if items and not any(item.get("direction") in ("in", "out") for item in items):
        raise Unreadable(to_tr('This Axis message has no counts whose direction is "in" or "out".'))
    went_in, went_out = (
        sum(people(item.get("count"), "count") for item in items if item.get("direction") == way)
        for way in ("in", "out")
    )
    start, end = (needed_moment(measurement, key) for key in ("utcFrom", "utcTo"))
    return Interval(start, end, went_in, went_out)
