"""Xovis, firmware 5: for each of its lines ("logics"), people forward and backward in each interval."""

from collections.abc import Iterator

from galleria_collector.features.devices.makes.report import CounterReport, Interval, Unreadable
from galleria_collector.features.devices.makes.values import Fields, fields, needed_moment, objects, people
from galleria_floorplans.language import to_tr

MAKE = "Xovis"  # untranslated

_WAYS = {"fw": "fw", "forward": "fw", "bw": "bw", "backward": "bw"}
_OTHER_PUSHES = {"live_data", "status_data", "wifi_bt_data"}


def read(said: object) -> CounterReport | None:
    pushes = objects(said if isinstance(said, list) else [said])
    if not any("logics_data" in push or "connection_test" in push for push in pushes):
        if any(_OTHER_PUSHES & push.keys() for push in pushes):
            raise Unreadable(to_tr("This Xovis push holds no counts. Set its type to Logics."))
        return None
    lines = [line for push in pushes for line in objects(fields(push.get("logics_data")).get("logics"))]
    intervals = [interval for line in lines for interval in _intervals(line)]
    if not intervals and any(each.get("counts") for line in lines for each in objects(line.get("records"))):
        raise Unreadable(
            to_tr('This Xovis push has no counts named "fw" or "bw". Push a line with those names.')
        )
    return CounterReport.of(MAKE, intervals)


def _intervals(line: Fields) -> Iterator[Interval]:
    for record in objects(line.get("records")):
        counts = {str(each.get("name")): each.get("value") for each in objects(record.get("counts"))}
        counts = {_WAYS.get(name.casefold(), name): value for name, value in counts.items()}
        if len(counts.keys() & {"fw", "bw"}) == 1 and len(counts) > 1:
            raise Unreadable(
                to_tr('A line of this Xovis push has only one of "fw" and "bw". Name its counts so.')
            )
        # Zones are logics too, with counts of other names.
        if "fw" in counts or "bw" in counts:
            yield Interval(
                needed_moment(record, "from"),
                needed_moment(record, "to"),
                people(counts.get("fw", 0), "fw"),
                people(counts.get("bw", 0), "bw"),
                line=ascii(line.get("id", line.get("name", 0)))[:40],
                line_name=str(line.get("name", "")),
            )
