"""Saving a set of patterns, and choosing among the saved."""

from __future__ import annotations

from collections.abc import Awaitable
from typing import TYPE_CHECKING
from urllib.parse import quote

from galleria_console.tui.page import Page
from galleria_console.tui.widgets.dialogs import Ask, Choose
from galleria_floorplans import GalleriaError
from galleria_floorplans.language import tr, tr_n, written

if TYPE_CHECKING:
    from galleria_collector.features.patterns.jobs import PatternsSaved
    from galleria_collector.features.patterns.routes import PatternSetEntry, PatternSetList

Params = dict[str, object]
Choice = Awaitable[str | None]
"""The set to compare with from now on: "" for the newest, or None to change nothing."""


async def save(page: Page, shown: Params) -> str | None:
    today = written(page.plan.local(page.link.now), "%d %b %Y %H:%M")
    name = await page.ask(Ask(tr("Save these patterns"), tr("Under what name?"), _name, today))
    if name is None:
        return None
    taken = any(each["name"] == name for each in await _saved_sets(page))
    replace = {tr("Keep the old set"): False, tr("Replace the old set"): True}
    if taken and not await page.ask(Choose(tr('"{name}" exists', name=name), replace)):
        return None
    saved: PatternsSaved = await page.run_job("save_patterns", shown | {"name": name}, tr("Saving"))
    page.tell(
        tr_n(
            'Saved {n} pattern as "{name}".', 'Saved {n} patterns as "{name}".', saved["patterns"], name=name
        )
    )
    return name


async def choose(page: Page) -> str | None:
    saved = await _saved_sets(page)
    if not saved:
        raise GalleriaError(tr("No patterns have been saved yet. Press s to save these."))
    sets: dict[str, str] = {
        f"{each['name']} ({each['who']}, {each['when'][:10]})": each["name"] for each in saved
    }
    deleting = {} if page.link.read_only else {tr("Delete a set…"): ""}
    if (name := await page.ask(Choose(tr("Compare with"), sets | deleting))) != "":
        return name
    if (name := await page.ask(Choose(tr("Delete which set?"), sets, tr("This cannot be undone.")))) is None:
        return None
    await page.client.delete(f"/v1/patterns/{quote(name, safe='')}")
    page.tell(tr('Deleted "{name}".', name=name))
    return ""


async def _saved_sets(page: Page) -> list[PatternSetEntry]:
    listed: PatternSetList = await page.client.get("/v1/patterns")
    return listed["saved"]


def _name(text: str) -> str:
    if not text.strip(". ") or len(text) > 60 or "/" in text:
        raise GalleriaError(tr("Type a name of up to 60 letters, with no slash."))
    return text
