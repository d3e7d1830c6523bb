from galleria_collector.features.receivers.records import read_outages
from tests.support.collector import NOON


async def receiver(museum, name="H"):
    return next(row for row in (await museum.get("/v1/receivers"))["receivers"] if row["name"] == name)


async def test_every_state(museum):
    states = [(await receiver(museum))["state"]]

    async def after(seconds, **packet):
        await museum.step(seconds)
        await museum.post_packet("H", **packet)
        states.append((await receiver(museum))["state"])

    await after(0, probe=True)
    await after(0, health={"deaf": False, "backlog": 0})
    await after(5, key="a forgery beside good packets")
    await after(5, health={"deaf": True})
    await after(5, health={"deaf": False, "backlog": 12})
    await after(5, health={"backlog": 0})
    await after(5, sightings=[["b", -60, NOON - 900]])
    await after(31, probe=True)
    await after(5, key="an old key")
    assert states == [
        *("silent", "silent", "ok", "ok", "deaf", "catching up", "ok", "catching up"),
        *("silent", "wrong key"),
    ]
    await museum.step(400)
    assert (await receiver(museum))["state"] == "silent"


async def test_delay_offset_and_health(museum):
    health = {"temperature": 61.5, "restarts": 2, "under_voltage": True, "version": "1.0\x1b"}
    await museum.post_packet("H", [["b", -60, NOON + 97]], sent=NOON + 100, health=health)
    await museum.post_packet("H", sent=NOON + 100)
    await museum.step(4)
    row = await receiver(museum)
    assert (row["room"], row["delay_seconds"], row["clock_offset_seconds"]) == ("hall", 3, 100)
    assert (row["last_packet"], row["last_packet_age_seconds"]) == ("2026-06-02T12:00:00+02:00", 4)
    assert row["health"] == health | {"version": "1.0 "}


async def test_a_receiver_that_the_plan_lacks_is_stored_and_shown(museum):
    key = museum.collector.credentials.enroll("spare")
    await museum.post_packet("spare", [["b", -60, NOON]], key=key)
    await museum.post_packet("stranger", key="x")
    await museum.step(5)
    rows = (await museum.get("/v1/receivers"))["receivers"]
    assert [(row["name"], row["in_plan"]) for row in rows[3:]] == [("D", True), ("spare", False)]
    assert museum.store.sightings.count() == 1


async def test_weak_and_low_battery_beacons(museum):
    await museum.stand({"faint": "hall", "good": "hall"})
    for _ in range(40):
        heard = [["faint", -90, museum.now], ["good", -60, museum.now]]
        await museum.post_packet("H", heard, batteries={"good": 2400, "faint": 2900})
        await museum.stand({}, seconds=10, every=10)
    troubles = (await museum.get("/v1/receivers"))["beacons"]
    assert [(row["beacon"], row["problem"], row["rssi"], row["battery_mv"]) for row in troubles] == [
        ("good", "low battery", -60, 2400),
        ("faint", "weak", -90, None),
    ]
    await museum.post_packet("H", [["faint", -65, museum.now]], batteries={"good": 3000})
    await museum.step(1)
    assert (await museum.get("/v1/receivers"))["beacons"] == []


async def test_outages_are_recorded_and_a_backlog_fills_them(museum):
    for silent, seconds in (((), 20), (("G", "V"), 300), ((), 20)):
        await museum.stand({}, seconds, silent, every=10)
    await museum.post_packet("G", [["b", -60, NOON + 170]])
    outages = read_outages(museum.store, NOON, museum.now)
    assert [(outage.receiver, outage.state, outage.filled) for outage in outages] == [
        ("G", "silent", True),
        ("V", "silent", False),
    ]
    assert (outages[0].start - NOON, outages[0].end - NOON) == (20, 330)
    assert read_outages(museum.store, NOON + 400, NOON + 500) == []
