"""Two periods compared, ready for JSON."""

import numpy as np

from galleria_analytics.arrays import Floats, Progress, no_progress
from galleria_analytics.comparison.days import WHOLE_DAY, Days, measure_days, slot_times
from galleria_analytics.comparison.like_with_like import FEWEST_DAYS, Contrast, as_busy, on_the_same_weekdays
from galleria_analytics.comparison.records import ComparedPeriod, Comparison, FigureChange, PlaceChange
from galleria_analytics.comparison.verdict import Answer, judge, too_little, too_little_before
from galleria_analytics.people.record import Record
from galleria_analytics.stats.scale import brief_visits
from galleria_analytics.stats.selection import Selection
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_n

Sides = tuple[Days, Days]


def compare_periods(
    before: Record, after: Record, plan: Plan, seed: int = 0, progress: Progress = no_progress
) -> Comparison:
    """Slot is compared with slot where both periods have the same ones, and else day with day."""
    selections = Selection.of(before.visits), Selection.of(after.visits)
    selections[0].require(1, tr("The period before needs"))
    selections[1].require(1, tr("The period after needs"))
    slots = [set(slot_times(each.finished, plan).tolist()) for each in selections]
    by_slot = slots[0] == slots[1] != {WHOLE_DAY}
    result = compare_days(
        measure_days(before, plan, by_slot, lambda share: progress(share / 2)),
        measure_days(after, plan, by_slot, lambda share: progress(0.5 + share / 2)),
        plan,
        seed,
    )
    if slots[0] != slots[1]:
        result["notes"].append(tr("The two periods have different slots, so whole days are compared."))
    if brief := brief_visits(selections[1].finished):
        result["notes"].append(
            tr("{brief}, and people are counted once a minute: brief crowds are missed.", brief=brief)
        )
    return result


def compare_days(before: Days, after: Days, plan: Plan, seed: int = 0) -> Comparison:
    matched = on_the_same_weekdays(before, after)
    alike = as_busy(*matched)
    # Where attendance itself has changed much, holding it equal would rest on days that never happened.
    by_attendance = all(
        kept.count >= FEWEST_DAYS and 2 * len(kept.day) >= len(whole.day)
        for kept, whole in zip(alike, matched, strict=True)
    )
    sides = alike if by_attendance else matched
    counts = sides[0].count, sides[1].count
    visits = _visits(sides[0]), _visits(sides[1])
    early = too_little_before(before.count, _visits(before)) or too_little(counts, visits)
    if early:
        visitors, places = _figures((before, after), (before, after), None, None)
    else:
        contrasts = Contrast(*sides, by_attendance, seed), Contrast(*matched, False, seed)
        visitors, places = _figures(sides, matched, *contrasts)
    if not any(room.capacity for room in plan.rooms):
        answer = Answer("unclear", tr("No room has a capacity in the plan, so crowding cannot be judged."))
    else:
        answer = early or judge(places[-1]["minutes_over"], counts, None if by_attendance else visitors)
    notes = []
    if not early and (left_out := before.count + after.count - sum(counts)):
        notes.append(
            tr_n(
                "Left out: {n:,} day with no like in the other period.",
                "Left out: {n:,} days with no like in the other period.",
                left_out,
            )
        )
    if by_attendance and (visitors["low"] or 0) * (visitors["high"] or 0) > 0:
        notes.append(tr("Attendance changed too. What that did to crowding is not counted in the verdict."))
    if shared := len(np.intersect1d(before.day, after.day)):
        notes.append(
            tr_n("The periods have {n:,} day in common.", "The periods have {n:,} days in common.", shared)
        )
    return {
        "verdict": answer.verdict,
        "sentence": answer.sentence,
        "more_days": answer.more_days,
        "before": _period(before, sides[0]),
        "after": _period(after, sides[1]),
        "visitors": visitors,
        "museum": places[-1],
        "rooms": {room.id: place for room, place in zip(plan.rooms, places, strict=False)},
        "promise": None,
        "notes": notes,
    }


def _figures(
    sides: Sides, matched: Sides, contrast: Contrast | None, of_visitors: Contrast | None
) -> tuple[FigureChange, list[PlaceChange]]:
    def rows_a_day(both: Sides) -> float:
        return sum(len(days.day) for days in both) / sum(days.count for days in both)

    (visitors,) = _changes([days.visitors[:, None] * rows_a_day(matched) for days in matched], of_visitors)
    columns = zip(
        _changes([days.minutes_over * rows_a_day(sides) for days in sides], contrast),
        _changes([days.people for days in sides], contrast),
        _changes([_seconds_a_visit(days) for days in sides], contrast),
        strict=True,
    )
    return visitors, [
        {"minutes_over": over, "people": people, "seconds": stay} for over, people, stay in columns
    ]


def _seconds_a_visit(days: Days) -> Floats:
    """Rows whose mean is the mean over visits, so that a quiet day counts for less. NaN with no visit."""
    entering = days.entering.mean(axis=0)
    entering[entering == 0] = np.nan
    mean = days.seconds.mean(axis=0) / entering
    rows: Floats = mean + (days.seconds - mean * days.entering) / entering
    return rows


def _changes(tables: list[Floats], contrast: Contrast | None) -> list[FigureChange]:
    before, after = (table.mean(axis=0) for table in tables)
    change, margin = contrast.of(*tables) if contrast else (before * np.nan, before * np.nan)
    figures = np.column_stack([before, after, change, change - margin, change + margin]).round(3) + 0.0
    known = ([figure if np.isfinite(figure) else None for figure in row] for row in figures.tolist())
    return [{"before": b, "after": a, "change": c, "low": low, "high": high} for b, a, c, low, high in known]


def _visits(days: Days) -> int:
    return round(float(days.entering[:, -1].sum()))


def _period(days: Days, compared: Days) -> ComparedPeriod:
    return {
        "first_day": days.dates[0].isoformat(),
        "last_day": days.dates[-1].isoformat(),
        "days": days.count,
        "days_compared": compared.count,
        "visits": _visits(days),
    }
