"""How the release's data folder is read. The release itself gave the answers in 2ff51be/readings.json."""

import gzip
import hashlib
import json
import shutil
from contextlib import asynccontextmanager
from pathlib import Path
from unittest.mock import patch

import pytest

from galleria_collector.features.people.service import People
from galleria_floorplans import parse_plan
from tests.release.commands import run
from tests.support.collector import running_collector, until

STORED = Path(__file__).parent / "2ff51be" / "stored"
WHOLE_TIME = "start=2026-05-01T00:00:00&end=2026-07-01T00:00:00"
ALERT_KEYS = ("kind", "text", "advice", "room", "beacon", "raised", "acknowledged_by", "acknowledged_at")
RECORDS = (
    f"/v1/verdicts?{WHOLE_TIME}",
    f"/v1/forecasts/record?{WHOLE_TIME}",
    "/v1/calibration",
    "/v1/patterns",
    "/v1/patterns/June",
    "/v1/scenarios",
    "/v1/scenarios/Calm",
    "/v1/keys",
)


def stored_json(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


def unpack(name, target):
    target.parent.mkdir(mode=0o700, exist_ok=True)
    target.write_bytes(gzip.decompress((STORED / f"{name}.gz").read_bytes()))
    return target


def copy_data_folder(folder):
    unpack("galleria.db", folder / "galleria.db")
    Path(shutil.copy(STORED / "credentials.json", folder)).chmod(0o600)
    return folder


@asynccontextmanager
async def reopened(folder, seconds_later=0):
    """A collector on the folder, so long after the release's was stopped, and with room on its disk."""
    plan = parse_plan((STORED / "plan.toml").read_text(encoding="utf-8"))
    start = stored_json("facts.json")["stopped"] + seconds_later
    roomy_disk = shutil.disk_usage(folder)._replace(total=10**12, used=10**11, free=9 * 10**11)
    with patch("shutil.disk_usage", return_value=roomy_disk):
        async with running_collector(folder, plan, start) as h:
            yield h


async def _counts_are_applied(h):
    """A collector starts with the plan's people per beacon, and alerts about crowds quote the figure."""
    await h.collector.state(People).learn()
    await h.collector.state(People).supply()
    await h.step()
    return (await h.get("/v1/live"))["people_per_beacon"] != h.plan.people_per_beacon


async def read_alerts(h):
    await until(lambda: _counts_are_applied(h))
    return await _released_alerts(h)


async def _released_alerts(h):
    reply, raised = await h.get(f"/v1/alerts?{WHOLE_TIME}"), stored_json("facts.json")["alerts"]
    return {
        alert["id"]: {key: alert[key] for key in ALERT_KEYS}
        | {
            "active": any(alert["id"] == each["id"] for each in reply["active"]),
            "acknowledged": alert["acknowledged"],
            "cleared": alert["cleared"],
            "steps": alert["steps"],
        }
        for alert in reply["log"]
        if alert["id"] in raised
    }


async def read_alerts_once_cleared(h):
    """An open alert also holds the words for when it is over, which show only then.

    Those of receivers are left out: after so long a stop, they tell of a new silence.
    """
    await h.stand({}, 900, every=20)
    alerts = await _released_alerts(h)
    return {
        name: {key: alerts[name][key] for key in ("text", "advice", "active")}
        for name in stored_json("facts.json")["open"]
        if alerts[name]["kind"] != "receiver"
    }


async def read_records(h):
    """Leaves out what is estimated afresh, since a better method may change it."""
    counts, clearing = await h.get("/v1/head-counts"), await h.get("/v1/clearing")
    tokens = (await h.get("/v1/tokens"))["tokens"]
    return {path: await h.get(path) for path in RECORDS} | {
        "typed counts": counts["typed"],
        "booked and counted": [
            {key: each[key] for key in ("booked", "counted")} for each in counts["periods"]
        ],
        "ticks": {room["id"]: [room["checked"], room["entered_since"]] for room in clearing["rooms"]},
        "tokens": [token for token in tokens if token["name"] != "local"],
    }


async def read_scores_of_kept_forecasts(h):
    """The forecasts that were not yet due when the release stopped are scored now."""
    await h.job("keep_forecast", {"heard_since": 0})
    record = await h.get(f"/v1/forecasts/record?{WHOLE_TIME}")
    return [{key: score[key] for key in ("moment", "minutes", "expected")} for score in record["recent"]]


def read_exports(folder):
    exports = {what: run(f"export {what} --data {folder}") for what in ("sightings", "visits", "packets")}
    return {
        what: {"lines": text.count("\n"), "sha256": hashlib.sha256(text.encode()).hexdigest()}
        for what, text in exports.items()
    }


def read_files(folder):
    """A model, saved patterns and a scenario, as files. `folder` is a copy of the data folder."""
    plan = f"--plan {STORED}/plan.toml"
    run(f"reconstruct {STORED}/walk.csv {plan} --model {STORED}/rooms.model --out {folder}/walk.csv")
    compared = json.loads(run(f"cluster --data {folder} --against {STORED}/patterns.json --json"))
    patterns = compared["habits"]["patterns"]
    return {
        "rooms walked": [line.split(",")[1] for line in (folder / "walk.csv").read_text().splitlines()[1:]],
        "patterns compared": [[each["share_then"], len(each["visits"])] for each in patterns],
        "scenario": run(f"optimize export {STORED}/scenario.json {plan} --day 2026-06-10"),
    }


def differences(released, today, path=""):
    """Where today's reading is not the release's. Today's may have more keys."""
    if isinstance(released, dict) and isinstance(today, dict):
        for key, value in released.items():
            yield from differences(value, today.get(key, "<missing>"), f"{path}.{key}")
    elif isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        for position, pair in enumerate(zip(released, today, strict=True)):
            yield from differences(*pair, f"{path}[{position}]")
    elif today != (pytest.approx(released) if isinstance(released, float) else released):
        yield f"{path}: was {released!r}, is {today!r}"
