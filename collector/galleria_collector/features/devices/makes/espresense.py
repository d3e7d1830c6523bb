"""ESPresense: one filtered level a message, with no time."""

import re

from galleria_collector.features.devices.makes.adverts import eddystone, ibeacon, with_battery
from galleria_collector.features.devices.makes.report import GatewayReport
from galleria_collector.features.devices.makes.values import fields, number, vital_signs
from galleria_receiver.radio.adverts import OTHER, Advert

MAKE = "ESPresense"
BEACON_MARKS = re.compile(rb"beacon:|eddy:|\\")
"""A message in lower case that has none of these is about no beacon. An escape could hide one."""

_BEACON = re.compile(r"(?:iBeacon|altBeacon):([0-9a-f-]{32,36})-(\d{1,5})-(\d{1,5})", re.IGNORECASE)
# The firmware prints the fifth byte of an Eddystone namespace twice.
_EDDYSTONE = re.compile(r"eddy:([0-9a-f]{8})([0-9a-f]{2})\2?([0-9a-f]{10})-([0-9a-f]{12})", re.IGNORECASE)


def read(said: object) -> GatewayReport | None:
    device = fields(said)
    if not (isinstance(device.get("id"), str) and "rssi" in device):
        return None
    report = GatewayReport(MAKE)
    advert = with_battery(_advert(device["id"]), number(device.get("mV")), number(device.get("batt")))
    report.add(advert, number(device["rssi"]))
    return report


def read_telemetry(said: object) -> GatewayReport:
    node = fields(said)
    health = vital_signs(node.get("ver"), node.get("rssi"), node.get("uptime"))
    return GatewayReport(MAKE, health=health, adverts_ever=number(node.get("adverts")))


def _advert(name: str) -> Advert:
    """An alias may stand for a phone as well as for a beacon, so it is a stranger."""
    if found := _BEACON.fullmatch(name):
        return ibeacon(*found.groups())
    if found := _EDDYSTONE.fullmatch(name):
        return eddystone("0000" + "".join(found.groups()))
    return OTHER
