"""Names of any script, and Italian's accents, in ASCII mode."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from galleria_console.tui.app import Preferences
from galleria_console.tui.look.ascii import to_ascii
from galleria_console.tui.look.spelling import with_plain_names
from galleria_floorplans import parse_plan
from galleria_floorplans.language import in_language
from tests.support.collector import SMALL_PLAN_TEXT, running_collector
from tests.support.console import open_console


def plan_with(*names):
    text = SMALL_PLAN_TEXT
    for old, new in zip(("Hall", "Gallery", "Vault"), names, strict=True):
        text = text.replace(f'"{old}"', f'"{new}"')
    return parse_plan(text)


@pytest.mark.parametrize(
    ("line", "plain"),
    [
        ("Зал Щукина      12", "Zal Shchukina   12"),
        ("Зал Щукина│12", "Zal Sukina|12"),
        ("Αίθουσα 2   ■", "Aithousa 2  #"),
        ("美術館      3", "MeiShuGuan  3"),
        ("Café ±3 ", "Cafe ~3 "),
    ],
)
def test_letters_are_spelled_out_where_there_is_room(line, plain):
    assert to_ascii(line) == plain


def test_italian_keeps_its_accents_as_apostrophes():
    with in_language("it"):
        assert to_ascii("È più piena, perché è l'ora      3") == "E' piu' piena, perche' e' l'ora  3"


@given(st.lists(st.text("Щжь美ホθè a■", max_size=12), min_size=1, max_size=4))
def test_columns_stay_where_they_were(cells):
    line = "".join(f"{cell}  │" for cell in cells)
    walls = [cell_len(line[:at]) for at, glyph in enumerate(line) if glyph == "│"]
    with in_language("it"):
        plain = to_ascii(line)
    assert plain.isascii()
    assert [at for at, glyph in enumerate(plain) if glyph == "|"] == walls


def test_names_that_would_read_alike_are_numbered():
    plan = with_plain_names(plan_with("Зал И", "Зал І", "Зал Ш"))
    assert [room.name for room in plan.rooms] == ["Zal I (1)", "Zal I (2)", "Zal Sh"]


async def test_the_evacuation_list_and_the_alerts_name_each_room(tmp_path):
    async with (
        running_collector(tmp_path, plan_with("Зал Сурикова", "展示室", "Зал Щукина")) as h,
        open_console(h.url, h.token, preferences=Preferences(ascii=True)) as desk,
    ):
        await h.stand(dict.fromkeys(("b1", "b2", "b3"), "vault"), 80, every=20)
        await desk.press("c")
        await desk.sees("[ ]  Zal Surikova", "[ ]  ZhanShiShi", "[ ]  Zal Shchukina")
        await desk.press("8")
        await desk.sees("# Zal Shchukina is over capacity", "! Zal Shchukina is over capacity")
        assert desk.text.isascii()
        assert {len(line) for line in desk.text.splitlines()} == {80}
