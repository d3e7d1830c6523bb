"""The picture of the guard's phone. It needs Playwright, which the dev extra has, and Chromium."""

import io
import shutil
from pathlib import Path

from PIL import Image

from tests.support.browser import chromium, new_phone

TABS = (("plan", "light"), ("alerts", "light"), ("clearing", "dark"))
WIDTH, HEIGHT, GAP = 360, 720, 16


async def draw_phone(collector, target: Path, language: str = "en") -> None:
    """Three tabs side by side, as a running collector shows them now. `target` is a PNG file."""
    if not (program := shutil.which("chromium")):
        raise SystemExit(f"{target.name} needs chromium on PATH.")
    token = collector.credentials.issue_token("Guard", "floor")
    sheet = Image.new("RGB", (len(TABS) * (WIDTH + GAP) + GAP, HEIGHT + 2 * GAP), "#8a93a2")
    async with chromium(program) as browser:
        page = await (await new_phone(browser, viewport={"width": WIDTH, "height": HEIGHT})).new_page()
        await page.goto(f"{collector.url}/floor#token={token}&lang={language}")
        for position, (tab, scheme) in enumerate(TABS):
            await page.emulate_media(color_scheme=scheme)
            await page.click(f"[data-tab={tab}]")
            await page.wait_for_selector("#stale", state="hidden")
            sheet.paste(
                Image.open(io.BytesIO(await page.screenshot())), (GAP + position * (WIDTH + GAP), GAP)
            )
    sheet.save(target, optimize=True)
