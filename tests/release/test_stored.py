"""Whatever release 2ff51be stored reads today as the release itself read it."""

import json
import re
import shutil
from copy import deepcopy

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer as LoopbackServer

from galleria_collector.features.alerts.webhook import Webhook
from tests.release import readings
from tests.release.commands import run
from tests.release.readings import STORED, reopened, stored_json
from tests.support.collector import until

FACTS = stored_json("facts.json")
RELEASED = stored_json("../readings.json")
# An open alert tells of the present, and the release left a lost beacon out of this one.
RELEASED["alerts"]["42de70e1b58f"] |= {
    "text": "13 beacons may still be inside after closing",
    "advice": RELEASED["alerts"]["42de70e1b58f"]["advice"] + " Signal lost, and never seen to leave: 1.",
}


async def assert_alerts_as_released(h):
    """An open alert about a crowd quotes today's estimate, where the release had beacons times a ratio."""
    found, rooms = await readings.read_alerts(h), (await h.get("/v1/live"))["rooms"]
    expected = deepcopy(RELEASED["alerts"])
    for alert in expected.values():
        if alert["active"] and alert["kind"] == "over capacity":
            people, low, high = (round(rooms[alert["room"]][key]) for key in ("people", "low", "high"))
            assert low < int(re.search(r"about (\d+)", alert["text"])[1]) < high
            alert["text"] = re.sub(r"about \d+", f"about {people}", alert["text"])
            alert["advice"] = re.sub(r"\d+ to \d+", f"{low} to {high}", alert["advice"])
    assert_same(expected, found)


@pytest.fixture
def folder(tmp_path):
    return readings.copy_data_folder(tmp_path / "data")


def assert_same(released, today):
    if found := list(readings.differences(released, today)):
        pytest.fail("\n".join(found), pytrace=False)


async def test_alerts_keep_their_ids_words_steps_and_acknowledgements(folder):
    """The second start reads whatever the first one migrated or saved again."""
    for _ in range(2):
        async with reopened(folder) as h:
            await assert_alerts_as_released(h)


async def test_alerts_left_open_clear_in_their_own_words(folder):
    async with reopened(folder, seconds_later=18 * 3600) as h:
        assert_same(RELEASED["alerts once cleared"], await readings.read_alerts_once_cleared(h))


async def test_queued_webhook_messages_are_delivered(folder):
    queued, received = {message["id"]: message for message in FACTS["webhook messages"]}, {}

    async def take(request):
        message = await request.json()
        received.setdefault(message["id"], message)
        return web.Response()

    application = web.Application()
    application.router.add_post("/", take)
    async with LoopbackServer(application) as server, reopened(folder) as h:
        h.collector.state(Webhook).send_to(str(server.make_url("/")))
        await until(lambda: received.keys() >= queued.keys())
        assert (await h.get("/v1/alerts"))["webhook"].keys() >= {"waiting", "problem"}
    assert_same(queued, received)


async def test_counts_ticks_verdicts_labels_models_patterns_and_scenarios(folder):
    async with reopened(folder) as h:
        assert_same(RELEASED["records"], await readings.read_records(h))


async def test_kept_forecasts_are_scored_when_they_fall_due(folder):
    async with reopened(folder, seconds_later=3700) as h:
        assert_same(RELEASED["scores"], await readings.read_scores_of_kept_forecasts(h))


async def test_tokens_and_keys_still_let_their_holders_in(folder):
    async with reopened(folder) as h:
        assert_same({"name": "anna", "role": "staff"}, await h.get("/v1/me", token=FACTS["staff token"]))
        assert (await h.request("DELETE", "/v1/clearing", FACTS["read-only token"])).status == 403
        assert (await h.post_packet("H", key=FACTS["key of H"])).status == 200


def test_sightings_visits_and_packets_export_to_the_byte(folder):
    assert_same(RELEASED["exports"], readings.read_exports(folder))


async def test_its_backup_restores_with_the_secrets(tmp_path):
    backup, folder = readings.unpack("backup.db", tmp_path / "backup.db"), tmp_path / "restored"
    assert json.loads(run(f"restore {backup} --data {folder} --json"))["with_secrets"]
    assert_same(RELEASED["exports"], readings.read_exports(folder))
    async with reopened(folder) as h:
        await assert_alerts_as_released(h)
        assert_same(RELEASED["records"], await readings.read_records(h))


def test_files_of_a_model_patterns_and_a_scenario(folder):
    assert_same(RELEASED["files"], readings.read_files(folder))


def test_its_settings_file(folder, monkeypatch):
    shutil.copy(STORED / "plan.toml", "museum.toml")
    monkeypatch.setenv("GALLERIA_CONFIG", str(STORED / "config.toml"))
    assert json.loads(run("plan show"))["name"] == "Museo d'Arte"
    assert sum(not each["verdict"] for each in json.loads(run("anomalies"))["anomalies"]) == 1
    # A setting that a command no longer knows is refused even here.
    for command in ("console", "collect", "demo"):
        assert "Usage" in run(f"{command} --help")
