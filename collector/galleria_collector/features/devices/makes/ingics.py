"""Ingics: a line for each advert, as `$TYPE,tag,gateway,dBm,advert[,time]`, bare or in JSON."""

import re

from galleria_collector.features.devices.makes.adverts import whole_advert
from galleria_collector.features.devices.makes.report import GatewayReport
from galleria_collector.features.devices.makes.values import fields, moment, number

MAKE = "Ingics"  # untranslated

_HEARTBEAT = "$HBRP"
_ADVERT = re.compile(r"\$\w+,[0-9a-f]{12},[0-9a-f]{12},(-?\d+),([0-9a-f]*)(?:,([^,]*))?", re.IGNORECASE)


def read(said: object) -> GatewayReport | None:
    lines = said.split() if isinstance(said, str) else fields(said).get("data")
    if not isinstance(lines, list):
        return None
    report, heartbeats = GatewayReport(MAKE), 0
    for line in lines:
        text = line.strip() if isinstance(line, str) else ""
        if text.startswith(_HEARTBEAT):
            heartbeats += 1
        elif found := _ADVERT.fullmatch(text):
            rssi, advert, time = found.groups()
            report.add(whole_advert(advert), number(rssi), moment(time))
        else:
            report.rejected += 1
    return report if report.adverts or heartbeats or not lines else None
