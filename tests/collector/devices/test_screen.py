"""What a technician sees on the Receivers screen."""

from galleria_collector.features.devices.mqtt.address import broker_address
from galleria_collector.features.devices.mqtt.broker import Broker
from tests.collector.devices import samples
from tests.collector.devices.conftest import post
from tests.support.broker import free_port
from tests.support.collector import NOON, send, until
from tests.support.console import open_console


async def test_what_a_device_is_told_in_english_reaches_each_desk_in_its_own_language(museum):
    told = (await post(museum, "H", '{"cut')).json["error"]
    assert told.startswith("The body is broken JSON at line 1, column 2.")
    reasons = {}
    for language in ("it", "en"):
        headers = {"Authorization": f"Bearer {museum.token}", "Accept-Language": language}
        reply = await send(museum.session, "GET", f"{museum.url}/v1/devices", headers=headers)
        reasons[language] = reply.json["refused"][0]["reason"]
    assert reasons["en"] == told
    assert reasons["it"].startswith("Il JSON del messaggio è rotto alla riga 1, colonna 2.")


async def test_the_screen_says_why_nothing_arrives(museum):
    await post(museum, "H", samples.ruuvi(samples.tag(7), -60, NOON))
    await post(museum, "front", samples.xovis(946_728_000, 7, 2))
    await post(museum, "[b]attic", "{}", key="none")
    broker = museum.collector.state(Broker)
    broker.listen_to(broker_address(f"mqtt://127.0.0.1:{free_port()}"))
    await until(lambda: broker.status()["problem"])
    async with open_console(museum.url, museum.token) as desk:
        await desk.press("7")
        await desk.sees("Ruuvi", "Press d to check front (clock not set)", "1 of 4 ok")
        await desk.press("d")
        await desk.sees("3 of 6 to check", "It has a clock in the year 2000", "time server", "no link")
        for size in ((160, 48), (80, 24)):
            await desk.pilot.resize_terminal(*size)
            await desk.sees("Add it to a room's receivers" if size[0] > 80 else "Nothing listens on that po…")
        assert not desk.app.screen.query_one("#devices").show_horizontal_scrollbar
        await desk.press("down", "down")
        await desk.sees("[b]attic  It is not in the plan")
        museum.collector.credentials.revoke_key("front")
        await desk.press("up", "up", "n")
        await desk.sees("Have the device post to", "/v1/devices/front")
