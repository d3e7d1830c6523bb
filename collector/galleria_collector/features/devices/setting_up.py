"""What a technician types into each make. Light enough for a command."""

import socket
from urllib.parse import quote, urlsplit

_POSTS = ("URL", "{url}")

GATEWAYS = {
    "ESPresense (MQTT)": [
        ("Room", "{name}"),
        ("Server, Port", "{broker}, 1883"),
        ("Username, Password", "{slug}, {key}"),
        ("Also", "Max Distance 0, and no alias for any of the museum's beacons"),
    ],
    "OpenMQTTGateway, Theengs (MQTT)": [
        ("Gateway name", "{name}, under the base topic home/"),
        ("MQTT server, port", "{broker}, 1883"),
        ("User, password", "{name}, {key}"),
        ("Also", 'scan without a pause: {{"interval":1,"bleconnect":false,"save":true}}'),
    ],
    "Minew (HTTP)": [
        _POSTS,
        ("Basic authentication", "{name}, {key}"),
        ("Also", "JSON array, every 1 to 5 s"),
    ],
    "Ruuvi (HTTP)": [_POSTS, ("Bearer token", "{key}"), ("Also", "listen to all beacons, not only Ruuvi's")],
    "Ingics (HTTP)": [
        _POSTS,
        ("Extra header", "Authorization: Bearer {key}"),
        ("Also", "timestamps on, every 1 to 5 s"),
    ],
}
COUNTERS = {
    "Xovis (HTTP)": [
        _POSTS,
        ("Bearer token", "{key}"),
        ("Also", "a Logics push of JSON each minute, with empty records"),
    ],
    "Axis (HTTPS only)": [("URL", "{https_url}"), ("API token", "{key}"), ("Also", "send every minute")],
    "Any other counter (HTTP)": [
        _POSTS,
        ("Header", "Authorization: Bearer {key}"),
        ("Body, each minute", '{{"time": "2026-06-02T11:01:00+02:00", "in": 7, "out": 2}}'),
    ],
}
Makes = dict[str, list[tuple[str, str]]]


def device_url(address: str, name: str) -> str:
    return f"{address.rstrip('/')}/v1/devices/{quote(name, safe='')}"


def what_to_type(makes: Makes, address: str) -> list[str]:
    """With NAME and KEY for each device's own. The broker is taken to run beside the collector."""
    host = urlsplit(address).hostname or socket.gethostname()
    blanks = {"url": device_url(address, "NAME"), "broker": host, "name": "NAME", "key": "KEY"}
    blanks["slug"] = "NAME in lower case"
    is_secure = urlsplit(address).scheme == "https"
    blanks["https_url"] = blanks["url"] if is_secure else "none until the collector has --cert and --key"
    lines = []
    for make, settings in makes.items():
        lines += [make, *(f"  {label + ':':<22}{value.format(**blanks)}" for label, value in settings), ""]
    return lines
