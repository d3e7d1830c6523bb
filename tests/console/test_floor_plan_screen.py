from galleria_collector.features.receivers.records import Outage, open_outages, save_outage
from galleria_console.tui.app import Preferences
from galleria_console.tui.widgets.floor_plan import FloorPlan
from galleria_floorplans import load_plan, parse_plan
from tests.support.collector import SMALL_PLAN_TEXT, running_collector, until
from tests.support.console import open_console

CROWD = {"b1": "hall", "b2": "vault", "b3": "vault", "b4": "vault", "b5": "D"}


async def test_rooms_show_people_capacity_and_level_and_follow_the_visitors(tmp_path):
    async with running_collector(tmp_path) as museum, open_console(museum.url, museum.token) as desk:
        await museum.stand(CROWD)
        await desk.sees("○ 1/10", "○ 0/5", "■ 3/2", "4 people", "with 4 beacons", "4/4 up")
        assert next(line for line in desk.text.splitlines() if "not yet in" in line).split()[-2:] == [
            "1",
            "1",
        ]
        await museum.stand(CROWD | {"b2": "gallery", "b3": "gallery"})
        await desk.sees("○ 2/5", "○ 1/2")


async def test_the_whole_borghese_fits_a_small_terminal(tmp_path):
    plan = load_plan("borghese")
    async with running_collector(tmp_path, plan) as museum, open_console(museum.url, museum.token) as desk:
        await museum.stand({"b1": "r8", "b2": "r8"})
        await desk.sees(
            "12/55",
            "with 2 beacons",
            "±9, 0 beacons",
            "11:00–13:00",
            "59 min left",
            "14/14 up",
            "entrance",
            "≡",
        )
        assert all(room.name in desk.text and f"/{room.capacity}" in desk.text for room in plan.rooms)


async def test_a_room_whose_receiver_is_down_is_uncertain_not_empty(tmp_path):
    async with running_collector(tmp_path) as museum, open_console(museum.url, museum.token) as desk:
        await museum.stand({"b1": "hall"}, 20)
        await museum.stand({"b1": "hall"}, 90, silent=("V",))
        await desk.sees("? unknown", "1 down: V")
        assert "0/2" not in desk.text


async def test_a_room_opens_by_key_and_by_mouse(tmp_path):
    async with running_collector(tmp_path) as museum, open_console(museum.url, museum.token) as desk:
        await museum.stand(CROWD, 180)
        await desk.sees("1/10")
        await desk.press("enter")
        await desk.sees("The last hour", "capacity 10", "3 min", "b1")
        await desk.press("escape")
        await desk.sees("Inside")
        y, line = next((y, line) for y, line in enumerate(desk.text.splitlines()) if "Vault" in line)
        await desk.pilot.click(offset=(line.index("Vault"), y))
        assert desk.app.screen.query_one(FloorPlan).picked == "vault"
        await desk.press("left", "up")
        assert desk.app.screen.query_one(FloorPlan).picked != "vault"


async def test_a_large_museum_goes_wing_by_wing(tmp_path):
    rooms = "".join(f'[rooms.r{n}]\nwing = "Wing {n // 10}"\n' for n in range(40))
    doors = [[f"r{n}", f"r{n + 1}"] for n in range(39)]
    plan = parse_plan(f'name = "Large"\ndoors = {doors}\n{rooms}')
    async with running_collector(tmp_path, plan) as museum, open_console(museum.url, museum.token) as desk:
        await desk.sees("Wing 0", "next wing")
        assert "r39" not in desk.text
        await desk.press("pageup")
        await desk.sees("Wing 3", "r39")


async def test_losing_the_collector_is_loud_and_mends_itself_even_with_a_new_plan(tmp_path):
    first = running_collector(tmp_path)
    museum = await first.__aenter__()
    async with open_console(museum.url, museum.token) as desk:
        await museum.stand(CROWD)
        await desk.sees("3/2")
        await first.__aexit__(None, None, None)
        await desk.sees("NO CONNECTION", "STALE", "3/2")
        edited = parse_plan(SMALL_PLAN_TEXT.replace('"Vault"', '"Treasury"'))
        async with running_collector(tmp_path, edited, museum.now, port=int(museum.url.rpartition(":")[2])):
            await desk.sees("Treasury", "3/2")
            await desk.waits(lambda: "STALE" not in desk.text)


async def test_names_show_as_typed_and_cannot_steer_the_terminal(tmp_path):
    plan = parse_plan(
        SMALL_PLAN_TEXT.replace('"Hall"', '"[bold]Hall"').replace("Small museum", "[/]<script>")
    )
    async with running_collector(tmp_path, plan) as museum, open_console(museum.url, museum.token) as desk:
        await museum.stand({"[red]b1": "hall"})
        await desk.sees("[bold]Hall", "[/]<script>")
        await desk.press("enter")
        await desk.sees("[red]b1")
        desk.app.screen.query_one("#lead").update("wipe\x1b[2J".replace("[", "\\["))
        await desk.pilot.pause()
        assert "\x1b" not in desk.text


async def test_ascii_mode_draws_nothing_else(tmp_path):
    plan = parse_plan(load_plan("borghese").source.replace("Paolina", "Caffè 美術"))
    async with (
        running_collector(tmp_path, plan) as museum,
        open_console(museum.url, museum.token, preferences=Preferences(ascii=True)) as desk,
    ):
        await museum.stand({"b1": "r5"})
        for key, words in (("1", "Caffe"), ("enter", "last hour"), ("b", "NOT LIVE"), ("?", "Keys here")):
            await desk.press(key)
            await desk.sees(words)
            assert desk.text.isascii()
            assert {len(line) for line in desk.text.splitlines()} == {80}


async def test_help_and_the_palette_know_the_keys(tmp_path):
    async with (
        running_collector(tmp_path) as museum,
        open_console(museum.url, museum.token, size=(160, 48)) as desk,
    ):
        await desk.press("?")
        await desk.sees("pick a room", "signal lost", "clear the museum")
        assert "simulated clock" not in desk.text
        await desk.press("escape", "ctrl+p", *"light")
        await desk.sees("Switch between light and dark")
        await desk.press("enter")
        await desk.waits(lambda: desk.app.theme == "light")


async def test_the_demo_clock_answers_keys_but_not_from_a_wall_display(tmp_path):
    async with running_collector(tmp_path, mode="demo") as museum:
        async with open_console(museum.url, museum.read_only_token) as wall:
            await wall.press("p", "+")
            await wall.sees("read-only", "SIMULATED paused")
            assert (museum.clock.paused, museum.clock.speed) == (True, 1)
        async with open_console(museum.url, museum.token) as desk:
            await desk.press("+")
            await desk.waits(lambda: museum.clock.speed == 2)
            await desk.press("p")
            await desk.waits(lambda: not museum.clock.paused)
            await desk.sees("SIMULATED ×2")


async def test_look_back_shows_the_past_and_says_so(tmp_path):
    async with running_collector(tmp_path) as museum, open_console(museum.url, museum.token) as desk:
        await museum.stand({"b1": "gallery", "b2": "gallery", "b3": "gallery"}, 600, every=10)
        await museum.stand({"b1": "hall", "b2": "hall", "b3": "gallery"}, 600, every=10)
        await desk.waits(lambda: desk.app.link.now == museum.now and "2/10" in desk.text)
        await desk.press("b")
        await desk.sees("NOT LIVE", "12:05", "3/5", "0/10")
        await desk.press("g")
        await desk.type("13:00")
        await desk.sees("has not come yet")
        await desk.press("ctrl+u")
        await desk.type("12:09")
        await desk.press("]", "]", "]")
        await desk.sees("12:12, 8 min ago", "1/5", "2/10")
        await desk.press("space")
        await desk.sees("12:20, 0 s ago")
        await desk.press("escape")
        await desk.waits(lambda: "NOT LIVE" not in desk.text)


async def test_look_back_doubts_an_unheard_crowd_and_claims_nothing_of_a_time_with_no_record(tmp_path):
    async with running_collector(tmp_path) as museum, open_console(museum.url, museum.token) as desk:
        await museum.stand(dict.fromkeys(("b1", "b2", "b3"), "vault"), 1200, every=10)
        save_outage(museum.store, Outage("V", "silent", museum.now - 1000))
        await until(lambda: open_outages(museum.store))
        await desk.waits(lambda: desk.app.link.now == museum.now)
        await desk.press("b")
        await desk.sees("12:05", "3/2 ?", "? uncertain")
        await desk.press("{")
        await desk.sees("11:50", "no record", "No visit is stored")
        assert "0/10" not in desk.text and "0 people" not in desk.text


async def test_history_refuses_too_many_steps(tmp_path):
    async with running_collector(tmp_path) as museum:
        reply = await museum.request("GET", "/v1/history?step_seconds=1")
        assert reply.status == 400
        assert "360 steps" in reply.json["error"]
