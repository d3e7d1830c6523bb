"""Ruuvi Gateway: raw adverts, many in a POST or one in an MQTT message, with or without times."""

from galleria_collector.features.devices.makes.adverts import whole_advert
from galleria_collector.features.devices.makes.report import GatewayReport
from galleria_collector.features.devices.makes.values import fields, moment, number

MAKE = "Ruuvi"  # untranslated


def read(said: object) -> GatewayReport | None:
    outer = fields(said)
    batch = fields(outer.get("data"))
    if "gw_mac" in batch or "tags" in batch:
        tags, time_key = list(fields(batch.get("tags")).values()), "timestamp"
        sent, serial = moment(batch.get("timestamp")), batch.get("nonce")
    elif "gw_mac" in outer and "rssi" in outer:
        tags, time_key = [outer], "ts"
        sent, serial = moment(outer.get("gwts")), None
    else:
        return None
    report = GatewayReport(MAKE, serial=number(serial))
    for tag in map(fields, tags):
        report.add(whole_advert(tag.get("data")), number(tag.get("rssi")), moment(tag.get(time_key)))
    if sent is not None:
        report.stamp, report.stamped_when_sent = sent, True
    return report
