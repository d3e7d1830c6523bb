"""Asks which period to cover."""

from datetime import timedelta
from typing import Any

from textual.app import App

from galleria_console.tui.periods import NAMED, Period, range_word, read_range
from galleria_console.tui.widgets.dialogs import Ask, Choose
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr


async def choose_period(
    app: App[Any], plan: Plan, now: float, title: str = "", fewest_days: int = 0
) -> Period | None:
    title = title or tr("Period")
    offered = (period for period in NAMED if _days(period, plan, now) >= fewest_days)
    choices = {period.name(plan).capitalize(): period for period in offered} | {
        tr("Any range…"): Period("range")
    }
    chosen = await app.push_screen_wait(Choose(title, choices))
    if chosen is None or chosen.kind != "range":
        return chosen
    today, to = plan.local(now).date(), range_word()
    examples = (str(today), f"09:00 {to} 13:00", f"{today.replace(day=1)} {to} {today} 14:30")
    prompt = "\n  ".join((tr("Type a day, or from when to when, such as:"), *examples))
    if fewest_days:
        prompt = tr("At least {n} days, such as:", n=fewest_days)
        prompt += f"\n  {today - timedelta(days=14)} {to} {today}"

    def read(text: str) -> Period:
        period = read_range(text, plan, today)
        if fewest_days and _days(period, plan, now) < fewest_days:
            raise GalleriaError(tr("That is too short. It takes at least {n} days.", n=fewest_days))
        return period

    return await app.push_screen_wait(Ask(title, prompt, read))


def _days(period: Period, plan: Plan, now: float) -> int:
    """The calendar days that it touches."""
    start, end = period.bounds(plan, now)
    return (plan.local(max(start, end - 1)).date() - plan.local(start).date()).days + 1
