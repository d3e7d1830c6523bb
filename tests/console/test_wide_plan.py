"""The floor plan on a large screen, and the route that feeds its charts."""

import pytest

from galleria_console.tui.look.palette import DARK
from galleria_console.tui.screens.home.half_hours import HalfHours, RoomHalfHours
from galleria_console.tui.screens.home.room_chart import small_chart
from galleria_floorplans import parse_plan
from tests.console.desk.stand_in import alert, desk_on_stand_in
from tests.support.collector import running_collector, until
from tests.support.console import open_console

LARGE = (160, 48)
CROWD = {"b1": "hall", "b2": "vault", "b3": "vault", "b4": "vault"}


def has_dots(text):
    return any("\u2801" <= glyph <= "\u28ff" for glyph in text)


async def test_rooms_show_their_past_and_the_collectors_own_forecast_until_it_goes_away(tmp_path):
    running = running_collector(tmp_path)
    museum = await running.__aenter__()
    await museum.stand(CROWD, 180, every=10)
    await until(lambda: museum.collector.live.forecast)
    await museum.step()
    reply, history = await museum.get("/v1/half-hours"), await museum.get("/v1/rooms/vault")
    vault = reply["rooms"]["vault"]
    assert len(vault["past"]) == len(vault["mean"]) == 31
    assert vault["past"][-2:] == history["history"]["people"][-2:] == [3, 3]
    assert vault["past"][0] is None
    assert all(low <= high for low, high in zip(vault["low"], vault["high"], strict=True))
    assert vault["mean"][0] > 1.5 > reply["rooms"]["gallery"]["mean"][0]
    assert "curves" not in (await museum.get("/v1/live"))["forecast"]
    async with open_console(museum.url, museum.token, LARGE) as desk:
        await desk.waits(lambda: desk.text.count("rough guess") == 3)
        await desk.sees("■ 3/2", "Alerts", "! Vault is over capacity")
        asked, get = [], desk.app.link.client.get
        desk.app.link.client.get = lambda path, **query: asked.append(path) or get(path, **query)
        await desk.press("left", "right", "up", "down")
        desk.app.screen._half_hours._asked_at -= 60
        desk.app.screen.live_changed()
        await desk.pilot.pause()
        assert "/v1/half-hours" not in asked
        await desk.pilot.resize_terminal(80, 24)
        await desk.waits(lambda: not has_dots(desk.text) and "3/2" in desk.text)
        await desk.pilot.resize_terminal(*LARGE)
        await running.__aexit__(None, None, None)
        await desk.sees("STALE", "Alerts at 12:03", "30 min ago")
        assert "rough guess" not in desk.text and " now " not in desk.text


async def test_an_older_collector_gives_the_same_past_and_no_forecast(tmp_path):
    async with running_collector(tmp_path) as museum, open_console(museum.url, museum.token) as desk:
        await museum.stand(CROWD, 120, every=10)
        await museum.stand(CROWD | {"b2": "gallery"}, 180, every=10, silent=("H",))
        link, get = desk.app.link, desk.app.link.client.get
        await desk.waits(lambda: link.now == museum.now)
        new, old = HalfHours(link), HalfHours(link)
        await new.load()
        link.client.get = lambda path, **query: get(path.replace("half-hours", "not-yet"), **query)
        await old.load()
        assert old.of("vault").past[-5:] == new.of("vault").past[-5:] == (3, 3, 2, 2, 2)
        assert old.of("hall").past[-2:] == new.of("hall").past[-2:] == (None, None)
        assert old.of("vault").mean == ()


async def test_alerts_that_do_not_fit_are_counted_and_none_is_cut(tmp_path):
    alerts = [alert(f"a{n}", f"Receiver {n} has said nothing for a long time, end {n}.") for n in range(30)]
    async with desk_on_stand_in(tmp_path, *alerts, size=LARGE) as (_, desk):
        await desk.sees("30 open", "more: press 8", "no forecast")
        side = "\n".join(line[118:] for line in desk.text.splitlines()[2:40])
        shown = side.count("! Receiver")
        assert shown == side.count("end ") > 3
        assert f"{30 - shown} more" in side


async def test_a_museum_of_small_rooms_charts_the_picked_one(tmp_path):
    rooms = "".join(f"[rooms.r{n}]\ncapacity = 20\n" for n in range(60))
    plan = parse_plan(f'name = "Large"\ndoors = {[[f"r{n}", f"r{n + 1}"] for n in range(59)]}\n{rooms}')
    async with running_collector(tmp_path, plan) as h, open_console(h.url, h.token, LARGE) as desk:
        await desk.sees("r0: the last half hour", "20 ┤╌╌")
        await desk.press("right")
        await desk.waits(lambda: "r0: the last" not in desk.text and ": the last half hour" in desk.text)


@pytest.mark.parametrize("width", [22, 33, 72])
def test_the_line_breaks_where_nobody_knows_and_the_forecast_is_named(width):
    room = RoomHalfHours((*[5] * 8, *[None] * 15, *[5] * 8), 10, (8,) * 31, (6,) * 31, (9,) * 31)
    lines = [line.plain for line in small_chart(room, width, 6, DARK)]
    assert {len(line) for line in lines} == {width}
    columns = ["".join(column) for column in zip(*(line[4:] for line in lines[:-1]), strict=True)]
    assert has_dots(columns[0]) and not has_dots(columns[len(columns) // 4])
    assert lines[-1].endswith(" forecast") and "now" in lines[-1]
