"""Each make's messages, written from its format and with none of the product's code."""

import json
from datetime import UTC, datetime

from galleria_floorplans import parse_plan
from tests.support.collector import SMALL_PLAN_TEXT

UUID = "e2c56db5-dffb-48d2-b060-d0f5a71096e0"
OTHERS_UUID = "11111111-2222-3333-4444-555555555555"
PHONE, IRK = "5A1B2C3D4E5F", "00112233445566778899aabbccddeeff"
PHONE_ADVERT = "02011a0aff4c0010050118a1b2c3"
PLAN_TEXT = f"""beacon_uuids = ["{UUID}"]
{SMALL_PLAN_TEXT.replace('["V"]', '["AA:BB:CC:00:00:01"]')}
[counters.front]
door = ["out", "hall"]
"""
PLAN = parse_plan(PLAN_TEXT)


def tag(minor, major=1, uuid=UUID):
    return f"{uuid}:{major}:{minor}"


def _parts(beacon):
    uuid, major, minor = beacon.split(":")
    return uuid.replace("-", ""), int(major), int(minor)


def advert(beacon):
    return "0201061aff4c000215{}{:04x}{:04x}c5".format(*_parts(beacon))


def iso(time):
    return datetime.fromtimestamp(time, UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def espresense(beacon, rssi, time=None):
    return json.dumps({"mac": "c00000000007", "id": f"iBeacon:{beacon.replace(':', '-')}", "rssi": rssi})


def openmqtt(beacon, rssi, time=None):
    decoded = dict(zip(("uuid", "major", "minor"), _parts(beacon), strict=True))
    return json.dumps({"id": "C0:00:00:00:00:07", "rssi": rssi, "model_id": "IBEACON"} | decoded)


def openmqtt_raw(beacon, rssi, time=None):
    return json.dumps({"id": "C0:00:00:00:00:07", "rssi": rssi, "manufacturerdata": advert(beacon)[10:]})


def _minew(item, rssi, time):
    heard = {"timestamp": iso(time), "rssi": rssi}
    phone = {"type": "Unknown", "mac": PHONE, "rawData": PHONE_ADVERT}
    gateway = {"type": "Gateway", "mac": "AABBCC000001", "timestamp": iso(time)}
    return json.dumps([gateway, heard | phone, heard | {"mac": "C00000000007"} | item])


def minew(beacon, rssi, time):
    uuid, major, minor = _parts(beacon)
    item = {"type": "iBeacon", "ibeaconUuid": uuid.upper(), "ibeaconMajor": major, "ibeaconMinor": minor}
    return _minew(item | {"battery": 0}, rssi, time)


def minew_raw(beacon, rssi, time):
    return _minew({"type": "Unknown", "rawData": advert(beacon)[6:].upper()}, rssi, time)


def ruuvi(beacon, rssi, time):
    adverts = {"C0:00:00:00:00:07": advert(beacon), PHONE: PHONE_ADVERT, "C0:00:00:00:00:09": ""}
    tags = {mac: {"rssi": rssi, "timestamp": str(int(time)), "data": data} for mac, data in adverts.items()}
    return json.dumps({"data": {"gw_mac": "AA:BB:CC:00:00:01", "timestamp": int(time), "tags": tags}})


def ruuvi_single(beacon, rssi, time):
    times = {"gwts": str(int(time)), "ts": str(int(time))}
    return json.dumps({"gw_mac": "AA:BB:CC:00:00:01", "rssi": rssi, "data": advert(beacon)} | times)


def ingics(beacon, rssi, time=None):
    end = "" if time is None else f",{time:.3f}"
    heard = {"C00000000007": advert(beacon), PHONE: PHONE_ADVERT}
    return "".join(f"$GPRP,{mac},AABBCC000001,{rssi},{data}{end}\r\n" for mac, data in heard.items())


def ingics_json(beacon, rssi, time):
    return json.dumps({"data": ingics(beacon, rssi, time).split()})


def xovis(end, went_in, went_out, seconds=60, lines=("Main door",)):
    counts = [{"name": "fw", "value": went_in}, {"name": "bw", "value": went_out}]
    records = [{"from": int(1000 * (end - seconds)), "to": int(1000 * end), "counts": counts}]
    logics = [{"id": number, "name": name, "records": records} for number, name in enumerate(lines)]
    return json.dumps({"logics_data": {"logics": logics}})


def axis(end, went_in, went_out, seconds=60):
    items = [{"direction": "in", "count": went_in}, {"direction": "out", "count": went_out}]
    counted = {"kind": "people-counts", "utcFrom": iso(end - seconds), "utcTo": iso(end), "items": items}
    return json.dumps(
        {"apiName": "Axis Retail Data", "apiVersion": "0.4", "data": {"measurements": [counted]}}
    )


def plain(end, went_in, went_out):
    return json.dumps({"time": iso(end), "in": went_in, "out": went_out})


UNTIMED = [espresense, openmqtt, openmqtt_raw]
TIMED = [minew, minew_raw, ruuvi, ruuvi_single, ingics, ingics_json]
COUNTERS = [xovis, axis, plain]
