"""Words that tell apart patterns whose outlines read the same."""

from collections import defaultdict
from collections.abc import Sequence

from galleria_analytics.patterns.evidence import Evidence
from galleria_analytics.patterns.phrases import Phrase, phrase, with_detail
from galleria_analytics.patterns.records import PatternPortrait
from galleria_floorplans import Plan

Group = list[tuple[PatternPortrait, Evidence]]
Details = list[Phrase | None]
"""One for each of a group, or None where nothing true can be said."""


def told_apart(
    portraits: Sequence[PatternPortrait], evidence: Sequence[Evidence], plan: Plan
) -> list[PatternPortrait]:
    """Each sentence gains true details, the most telling first, until no other pattern shares it."""
    told = list(portraits)
    for difference in (_rooms_missed, _last_room, _first_different_move, _length, _rank):
        alike: dict[str, list[int]] = defaultdict(list)
        for position, portrait in enumerate(told):
            alike[portrait["sentence"]].append(position)
        for positions in alike.values():
            group = [(told[position], evidence[position]) for position in positions]
            if len(group) < 2 or not (details := difference(group, plan)):
                continue
            longer: list[PatternPortrait] = [
                {**portrait, **with_detail(portrait, detail)} if detail else portrait
                for (portrait, _), detail in zip(group, details, strict=True)
            ]
            if len({portrait["sentence"] for portrait in longer}) > 1:
                for position, portrait in zip(positions, longer, strict=True):
                    told[position] = portrait
    return told


def _rooms_missed(group: Group, plan: Plan) -> Details:
    seen = dict.fromkeys(plan.index[room] for each, _ in group for room in each["route"])
    missed = ([plan.name_of(room) for room in seen if evidence.skips(room)] for _, evidence in group)
    return [phrase("misses", *rooms) if rooms else None for rooms in missed]


def _last_room(group: Group, plan: Plan) -> Details:
    ends = ((plan.index[each["route"][-1]], evidence) for each, evidence in group)
    return [phrase("ends", plan.name_of(room)) if evidence.ends_in(room) else None for room, evidence in ends]


def _first_different_move(group: Group, plan: Plan) -> Details:
    routes = [[plan.index[room] for room in each["route"]] for each, _ in group]
    for step, rooms in enumerate(zip(*routes, strict=False)):
        if len(set(rooms)) > 1:
            pairs, before = zip(rooms, (evidence for _, evidence in group), strict=True), routes[0][step - 1]
            return [_move(before if step else None, room, evidence, plan) for room, evidence in pairs]
    return []


def _move(before: int | None, room: int, evidence: Evidence, plan: Plan) -> Phrase | None:
    if before is None:
        return phrase("first", plan.name_of(room)) if evidence.begins_in(room) else None
    return phrase("after", plan.name_of(room), plan.name_of(before)) if evidence.goes(before, room) else None


def _length(group: Group, plan: Plan) -> Details:
    return [phrase("usually", number=each["median_seconds"]) for each, _ in group]


def _rank(group: Group, plan: Plan) -> Details:
    return [phrase("variant", number=place) for place in range(1, len(group) + 1)]
