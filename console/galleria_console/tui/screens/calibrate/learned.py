"""What the collector has learned by itself."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.calibrate.walk import wrapped
from galleria_console.tui.widgets.gains import gain_lines
from galleria_console.wording.words import counted, day_and_clock, duration
from galleria_floorplans import Plan

if TYPE_CHECKING:
    from galleria_collector.features.calibration.service import CalibrationSummary, SiteLearned

_MOST_GAINS = 36


def learned_lines(
    plan: Plan, state: CalibrationSummary, now: float, width: int, palette: Palette
) -> list[Text]:
    site, set_aside = state.get("learned"), "Learning rests while a model taught with labels is in use."
    if site is None:
        waiting = f"The collector learns by itself, once beacons move between rooms. {_next_lesson(state)}"
        return [
            Text("Nothing has been learned yet.", "bold"),
            *wrapped(
                waiting if state.get("learning") else state["problem"] or set_aside, width, palette.muted
            ),
        ]
    lead = (
        f"Learned at {day_and_clock(plan, site['at'], now)} from {counted(site['beacons'], 'beacon')} "
        f"and {counted(site['moves'], 'move')}, with no labels."
    )
    step = f"{_next_lesson(state)} After moving or replacing a receiver, press f to start afresh."
    extremes = sorted(site["gains_db"], key=lambda name: -abs(site["gains_db"][name]))[:_MOST_GAINS]
    gains = {name: db for name, db in site["gains_db"].items() if name in extremes}
    others = len(site["gains_db"]) - len(gains)
    return [
        *wrapped(lead, width, "bold"),
        *wrapped(step if state["learning"] else set_aside, width, palette.muted),
        Text(),
        *(line for fact in _facts(site) for line in wrapped(fact, width)),
        Text(),
        *gain_lines(gains, width, palette),
        *([Text(f"The other {others} are nearer the average.", palette.muted)] if others else []),
    ]


def _next_lesson(state: CalibrationSummary) -> str:
    lesson = state.get("next_lesson")
    if lesson is None:
        return ""
    if lesson["under_way"]:
        return "A lesson is under way."
    if lesson["seconds"]:
        return f"The next lesson is in about {duration(lesson['seconds'])}."
    return "The next lesson comes as soon as more is heard."


def _facts(site: SiteLearned) -> list[str]:
    facts = [
        "It takes the plan for right. The survey on screen 7 checks that, and how far to trust the rooms.",
        f"People change rooms about every {duration(site['stay_seconds'])}.",
    ]
    if site["power_range_db"] is not None:
        facts.append(f"The strongest beacon is {site['power_range_db']:.0f} dB louder than the weakest.")
    if site["sleep_seconds"]:
        facts.append(f"Tags sleep here, so a silent one stays counted for {duration(site['sleep_seconds'])}.")
    if not site["rounds"]:
        facts.append("What it learned of each room's sound failed its test, and is not used.")
    return facts
