"""200 gateways through a real mosquitto and collector: 5,000 messages a second, nine tenths strangers.

Synthetic: half ESPresense and half OpenMQTTGateway, one a room. Each of 1,250 beacons is reported every 5 s
by its own room and the next, and each stranger's address is new. The age of the counts is how long ago the
tracker's newest sighting of a beacon was published, at worst among five. The reference is mosquitto_sub,
which reads the same messages and throws them away.

Usage: python benchmarks/gateways_mqtt.py [SECONDS [RATE]]     120 and 5000 by default
It needs mosquitto and mosquitto_sub.
"""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import closing
from datetime import datetime
from itertools import count
from pathlib import Path
from urllib.request import Request, urlopen

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.collector.devices.samples import UUID, espresense, openmqtt, tag
from tests.support.broker import Mosquitto
from tests.support.process import CollectorProcess

SECONDS = int(sys.argv[1]) if sys.argv[1:] else 120
RATE = int(sys.argv[2]) if sys.argv[2:] else 5000
GATEWAYS, BEACONS, BURSTS = 200, RATE // 4, 20
WARM_UP_SECONDS = 15


def plan_text():
    doors = [[f"r{room}", f"r{(room + 1) % GATEWAYS}"] for room in range(GATEWAYS)]
    rooms = "".join(f'[rooms.r{room}]\nreceivers = ["g{room}"]\n' for room in range(GATEWAYS))
    return f'name = "Gateways"\nbeacon_uuids = ["{UUID}"]\ndoors = {doors}\n{rooms}'


def message(number):
    """As an MQTT packet, since a client library would cost as much as the collector under test."""
    if number % 10:
        gateway, mac = number // 10 % GATEWAYS, f"{number:012x}"
        name = ":".join(mac[at : at + 2] for at in range(0, 12, 2)) if gateway % 2 else f"irk:{mac}"
        body = f'{{"mac":"{mac}","id":"{name}","rssi":-81,"manufacturerdata":"4c0010050118a1b2c3"}}'
    else:
        beacon, far = divmod(number // 10 % (2 * BEACONS), 2)
        gateway, name = (beacon + far) % GATEWAYS, "beacon"
        body = (openmqtt if gateway % 2 else espresense)(tag(beacon), -60 - 20 * far)
    topic = f"home/g{gateway}/BTtoMQTT/{name}" if gateway % 2 else f"espresense/devices/{name}/g{gateway}"
    rest = len(topic).to_bytes(2) + topic.encode() + body.encode()
    length = [len(rest)] if len(rest) < 128 else [len(rest) % 128 | 128, len(rest) // 128]
    return bytes([0x30, *length]) + rest


def publish(broker, seconds):
    with broker.client() as client:
        client.loop(1)
        line, numbers, began = client.socket(), count(), time.monotonic()
        line.setblocking(True)
        for burst in range(seconds * BURSTS):
            time.sleep(max(began + burst / BURSTS - time.monotonic(), 0))
            line.sendall(b"".join(message(next(numbers)) for _ in range(RATE // BURSTS)))


def get(collector, path):
    with urlopen(
        Request(collector.url + path, headers={"Authorization": f"Bearer {collector.token}"})
    ) as reply:
        return json.load(reply)


def age_of_counts(collector, began):
    """Sightings are dated on arrival, so their wait on the way is told by the count of messages taken."""
    taken = get(collector, "/v1/devices")["broker"]["messages"]
    on_the_way = max(time.monotonic() - began - taken / RATE, 0)
    ages = []
    for beacon in range(0, BEACONS, BEACONS // 5):
        heard = get(collector, f"/v1/beacons/{tag(beacon)}")["last_heard"]
        ages.append(time.time() - datetime.fromisoformat(heard).timestamp())
    return on_the_way + max(ages)


def measure(folder, broker, collector, seconds):
    while not get(collector, "/v1/devices")["broker"]["connected"]:
        time.sleep(0.1)
    listening = ["mosquitto_sub", "-h", "127.0.0.1", "-p", str(broker.port), "-t", "#"]
    with subprocess.Popen(listening, stdout=subprocess.DEVNULL) as plain:
        ours, reference = psutil.Process(collector.process.pid), psutil.Process(plain.pid)
        sender = threading.Thread(target=publish, args=(broker, seconds))
        began, used, ages, memory = time.monotonic(), sum(ours.cpu_times()[:2]), [], []
        sender.start()
        sender.join(WARM_UP_SECONDS)
        while sender.is_alive():
            ages.append(age_of_counts(collector, began))
            memory.append(ours.memory_info().rss / 1e6)
            sender.join(1)
        took, used = time.monotonic() - began, sum(ours.cpu_times()[:2]) - used
        plain_used = sum(reference.cpu_times()[:2])
        plain.terminate()
    time.sleep(3)
    with closing(sqlite3.connect(folder / "data" / "galleria.db")) as db:
        stored, beacons = db.execute(
            "SELECT count(*), (SELECT count(*) FROM beacons) FROM sightings"
        ).fetchone()
    marks = ", ".join(f"{memory[part * (len(memory) - 1) // 4]:.0f}" for part in range(5))
    print(f"{seconds * RATE / took:,.0f} messages a second for {took:.0f} s; load {os.getloadavg()[0]:.1f}")
    print(f"  counts at most {max(ages):.1f} s old, with the 5 s between a beacon's reports (target 10)")
    print(f"  {stored:,} of {seconds * RATE // 10:,} sightings stored, of {beacons:,} beacons")
    print(f"  the collector's memory at each quarter, in MB: {marks}")
    print(f"  {used / took:.0%} of a core, {used / plain_used:.1f} times that of mosquitto_sub")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, Mosquitto(Path(name)) as mosquitto:
        (plan := Path(name) / "plan.toml").write_text(plan_text())
        with CollectorProcess(plan, Path(name) / "data", "--mqtt", mosquitto.start().url) as running:
            measure(Path(name), mosquitto, running, SECONDS)
