"""Keys under Caps Lock, and on Cyrillic and Greek layouts."""

from dataclasses import replace

import pytest

from galleria_console.cli.screen_options import KEYBOARDS
from galleria_console.tui.keyboard import CYRILLIC, Keyboard, likely_cyrillic
from tests.console.desk.stand_in import alert, desk_on_stand_in
from tests.support.collector import running_collector
from tests.support.console import open_console
from tests.support.walks import BORGHESE


def pressed(typed, layout="russian"):
    """The keys that were meant where a, b, A, B and L do something, and the hints."""
    hints = []
    keyboard = Keyboard(layout, hints.append)
    return [keyboard.meant(each, "abABL".__contains__) or each for each in typed], hints


@pytest.mark.parametrize(
    ("layout", "typed"),
    [
        ("russian", "фсрыуъ"),
        ("russian", "фсріуї"),
        ("ukrainian", "фсріуї"),
        ("bulgarian", "ьъгяе;"),
        ("bulgarian-phonetic", "ацхсещ"),
        ("russian", "αψησε]"),
    ],
)
def test_letters_work_by_their_place(layout, typed):
    keys, hints = pressed(typed, layout)
    assert keys[:5] == list("achse")
    assert keys[5] in ("right_square_bracket", "]")
    assert len(hints) == (not typed.startswith("α"))


def test_a_sign_goes_by_the_layout_of_the_last_letter():
    assert pressed(".;ф.,a.α;")[0] == [".", ";", "a", "slash", "question_mark", "a", ".", "a", "q"]


def test_capitals_keep_their_meaning_until_one_betrays_caps_lock():
    keys, hints = pressed("AФVABLvA")
    assert keys == list("AAvabLvA")
    assert "A was taken as a" in hints[1]


def test_a_letter_with_no_known_place_gets_a_hint():
    for typed, layout in (("ש", "russian"), ("ф", "other"), ("ß", "russian"), ("İ", "russian")):
        keys, [hint] = pressed(typed, layout)
        assert keys == [typed] and f"{typed} is not a key here" in hint


def test_the_layout_is_guessed_and_can_be_named(monkeypatch):
    monkeypatch.setenv("LANG", "C")
    assert likely_cyrillic(replace(BORGHESE, timezone="Europe/Sofia")) == "bulgarian"
    assert likely_cyrillic(BORGHESE) == "russian"
    assert tuple(CYRILLIC) == KEYBOARDS


async def test_screens_open_by_place_and_a_box_takes_letters_as_they_are(tmp_path, monkeypatch):
    monkeypatch.setenv("LANG", "C")
    async with running_collector(tmp_path) as h, open_console(h.url, h.token) as desk:
        await desk.press("C")
        await desk.sees("rooms checked")
        await desk.press("р")
        await desk.sees("Admitted today")
        await desk.press(".")
        await desk.sees("F1 help")
        await desk.press("Ж", "α", "C")
        await desk.sees('has "ЖαC" in its name')
        await desk.press("f1")
        await desk.sees("Help: Find a beacon")
        await desk.press("escape")
        await desk.pilot.click(offset=(desk.text.splitlines()[1].index("8 "), 1))
        await desk.sees("in the log")


async def test_under_caps_lock_one_press_acknowledges_one_alert(tmp_path):
    alerts = alert("x", "Hall is full", level=1), alert("y", "Vault is full", level=1)
    async with desk_on_stand_in(tmp_path, *alerts) as (collector, desk):
        await desk.press("J", "8")
        await desk.sees("TO ACKNOWLEDGE")
        await desk.press("A")
        await desk.sees("Caps Lock", "seen by anna")
        assert [body["ids"] for body in collector.acknowledgements] == [["x"]]
