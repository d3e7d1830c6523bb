"""The columns of a counter's export: in and out, side by side or a row each, of one sensor or of several."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from galleria_analytics.files.columns import Column, Kind, Pick, constant
from galleria_analytics.files.content import is_number
from galleria_analytics.files.kinds.count_times import START, TIME, match_period
from galleria_analytics.files.kinds.namings import ENTRANCE, SENSOR
from galleria_analytics.files.kinds.scans import match_results
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.names import Naming, meanings_of, plain, unknown_words, words_of
from galleria_analytics.files.periods import SENSOR_PARTS
from galleria_analytics.files.sums import blank_if_missing

# A running total's column comes after a plain one beside it.
_OF_PEOPLE = (
    "people:1, person, quantity, number, value, total, running:-2, sensor, door, room, age group:-1, "
    "hour, date"
)
_VISITORS = Naming(
    "in:5.5, people:5, entrance:4.5, quantity:3.5, tickets:3, running:2.5, total:2, value:2, "
    "age group:2, number:0.5",
    f"{_OF_PEOPLE}, in, entrance",
)
# "Visitors" with an unknown word will not do for a part: that word may mean "leaving".
_PART = Naming("in:1, entrance:1, door:1, sensor:1, age group:1, total:1", _OF_PEOPLE)
_OUT = Naming("out:5", f"{_OF_PEOPLE}, out")
_YEAR = re.compile(r"\b20\d\d\b")
_WAY_WORDS = {"in", "entrance", "out", "people", "person", "quantity", "number", "value", "running"}


def way_of(cell: str) -> str | None:
    """Gives "in" or "out" for a cell that names a direction."""
    meanings = meanings_of(cell)
    is_in, is_out = bool(meanings & {"in", "entrance"}), "out" in meanings
    return None if is_in == is_out else "in" if is_in else "out"


def match_sensor(matching: Matching) -> None:
    """All the columns that name the sensor, since one camera may watch two lines and two may share a name."""
    stated = matching.picks.get("sensor")
    if matching.is_settled("sensor") and not (stated and stated.how == "ours"):
        return
    found = sorted(
        [*matching.scores(SENSOR, _names_a_place(matching)), *(stated.positions if stated else ())]
    )
    if found:
        matching.picks["sensor"] = Pick(tuple(found), stated.how if stated else "name", _sensor_name)


def _names_a_place(matching: Matching) -> Callable[[int], bool]:
    """Numbers under "Door" name doors, but those under "Door 1" are people."""
    return lambda at: not (unknown_words(matching.header.cells[at]) and matching.holds(is_number)(at))


def _sensor_name(*cells: str) -> str:
    # A spreadsheet drops the zeros before a serial number.
    parts = (cell.strip() for cell in cells if cell.strip())
    return SENSOR_PARTS.join(sorted(part.lstrip("0") or "0" if part.isdecimal() else part for part in parts))


def _match(matching: Matching) -> None:
    if {"time", "from", "to", "people"} <= set(map(plain, matching.header.cells)):
        raise matching.error("this is a file of doors, whose people are not all admitted. Give it as doors.")
    match_period(matching)
    is_count = matching.test_for(matching.columns["visitors"])
    is_way = matching.holds(lambda cell: len(words_of(cell)) == 1 and way_of(cell), 1)
    matching.by_name("direction", lambda _: True)
    if "direction" not in matching.picks:
        # A column that says "in" and "out" must not be passed over, or both would count as admitted.
        ways = [at for at in filter(is_way, matching.free()) if "out" in map(way_of, matching.sample(at))]
        if ways and not matching.is_settled("direction"):
            matching.picks["direction"] = Pick((ways[0],), "content")
    if not matching.is_settled("visitors"):
        stated = matching.picks.get("entrance")
        has_exit = matching.layout.has("out") or matching.scores(_OUT, is_count)
        if stated and stated.how == "ours" and has_exit and not matching.scores(_VISITORS, is_count):
            del matching.picks["entrance"]  # Beside "Exit", it holds people.
        _match_wide(matching, is_count)
    if not matching.layout.parts:
        matching.by_name("out")
        _match_visitors(matching)
    for picks in (matching.picks, *matching.layout.parts.values()):
        gappy = [name for name in ("visitors", "out") if name in picks and picks[name].make is None]
        gappy = [name for name in gappy if (name, picks[name].how) != ("visitors", "ours")]
        picks |= {name: replace(picks[name], make=blank_if_missing) for name in gappy}
    visitors = matching.picks.get("visitors")
    match_results(matching, one_a_row=visitors is not None and not visitors.positions)
    _match_places(matching)
    matching.hints["visitors"] = "If each row is one person, give --column visitors=@1."


def _match_places(matching: Matching) -> None:
    plan = matching.plan
    match_sensor(matching)
    matching.by_name("entrance", _names_a_place(matching))
    counters = {counter.name.casefold() for counter in plan.counters}
    matching.by_content("sensor", matching.holds(lambda cell: cell.casefold() in counters))
    matching.by_content(
        "entrance", matching.holds(lambda cell: not is_number(cell) and plan.find_room(cell) is not None)
    )
    if not matching.is_settled("sensor") and not matching.layout.has("entrance"):
        is_text = matching.holds(lambda cell: not is_number(cell))
        names = list(matching.scores(Naming("name:1, id:1"), is_text) or matching.unnamed(is_text))
        if len(names) == 1 and _is_repeated(matching, names[0]):
            matching.picks["sensor"] = Pick(tuple(names), "content", _sensor_name)


def _is_repeated(matching: Matching, position: int) -> bool:
    """A sensor's name stands in every row and takes few values, unlike a remark or a weekday."""
    cells = [cell for (cell,) in matching.cells_of(position)]
    time = (matching.picks.get("time") or matching.picks["start"]).positions
    times = max(len(set(matching.cells_of(*time))), 1) if time else 1
    names, is_named = len(set(cells)), bool(meanings_of(matching.header.cells[position]))
    shares_times = times < len(cells) and names <= len(cells) / times + 1
    return all(cells) and (shares_times or (is_named and names == 1))


def _match_visitors(matching: Matching) -> None:
    is_count = matching.test_for(matching.columns["visitors"])
    scores = matching.scores(_VISITORS, is_count)
    header = matching.header.cells
    scores = {at: score for at, score in scores.items() if not SENSOR.score(header[at]) or score > 3}
    if not matching.layout.has("out"):
        # With no "Ausgang" beside it, "Eingang" is more likely the entrance's number.
        scores = {at: score - 2 * (meanings_of(header[at]) == {"entrance"}) for at, score in scores.items()}
    if not matching.is_settled("visitors") and (position := matching.best("visitors", scores)) is not None:
        matching.picks["visitors"] = Pick((position,), "name")
    if not matching.layout.has("out"):
        matching.by_content("visitors", matching.holds(str.isdecimal, 0.9))
    if not matching.layout.has("visitors") and "direction" in matching.picks:
        matching.picks["visitors"] = replace(constant("1"), remark="one for each row")


def _holds_people(title: str) -> bool:
    """Unlike "Door" and "Sensor", which hold the numbers of doors and sensors."""
    return bool(unknown_words(title) or meanings_of(title) - {"door", "sensor", "number"})


def _match_wide(matching: Matching, is_count: Callable[[int], bool]) -> None:
    """Columns such as "North in", "North out" and "South in", or named for the plan's rooms or counters."""
    plan, header = matching.plan, matching.header.cells
    counters = {counter.name.casefold() for counter in plan.counters}
    groups: dict[str, dict[str, Pick]] = defaultdict(dict)
    for position in matching.free():
        title = header[position].strip()
        if not title or (matching.sample(position) and not is_count(position)):
            continue
        words = words_of(title)
        label = " ".join(word.text for word in words if not word.meanings & _WAY_WORDS)
        if plan.find_room(title) is not None or title.casefold() in counters:
            name, label = "visitors", title
        elif _OUT.score(title):
            name = "out"
        elif (_PART.score(title) or (not label and _VISITORS.score(title) > 1)) and _holds_people(title):
            name = "visitors"
        else:
            continue
        if name in groups[label]:
            return
        groups[label][name] = Pick((position,), "name")
    whole = [label for label, picks in groups.items() if "visitors" in picks]
    # Beside a total, the parts would count everybody twice.
    is_part = [label and "total" not in meanings_of(label) and not _YEAR.search(label) for label in whole]
    if len(whole) > 1 and all(is_part):
        matching.layout.part_column = "part"
        matching.layout.parts = {label: groups[label] for label in whole}


COUNTS = Kind(
    "counts",
    (
        START,
        TIME,
        Column("visitors", "count", may_be_empty=True, naming=_VISITORS),
        Column("out", "count", optional=True, naming=_OUT),
        Column("direction", "text", optional=True, naming=Naming("direction:1", "name")),
        Column("entrance", "text", optional=True, naming=ENTRANCE),
        Column("sensor", "text", optional=True, naming=SENSOR),
        Column("status", "verdict", optional=True),
        Column("part", "text", optional=True),
    ),
    _match,
    counted=True,
    of_counters=True,
    extras=("keep", "drop"),
)
