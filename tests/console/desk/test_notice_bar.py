"""The worst is always in sight and rings, and `a` acts on what is shown."""

import pytest
from rich.text import Text

from galleria_console.tui.widgets.painted import spread
from tests.console.desk.stand_in import NOON, alert, desk_on_stand_in

CROWD = "Vault is over capacity: about 104 of 55"


async def test_the_key_never_acknowledges_an_alert_that_the_storage_banner_hides(tmp_path):
    async with desk_on_stand_in(tmp_path, alert("x", CROWD)) as (collector, desk):
        collector.live["storage_error"] = "The disk is full."
        await desk.sees("Nothing is being stored", CROWD)
        await desk.press("a")
        # The release refuses a body with levels.
        await desk.waits(lambda: collector.acknowledgements == [{"ids": ["x"]}])


@pytest.mark.parametrize(("page", "key"), [("1", "a"), ("8", "a"), ("8", "A")])
async def test_an_alert_that_got_worse_under_the_finger_keeps_asking(tmp_path, page, key):
    async with desk_on_stand_in(tmp_path, alert("x", CROWD, level=1)) as (collector, desk):
        await desk.press(page)
        await desk.sees("TO ACKNOWLEDGE" if page == "8" else CROWD)
        collector.frozen = True
        await desk.pilot.pause(0.2)
        collector.live["alerts"] = [alert("x", "Vault is far over capacity", level=2)]
        await desk.press(key)
        await desk.sees("not acknowledged", "a acknowledges")
        assert collector.acknowledgements == [{"ids": ["x"], "levels": {"x": 1}}]
        collector.frozen = False
        await desk.waits(lambda: CROWD not in desk.text)
        await desk.press(key)
        await desk.waits(lambda: "a acknowledges" not in desk.text)
        assert collector.live["alerts"][0]["acknowledged"]


async def test_the_hint_is_true_while_a_box_takes_the_letters(tmp_path):
    async with desk_on_stand_in(tmp_path, alert("x", CROWD)) as (collector, desk):
        await desk.press("/")
        await desk.sees("Tab, then a")
        await desk.press("tab")
        await desk.sees("a acknowledges")
        await desk.press("a")
        await desk.waits(lambda: collector.acknowledgements == [{"ids": ["x"]}])


@pytest.mark.parametrize("figure", ["400", "1,200", "14:30"])
def test_a_line_that_does_not_fit_never_shows_half_a_number(figure):
    for width in range(5, 30):
        line = spread(Text(f"Room at {figure} now"), Text("a"), width).plain
        assert len(line) == width
        assert figure in line or not any(map(str.isdigit, line))


async def test_acknowledging_all_leaves_the_rows_that_are_out_of_sight(tmp_path):
    alerts = [alert(str(n), f"Receiver R{n} is silent", urgent=False, level=1) for n in range(30)]
    async with desk_on_stand_in(tmp_path, *alerts) as (collector, desk):
        await desk.press("8")
        await desk.sees("TO ACKNOWLEDGE")
        await desk.pilot.pause()
        shown = [each["id"] for each in alerts if each["text"] in desk.text]
        await desk.press("A")
        await desk.sees(f"{30 - len(shown)} more")
        await desk.waits(lambda: collector.acknowledgements)
        assert collector.acknowledgements[0]["ids"] == shown


@pytest.mark.parametrize(
    ("first", "worse"),
    [({"level": 1}, {"level": 2}), ({"urgent": False}, {}), ({"urgent": False}, {"acknowledged": True})],
)
async def test_the_bell_rings_once_for_a_new_alert_and_once_when_it_gets_worse(tmp_path, first, worse):
    async with desk_on_stand_in(tmp_path) as (collector, desk):
        for rings, fields in enumerate((first, worse), 1):
            collector.live["alerts"] = [alert("x", f"Crowd {rings}", **fields)]
            await desk.sees(f"Crowd {rings}")
            await collector.sends_more()
            assert len(desk.rings) == rings


@pytest.mark.parametrize("keys", [["?"], ["R"], ["ctrl+p"], ["enter"], ["enter", "?"]])
async def test_nothing_covers_the_notices(tmp_path, keys):
    async with desk_on_stand_in(tmp_path) as (collector, desk):
        await desk.press(*keys)
        collector.live["storage_error"] = "The disk is full."
        collector.live["alerts"] = [
            alert("x", CROWD, acknowledged=True, level=1),
            alert("y", "Receiver H is silent", urgent=False, level=1),
        ]
        await desk.sees("Nothing is being stored", CROWD, "Receiver H is silent")
        if keys[-1] == "?":
            await desk.press("end")
            await desk.sees("quit", "Esc goes back", CROWD)


async def test_messages_and_work_under_way_leave_the_notices_whole(tmp_path):
    alerts = alert("x", CROWD, acknowledged=True, level=1), alert("y", "Hall is full as well", level=1)
    async with desk_on_stand_in(tmp_path, *alerts, notifications=True) as (collector, desk):
        desk.app.screen.doing = ("Working out the best timetable", 0.5)
        for number in range(20):
            desk.app.notify(f"Message {number}", timeout=60)
        await desk.waits(lambda: "Message 19" in desk.text and "Esc stops" in desk.text)
        await collector.sends_more()
        assert CROWD in desk.text and "Hall is full as well" in desk.text


async def test_the_fullest_room_comes_first_and_stays_in_sight_once_acknowledged(tmp_path):
    """The release sends the oldest first."""
    alerts = alert("x", "Hall at 110%", room="hall"), alert("y", "Gallery at 180%", room="gallery")
    async with desk_on_stand_in(tmp_path, *alerts) as (collector, desk):
        collector.live["rooms"]["hall"]["people"], collector.live["rooms"]["gallery"]["people"] = 11, 9
        await desk.sees("! Gallery at 180%", "+1 more")
        await desk.press("a")
        await desk.sees("■ Gallery at 180%", "! Hall at 110%")
        await desk.press("a")
        await desk.waits(lambda: "a acknowledges" not in desk.text)
        await desk.press("a")
        assert "■ Gallery at 180%" in desk.text
        assert collector.acknowledgements == [{"ids": ["y"]}, {"ids": ["x"]}]


async def test_the_steps_of_an_alert_are_told_from_their_fields(tmp_path):
    step = {"at": NOON, "what": "in other words", "who": "", "event": "raised", "text": CROWD, "level": 1}
    async with desk_on_stand_in(tmp_path, alert("x", CROWD, level=1, steps=[step])) as (_, desk):
        await desk.press("8")
        await desk.sees("12:00 raised")
        assert "(updated)" not in desk.text


async def test_a_message_is_not_stacked_while_it_shows(tmp_path):
    async with desk_on_stand_in(tmp_path) as (_, desk):
        for message in ("Saved", "Saved", "Done"):
            desk.app.notify(message, timeout=60)
        await desk.sees("Done")
        assert desk.messages == ["Saved", "Done"]


async def test_the_hint_is_true_while_another_row_is_picked(tmp_path):
    alerts = alert("x", CROWD, level=1), alert("y", "Receiver H is silent", urgent=False, level=1)
    async with desk_on_stand_in(tmp_path, *alerts) as (collector, desk):
        await desk.press("8")
        await desk.sees("TO ACKNOWLEDGE", "a acknowledges")
        await desk.press("down")
        await desk.sees("pick it, then a")
        await desk.press("a")
        await desk.sees("a acknowledges")
        assert [body["ids"] for body in collector.acknowledgements] == [["y"]]


async def test_a_crowd_that_outgrew_its_acknowledgement_is_not_called_seen(tmp_path):
    async with desk_on_stand_in(tmp_path, alert("x", CROWD, acknowledged=True, outgrown=True)) as (_, desk):
        await desk.press("8", "a")
        await desk.sees("seen earlier", "  seen earlier  ", "No alert is asking")


async def test_a_long_history_keeps_its_newest_steps_in_sight(tmp_path):
    steps = [{"at": NOON, "what": "acknowledged", "who": f"guard number {n}"} for n in range(6)]
    async with desk_on_stand_in(tmp_path, alert("x", CROWD, steps=steps)) as (_, desk):
        await desk.press("8")
        await desk.sees("guard number 5")
