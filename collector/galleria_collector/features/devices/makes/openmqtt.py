"""OpenMQTTGateway and Theengs: one device a message, decoded or raw, with no time."""

import re

from galleria_collector.features.devices.makes import adverts
from galleria_collector.features.devices.makes.report import GatewayReport
from galleria_collector.features.devices.makes.values import Fields, fields, number, vital_signs
from galleria_receiver.radio.adverts import Advert

MAKE = "OpenMQTTGateway"
BEACON_MARKS = re.compile(rb'"uuid"|4c000215|beac|feaa|\\')
"""A message in lower case that has none of these is about no beacon. An escape could hide one."""

_is_address = re.compile(r"(?:[0-9a-f]{2}:){5}[0-9a-f]{2}", re.IGNORECASE).fullmatch


def read(said: object) -> GatewayReport | None:
    device = fields(said)
    name = device.get("id")
    if not (isinstance(name, str) and (_is_address(name) or "uuid" in device)):
        return None
    report, volts = GatewayReport(MAKE), number(device.get("volt"))
    report.add(adverts.with_battery(_advert(device), volts and 1000 * volts), number(device.get("rssi")))
    return report


def read_sensor(said: object) -> GatewayReport | None:
    """On the same topic it reports thermometers and the like, with no address."""
    return GatewayReport(MAKE, adverts=1) if fields(said) else None


def read_system(said: object) -> GatewayReport:
    node = fields(said)
    return GatewayReport(MAKE, health=vital_signs(node.get("version"), node.get("rssi"), node.get("uptime")))


def _advert(device: Fields) -> Advert:
    if "manufacturerdata" in device:
        raw = adverts.manufacturer_data(device["manufacturerdata"])
        if raw.beacons:
            return raw
    if str(device.get("servicedatauuid")).lower().removeprefix("0x") == "feaa":
        return adverts.eddystone(device.get("servicedata"))
    return adverts.ibeacon(device.get("uuid"), device.get("major"), device.get("minor"))
