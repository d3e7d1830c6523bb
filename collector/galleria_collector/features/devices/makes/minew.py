"""Minew: an array of devices, each decoded or raw, and each with its time."""

from galleria_collector.features.devices.makes.adverts import ibeacon, whole_advert, with_battery
from galleria_collector.features.devices.makes.report import GatewayReport
from galleria_collector.features.devices.makes.values import moment, number, objects

MAKE = "Minew"  # untranslated


def read(said: object) -> GatewayReport | None:
    items = objects(said)
    if said != [] and not any("mac" in item or "gateway" in item for item in items):
        return None
    report = GatewayReport(MAKE)
    for item in items:
        time = moment(item.get("timestamp"))
        if item.get("type") == "Gateway" or "mac" not in item:
            report.saw_time(time)
            continue
        advert = whole_advert(item.get("rawData"))
        if not advert.beacons:
            advert = ibeacon(item.get("ibeaconUuid"), item.get("ibeaconMajor"), item.get("ibeaconMinor"))
        report.add(with_battery(advert, percent=number(item.get("battery"))), number(item.get("rssi")), time)
    return report
