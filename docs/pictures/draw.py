"""Redraws the pictures in this folder: `make pictures`. All but the Town Museum's are of the demo."""

import asyncio
import re
import sys
import tempfile
from datetime import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from phone import draw_phone

from galleria_console.demo.hosting import demo_collector
from galleria_floorplans import parse_plan
from tests.support.collector import running_collector
from tests.support.console import open_console
from tests.support.manual import steps

FOLDER = Path(__file__).parent
SMALL, LARGE = (80, 24), (160, 48)
# By the demo's time: name, size, language, and the keys that open the screen.
PICTURES = {
    time(11, 56): (
        ("floor-plan", SMALL, "en", "1"),
        ("floor-plan.it", SMALL, "it", "1"),
        ("floor-plan-large", LARGE, "en", "1"),
        ("room", SMALL, "en", "1 enter"),
        ("forecast", SMALL, "en", "2"),
        ("optimise", SMALL, "en", "6"),
    ),
    time(12, 16): (("receivers", SMALL, "en", "7"),),
    time(12, 26): (("alerts", SMALL, "en", "8"), ("look-back", SMALL, "en", "b")),
    time(12, 54): (("clearing", SMALL, "en", "c"),),
}
PHONE_AT = time(11, 56)
WEB_FONTS = re.compile(r"\s*@font-face \{.*?\}", re.DOTALL)


async def draw(collector, name: str, size: tuple[int, int], language: str, keys: str) -> None:
    async with open_console(collector.url, collector.token, size, language=language) as desk:
        await desk.press(*keys.split())
        await desk.pilot.pause(2)
        while getattr(desk.app.screen, "doing", None):
            await desk.pilot.pause(1)
        picture = WEB_FONTS.sub("", desk.app.export_screenshot(title="galleria", simplify=True))
    picture = picture.replace("Fira Code,", "Fira Code, DejaVu Sans Mono, Menlo, Consolas,")
    (FOLDER / f"{name}.svg").write_text(picture, encoding="utf-8")
    print(f"{name}.svg")


async def draw_the_demo(data: Path) -> None:
    async with demo_collector(data, speed=60) as collector:
        clock, plan = collector.clock, collector.plan
        for when, pictures in PICTURES.items():
            clock.set(speed=60)
            await clock.sleep(plan.moment(plan.local(clock.now()).date(), when) - clock.now())
            clock.set(speed=1)
            for picture in pictures:
                await draw(collector, *picture)
            if when == PHONE_AT:
                await draw_phone(collector, FOLDER / "phone.png")


async def draw_the_town_museum(data: Path) -> None:
    plan = parse_plan(dict(steps("set-up.md"))["museum.toml"])
    people = {"hall": 21, "coins": 6, "maps": 19, "frescoes": 8, "statues": 12, "shop": 4}
    async with running_collector(data, plan, mode="demo") as museum:
        await museum.stand(
            {f"{room}{n}": room for room, count in people.items() for n in range(count)}, 900, every=20
        )
        await draw(museum, "town-museum", SMALL, "en", "1")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        asyncio.run(draw_the_demo(Path(scratch) / "demo"))
        asyncio.run(draw_the_town_museum(Path(scratch) / "town"))
