import re
from dataclasses import replace

import numpy as np
import pytest

from galleria_collector.auth.addresses import reach_of
from galleria_collector.auth.local import leave_note, read_note
from galleria_console.tui.app import Preferences
from galleria_console.wording.pairing import phone_address
from galleria_floorplans import GalleriaError
from tests.floor.museums import CROWD
from tests.support.collector import running_collector
from tests.support.console import open_console

LONGEST_NUMBERS = "192.168.100.200:8470"


def scanned(rows):
    """What a camera reads in rows of (character, its brightness, that of its background)."""
    zxing = pytest.importorskip("zxingcpp", reason="zxing-cpp is not installed")
    pixels = [
        [ink if character in inked else paper for character, ink, paper in row]
        for row in rows
        for inked in ("▀█#", "▄█#")
    ]
    picture = np.kron(np.array(pixels, np.uint8), np.ones((6, 6), np.uint8))
    return [code.text for code in zxing.read_barcodes(picture, try_invert=False)]


def cells_of(app):
    def brightness(colour):
        return sum(colour.get_truecolor()) // 3 if colour else 0

    return [
        [
            (each, brightness(style.color), brightness(style.bgcolor))
            for text, style, _ in strip
            for each in text
        ]
        for strip in app.screen._compositor.render_strips()
    ]


def listen_on(museum, host):
    """Only the collector's note says so: a test opens no port to the network."""
    leave_note(replace(read_note(museum.store.folder), host=host))


async def show_code(desk, address):
    await desk.press("m")
    await desk.sees("No phone is paired", "listens on its own machine only")
    await desk.press("n")
    await desk.sees("Whose phone")
    await desk.type("Al")
    await desk.waits(lambda: "Whose phone" not in desk.text and "Pair a phone" in desk.text)
    desk.app.screen.query_one("Input").value = address
    await desk.press("enter")
    await desk.sees("The phone of Al")
    await desk.pilot.pause()


@pytest.mark.parametrize(
    ("size", "preferences", "address"),
    [
        ((80, 24), Preferences(theme="dark"), LONGEST_NUMBERS),
        ((80, 24), Preferences(theme="light"), "https://galleria.musei.comune.example/sale"),
        ((110, 42), Preferences(ascii=True), LONGEST_NUMBERS),
    ],
    ids=["dark", "light", "ascii"],
)
async def test_the_code_on_the_screen_scans_beside_an_alert_and_pairs(museum, size, preferences, address):
    await museum.stand(CROWD, 50, every=10)
    async with open_console(museum.url, museum.token, size, preferences) as desk:
        await show_code(desk, address)
        assert "over capacity" in desk.text and desk.text.isascii() == preferences.ascii
        (link,) = scanned(cells_of(desk.app))
        token = re.fullmatch(rf".*{address}/floor#token=(\w+)&lang=en", link)[1]
        await museum.get("/v1/floor", token=token)
        await desk.sees("The phone of Al is paired", "in use now")


async def test_a_small_ascii_console_gives_the_link_to_type_and_revokes(museum):
    async with open_console(museum.url, museum.token, preferences=Preferences(ascii=True)) as desk:
        await show_code(desk, LONGEST_NUMBERS)
        assert "needs a window of 101x40" in desk.text
        token = re.search(r"token=(\w+)&", re.sub(r"\s", "", desk.text))[1]
        assert (await museum.get("/v1/floor/plan", token=token))["who"] == "Al"
        await desk.press("escape")
        await desk.sees("Press n to pair another")
        await desk.press("x")
        await desk.sees("Revoke the phone of Al?")
        await desk.press("down", "enter")
        await desk.sees("No phone is paired")
    assert (await museum.request("GET", "/v1/floor", token)).status == 401


async def test_the_demo_gives_a_link_for_this_computer_and_a_wall_display_none(tmp_path):
    async with running_collector(tmp_path / "data", mode="demo") as museum:
        async with open_console(museum.url, museum.token) as desk:
            await desk.press("m", "n")
            await desk.sees("Whose phone")
            await desk.type("Al")
            await desk.sees("this computer's browser, in a narrow window", f"{museum.url}/floor#token=")
        async with open_console(museum.url, museum.read_only_token) as desk:
            await desk.press("m", "n")
            await desk.sees("Only a staff console", "read-only")


async def test_the_command_prints_a_code_and_keys_lists_and_revokes_it(museum, galleria):
    data = ("--data", museum.store.folder)
    assert "--host 0.0.0.0" in galleria("token", "Anna", "--floor", *data, fails=True)
    assert "not both" in galleria("token", "Anna", "--floor", "--read-only", *data, fails=True)
    *code, link = galleria("token", "Anna", "--floor", "--address", LONGEST_NUMBERS, *data).splitlines()
    tokens = galleria("keys", "list", "--json", *data)["tokens"]
    assert [each["role"] for each in tokens if each["name"] == "Anna"] == ["floor"]
    token = link.removeprefix(f"http://{LONGEST_NUMBERS}/floor#token=")
    await museum.get("/v1/floor", token=token)
    galleria("keys", "revoke", "Anna", "--token", *data)
    assert (await museum.request("GET", "/v1/floor", token)).status == 401
    assert scanned([[(character, 0, 255) for character in line] for line in code]) == [link]


async def test_a_collector_on_every_network_offers_no_address_of_loopback(museum, galleria):
    assert reach_of(museum.store.folder).loopback_only
    listen_on(museum, "0.0.0.0")
    addresses = (await museum.get("/v1/phones"))["addresses"]
    assert addresses and not any("//127." in each or "0.0.0.0:" in each for each in addresses)
    assert {each.rpartition(":")[2] for each in addresses} == {museum.url.rpartition(":")[2]}
    issued = galleria("token", "Anna", "--floor", "--json", "--data", museum.store.folder)
    assert issued["link"] == f"{addresses[0]}/floor#token={issued['token']}"


def test_a_typed_address_is_completed_or_refused():
    assert phone_address("10.0.0.5:8470/floor/") == "http://10.0.0.5:8470"
    for typed in (
        "",
        "localhost:8470",
        "127.0.1.1",
        "http://[::1]:1",
        "0.0.0.0",
        "ftp://a",
        "a b",
        "a:x",
        "a#b",
    ):
        with pytest.raises(GalleriaError):
            phone_address(typed)
