"""Counters' rows as one series for each sensor and way, in which nobody is counted twice."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain, pairwise
from typing import NamedTuple

from galleria_analytics.files.account import Account
from galleria_analytics.files.data_rows import TOTALS
from galleria_analytics.files.kinds.meters import MeterFellError, differences, looks_like_meter
from galleria_analytics.files.names import bare, meanings_of
from galleria_analytics.files.periods import PeriodCount, covering
from galleria_analytics.files.sheet import OTHER_CELLS
from galleria_analytics.files.table import Table
from galleria_analytics.files.times import DateRules
from galleria_floorplans import GalleriaError, Plan

MOST_PEOPLE = 1_000_000
_HOUR = 3600
_TODAY = re.compile(r"\b(today|oggi|heute|aujourd|hoy|so far)\b")


class Entry(NamedTuple):
    """A count, and the row of the table that it is from."""

    row: int
    period: PeriodCount


def usual_step(times: Iterable[float]) -> float | None:
    """The commonest time between rows. One long gap is no pattern."""
    steps = Counter(round(after - before, 3) for before, after in pairwise(sorted(set(times))))
    step = max(sorted(steps), key=steps.__getitem__, default=None)
    return step if step and (step <= _HOUR or steps[step] > 1) else None


class Series:
    def __init__(self, table: Table, plan: Plan, rules: DateRules, account: Account) -> None:
        self._table, self._plan, self._rules, self._account = table, plan, rules, account
        self._others, self._sheets = table.numbers(OTHER_CELLS).tolist(), table.sheet_of_rows().tolist()
        self._left_out: dict[str, set[int]] = defaultdict(set)

    def counts(self, entries: Iterable[Entry]) -> list[PeriodCount]:
        """In order of time."""
        streams: dict[tuple[object, str], dict[int, list[Entry]]] = defaultdict(lambda: defaultdict(list))
        for entry in entries:
            streams[entry.period.place, entry.period.sensor][self._sheets[entry.row]].append(entry)
        series = [self._joined(list(map(self._one_a_period, files.values()))) for files in streams.values()]
        if self._rules.running_total:
            series = list(map(self._from_meter, series))
        elif self._rules.running_total is None:
            self._refuse_meters(series)
        for reason, rows in self._left_out.items():
            self._account.leave_out(len(rows), reason)
        kept = [entry for own in series for entry in own]
        too_many = [row for row, count in kept if count.people > MOST_PEOPLE]
        self._table.refuse(
            self._table.marked(too_many), f"the count is over {MOST_PEOPLE:,}. Correct the row."
        )
        return sorted((count for _, count in kept), key=lambda count: count[:4])

    def _one_a_period(self, entries: list[Entry]) -> list[Entry]:
        """Of one file, in order of time. Rows that differ in another cell, such as an age group, add up."""
        alike: dict[tuple[float, float], list[Entry]] = defaultdict(list)
        for entry in self._without_totals(entries):
            alike[entry.period.time, self._others[entry.row]].append(entry)
        groups = [
            group for group in alike.values() if len(group) > 1 and not self._clocks_change(group[0].period)
        ]
        unequal = [
            row for group in groups if len({count.people for _, count in group}) > 1 for row, _ in group
        ]
        first = entries[0].period
        is_row_a_person = first.start is None and {count.people for _, count in entries} <= {0, 1}
        if unequal and (first.sensor or self._rules.running_total):
            remedy = "Delete one, or name the column that tells them apart with --column sensor=NAME."
            self._table.refuse(
                self._table.marked(unequal), f"one sensor has two counts for one time. {remedy}"
            )
        if unequal:
            place = self._table.places(self._table.marked(unequal))[0]
            self._account.say(f"{place}: different counts for the same time were added up.")
        elif not is_row_a_person:
            for group in groups:
                self._left_out["repeated"].update(row for row, _ in group[1:])
                del group[1:]
        added: dict[float, Entry] = {}
        for row, count in chain.from_iterable(alike.values()):
            earlier = added.get(count.time)
            added[count.time] = Entry(
                row, count._replace(people=count.people + earlier.period.people) if earlier else count
            )
        ordered = [added[time] for time in sorted(added)]
        return ordered if self._rules.running_total else _with_starts(ordered)

    def _without_totals(self, entries: list[Entry]) -> list[Entry]:
        """A row whose stated period holds those of several others is their total."""
        stated = {(count.start, count.time) for _, count in entries if count.start is not None}
        periods = sorted(stated, key=lambda period: (period[0], -period[1]))
        trios = zip(periods, periods[1:], periods[2:], strict=False)
        wide = {one for one, two, three in trios if two[1] <= three[0] and three[1] <= one[1] + 1}
        self._left_out[TOTALS].update(row for row, count in entries if (count.start, count.time) in wide)
        return [entry for entry in entries if (entry.period.start, entry.period.time) not in wide]

    def _clocks_change(self, count: PeriodCount) -> bool:
        """The local times of two different hours then fall together."""
        before, after = (self._plan.local(count.time + hours * _HOUR).utcoffset() for hours in (-2, 2))
        return before != after

    def _joined(self, files: list[list[Entry]]) -> list[Entry]:
        """Where exports overlap, the one that reaches further is the later, and holds."""
        joined, *later = sorted(files, key=lambda own: own[-1].period.time)
        for new in later:
            if min(count.since for _, count in new) >= joined[-1].period.time:
                joined += new
                continue
            self._refuse_rivals(joined, new)
            covers = covering(count for _, count in new)
            self._left_out["repeated in another file"].update(row for row, count in joined if covers(count))
            kept = [entry for entry in joined if not covers(entry.period)]
            joined = sorted([*kept, *new], key=lambda entry: entry.period.time)
        return joined

    def _refuse_rivals(self, old: list[Entry], new: list[Entry]) -> None:
        """Two files that name no sensor, and mostly disagree, are hardly of the same one."""
        people = {count.time: count.people for _, count in new}
        pairs = [(count.people, people[count.time]) for _, count in old if count.time in people]
        last = old[-1].period
        # The last period of an export may have been under way.
        if last.time < new[-1].period.time and last.people < people.get(last.time, 0):
            pairs.pop()
        agree = [one == other for one, other in pairs if one or other]
        if not last.sensor and agree.count(False) > agree.count(True):
            raise GalleriaError(
                f"{self._name(old[-1])} and {self._name(new[0])} give different counts for the same times. "
                "If they are of two sensors, give --column sensor=@file. "
                "If one corrects the other, give only that."
            )

    def _name(self, entry: Entry) -> str:
        return self._table.sheets[int(self._sheets[entry.row])].name

    def _refuse_meters(self, series: list[list[Entry]]) -> None:
        for sheet in self._table.sheets:
            titles = (title for name in ("visitors", "out", "people") for title in sheet.layout.titles(name))
            if any("running" in meanings_of(title) for title in titles):
                raise _running_total(sheet.name, "its column's name says so")
        verdicts = [
            self._is_daily_meter(own) or looks_like_meter([count.people for _, count in own])
            for own in series
        ]
        if verdicts.count(True) >= max(verdicts.count(False), 1):
            own = series[verdicts.index(True)]
            values = list(dict.fromkeys(str(count.people) for _, count in own))
            raise _running_total(self._name(own[0]), f"it keeps rising: {', '.join(values[:5])}")

    def _is_daily_meter(self, entries: list[Entry]) -> bool:
        """It only rises through each day, and starts lower on the next or is named for today."""
        days: dict[object, list[int]] = defaultdict(list)
        for _, count in entries:
            days[self._plan.local(count.time - 1).date()].append(count.people)
        if not days or any(day != sorted(day) for day in days.values()):
            return False
        steps = [len(set(day)) for day in days.values()]
        layout = self._table.sheets[int(self._sheets[entries[0].row])].layout
        if _TODAY.search(bare(" ".join(layout.titles("visitors"))).replace("_", " ")):
            return max(steps) > 1
        restarts = all(after[0] < before[-1] / 2 for before, after in pairwise(days.values()))
        return restarts and sum(each > 2 for each in steps) > 1

    def _from_meter(self, readings: list[Entry]) -> list[Entry]:
        rows = {count.time: row for row, count in readings}
        try:
            counts, restarts = differences([count for _, count in readings])
        except MeterFellError as error:
            place = self._table.places(self._table.marked([rows[error.args[0].time]]))[0]
            remedy = "Correct or delete the row, or drop --running-total if these are counts."
            raise GalleriaError(
                f"{place}: the running total falls, but not to a new start. {remedy}"
            ) from None
        if self._is_daily_meter(readings):
            first = readings[0].period
            counts.insert(0, first._replace(start=self._plan.moment(self._plan.local(first.time - 1).date())))
        else:
            self._left_out["where the meter was first read"].add(readings[0].row)
        if restarts:
            self._account.say("Where the running total falls, the meter is taken to start again from zero.")
        return [Entry(rows[count.time], count) for count in counts]


def _running_total(name: str, why: str) -> GalleriaError:
    return GalleriaError(
        f"{name} looks like a running total, a meter reading, as {why}. "
        "Give --running-total to count the differences, "
        "or --no-running-total if each row is the count of its own period."
    )


def _with_starts(entries: list[Entry]) -> list[Entry]:
    """A row covers no more than the usual step, so that a gap in the file replaces nothing."""
    times = [count.time for _, count in entries]
    if (step := usual_step(times)) is None:
        return entries
    return [
        Entry(row, count._replace(start=max(count.time - step, before)) if count.start is None else count)
        for before, (row, count) in zip([-math.inf, *times], entries, strict=False)
    ]
