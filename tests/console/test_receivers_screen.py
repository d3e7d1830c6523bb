import re

from galleria_floorplans import parse_plan
from tests.support.collector import SMALL_PLAN_TEXT, running_collector, until
from tests.support.console import open_console

SOUND = {"deaf": False, "adverts_per_second": 42.0, "restarts": 1, "temperature": 51.0, "version": "0.1.0"}


def row(desk, name):
    return next(line for line in desk.text.splitlines() if line.startswith(f" {name} "))


async def test_states_health_and_beacons_at_80_by_24(tmp_path):
    plan = parse_plan(SMALL_PLAN_TEXT.replace('"Vault"', '"[bold]"').replace('["D"]', '["D", "E"]'))
    async with running_collector(tmp_path, plan) as museum:
        await museum.step(60)
        heard = [["[red]tag", -60, museum.now - 3]]
        await museum.post_packet("H", heard, health=SOUND, batteries={"[red]tag": 2100})
        await museum.post_packet("G", health=SOUND | {"deaf": True, "under_voltage": True})
        await museum.post_packet("V", sent=museum.now - 600, health={"backlog": 120, "temperature": "warm"})
        await museum.post_packet("D", key="stale")
        await museum.step()
        async with open_console(museum.url, museum.token) as desk:
            await desk.press("7")
            await desk.sees(
                "1 of 5 ok: 1 wrong key, 1 silent, 1 deaf, 1 catching up", "Press n for a new key"
            )
            assert re.search(r"Hall +○ ok +0 s +3\.0 s +ok +42 adverts/s", row(desk, "H"))
            assert re.search(r"deaf .* under-voltage", row(desk, "G"))
            assert re.search(r"\[bold\] +● catching up .* -10 min +120 waiting", row(desk, "V"))
            assert re.search(r"outside +\? silent +never", row(desk, "E"))
            assert re.search(r"low battery .* 2\.10 V", row(desk, "[red]tag"))
            await desk.press("down", "down")
            await desk.sees("hears no device", "1 scanner restart")
            await museum.post_packet("G", health=SOUND)
            await museum.step(1)
            await desk.sees("2 of 5 ok")


async def test_nothing_of_a_silent_receiver_reads_as_if_it_were_well(tmp_path):
    async with running_collector(tmp_path) as museum:
        await museum.post_packet("H", [["tag", -60, museum.now - 3]], health=SOUND)
        await museum.step(60)
        async with open_console(museum.url, museum.token, (160, 48)) as desk:
            await desk.press("7")
            await desk.sees("H  when last heard: 42 adverts/s")
            await desk.pilot.resize_terminal(80, 24)
            await desk.waits(lambda: re.search(r"\? silent +1 min +- +- +unknown", row(desk, "H")))
            await desk.waits(lambda: not desk.app.screen.query_one("#receivers").show_horizontal_scrollbar)


async def test_keys_are_listed_replaced_and_revoked_without_a_restart(tmp_path):
    async with running_collector(tmp_path) as museum, open_console(museum.url, museum.token) as desk:
        keys = museum.collector.credentials.keys
        await desk.press("7", "v")
        await desk.sees("Fingerprint", keys()["H"].fingerprint)
        assert museum.keys["H"] not in desk.text

        await desk.press("n")
        await desk.sees("Replace the key of H?")
        await desk.press("enter")
        await desk.waits(lambda: "Replace the key" not in desk.text)
        assert keys()["H"].secret == museum.keys["H"]

        await desk.press("n")
        await desk.sees("Replace the key of H?")
        await desk.press("down", "enter")
        await desk.sees("New key for H", "galleria-receiver setup")
        await desk.press("k")
        new = desk.app.clipboard
        assert new in desk.text
        assert (await museum.post_packet("H")).status == 401
        assert (await museum.post_packet("H", key=new)).status == 200

        await desk.press("enter")
        await desk.sees(keys()["H"].fingerprint)
        await desk.press("x")
        await desk.sees("Revoke the key of H?")
        await desk.press("down", "enter")
        await until(lambda: "H" not in keys())
        await desk.sees("no key")
        assert (await museum.post_packet("H", key=new)).status == 401


async def test_a_wall_display_changes_no_key(tmp_path):
    async with (
        running_collector(tmp_path) as museum,
        open_console(museum.url, museum.read_only_token) as desk,
    ):
        await desk.press("7")
        await desk.sees("Hall")
        await desk.press("x", "n")
        await desk.sees("can change nothing")
        assert "the key of" not in desk.text
