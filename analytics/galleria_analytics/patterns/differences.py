"""Words that tell apart patterns whose outlines read the same."""

from collections import defaultdict
from collections.abc import Sequence

from galleria_analytics.patterns.evidence import Evidence
from galleria_analytics.patterns.records import PatternPortrait
from galleria_analytics.patterns.sentences import with_detail
from galleria_analytics.stats.words import listing, span
from galleria_floorplans import Plan

Group = list[tuple[PatternPortrait, Evidence]]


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
            if len(group) > 1 and len(set(details := difference(group, plan))) > 1:
                for position, detail in zip(positions, details, strict=True):
                    if detail:
                        told[position] = {**told[position], **with_detail(told[position], detail)}
    return told


def _rooms_missed(group: Group, plan: Plan) -> list[str]:
    seen = dict.fromkeys(plan.index[room] for each, _ in group for room in each["route"])
    missed = ([plan.name_of(room) for room in seen if evidence.skips(room)] for _, evidence in group)
    return [f"misses {listing(rooms)}" if rooms else "" for rooms in missed]


def _last_room(group: Group, plan: Plan) -> list[str]:
    ends = ((plan.index[each["route"][-1]], evidence) for each, evidence in group)
    return [f"ends in {plan.name_of(room)}" if evidence.ends_in(room) else "" for room, evidence in ends]


def _first_different_move(group: Group, plan: Plan) -> list[str]:
    routes = [[plan.index[room] for room in each["route"]] for each, _ in group]
    for step, rooms in enumerate(zip(*routes, strict=False)):
        if len(set(rooms)) > 1:
            before = routes[0][step - 1]
            when = f"after {plan.name_of(before)}" if step else "first"
            return [
                f"{plan.name_of(room)} {when}"
                if (evidence.goes(before, room) if step else evidence.begins_in(room))
                else ""
                for room, (_, evidence) in zip(rooms, group, strict=True)
            ]
    return []


def _length(group: Group, plan: Plan) -> list[str]:
    return [f"usually {span(each['median_seconds'])}" for each, _ in group]


def _rank(group: Group, plan: Plan) -> list[str]:
    return [f"variant {place}" for place in range(1, len(group) + 1)]
