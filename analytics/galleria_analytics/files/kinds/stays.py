"""Rows of stays made into visits: across files, without repeats or overlaps, and saying what was changed."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from galleria_analytics.arrays import OUT, Floats
from galleria_analytics.files.account import Account
from galleria_analytics.files.beacons import BeaconNames
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.table import Table
from galleria_analytics.visits import Doubt, Visits
from galleria_floorplans import Plan

NEVER_CLOSED = "never closed"
"""The flag of a visit whose length is not known, as its last stay was ended with its day."""
# Stays closer than this, in seconds, are taken to follow on from each other.
_ROUNDING = 1.0
# A visit may run past midnight, but it does not pause for this long.
_NIGHT = 3 * 3600

_REPEATED = "the same stay as an earlier row, so it is counted once."
_OVERLAPS = "the stay runs into the visit's next one, so it is ended where that begins."
_INSIDE = "the stay lies inside another, which goes on after it."
_REUSED = 'the id was used on an earlier day, so this is another visit, with a "#" in its name.'
_PAUSED = "the id comes back after three hours or more, yet is one visit. If it was lent again, rename it."
_LEFT_OPEN = f'the stay was left open, so it ends with its day, and its visit is flagged "{NEVER_CLOSED}".'


class _Stay(NamedTuple):
    start: float
    end: float
    room: int
    row: int


_Mended = defaultdict[str, list[int]]
"""The rows that each remark is about."""


def gather_visits(
    table: Table, start: Floats, end: Floats, plan: Plan, names: BeaconNames, account: Account
) -> Visits:
    columns = (start, np.where(np.isnan(end), np.inf, end), table.integers("room"))
    stays = list(map(_Stay, *(column.tolist() for column in columns), count()))
    ids = table.texts("visit")
    if len(table.sheets) > 1:
        ids = _told_apart(table, ids, stays, account)
    by_id: dict[str, list[_Stay]] = defaultdict(list)
    for stay in sorted(stays, key=lambda stay: (stay.start, stay.end > stay.start, -stay.end, stay.room)):
        by_id[ids[stay.row]].append(stay)
    mended: _Mended = defaultdict(list)
    latest = max((stay.start for stay in stays), default=0.0)
    visits: dict[str, list[_Stay]] = {}
    for id_, used in by_id.items():
        numbered = (name for number in count(2) if (name := f"{id_} #{number}") not in by_id)
        for day in _by_day(used, plan, mended):
            visits[next(numbered) if id_ in visits else id_] = _closed(
                _in_sequence(day, mended), plan, latest, mended
            )
    for remark, rows in mended.items():
        for place in table.places(table.marked(rows)):
            account.say(f"{place}: {remark}")
    left_open = set(mended[_LEFT_OPEN])
    flags = [
        text or (NEVER_CLOSED if row in left_open else "") for row, text in enumerate(table.texts("flag"))
    ]
    beacon_of, flag_of = (
        {visit: texts[stay.row] for visit, own in visits.items() for stay in own if texts[stay.row]}
        for texts in (table.texts("beacon", names.spell), flags)
    )
    kept = [(visit, stay) for visit, own in visits.items() for stay in own if stay.room != OUT]
    gathered = Visits.from_stays(((visit, stay.room, *stay[:2]) for visit, stay in kept), beacon_of, flag_of)
    return _with_doubt(gathered, table, kept)


def _by_day(stays: list[_Stay], plan: Plan, mended: _Mended) -> Iterator[list[_Stay]]:
    """An audio guide or a card is handed out again on other days."""
    day: list[_Stay] = []
    last_seen = stays[0].start
    for stay in stays:
        if stay.start - last_seen >= _NIGHT and plan.opening_day(stay.start) != plan.opening_day(last_seen):
            mended[_REUSED].append(stay.row)
            yield day
            day = []
        elif stay.start - last_seen >= _NIGHT and day[-1].end < math.inf:
            mended[_PAUSED].append(stay.row)
        day.append(stay)
        last_seen = max(last_seen, stay.end if stay.end < math.inf else stay.start)
    yield day


def _in_sequence(stays: list[_Stay], mended: _Mended) -> list[_Stay]:
    """From stays in order of start, the longer first. Where two overlap, the one begun later is true."""
    if all(one.end <= other.start > one.start for one, other in pairwise(stays)):
        return stays
    distinct: dict[tuple[float, float, int], _Stay] = {}
    for stay in stays:
        if distinct.setdefault(stay[:3], stay) is not stay:
            mended[_REPEATED].append(stay.row)
    done: list[_Stay] = []
    # The stay under way is the last of these, each of which lies inside the one before.
    around: list[_Stay] = []

    def finish_before(moment: float) -> None:
        while around and around[-1].end <= moment:
            done.append(around.pop())
            if around:
                around[-1] = around[-1]._replace(start=done[-1].end)

    for stay in distinct.values():
        finish_before(stay.start)
        if around and around[-1].start < stay.start:
            done.append(around[-1]._replace(end=stay.start))
        while around and not stay.end + _ROUNDING < around[-1].end < math.inf:
            if stay.start + _ROUNDING < (outer := around.pop()).end < math.inf:
                mended[_OVERLAPS].append(outer.row)
        if around:
            mended[_INSIDE].append(stay.row)
        around.append(stay)
    finish_before(math.inf)
    return done


def _closed(stays: list[_Stay], plan: Plan, latest: float, mended: _Mended) -> list[_Stay]:
    """An open stay is still under way only if the files end on its own day."""
    last = stays[-1]
    if last.end < math.inf:
        return stays
    day = plan.opening_day(last.start)
    if plan.opening_day(latest) == day or latest - last.start < _NIGHT:
        return stays
    hours = plan.hours_on(day)
    mended[_LEFT_OPEN].append(last.row)
    end = hours[1] if hours and hours[1] > last.start else plan.day_bounds(day)[1]
    return [*stays[:-1], last._replace(end=max(end, last.start))]


def _with_doubt(visits: Visits, table: Table, kept: list[tuple[str, _Stay]]) -> Visits:
    other, chance = table.numbers("other_room"), table.numbers("other_chance")
    given = np.isfinite(other) & np.isfinite(chance)
    if not given.any():
        return visits
    row_of = {(visit, stay.start): stay.row for visit, stay in kept}
    stays = zip(visits.visit.tolist(), visits.start.tolist(), strict=True)
    rows = np.array([row_of[visits.ids[visit], start] for visit, start in stays], dtype=np.intp)
    doubt = Doubt(np.where(given, other, OUT).astype(np.intp), np.where(given, chance, 0.0))
    return replace(visits, doubt=doubt.take(rows))


def _told_apart(table: Table, ids: list[str], stays: list[_Stay], account: Account) -> list[str]:
    """Files often number their visits afresh. An id is one visit across files only if its stays join up."""
    sheets = table.sheet_of_rows().tolist()
    parts: dict[str, dict[int, set[tuple[float, float]]]] = defaultdict(lambda: defaultdict(set))
    for visit, sheet, stay in zip(ids, sheets, stays, strict=True):
        parts[visit][sheet].add((stay.start, stay.end))
    names = {}
    for visit, by_sheet in parts.items():
        (_, whole), *later = by_sheet.items()
        for sheet, part in later:
            if _join_up(whole, part):
                whole |= part
            else:
                names[visit, sheet] = f"{visit} #{sheet + 1}"
    for sheet, name in {sheet: name for (_, sheet), name in reversed(names.items())}.items():
        renamed = f"for other visits, now named like {quote(name)}"
        account.say(f"{table.sheets[sheet].name} reuses ids of an earlier file {renamed}.")
    return [names.get(key, key[0]) for key in zip(ids, sheets, strict=True)]


def _join_up(one: set[tuple[float, float]], other: set[tuple[float, float]]) -> bool:
    if one <= other or other <= one:
        return True
    gap = max(min(one)[0], min(other)[0]) - min(max(one)[1], max(other)[1])
    clashes = (
        end > start + _ROUNDING and end < np.inf for (_, end), (start, _) in pairwise(sorted(one | other))
    )
    return gap <= _ROUNDING and not any(clashes)
