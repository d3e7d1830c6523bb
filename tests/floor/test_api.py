import json
import re
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pytest

from galleria_collector.auth.credentials import Credentials
from galleria_collector.features.catalogue import ROUTES
from galleria_collector.features.floor.files import FOLDER
from galleria_collector.features.floor.layout import wing_layouts
from galleria_collector.features.floor.words import WORDS
from galleria_collector.features.people.service import People
from galleria_floorplans import parse_plan
from galleria_receiver import private_files
from tests.floor.museums import CROWD, large_plan
from tests.support.collector import running_collector, send
from tests.support.walks import BORGHESE

FOR_PHONES = {
    "GET /v1/floor",
    "GET /v1/floor/plan",
    "POST /v1/floor/alerts/acknowledge",
    "POST /v1/floor/actions",
    "POST /v1/floor/actions/{id}/stop",
    "PUT /v1/floor/clearing/{room}",
    "DELETE /v1/floor/clearing/{room}",
    "POST /v1/floor/rooms/{id}/count",
}
FOR_ANYONE = {"GET /healthz", "GET /floor", "GET /floor/words", "GET /floor/{name}"}


async def pair(museum, name="Anna"):
    return (await museum.request("POST", "/v1/phones", json={"name": name})).json["token"]


async def admitted(museum, token):
    """The routes that do not refuse this token."""
    found = set()
    for route in ROUTES:
        reply = await museum.request(route.method, re.sub(r"\{\w+\}", "x", route.path), token)
        if reply.status not in (401, 403):
            found.add(f"{route.method} {route.path}")
    return found - FOR_ANYONE


async def test_a_phone_may_call_its_own_routes_and_no_other_until_it_is_revoked(museum):
    token = await pair(museum)
    assert await admitted(museum, token) == FOR_PHONES
    assert (await museum.request("HEAD", "/v1/live", token)).status == 403
    assert (await museum.request("DELETE", "/v1/phones/Anna")).status == 200
    assert await admitted(museum, token) == set()


async def test_a_read_only_token_only_looks_and_an_unknown_role_does_nothing(museum):
    assert await admitted(museum, museum.read_only_token) & FOR_PHONES == {
        "GET /v1/floor",
        "GET /v1/floor/plan",
    }
    assert await admitted(museum, museum.collector.credentials.issue_token("later", "visitor")) == set()


async def test_a_phone_has_the_desk_s_figures_and_no_beacon_s_name(museum):
    token = await pair(museum)
    await museum.stand(CROWD, 50, every=10)
    await museum.get("/v1/floor", token=token)
    replies = [await museum.request("PUT", "/v1/floor/clearing/vault", token)]
    replies += [await museum.request("GET", path, token) for path in ("/v1/floor/plan", "/v1/floor")]
    assert not any(b"secret" in reply.body for reply in replies)
    assert "secret-1" in json.dumps(await museum.get("/v1/clearing"))
    view, live = replies[-1].json, await museum.get("/v1/live")
    for key in ("people", "low", "high", "level", "beacons"):
        assert [room[key] for room in view["rooms"].values()] == [
            room[key] for room in live["rooms"].values()
        ]
    assert [alert["text"] for alert in view["alerts"]] == [alert["text"] for alert in live["alerts"]] != []
    assert (view["rooms"]["vault"]["checked"]["who"], view["stale"]) == ("Anna", None)


async def test_it_is_stale_before_the_first_packet_and_when_the_receivers_fall_silent(museum):
    view = await museum.get("/v1/floor")
    assert "reported yet" in view["stale"] and view["inside"] is None
    await museum.stand(CROWD, 20, every=10)
    await museum.step(40)
    assert "stopped reporting" in (await museum.get("/v1/floor"))["stale"]


async def test_quiet_door_counters_are_stale_only_while_the_museum_is_open(tmp_path):
    plan = parse_plan('name = "Doors"\nopening_hours = ["09:00", "11:00"]\n[rooms.hall]\nentrance = 1\n')
    async with running_collector(tmp_path / "data", plan) as h:
        row = {"time": h.collector.iso(h.now), "from": "out", "to": "hall", "people": 3}
        assert (await h.request("POST", "/v1/doors", json={"rows": [row]})).status < 300
        said = []
        for seconds in (120, 1200, 3600):
            h.clock.advance(seconds)
            await h.collector.state(People).supply()
            await h.step()
            said.append((await h.get("/v1/floor"))["stale"])
    assert said == [None, "The door counters have stopped reporting.", None]


async def test_a_phone_cannot_take_or_revoke_another_s_name(museum):
    await pair(museum)
    for name, status in (("Anna", 409), ("local", 409), ("", 400), ("x" * 65, 400)):
        assert (await museum.request("POST", "/v1/phones", json={"name": name})).status == status
    assert (await museum.request("DELETE", "/v1/phones/local")).status == 404
    assert [phone["name"] for phone in (await museum.get("/v1/phones"))["phones"]] == ["Anna"]


async def test_the_open_files_say_nothing_of_the_museum(museum):
    for path in ("/floor", "/floor/words", *(f"/floor/{file.name}" for file in FOLDER.iterdir())):
        reply = await send(museum.session, "GET", museum.url + path)
        assert reply.status == 200 and not re.search(rb"Small museum|Vault", reply.body)
    policy = (await museum.request("GET", "/floor")).headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy
    assert (await museum.request("GET", "/floor/..%2Fwords.py")).status == 404


def test_the_page_uses_every_word_and_asks_for_none_that_is_missing():
    source = "".join(path.read_text(encoding="utf-8") for path in FOLDER.iterdir())
    asked = re.findall(r'(?:say\(|data-word=|data-label=)"(\w+)"', source)
    assert set(asked) <= WORDS.keys()
    # The modes are the collector's own values.
    assert {key for key in WORDS if not re.search(rf'"{key}"|\b{key}: "', source)} == {"demo", "replay"}


@pytest.mark.parametrize("plan", [BORGHESE, large_plan(), large_plan(1, 400)], ids=["drawn", "wings", "one"])
def test_every_room_is_laid_out_once_and_none_lies_on_another(plan):
    wings = wing_layouts(plan)
    assert sorted(room["id"] for wing in wings for room in wing["rooms"]) == sorted(plan.index)
    for wing in wings:
        cells = [
            (x, y)
            for room in wing["rooms"]
            for left, top, right, bottom in room["parts"]
            for x in range(left, right)
            for y in range(top, bottom)
        ]
        assert len(cells) == len(set(cells))
        assert bool(cells) == bool(wing["columns"])


def test_the_release_takes_a_phone_s_token_for_none_at_all(tmp_path, monkeypatch):
    source = "2ff51be:collector/galleria_collector/credentials.py"
    shown = subprocess.run(["git", "-C", Path(__file__).parent, "show", source], capture_output=True)
    if shown.returncode:
        pytest.skip("release 2ff51be is not in this clone")
    monkeypatch.setitem(sys.modules, "galleria_collector.private_files", private_files)
    release = ModuleType(__name__)
    exec(shown.stdout, vars(release))
    old, new = release.Credentials(tmp_path), Credentials(tmp_path)
    desk, key = old.issue_token("desk"), old.enroll("A1")
    phone = new.issue_token("Anna", "floor")
    assert (new.holder_of(desk).role, Credentials(tmp_path).holder_of(phone).role) == ("staff", "floor")
    assert (old.holder_of(phone), old.holder_of(desk).role, old.key_of("A1").secret) == (None, "staff", key)
