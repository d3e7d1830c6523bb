"""A real Chromium, as a small phone."""

from contextlib import asynccontextmanager

from playwright.async_api import async_playwright

QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
LAN_NAME = "collector.test"
"""Leads to loopback. Unlike 127.0.0.1 it is no secure context, just as a museum's network is none."""


@asynccontextmanager
async def chromium(path):
    only_loopback = f"--host-resolver-rules=MAP {LAN_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=path, args=[*QUIET, only_loopback])
        try:
            yield browser
        finally:
            await browser.close()


async def new_phone(browser, **options):
    """A browser context of its own, 360 px wide."""
    phone = {
        "viewport": {"width": 360, "height": 640},
        "is_mobile": True,
        "has_touch": True,
        "locale": "en-GB",
    }
    return await browser.new_context(**phone | options)
