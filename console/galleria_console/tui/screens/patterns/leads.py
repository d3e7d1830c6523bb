"""What the patterns' screen says above each view, and under it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from galleria_console.tui.screens.patterns.views import COMPANIONS, CUT, HABITS, ROUTE, Entry
from galleria_console.wording import figures
from galleria_floorplans.language import to_tr, tr, tr_n

if TYPE_CHECKING:
    from galleria_analytics.patterns.summary import PatternsAtCut
    from galleria_collector.features.patterns.jobs import PatternsWithCuts

_METRICS = {
    "route": to_tr("Grouped by route."),
    "timed": to_tr("Grouped by timing."),
    "rooms": to_tr("Grouped by rooms."),
}
_OTHER_LINKAGES = {
    "complete": to_tr("Groups are joined by their farthest visits."),
    "single": to_tr("Groups are joined by their nearest visits."),
}


def lead(view: str, result: PatternsWithCuts, cut: PatternsAtCut, picked: Entry) -> str:
    if view == ROUTE:
        return _route(picked)
    if view == CUT:
        return _cut(result, cut)
    if view == COMPANIONS:
        return _companions(result)
    return _habits(result) if view == HABITS else _patterns(result, cut)


def method(result: PatternsWithCuts) -> str:
    linkage = None if result["metric"] == "rooms" else _OTHER_LINKAGES.get(result["linkage"])
    return " ".join(tr(said) for said in (_METRICS[result["metric"]], linkage) if said)


def _patterns(result: PatternsWithCuts, cut: PatternsAtCut) -> str:
    share = sum(pattern["share"] for pattern in cut["patterns"])
    alike = sum(pattern["share"] * pattern["typicality"] for pattern in cut["patterns"]) / share
    said = [
        tr_n(
            "{n} pattern covers {share} of {visits}, with {alike} of their rooms in common.",
            "{n} patterns cover {share} of {visits}, with {alike} of their rooms in common.",
            len(cut["patterns"]),
            share=figures.percent(share),
            visits=figures.visits(result["visits"]),
            alike=figures.percent(alike),
        )
    ]
    if cut["clusters"] < result["cut"]["suggested"]:
        said.append(tr("Sorted less finely than suggested."))
    if cut["clusters"] > result["cut"]["suggested"]:
        said.append(tr("Sorted more finely than suggested."))
    if result["sampled"] < result["visits"]:
        said.append(tr("Found in a sample of {visits:,}.", visits=result["sampled"]))
    if not result["reliable"]:
        said.append(tr("Too few visits to be sure."))
    if result["habits"] and result["habits"]["shifted"]:
        said.append(tr("Habits have shifted."))
    return " ".join(said)


def _route(entry: Entry) -> str:
    if entry.pattern is None:
        return entry.sentence
    lead = tr("{share} of visits: {route}.", share=entry.label, route=entry.sentence)
    return lead if entry.pattern["in_order"] else lead + " " + tr("The order varies; this is one example.")


def _cut(result: PatternsWithCuts, cut: PatternsAtCut) -> str:
    groups = tr_n(
        "The visits are sorted into {n} group.", "The visits are sorted into {n} groups.", cut["clusters"]
    )
    size = tr_n(
        "A group of over {n} visit counts as a pattern.",
        "A group of over {n} visits counts as a pattern.",
        result["cut"]["p"],
    )
    return " ".join([groups, size, tr("Press [ for fewer groups, or ] for more.")])


def _companions(result: PatternsWithCuts) -> str:
    groups = result["companions"]
    if not groups:
        return tr("No tracked visitors seem to have walked together.")
    if not result["companions_reliable"]:
        return tr(
            "These visits say too little to tell companions from strangers. The groups below are a guess."
        )
    return tr_n(
        "{n:,} group walked together: {visits} in all.",
        "{n:,} groups walked together: {visits} in all.",
        len(groups),
        visits=figures.visits(sum(map(len, groups))),
    )


def _habits(result: PatternsWithCuts) -> str:
    if result["habits"] is None:
        return tr("Press s to save these patterns. Later visits then show whether habits have shifted.")
    return tr('Against "{name}": {finding}', name=result["against"], finding=result["habits"]["sentence"])
