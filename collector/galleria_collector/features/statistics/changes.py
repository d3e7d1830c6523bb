"""Changes that staff have noted, and the comparison of the days around one."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Final

from typing_extensions import TypedDict

from galleria_analytics.arrays import Progress, no_progress
from galleria_analytics.comparison.records import Comparison
from galleria_analytics.comparison.summary import compare_periods
from galleria_analytics.people.record import Record
from galleria_collector.features.people.evidence import stored_record
from galleria_collector.store import Store
from galleria_floorplans import GalleriaError, Plan
from galleria_floorplans.language import tr
from galleria_sim.advice.promise import AdoptedScenario, beside_the_outcome

KIND = "change"
FORMAT: Final = 1
LONGEST_NAME = 60
MOST_CHANGES = 200
DAYS_EACH_SIDE = 56

Bounds = tuple[float, float]


class NotedChange(TypedDict):
    """`day` is the first of the new arrangement. `scenario` is kept as it was when the change was noted."""

    name: str
    day: str
    scenario: AdoptedScenario | None


class ChangeComparison(Comparison):
    """`change` is null where two periods were given."""

    change: NotedChange | None


def noted_changes(store: Store) -> list[NotedChange]:
    """Latest first."""
    changes: list[NotedChange] = [each.body for each in store.documents.list(KIND, version=FORMAT)]
    return sorted(changes, key=lambda change: change["day"], reverse=True)


def note_change(store: Store, change: NotedChange, who: str, when: float) -> None:
    """Replaces any change of that name."""
    name = change["name"]
    if not name.strip(". ") or len(name) > LONGEST_NAME or not name.isprintable() or "/" in name:
        raise GalleriaError(
            tr(
                "Give the change a name of 1 to {longest_name} characters, with no slash.",
                longest_name=LONGEST_NAME,
            )
        )
    if len(set(store.documents.names(KIND)) - {name}) >= MOST_CHANGES:
        raise GalleriaError(
            tr("There are already {most_changes} noted changes. Delete one first.", most_changes=MOST_CHANGES)
        )
    store.documents.put(KIND, name, change, who, when, FORMAT)


def find_change(store: Store | None, name: str | None) -> NotedChange:
    """The noted change of this name or day, or the latest. Any other day stands for a change on that day."""
    changes = noted_changes(store) if store else []
    if found := [each for each in changes if name in (None, each["name"], each["day"])]:
        return found[0]
    if name is None:
        raise GalleriaError(tr("No change has been noted yet, so there are no days to compare."))
    try:
        day = change_day(name)
    except GalleriaError:
        known = ", ".join(each["name"] for each in changes[:10]) or "none"
        raise GalleriaError(
            tr(
                "{name!r} is neither a day such as 2026-06-01 nor a noted change. Noted so far: {known}.",
                name=name,
                known=known,
            )
        ) from None
    return {"name": tr("The change"), "day": day.isoformat(), "scenario": None}


def change_day(text: str) -> date:
    try:
        if 2000 <= (day := date.fromisoformat(text)).year <= 2200:
            return day
    except ValueError:
        pass
    raise GalleriaError(tr("{text!r} is not a day. Write it like 2026-06-01.", text=text))


def around(change: NotedChange, others: list[NotedChange], plan: Plan) -> tuple[Bounds, Bounds]:
    """Eight weeks on each side, or up to the change before and the change after."""
    day, reach = date.fromisoformat(change["day"]), timedelta(days=DAYS_EACH_SIDE)
    days = [date.fromisoformat(each["day"]) for each in others]
    first = max([day - reach, *(each for each in days if each < day)])
    last = min([day + reach, *(each for each in days if each > day)])
    return (plan.moment(first), plan.moment(day)), (plan.moment(day), plan.moment(last))


def part_of(record: Record, start: float, end: float) -> Record:
    """With the visits that began in this period."""
    visits = record.visits.select((record.visits.entered >= start) & (record.visits.entered < end))
    return replace(record, visits=visits, counts=record.counts.between(start, end))


def stored_sides(store: Store, plan: Plan, periods: tuple[Bounds, Bounds], now: float) -> list[Record]:
    """A day that is not over is left out, as it would pass for a quiet one."""
    today = plan.moment(plan.opening_day(now))
    ended = [(start, max(start, min(end, today))) for start, end in periods]
    return [part_of(stored_record(store, plan, *period), *period) for period in ended]


def compare_sides(
    sides: list[Record],
    plan: Plan,
    change: NotedChange | None,
    scenario: AdoptedScenario | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> ChangeComparison:
    before, after = sides
    if change and not len(after.visits):
        raise GalleriaError(
            tr("Too early to tell: no whole day of visits from {day} on is on record.", day=change["day"])
        )
    result = compare_periods(before, after, plan, seed, progress)
    if scenario := scenario or (change["scenario"] if change else None):
        result["promise"] = beside_the_outcome(scenario, result)
    return {**result, "change": change}


def compare_around(
    store: Store, plan: Plan, change: NotedChange, now: float, progress: Progress = no_progress
) -> ChangeComparison:
    sides = stored_sides(store, plan, around(change, noted_changes(store), plan), now)
    return compare_sides(sides, plan, change, progress=progress)
