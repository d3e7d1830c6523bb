"""What the collector has learned by itself."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.tui.screens.calibrate.walk import wrapped
from galleria_console.tui.widgets.gains import gain_lines
from galleria_console.wording.words import day_and_clock, duration
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.calibration.service import CalibrationSummary, SiteLearned

_MOST_GAINS = 36


def learned_lines(
    plan: Plan, state: CalibrationSummary, now: float, width: int, palette: Palette
) -> list[Text]:
    site, set_aside = state.get("learned"), tr("Learning rests while a model taught with labels is in use.")
    if site is None:
        waiting = (
            tr("The collector learns by itself, once beacons move between rooms.") + f" {_next_lesson(state)}"
        )
        return [
            Text(tr("Nothing has been learned yet."), "bold"),
            *wrapped(
                waiting if state.get("learning") else state["problem"] or set_aside, width, palette.muted
            ),
        ]
    lead = tr_n(
        "Learned at {time} from {beacons} and {n:,} move, with no labels.",
        "Learned at {time} from {beacons} and {n:,} moves, with no labels.",
        site["moves"],
        time=day_and_clock(plan, site["at"], now),
        beacons=tr_n("{n:,} beacon", "{n:,} beacons", site["beacons"]),
    )
    step = f"{_next_lesson(state)} " + tr("After moving or replacing a receiver, press f to start afresh.")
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
        *(
            [
                Text(
                    tr_n(
                        "The other one is nearer the average.",
                        "The other {n} are nearer the average.",
                        others,
                    ),
                    palette.muted,
                )
            ]
            if others
            else []
        ),
    ]


def _next_lesson(state: CalibrationSummary) -> str:
    lesson = state.get("next_lesson")
    if lesson is None:
        return ""
    if lesson["under_way"]:
        return tr("A lesson is under way.")
    if lesson["seconds"]:
        return tr("The next lesson is in about {time}.", time=duration(lesson["seconds"]))
    return tr("The next lesson comes as soon as more is heard.")


def _facts(site: SiteLearned) -> list[str]:
    facts = [
        tr(
            "It assumes that the plan is right. The survey on screen 7 checks that, and how far to trust "
            "the rooms."
        ),
        tr("People change rooms about every {time}.", time=duration(site["stay_seconds"])),
    ]
    if site["power_range_db"] is not None:
        facts.append(
            tr(
                "The strongest beacon is {power_range_db:.0f} dB louder than the weakest.",
                power_range_db=site["power_range_db"],
            )
        )
    if site["sleep_seconds"]:
        facts.append(
            tr(
                "Tags sleep here, so a silent one stays counted for {time}.",
                time=duration(site["sleep_seconds"]),
            )
        )
    if not site["rounds"]:
        facts.append(tr("What it learned of each room's sound failed its test, and is not used."))
    return facts
