"""Finds a time among a file's columns: whole, as a date and a time of day apart, or as one end of a range."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo
from typing import Literal

from galleria_analytics.files.cells import to_number
from galleria_analytics.files.columns import Pick
from galleria_analytics.files.content import column_form, is_number, is_plainly_time, share, time_form
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import Naming, meanings_of, words_of
from galleria_analytics.files.spellings import has_offsets, is_clock_alone, split_range
from galleria_analytics.files.zones import UnknownZoneError, zone_in

_OURS = 100.0
_PLAIN_DATE = Naming("date:3", "time, event:1, visit:1, start")
_DATE_AND_HOUR = re.compile(r"(20\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-3])")
_WORDED_HOUR = re.compile(r"\d\d? ?([ap]\.?m\.?|h|uhr)", re.IGNORECASE)
_CLOCK_OF_DATE = re.compile(r"(?<=\d{2})(?:T|,? +)\d\d?:\d\d.*$")
_ZONE_TITLE = re.compile(r"\b(times?|timezone|tz|zone|orari?o?|fuso|zeit\w*|heures?|fuseau|hora\w*)\b", re.I)

Form = Literal["stamp", "date", "clock", "hour"]


@dataclass(frozen=True)
class FoundTime:
    """`form` is that of the column that gives the time of day, or "date" if none does."""

    pick: Pick
    form: Form
    is_range: bool = False

    def end_of_range(self) -> Pick:
        return self._part(1)

    def start_of_range(self) -> Pick:
        return self._part(0)

    def _part(self, part: int) -> Pick:
        whole = self.pick.make or str

        def cut(*cells: str) -> str:
            text = whole(*cells)
            return (split_range(text) or (text, text))[part]

        return replace(self.pick, make=cut, remark=("the start of the range", "the end of the range")[part])


def find_time(matching: Matching, name: str, *, by_content: bool = True) -> FoundTime | None:
    """A column of dates may serve several of our columns."""
    if matching.is_settled(name):
        return None
    scores, ours, is_unnamed = _candidates(matching, name, by_content)
    dates = {position: score for position, score in scores.items() if _form(matching, position) == "date"}
    clocks = {position: score for position, score in scores.items() if position not in dates}
    # The stamp of an order must not stand in for the event's date, which is far better named.
    least = max(dates.values(), default=0) - _OURS / 2
    clocks = {at: score for at, score in clocks.items() if score > least or _form(matching, at) != "stamp"}
    main = matching.given(name)
    alone = {at: score for at, score in clocks.items() if _form(matching, at) != "stamp"}
    if alone and main and main.positions and _form(matching, main.positions[0]) == "date":
        # --column named the date, and the time of day stands beside it.
        matching.choices.append((f"{name}_date", str(main.positions[0] + 1)))
        main = None
    if alone and (matching.given("date") or matching.given(f"{name}_date")):
        clocks = alone
    if main is None:
        if (best := matching.best(name, clocks or dates)) is None:
            return None
        main = Pick((best,), "ours" if best == ours else "content" if is_unnamed else "name")
    found = _with_date(matching, name, main, dates)
    if matching.kind.counted and _is_grouped(matching, found.pick):
        matching.layout.filled_down = found.pick.positions
    cells = matching.sample(main.positions[0]) if main.positions else []
    is_range = any(map(split_range, cells)) and not has_offsets(cells, found.pick.zone or matching.plan.zone)
    return replace(found, is_range=is_range)


def _is_grouped(matching: Matching, pick: Pick) -> bool:
    """Each date is written once, and the rows under it have only their times."""
    rows = matching.cells_of(*pick.positions) if len(pick.positions) == 2 else []
    dates = [date for date, _ in rows if date]
    return any(clock and not date for date, clock in rows) and len(set(dates)) == len(dates)


def _candidates(matching: Matching, name: str, by_content: bool) -> tuple[dict[int, float], int | None, bool]:
    """Their scores, the one that has our own name, and whether they were found by content alone."""
    column = matching.columns[name]
    scores = matching.scores(column.naming, lambda position: _form(matching, position) is not None)
    for position in scores:
        # Of two columns with the same times, the one that states its zone has no repeated hour.
        scores[position] += 1.5 * bool(_zone(matching, matching.header.cells[position]))
    if (ours := matching.ours(column)) is not None:
        scores[ours] = _OURS
    is_unnamed = not scores
    if is_unnamed and by_content:
        scores = dict.fromkeys(matching.unnamed(matching.holds(is_plainly_time)), 1.0)
    if not scores and by_content and name == "time" and not matching.kind.private:
        # Whatever it is called, a log's only time is that of its rows. A week or a month is no time.
        free = (
            at for at in matching.free() if not meanings_of(matching.header.cells[at]) & {"other", "month"}
        )
        times = list(filter(matching.holds(is_plainly_time), free))
        scores = {times[0]: 1.0} if len(times) == 1 else {}
    return scores, ours, is_unnamed


def pick_time(matching: Matching, name: str, *, by_content: bool = True) -> FoundTime | None:
    if found := find_time(matching, name, by_content=by_content):
        matching.picks[name] = found.pick
    return found


def _form(matching: Matching, position: int) -> Form | None:
    cells, meanings = matching.sample(position), meanings_of(matching.header.cells[position])
    if not cells:
        return "date" if "date" in meanings and "time" not in meanings else "stamp"
    if meanings & {"time", "hour", "start", "end"} and share(cells, _is_hour) > 0.5:
        return "hour"
    if matching.kind.of_counters and all(map(_WORDED_HOUR.fullmatch, cells)):
        return "hour"
    if "time" in meanings and share(cells, lambda cell: _as_clock(cell) != cell) > 0.5:
        return "clock"
    return column_form(cells)


def _with_date(matching: Matching, name: str, main: Pick, dates: dict[int, float]) -> FoundTime:
    form = (
        _form(matching, main.positions[0]) if main.positions else time_form(main.cells([[""]])[0])
    ) or "stamp"
    cells = matching.sample(main.positions[0]) if main.positions else []
    needs_date = form in ("clock", "hour") or any(map(is_clock_alone, cells))
    day = _date_for(matching, name, main, dates) if needs_date else None
    if day is None:
        if cells and all(map(_DATE_AND_HOUR.fullmatch, cells)):
            main, form = replace(main, make=lambda cell: _DATE_AND_HOUR.sub(r"\1-\2-\3 \4:00", cell)), "hour"
        return FoundTime(replace(main, zone=_zone_of(matching, main)), form)
    day_of, clock_of, cut = day.make or str, main.make or str, len(day.positions)
    spell: Callable[[str], str] = _from_hour if form == "hour" else _as_clock

    def join(*cells: str) -> str:
        return _joined(day_of(*cells[:cut]), spell(clock_of(*cells[cut:])))

    how = "name" if main.how == "ours" and day.how != "ours" else main.how
    pick = Pick(day.positions + main.positions, how, join, remark=main.remark or day.remark)
    return FoundTime(replace(pick, zone=_zone_of(matching, pick)), form)


def _date_for(matching: Matching, name: str, clock: Pick, named: dict[int, float]) -> Pick | None:
    if given := matching.given(f"{name}_date") or matching.given("date"):
        return given
    cells = matching.header.cells
    dated = [at for at in range(len(cells)) if at not in clock.positions and matching.sample(at)]
    dated = [at for at in dated if _form(matching, at) in ("date", "stamp")]
    named = {at: score for at, score in named.items() if at in dated}
    scores = named or matching.scores(_PLAIN_DATE, lambda _: True, dated)
    if not scores:
        unnamed = (at for at in dated if not meanings_of(cells[at]))
        scores = dict.fromkeys(filter(matching.holds(is_plainly_time), unnamed), 1.0)
    if (position := matching.best("date", scores)) is None:
        return _date_in_parts(matching)
    if clock.how != "given" and clock.positions and len(words_of(cells[clock.positions[0]])) == 1:
        before = clock.positions[0] - 1
        if before in dated and before != position and matching.kind.private:
            doubt = f"{quote(cells[before + 1])} may be the time of the order and not of the visit"
            flags = f"{matching.flags(name, clock.positions)} if it is the visit's"
            raise matching.error(f"{doubt}. Give {flags}, or one for all, such as --column {name}=@10:00.")
    return Pick((position,), "ours" if cells[position].strip().lower() == "date" else "name")


def _date_in_parts(matching: Matching) -> Pick | None:
    parts = [
        matching.scores(Naming(f"{part}:1"), matching.holds(is_number)) for part in ("year", "month", "date")
    ]
    if any(len(found) != 1 for found in parts):
        return None
    return Pick(tuple(min(found) for found in parts), "name", lambda *cells: "-".join(map(str.strip, cells)))


def _is_hour(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 3 and int(cell) <= 24


def _from_hour(cell: str) -> str:
    return f"{cell.strip()}:00" if _is_hour(cell.strip()) else _as_clock(cell)


def _as_clock(cell: str) -> str:
    """From 0930, or from a share of the day, as a spreadsheet keeps a time."""
    if ":" in cell or is_clock_alone(cell):
        return cell
    if digits := re.fullmatch(r"(\d\d?)([0-5]\d)", cell.strip()):
        return f"{digits[1]}:{digits[2]}"
    if not 0 <= (part := to_number(cell)) < 1:
        return cell
    minutes, seconds = divmod(round(part * 86_400), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def _joined(day: str, clock: str) -> str:
    if time_form(clock) != "clock":
        return clock
    return f"{_CLOCK_OF_DATE.sub('', day.strip())} {clock.strip()}"


def _zone_of(matching: Matching, pick: Pick) -> tzinfo | None:
    """From the column's own name, else from a column of zones, else from a title."""
    cells = matching.header.cells
    for position in reversed(pick.positions):
        if zone := _zone(matching, cells[position]):
            return zone
    if any(re.search("lo[ck]al|ortszeit", cells[position], re.IGNORECASE) for position in pick.positions):
        return None
    for position in matching.scores(Naming("zone name:1", "event, time, sensor, device"), lambda _: True):
        if len(zones := {_zone(matching, cell) for cell in matching.sample(position)}) > 1:
            raise matching.error(f"{quote(cells[position])} names several zones. Export one zone at a time.")
        if zones:
            return zones.pop()
    titles = (title for title in matching.header.titles if _ZONE_TITLE.search(title))
    # "Export time 10:00 UTC" says nothing of the rows.
    stated = (_zone(matching, title) for title in titles if not re.search(r"(?<![-+\d])\d\d?:\d\d", title))
    return next(filter(None, stated), None)


def _zone(matching: Matching, text: str) -> tzinfo | None:
    try:
        return zone_in(text, matching.plan)
    except UnknownZoneError as error:
        remedy = "Write it as UTC+01:00 or Europe/Rome."
        raise matching.error(f"the time zone {quote(str(error))} is not known. {remedy}") from None
