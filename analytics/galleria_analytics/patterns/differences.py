"""Words that tell apart patterns whose outlines read the same."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from galleria_analytics.stats.selection import Json
from galleria_analytics.stats.words import listing, span
from galleria_floorplans import Plan

Names = Mapping[str, str]


def told_apart(portraits: Sequence[Json], plan: Plan) -> list[Json]:
    """Each sentence gains clauses, the most telling first, until no other pattern shares it."""
    told, names = [dict(portrait) for portrait in portraits], {room.id: room.name for room in plan.rooms}
    for difference in (_rooms_missed, _last_room, _parting, _length, _rank):
        alike: dict[str, list[Json]] = defaultdict(list)
        for portrait in told:
            alike[portrait["sentence"]].append(portrait)
        for group in alike.values():
            if len(group) > 1 and len(set(clauses := difference(group, names))) > 1:
                for portrait, clause in zip(group, clauses, strict=True):
                    portrait["sentence"] += f"; {clause}" if clause else ""
    return told


def _rooms_missed(group: list[Json], names: Names) -> list[str]:
    seen = dict.fromkeys(room for each in group for room in each["route"])
    missed = ([names[room] for room in seen if room not in each["route"]] for each in group)
    return [f"misses {listing(rooms)}" if rooms else "" for rooms in missed]


def _last_room(group: list[Json], names: Names) -> list[str]:
    return [f"ends in {names[each['route'][-1]]}" for each in group]


def _parting(group: list[Json], names: Names) -> list[str]:
    """The first move in which the walks differ."""
    for step, rooms in enumerate(zip(*(each["route"] for each in group), strict=False)):
        if len(set(rooms)) > 1:
            when = f"after {names[group[0]['route'][step - 1]]}" if step else "first"
            return [f"{names[room]} {when}" for room in rooms]
    return []


def _length(group: list[Json], names: Names) -> list[str]:
    return [f"usually {span(each['median_seconds'])}" for each in group]


def _rank(group: list[Json], names: Names) -> list[str]:
    return [f"variant {place}" for place in range(1, len(group) + 1)]
