"""Calls every route and runs every kind of job on a seeded museum, so that their replies can be checked.

    async for method, route, job, status, body in tour(tmp_path): ...

The museum is busy and troubled enough that few lists in the replies are empty.
"""

import json
from typing import NamedTuple
from urllib.parse import quote

from galleria_receiver import packet
from tests.support.actions import offer
from tests.support.collector import running_collector, until
from tests.support.walks import BORGHESE, NINE, crowd, visits_of, walk

YESTERDAY = NINE - 86_400
START = NINE + 2 * 3600 + 5 * 60
PERIOD = {"start": "2026-06-01T00:00:00", "end": "2026-06-03T00:00:00"}
SCHEME = {"entries": [{"time": "10:00", "entrance": "r5", "visitors": 200}], "closes": "12:00"}
CROWD = {f"tag {number}": "r1" for number in range(15)} | {"loiterer": "r6", "walker": "r5"}
SILENT = ("A7",)


class Call(NamedTuple):
    """`route` is a template such as /v1/rooms/{id}. `body` is parsed JSON, or text for /metrics.

    `job` is the kind of job on the reply that holds its `result`, and otherwise None.
    """

    method: str
    route: str
    job: str | None
    status: int
    body: object


def past_visits():
    friends_route = "5:9 1:4 2:7 3:3 4:6 6:4 7:3 8:8 5:1"
    return visits_of(
        crowd(80, start=YESTERDAY),
        walk("odd", YESTERDAY, "5:2 1:90 2:2 3:2 4:1"),
        *(walk(f"friend {number}", YESTERDAY + 900 + number, friends_route) for number in (1, 2)),
    )


async def tour(folder):
    """Yields a Call for each request. A request that is refused fails the tour, unless it was meant to be."""
    async with running_collector(folder, BORGHESE, START, mode="demo") as h:
        h.store.visits.save(past_visits(), BORGHESE)
        guide = _Guide(h)
        for part in (
            _morning,
            _live,
            _desk,
            _actions,
            _head_counts,
            _floor,
            _analyses,
            _advice,
            _calibration,
            _upkeep,
        ):
            await part(guide)
        calls = guide.calls
    for call in calls:
        yield call


class _Guide:
    def __init__(self, h):
        self.h, self.calls = h, []

    async def call(self, line, body=None, query=None, refused=None, **path):
        method, route = line.split()
        url = route.format(**{name: quote(value, safe="") for name, value in path.items()})
        reply = await self.h.request(method, url, json=body, params=query)
        assert reply.status == refused if refused else reply.status < 300, (line, reply.status, reply.body)
        parsed = reply.json if "json" in reply.headers["Content-Type"] else reply.body.decode()
        self.calls.append(Call(method, route, None, reply.status, parsed))
        return parsed

    async def job(self, kind, **params):
        started = await self.call("POST /v1/jobs", {"kind": kind, "params": params})
        ended = await self.h.ended(started["id"])
        assert ended["state"] == "done", ended
        self.calls.append(Call("GET", "/v1/jobs/{id}", kind, 200, ended))
        return ended["result"]


async def _morning(guide):
    """Forty minutes with a crowd, a loiterer, a lost beacon, silent receivers and forecasts to score."""
    h = guide.h
    for room in ("r5", "r4", "r2"):
        await guide.call("POST /v1/calibration/labels", {"beacon": "walker", "room": room})
        await h.stand(CROWD | {"walker": room, "lost": "r3"}, 100, silent=("A6",), every=20)
    await guide.call("POST /v1/calibration/labels", {"beacon": "walker", "room": None})
    await guide.job("keep_forecast", heard_since=START)
    await h.stand(CROWD, 2100, silent=SILENT, every=60)
    await guide.job("keep_forecast", heard_since=START)

    async def background_work_shows():
        live = await h.get("/v1/live")
        return live.get("forecast") and any(alert["kind"] == "standout" for alert in live["alerts"])

    await until(background_work_shows, seconds=180)
    health = {"adverts_per_second": 42.0, "temperature": 51.0, "backlog": 0}
    heard = [["tag 0", -58, h.now]]
    reply = await h.post_packet("A2", heard, health=health, batteries={"tag 0": 2100})
    guide.calls.append(Call("POST", packet.ROUTE, None, reply.status, reply.json))
    await h.step()


async def _live(guide):
    for route in (
        "/healthz",
        "/metrics",
        "/v1/openapi.json",
        "/v1/plan",
        "/v1/me",
        "/v1/live",
        "/v1/storage",
    ):
        await guide.call(f"GET {route}")
    for route in ("/v1/occupancy", "/v1/receivers", "/v1/beacons", "/v1/forecasts/record"):
        await guide.call(f"GET {route}")
    await guide.call("GET /v1/rooms/{id}", id="r1")
    await guide.call("GET /v1/rooms/{id}", id="attic", refused=404)
    await guide.call("GET /v1/beacons/{beacon}", beacon="walker")
    await guide.call("GET /v1/half-hours")
    await guide.call("GET /v1/history", query={"start": "2026-06-02T11:00:00", "step_seconds": 600})
    await guide.call("PUT /v1/clock", {"paused": True})
    h = guide.h
    headers = {"Authorization": f"Bearer {h.token}"}
    async with h.session.ws_connect(f"{h.url}/v1/stream", headers=headers) as stream:
        guide.calls.append(Call("GET", "/v1/stream", None, 101, json.loads(await stream.receive_str())))


async def _desk(guide):
    active = (await guide.call("GET /v1/alerts"))["active"]
    crowded = next(alert for alert in active if alert["kind"] == "over capacity")
    await guide.call("POST /v1/alerts/{id}/acknowledge", id=crowded["id"])
    await guide.call("POST /v1/alerts/acknowledge", {"ids": [alert["id"] for alert in active]})
    await guide.call("GET /v1/alerts")
    for room in ("r1", "r2"):
        await guide.call("PUT /v1/clearing/{room}", room=room)
    await guide.call("GET /v1/clearing")
    await guide.call("DELETE /v1/clearing/{room}", room="r2")
    await guide.call("DELETE /v1/clearing")


async def _actions(guide):
    await guide.job("what_to_do")
    offered = offer(guide.h)
    await guide.call("GET /v1/actions/now")
    await guide.call("POST /v1/actions", {"advice": offered, "done": True})
    await guide.call("POST /v1/actions/{id}/stop", id=offered)
    await guide.call("GET /v1/actions")


async def _head_counts(guide):
    rows = [{"time": "2026-06-02T11:00:00", "entrance": "r5", "visitors": 110}]
    await guide.call("POST /v1/bookings", {"rows": rows})
    await guide.call("POST /v1/counts", {"rows": [{"time": "2026-06-02T11:30:00", "visitors": 105}]})
    for visitors in (108, 109):
        await guide.call("POST /v1/admitted", {"visitors": visitors})
    await guide.call("GET /v1/head-counts")
    await guide.call("DELETE /v1/admitted")
    await guide.call("DELETE /v1/bookings/{day}", day="2026-06-02")
    now = guide.h.collector.iso(guide.h.now)
    await guide.call("POST /v1/doors", {"rows": [{"time": now, "from": "r4", "to": "r9", "people": 3}]})
    await guide.call("POST /v1/handouts", {"rows": [{"beacon": "walker", "people": 2}]})
    for people in (3, 4):
        await guide.call("POST /v1/handouts/next", {"people": people})
    await guide.call("DELETE /v1/handouts/next")
    await guide.call("POST /v1/rooms/{id}/count", {"people": 90}, id="r1")
    await guide.call("GET /v1/people")


async def _floor(guide):
    await guide.call("GET /floor")
    await guide.call("GET /floor/{name}", name="app.js")
    await guide.call("GET /floor/words")
    await guide.call("POST /v1/phones", {"name": "Anna"})
    await guide.call("GET /v1/phones")
    await guide.call("DELETE /v1/phones/{name}", name="Anna")
    await guide.call("GET /v1/floor/plan")
    await guide.call("PUT /v1/floor/clearing/{room}", room="r1")
    offered = offer(guide.h)
    await guide.call("POST /v1/floor/actions", {"advice": offered, "done": True})
    alerts = (await guide.call("GET /v1/floor"))["alerts"]
    await guide.call("POST /v1/floor/actions/{id}/stop", id=offered)
    await guide.call("POST /v1/floor/alerts/acknowledge", {"ids": [alert["id"] for alert in alerts]})
    await guide.call("DELETE /v1/floor/clearing/{room}", room="r1")
    await guide.call("POST /v1/floor/rooms/{id}/count", {"people": 90}, id="r1")


async def _analyses(guide):
    await guide.job("forecast", what_if={"coach": 50})
    await guide.job("standouts")
    await guide.job("stats", **PERIOD)
    await guide.call("POST /v1/changes", {"name": "Timed", "day": "2026-06-02"})
    await guide.call("GET /v1/changes")
    await guide.job("compare_periods", before=PERIOD, after=PERIOD)
    await guide.call("DELETE /v1/changes/{name}", name="Timed")
    await guide.job("validate", **PERIOD)
    await guide.job("save_patterns", name="June", **PERIOD)
    await guide.job("patterns", **PERIOD)
    await guide.call("GET /v1/patterns")
    await guide.call("GET /v1/patterns/{name}", name="June")
    await guide.call("DELETE /v1/patterns/{name}", name="June")
    await guide.call("PUT /v1/verdicts/{visit}", {"verdict": "follow up", "note": "Sketching"}, visit="odd")
    await guide.job("anomalies", **PERIOD)
    await guide.call("GET /v1/verdicts", query=PERIOD)
    await guide.call("DELETE /v1/verdicts/{visit}", visit="odd")
    await guide.job("report", advice=False, **PERIOD)


async def _advice(guide):
    found = await guide.job("split")
    attempt = {"search": found["search"], "split": found["current"]["split"], "room": "r1"}
    await guide.call("POST /v1/advice/split", attempt)
    await guide.job("schedule", every=120)
    await guide.call("POST /v1/advice/arrivals", SCHEME | {"first_day": "2026-06-03"})
    await guide.call("POST /v1/scenarios", SCHEME | {"name": "One entry"})
    await guide.job("compare")
    await guide.call("GET /v1/scenarios")
    await guide.call("GET /v1/scenarios/{name}", name="One entry")
    await guide.call("DELETE /v1/scenarios/{name}", name="One entry")


async def _calibration(guide):
    await guide.call("GET /v1/calibration/beacons")
    await guide.call("PUT /v1/calibration/staff", {"beacon": "tag 14", "staff": True})
    await guide.job("survey")
    await guide.job("learn")
    await guide.call("GET /v1/calibration")
    await guide.call("DELETE /v1/calibration/learned")
    await guide.job("train")
    await guide.call("PUT /v1/calibration/model", {"model": "candidate"})
    await guide.job("train")
    await guide.call("POST /v1/calibration/labels", {"beacon": "walker", "room": "r5"})
    await guide.call("GET /v1/calibration")
    await guide.call("DELETE /v1/calibration/candidate")
    await guide.call("POST /v1/calibration/undo", {"beacon": "walker"})
    await guide.job("rebuild")
    await guide.job("archive")


async def _upkeep(guide):
    guide.h.collector.credentials.issue_token("wall", "read-only")
    await guide.call("GET /v1/tokens")
    await guide.call("DELETE /v1/tokens/{name}", name="wall")
    await guide.call("PUT /v1/keys/{receiver}", receiver="A7")
    await guide.call("GET /v1/keys")
    body = {"data": ["$HBRP,AABBCC000001,AABBCC000001,-127,00000000"]}
    reply = await guide.h.request("POST", "/v1/devices/A2", guide.h.keys["A2"], json=body)
    guide.calls.append(Call("POST", "/v1/devices/{name}", None, reply.status, reply.json))
    await guide.call("POST /v1/devices/{name}", body, name="stray", refused=401)
    for line in ("GET /v1/devices", "GET /v1/notifications", "POST /v1/notifications/test"):
        await guide.call(line)
    await guide.call("DELETE /v1/keys/{receiver}", receiver="A7")
    await guide.call("DELETE /v1/visits/{id}", id="odd")
    started = await guide.call("POST /v1/jobs", {"kind": "schedule"})
    await guide.call("GET /v1/jobs")
    await guide.call("DELETE /v1/jobs/{id}", id=started["id"])
