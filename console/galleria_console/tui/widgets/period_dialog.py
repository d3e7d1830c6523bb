"""Asks which period to cover."""

from datetime import timedelta
from typing import Any

from textual.app import App

from galleria_console.tui.periods import NAMED, Period, read_range
from galleria_console.tui.widgets.dialogs import Ask, Choose
from galleria_floorplans import GalleriaError, Plan


async def choose_period(
    app: App[Any], plan: Plan, now: float, title: str = "Period", fewest_days: int = 0
) -> Period | None:
    offered = (period for period in NAMED if _days(period, plan, now) >= fewest_days)
    choices = {period.name(plan).capitalize(): period for period in offered} | {"Any range…": Period("range")}
    chosen = await app.push_screen_wait(Choose(title, choices))
    if chosen is None or chosen.kind != "range":
        return chosen
    today = plan.local(now).date()
    examples = (str(today), "09:00 to 13:00", f"{today.replace(day=1)} to {today} 14:30")
    prompt = "\n  ".join(("A day, or from when to when:", *examples))
    if fewest_days:
        prompt = f"At least {fewest_days} days, such as:\n  {today - timedelta(days=14)} to {today}"

    def read(text: str) -> Period:
        period = read_range(text, plan, today)
        if fewest_days and _days(period, plan, now) < fewest_days:
            raise GalleriaError(f"That is too short. It takes at least {fewest_days} days.")
        return period

    return await app.push_screen_wait(Ask(title, prompt, read))


def _days(period: Period, plan: Plan, now: float) -> int:
    """The calendar days that it touches."""
    start, end = period.bounds(plan, now)
    return (plan.local(max(start, end - 1)).date() - plan.local(start).date()).days + 1
