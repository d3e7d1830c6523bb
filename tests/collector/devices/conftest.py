import os
import socket
import subprocess
from math import inf

import pytest

from galleria_collector.features.people.records import stored_doors
from tests.collector.core.conftest import galleria  # noqa: F401
from tests.collector.devices.samples import PLAN
from tests.support.collector import running_collector, send
from tests.support.programs import require


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """So that no mistake in a test can reach a real chat."""
    resolve = socket.getaddrinfo

    def checked(host, *arguments, **options):
        assert host == "127.0.0.1", f"a test tried to reach {host}"
        return resolve(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", checked)
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith("GALLERIA_COLLECT_"):
            monkeypatch.delenv(name)
    monkeypatch.delenv("GALLERIA_CONFIG", raising=False)


@pytest.fixture
async def museum(tmp_path):
    async with running_collector(tmp_path / "data", PLAN) as harness:
        harness.keys["front"] = harness.collector.credentials.enroll("front")
        yield harness


@pytest.fixture
def certificate(tmp_path):
    cert, key = tmp_path / "tls.crt", tmp_path / "tls.key"
    making = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=museum"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert]
    subprocess.run([require("openssl"), *making.split(), *files], check=True, capture_output=True)
    return cert, key


async def post(museum, name, body, key=None, **options):
    options.setdefault("headers", {"Authorization": f"Bearer {key or museum.keys.get(name)}"})
    return await send(museum.session, "POST", f"{museum.url}/v1/devices/{name}", data=body, **options)


def sightings(museum):
    """(time, beacon, receiver, rssi), as they are on disk."""
    query = """SELECT time / 1000.0, beacons.name, receivers.name, rssi / 100.0 FROM sightings
        JOIN beacons ON beacons.id = beacon JOIN receivers ON receivers.id = receiver ORDER BY 1, 2"""
    with museum.store.reading() as db:
        return db.execute(query).fetchall()


def doors(museum):
    """The people who came in, and those who went out."""
    rows = stored_doors(museum.store, museum.plan, -inf, inf).rows()
    return sum(row[3] for row in rows if row[1] < 0), sum(row[3] for row in rows if row[2] < 0)


async def refused(museum):
    listed = (await museum.get("/v1/devices"))["refused"]
    return {each["name"]: each["reason"] for each in listed if not each["mended"]}


async def alerts(museum):
    return [each["text"] for each in (await museum.get("/v1/live"))["alerts"]]


async def receiver(museum, name):
    return next(each for each in (await museum.get("/v1/receivers"))["receivers"] if each["name"] == name)
