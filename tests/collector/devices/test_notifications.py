"""Apprise itself, sending to stand-ins on loopback."""

import asyncio
import io
import json
import logging

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from galleria_collector.features.alerts.alert import URGENT, WARNING, Finding
from galleria_collector.features.alerts.board import AlertBoard
from galleria_collector.features.alerts.troubles.crowds import Crowd
from galleria_collector.features.notifications import outbox
from galleria_collector.features.notifications.service import Notifications
from galleria_collector.features.notifications.target import targets_of
from tests.collector.devices.conftest import alerts
from tests.support.collector import running_collector, until

SECRET = "s3cretT0ken"


class Chat:
    """By the first part of the path: what it has taken, and the status that it answers. "hung" never does."""

    def __init__(self):
        self.taken, self.statuses, self.release = {}, {}, asyncio.Event()

    def url(self, name):
        return f"json://user:{SECRET}@127.0.0.1:{self.port}/{name}/{SECRET}"

    async def take(self, request):
        name, body = request.match_info["name"], await request.text()
        if name == "hung":
            await self.release.wait()
        if (status := self.statuses.get(name, 200)) == 200:
            self.taken.setdefault(name, []).append(json.loads(body))
        return web.Response(status=status, text="ok" if status == 200 else f"no hook {request.path}")


@pytest.fixture
async def chat(monkeypatch):
    for name in ("GATHER_SECONDS", "REST_SECONDS", "FIRST_PAUSE", "LONGEST_PAUSE"):
        monkeypatch.setattr(outbox, name, 0.05)
    stand_in, application = Chat(), web.Application()
    application.router.add_post("/{name}/{rest:.*}", stand_in.take)
    async with TestServer(application, host="127.0.0.1") as server:
        stand_in.port = server.port
        yield stand_in
        stand_in.release.set()


def notify(museum, *urls):
    museum.collector.state(Notifications).send_to(targets_of(urls))


async def crowd(museum, **severities):
    findings = [
        Finding(name, "over capacity", Crowd(name, 9, 5, 9, 9), severity, clear_after=0)
        for name, severity in severities.items()
    ]
    museum.collector.state(AlertBoard).sources["a test"] = lambda *_: findings
    await museum.step()


async def test_they_are_in_the_collectors_language(museum, chat):
    museum.collector.state(Notifications).send_to(targets_of([chat.url("good")]), "it")
    await crowd(museum, Hall=URGENT)
    (raised,) = await until(lambda: chat.taken.get("good"))
    assert raised["title"] == "Small museum: avviso urgente"
    assert raised["message"] == "12:00 URGENTE: Hall è oltre la capienza: 9 su 5"


async def test_urgent_alerts_and_their_ends_go_out_together_past_a_target_that_hangs(museum, chat):
    notify(museum, chat.url("hung"), chat.url("good"))
    await crowd(museum, Hall=URGENT, Vault=URGENT, Shop=WARNING)
    (raised,) = await until(lambda: chat.taken.get("good"))
    assert raised["title"] == "Small museum: 2 urgent alerts"
    assert raised["message"].splitlines() == [
        f"12:00 URGENT: {name} is over capacity: 9 of 5" for name in ("Hall", "Vault")
    ]
    await crowd(museum)
    (ended,) = await until(lambda: chat.taken["good"][1:])
    assert ended["message"].splitlines() == [
        f"12:00 Ended: {name} was over capacity: 9 of 5" for name in ("Hall", "Vault")
    ]
    assert "hung" not in chat.taken


async def test_a_failing_target_is_shown_without_its_secret_and_served_after_a_restart(
    tmp_path, chat, caplog, monkeypatch
):
    caplog.set_level(logging.DEBUG)
    # As the collector's own handler does, and unlike pytest's, it hears only what reaches the root.
    root = logging.StreamHandler(logged := io.StringIO())
    root.addFilter(lambda record: record.name != "aiohttp.access")
    monkeypatch.setattr(logging.root, "handlers", [root])
    chat.statuses["bad"] = 404
    async with running_collector(tmp_path) as museum:
        notify(museum, chat.url("bad"))
        await crowd(museum, Hall=URGENT)
        await until(lambda: museum.collector.state(Notifications).outboxes[0].problem)
        for _ in range(2):
            await museum.step(6)
        assert "Notifications do not reach JSON" in await alerts(museum)
        (target,) = (await museum.get("/v1/notifications"))["targets"]
        assert (target["problem"], target["waiting"]) == ("it answers 404", 1)
        shown = json.dumps([target, await museum.get("/v1/alerts")])
    assert "do not reach JSON" in logged.getvalue()
    assert (
        SECRET not in shown + logged.getvalue()
        and SECRET.encode() not in (tmp_path / "galleria.db").read_bytes()
    )
    chat.statuses.clear()
    async with running_collector(tmp_path) as museum:
        notify(museum, chat.url("bad"))
        assert "Hall" in (await until(lambda: chat.taken.get("bad")))[0]["message"]


async def test_a_flood_of_alerts_is_split_into_messages_that_a_chat_takes(museum, chat):
    notify(museum, chat.url("good"))
    await crowd(museum, **{f"Room {number}": URGENT for number in range(60)})
    await until(lambda: json.dumps(chat.taken).count("URGENT:") == 60)
    assert [len(each["message"]) <= 1500 for each in chat.taken["good"]] == [True] * 2


async def test_a_rooms_name_mentions_nobody_in_any_chat(museum, chat, monkeypatch):
    from apprise.plugins import discord, google_chat, slack

    here = f"http://127.0.0.1:{chat.port}"
    monkeypatch.setattr(discord.NotifyDiscord, "notify_url", f"{here}/discord")
    monkeypatch.setattr(google_chat.NotifyGoogleChat, "notify_url", f"{here}/google/")
    monkeypatch.setattr(slack.NotifySlack, "webhook_url", f"{here}/slack")
    notify(museum, f"discord://{'1' * 18}/{'a' * 64}", "gchat://space/key/token", "slack://T1/B2/abc3")
    await crowd(museum, **{"Sala @everyone <!channel> <@12> <users/all> <at>Anna</at> [x](y)": URGENT})
    await until(lambda: len(chat.taken) == 3)
    assert "Sala" in chat.taken["discord"][0]["content"] and "Sala" in chat.taken["google"][0]["text"]
    for taken in map(json.dumps, chat.taken.values()):
        assert "everyone" in taken and not any(each in taken for each in ("@", "<", "]("))


async def test_a_test_message_from_the_command_and_from_the_desk(
    museum, chat, galleria, monkeypatch, tmp_path
):
    assert (
        SECRET not in (said := galleria("notify", f"nosuch://{SECRET}", fails=True)) and "Address 1" in said
    )
    chat.statuses["bad"] = 500
    monkeypatch.setenv("GALLERIA_COLLECT_NOTIFY", f"{chat.url('good')} {chat.url('bad')}")
    await asyncio.to_thread(galleria, "notify", fails=True)
    monkeypatch.delenv("GALLERIA_COLLECT_NOTIFY")
    (config := tmp_path / "config.toml").write_text(f'[collect]\nnotify = ["{chat.url("good")}"]')
    monkeypatch.setenv("GALLERIA_CONFIG", str(config))
    assert await asyncio.to_thread(galleria, "notify") == "JSON: sent.\n"
    notify(museum, chat.url("good"))
    assert (await museum.request("POST", "/v1/notifications/test")).json["targets"][0]["waiting"] == 1
    await until(lambda: json.dumps(chat.taken).count("This is a test") == 3)
