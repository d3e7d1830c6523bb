"""The real console on a real collector, driven by Pilot and read as text."""

from contextlib import asynccontextmanager

from galleria_console.client import Client
from galleria_console.tui.app import Console
from galleria_console.tui.link import Link
from galleria_floorplans.language import in_language
from tests.support.collector import until


def screen_text(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


class Desk:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.press = pilot.press

    @property
    def text(self):
        return screen_text(self.app)

    @property
    def messages(self):
        return [notification.message for notification in self.app._notifications]

    async def type(self, text):
        await self.press(*text, "enter")

    async def sees(self, *texts):
        """Waits until all the texts are on the screen or in a message."""
        await self.waits(lambda: all(text in "\n".join([self.text, *self.messages]) for text in texts), texts)

    async def waits(self, condition, what="the condition"):
        try:
            await until(condition)
        except (AssertionError, TimeoutError):
            raise AssertionError(f"never saw {what} on:\n{self.text}\n{self.messages}") from None


@asynccontextmanager
async def open_console(url, token, size=(80, 24), preferences=None, language="en", **options):
    client = Client(url, token)
    try:
        with in_language(language):
            async with Console(await Link.open(client), preferences).run_test(size=size, **options) as pilot:
                yield Desk(pilot)
    finally:
        await client.close()
