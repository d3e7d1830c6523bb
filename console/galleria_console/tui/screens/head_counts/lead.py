"""The lines above the head counts' tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from galleria_console.tui.look.palette import Palette
from galleria_console.wording.words import clock, evidence, people
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_n

if TYPE_CHECKING:
    from galleria_collector.features.head_counts.summary import CountSetAside, HeadCountSummary
    from galleria_collector.live.replies import LiveCount

_Z_90 = 1.645
_SOURCES = {
    "plan": to_tr("That is the plan's fixed figure. Press Enter to type the number admitted."),
    "bookings": to_tr("That comes from bookings, and some who book stay away."),
    "gate counts": to_tr("That comes from the gate counts."),
    "typed count": to_tr("That comes from the number typed in."),
}

_SET_ASIDE = {
    "bookings": (to_tr("The bookings give {people}"), to_tr("Check the bookings.")),
    "gate counts": (to_tr("The gate counted {people}"), to_tr("Check the gate's counter.")),
    "typed count": (to_tr("The number typed is {people}"), to_tr("Press u to take it back.")),
}


def lead_words(
    report: HeadCountSummary,
    inside: LiveCount,
    sources: Sequence[str],
    counters_alone: bool,
    plan: Plan,
    palette: Palette,
) -> Text:
    lines = [Text(tr("People are counted at the doors, with no beacons."), "bold")]
    if not counters_alone:
        lines = [
            Text(_ratio_words(report), "bold"),
            Text(tr(_SOURCES[report["source"]]), palette.muted),
            *(Text(_set_aside_words(each, plan), palette.near) for each in report["set_aside"]),
        ]
    facts = {}
    for title, count in ((tr("Inside now"), inside), (tr("Admitted today"), report["today"])):
        facts[title] = _count(count["people"], count["low"], count["high"])
        if not counters_alone:
            facts[title] += ", " + tr_n("with {n:,} beacon", "with {n:,} beacons", count["beacons"])
    if not counters_alone and (others := [source for source in sources if source != "beacons"]):
        facts[tr("Also based on")] = evidence(others)
    for typed in report["typed"][-1:]:
        stretch = _stretch(typed["since"], typed["at"], plan)
        facts[tr("Typed last")] = tr(
            "{people} {stretch}, by {who}",
            people=people(typed["visitors"]),
            stretch=stretch,
            who=typed["who"],
        )
    width = max(map(len, facts)) + 2
    return Text("\n").join(
        [*lines, Text(), *(Text(title.ljust(width) + fact) for title, fact in facts.items())]
    )


def _ratio_words(report: HeadCountSummary) -> str:
    ratio = report["people_per_beacon"]
    if not (margin := _Z_90 * ratio * report["relative_error"]):
        return tr("One beacon stands for {ratio:.1f} people.", ratio=ratio)
    return tr(
        "One beacon stands for {ratio:.1f} people (likely {low:.1f} to {high:.1f}).",
        ratio=ratio,
        low=max(ratio - margin, 1),
        high=ratio + margin,
    )


def _set_aside_words(count: CountSetAside, plan: Plan) -> str:
    claim, remedy = _SET_ASIDE[count["source"]]
    return tr_n(
        "SET ASIDE: {claim} {stretch}, but {n:,} beacon came in. {remedy}",
        "SET ASIDE: {claim} {stretch}, but {n:,} beacons came in. {remedy}",
        count["beacons"],
        claim=tr(claim, people=people(count["people"])),
        stretch=_stretch(count["since"], count["until"], plan),
        remedy=tr(remedy),
    )


def _stretch(since: str, until: str, plan: Plan) -> str:
    start, end = clock(plan, since), clock(plan, until)
    return (
        tr("up to {time}", time=end)
        if start == "00:00"
        else tr("from {since} to {until}", since=start, until=end)
    )


def _count(estimate: float, low: float, high: float) -> str:
    if round(low) == round(high):
        return people(estimate)
    return tr(
        "about {people} (likely {low:,.0f} to {high:,.0f})", people=people(estimate), low=low, high=high
    )
