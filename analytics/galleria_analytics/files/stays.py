"""Rows of stays made into visits: across files, without repeats or overlaps, and saying what was changed."""

import logging
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.files.cells import beacon_name
from galleria_analytics.files.table import Table
from galleria_analytics.visits import Doubt, Visits

# Stays closer than this, in seconds, are taken to follow on from each other.
_ROUNDING = 1.0

log = logging.getLogger(__name__)


def gather_visits(table: Table) -> Visits:
    room, start = table.integers("room"), table.numbers("start")
    end = np.nan_to_num(table.numbers("end"), nan=np.inf, posinf=np.inf)
    ids = table.texts("visit")
    stays = list(zip(room.tolist(), start.tolist(), end.tolist(), strict=True))
    if len(table.sheets) > 1:
        ids = _told_apart(table, ids, stays)
    rows = _in_sequence(table, ids, stays, end)
    beacons, flags = (
        {visit: text for visit, text in zip(ids, texts, strict=True) if text}
        for texts in (table.texts("beacon", beacon_name), table.texts("flag"))
    )
    ends = end.tolist()
    kept = ((ids[row], *stays[row][:2], ends[row]) for row in rows if stays[row][0] != OUT)
    return _with_doubt(Visits.from_stays(kept, beacons, flags), table, ids)


def _with_doubt(visits: Visits, table: Table, ids: list[str]) -> Visits:
    other, chance = table.numbers("other_room"), table.numbers("other_chance")
    given = np.isfinite(other) & np.isfinite(chance)
    if not given.any():
        return visits
    row_of = {key: row for row, key in enumerate(zip(ids, table.numbers("start").tolist(), strict=True))}
    stays = zip(visits.visit.tolist(), visits.start.tolist(), strict=True)
    rows = np.array([row_of[visits.ids[visit], start] for visit, start in stays], dtype=np.intp)
    doubt = Doubt(np.where(given, other, OUT).astype(np.intp), np.where(given, chance, 0.0))
    return replace(visits, doubt=doubt.take(rows))


def _in_sequence(
    table: Table, ids: list[str], stays: list[tuple[int, float, float]], end: Floats
) -> list[int]:
    """The rows that repeat no other. Shortens, in `end`, each stay that runs into the visit's next."""
    repeated, overlapping = np.zeros((2, len(ids)), dtype=bool)
    order = sorted(range(len(ids)), key=lambda row: (ids[row], *stays[row][1:], stays[row][0]))
    for row, following in pairwise(order):
        repeated[following] = ids[row] == ids[following] and stays[row] == stays[following]
    rows = [row for row in order if not repeated[row]]
    for row, following in pairwise(rows):
        if ids[row] == ids[following] and stays[row][2] > stays[following][1]:
            overlapping[row] = stays[row][2] > stays[following][1] + _ROUNDING
            end[row] = stays[following][1]
    for place in table.places(repeated):
        log.warning("%s: the same stay as an earlier row, so it is counted once.", place)
    for place in table.places(overlapping):
        log.warning("%s: the stay runs into the visit's next one, so it is ended where that begins.", place)
    return rows


def _told_apart(table: Table, ids: list[str], stays: list[tuple[int, float, float]]) -> list[str]:
    """Files often number their visits afresh. An id is one visit across files only if its stays join up."""
    sheets = [number for number, sheet in enumerate(table.sheets) for _ in sheet.lines]
    parts: dict[str, dict[int, set[tuple[float, float]]]] = defaultdict(lambda: defaultdict(set))
    for visit, sheet, (_, start, end) in zip(ids, sheets, stays, strict=True):
        parts[visit][sheet].add((start, end))
    names = {}
    for visit, by_sheet in parts.items():
        (_, whole), *later = by_sheet.items()
        for sheet, part in later:
            if _join_up(whole, part):
                whole |= part
            else:
                names[visit, sheet] = f"{visit} #{sheet + 1}"
    for sheet, name in {sheet: name for (_, sheet), name in reversed(names.items())}.items():
        log.warning(
            '%s reuses ids of an earlier file for other visits, now named like "%s".',
            table.sheets[sheet].name,
            name,
        )
    return [names.get(key, key[0]) for key in zip(ids, sheets, strict=True)]


def _join_up(one: set[tuple[float, float]], other: set[tuple[float, float]]) -> bool:
    if one <= other or other <= one:
        return True
    gap = max(min(one)[0], min(other)[0]) - min(max(one)[1], max(other)[1])
    clashes = (
        end > start + _ROUNDING and end < np.inf for (_, end), (start, _) in pairwise(sorted(one | other))
    )
    return gap <= _ROUNDING and not any(clashes)
