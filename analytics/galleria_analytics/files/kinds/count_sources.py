"""Which of a file's sensors, places and directions admit people to the museum."""

import shlex
from collections import Counter, defaultdict

from galleria_analytics.files.account import Account
from galleria_analytics.files.content import is_total
from galleria_analytics.files.data_rows import TOTALS
from galleria_analytics.files.kinds.count_columns import way_of
from galleria_analytics.files.kinds.count_places import is_inner_room
from galleria_analytics.files.kinds.series import Entry
from galleria_analytics.files.kinds.statuses import DROPPED
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import bare, meanings_of
from galleria_analytics.files.periods import SENSOR_PARTS
from galleria_analytics.files.table import Table
from galleria_floorplans import GalleriaError, Plan

_ALL = ("all", "tutti", "tutte", "alle", "tous", "toutes", "todos", "todas")
# In and out. One letter alone says too little: E is also Exit, and East.
_LETTERS = ("eu", "iu", "io", "ea", "es")

Source = tuple[str, str]
"""An entrance and a sensor, as the file names them."""


def _stated(table: Table) -> dict[str, bool]:
    return {word: keep for sheet in table.sheets for word, keep in sheet.layout.stated.items()}


def _flag(name: str, word: str) -> str:
    return f"--column {shlex.quote(f'{name}={word}')}"


def ways_of(table: Table, account: Account) -> list[str]:
    """For each row, "in" or "out"."""
    codes, words = table.coded("direction")
    ways, stated = {bare(word): way_of(word) for word in words}, _stated(table)
    for enter, leave in map(tuple, _LETTERS):
        if set(ways) == {enter, leave} and not stated.keys() & ways:
            ways = {enter: "in", leave: "out"}
            account.say(f"The direction {enter.upper()} was read as in, and {leave.upper()} as out.")
    ways |= {word: "in" if keep else "out" for word, keep in stated.items() if word in ways}
    has_directions = table.rows_of(lambda layout: layout.has("direction"))
    for code, word in enumerate(words):
        if not ways[bare(word)]:
            remedy = f"Give {_flag('keep', word)} if it means in, or {_flag('drop', word)} if out."
            remedy += " If the column holds no directions, give --column direction=." * (len(words) == 1)
            table.refuse((codes == code) & has_directions, f"direction {quote(word)} is not known. {remedy}")
    by_code = [ways[bare(word)] or "in" for word in words]
    return [by_code[code] for code in codes.tolist()]


def admitting(table: Table, entries: list[Entry], plan: Plan, account: Account) -> list[Entry]:
    """Without totals and what --column drop names. Refuses a source that would count people again."""
    rows: dict[Source, set[int]] = defaultdict(set)
    for row, count in entries:
        rows[count.place[0], count.sensor].add(row)
    stated = _stated(table)
    said = {source: {stated.get(bare(name)) for name in _names(source)} for source in rows}
    dropped = {source for source in rows if False in said[source]}
    totals = {source for source in rows if any(is_total(name) or name.casefold() in _ALL for name in source)}
    totals = totals - dropped if len(totals) < len(rows) else set()
    for sources, reason in ((dropped, DROPPED), (totals, TOTALS)):
        account.leave_out(sum(len(rows.pop(source)) for source in sources), reason)
    entries = [entry for entry in entries if (entry.period.place[0], entry.period.sensor) in rows]
    # Our own column is taken at its word.
    is_ours = table.rows_of(lambda layout: layout.how("entrance") == "ours" == layout.how("visitors"))
    unsure = [source for source in rows if True not in said[source] and not is_ours[min(rows[source])]]
    sums = _sums(entries, plan)
    for source in unsure:
        if source in sums:
            doubt = "always counts as many as the others together, and may be their total"
        elif is_inner_room(plan, *source):
            doubt = "is a room with no entrance, so its people may have been admitted already"
        else:
            continue
        name = _label(source, list(rows))
        remedy = f"Give {_flag('drop', name)} to leave it out, or {_flag('keep', name)} to add it."
        sheet = table.sheets[int(table.sheet_of_rows()[min(rows[source])])]
        raise GalleriaError(f"{sheet.name}: {quote(name)} {doubt}. {remedy}")
    are_ages = all("age group" in meanings_of(sensor) for _, sensor in rows)
    if len(rows) > 1 and unsure and not are_ages and not plan.counters:
        names = ", ".join(quote(_label(source, list(rows))) for source in list(rows)[:6])
        account.assumed.append(
            f"Added up as entrances: {names}{' and others' * (len(rows) > 6)}. "
            "If one is inside the museum, leave it out with --column drop=NAME."
        )
    return entries


def _names(source: Source) -> list[str]:
    entrance, sensor = source
    return [*filter(None, dict.fromkeys((entrance, *sensor.split(SENSOR_PARTS), sensor)))]


def _label(source: Source, every: list[Source]) -> str:
    """The name that it shares with the fewest others."""
    uses = Counter(name for each in every for name in _names(each))
    return min(_names(source), key=uses.__getitem__, default="")


def _sums(entries: list[Entry], plan: Plan) -> set[Source]:
    """Those that have half of every period's people, beside two others or more."""
    people: dict[Source, Counter[object]] = defaultdict(Counter)
    whole: Counter[object] = Counter()
    for _, count in entries:
        if count.people:
            people[count.place[0], count.sensor][count.time, count.place[1]] += count.people
            whole[count.time, count.place[1]] += count.people
    return {
        source
        for source, own in people.items()
        if len(people) > 2
        and (len(own) > 1 or bare(plan.name) in map(bare, _names(source)))
        and all(2 * own[period] == total for period, total in whole.items())
    }
