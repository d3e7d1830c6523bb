import asyncio

import pytest

from galleria_collector.errors import StoreError
from galleria_collector.features.actions.records import KIND, stored_answers
from galleria_collector.features.actions.routes import ActionLog, ActionsNow
from galleria_console.client import Client
from galleria_floorplans.language import in_language
from tests.support.actions import HOLD_TEXT, offer
from tests.support.collector import NOON, running_collector, until
from tests.support.declared import as_declared

HALL = {"b1": "hall"}


async def now(h):
    return as_declared(ActionsNow, await h.get("/v1/actions/now"))


async def answer(h, advice, done=True, token=None):
    return await h.request("POST", "/v1/actions", token, json={"advice": advice, "done": done})


async def test_a_crowd_brings_advice_by_itself_which_goes_when_the_receivers_do(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({f"b{number}": "vault" for number in range(12)}, seconds=70)

        async def advised():
            await h.step(0.25)
            return (await now(h))["advice"]

        advice = await until(advised)
        assert advice["text"] == "Vault is over 2, and no entrance or door can help much (a guess)."
        assert (await answer(h, advice["id"])).status == 409
        await h.step(130)
        assert (await now(h))["advice"] is None


async def test_an_action_is_logged_once_lasts_through_a_restart_and_ends_with_a_reminder(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand(HALL, seconds=10)
        advice = offer(h)
        assert (await now(h))["advice"]["text"] == HOLD_TEXT
        assert (await answer(h, advice, token=h.read_only_token)).status == 403
        first = (await answer(h, advice, token=h.collector.credentials.issue_token("anna", "staff"))).json
        assert (first["who"], first["at"], first["ends"][11:19]) == (
            "anna",
            "2026-06-02T12:00:10+02:00",
            "12:06:10",
        )
        assert (await answer(h, advice, done=False)).json == first
        offer(h)
        assert (await now(h))["advice"] is None
    async with running_collector(tmp_path, start=NOON + 300) as h:
        assert as_declared(ActionLog, await h.get("/v1/actions"))["actions"] == [first]
        assert (await now(h))["under_way"]["reminder"] == "Hold the Hall entrance until 12:06."
        await h.step(80)
        assert (await now(h))["under_way"]["reminder"] == "Let people in at Hall again."
        await h.step(120)
        assert (await now(h))["under_way"] is None


async def test_staff_may_decline_or_stop_early_but_not_answer_old_advice(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand(HALL, seconds=10)
        old = offer(h)
        h.clock.step(250)
        assert (await now(h))["advice"] is None
        assert [(await answer(h, each)).status for each in (old, "made up")] == [409, 409]
        declined = (await answer(h, offer(h), done=False)).json
        assert (declined["text"], declined["ends"]) == (
            "Not done: Hold the Hall entrance for 6 minutes",
            None,
        )
        assert (await h.request("POST", f"/v1/actions/{declined['id']}/stop")).status == 404
        h.clock.step(310)
        await answer(h, taken := offer(h))
        h.clock.step(60)
        assert (await h.request("POST", f"/v1/actions/{taken}/stop")).json["ends"][11:19] == "12:10:30"
        assert (await now(h))["under_way"] is None
        texts = [each["text"] for each in (await h.get("/v1/actions"))["actions"]]
        assert texts == ["Done, stopped at 12:10: Hold the Hall entrance for 6 minutes", declined["text"]]


async def test_two_desks_read_the_same_advice_and_log_each_in_its_own_language(tmp_path):
    async with running_collector(tmp_path) as h:

        async def ask(language, method, path, *body):
            client = Client(h.url, h.token)
            try:
                with in_language(language):
                    return await getattr(client, method)(path, *body)
            finally:
                await client.close()

        await h.stand(HALL, seconds=10)
        advice = offer(h)
        italian, english = await asyncio.gather(
            *(ask(each, "get", "/v1/actions/now") for each in ("it", "en"))
        )
        assert english["advice"]["text"] == HOLD_TEXT
        assert italian["advice"]["text"].startswith("Sospendi gli ingressi da Hall per 6 minuti: ")
        assert italian["advice"] | {"text": HOLD_TEXT} == english["advice"]
        logged = await ask("it", "post", "/v1/actions", {"advice": advice})
        assert logged["text"] == "Fatto: Sospendi gli ingressi da Hall per 6 minuti"
        (read,) = (await ask("en", "get", "/v1/actions"))["actions"]
        assert read["text"] == "Done: Hold the Hall entrance for 6 minutes"


async def test_an_action_in_a_newer_format_is_refused_in_words(tmp_path):
    async with running_collector(tmp_path) as h:
        await asyncio.to_thread(h.store.documents.put, KIND, "x", {}, "", NOON, 2)
        with pytest.raises(StoreError, match="newer Galleria"):
            await asyncio.to_thread(stored_answers, h.store, 0)
