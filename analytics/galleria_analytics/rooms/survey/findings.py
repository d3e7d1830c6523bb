"""What to mend, each in a sentence for the technician."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_analytics.rooms.decoder import gaps
from galleria_analytics.rooms.frames import Frames, changes
from galleria_analytics.rooms.model import some_of
from galleria_analytics.rooms.survey.silences import Silence
from galleria_analytics.rooms.survey.traffic import Traffic
from galleria_analytics.rooms.trust import twins
from galleria_floorplans import Plan

LOUD_DB = 11.0
"""Makes of receiver differ by up to about 9 dB from their average, which learning allows for."""
DEAF_SHARE, FEWEST_EXPECTED = 0.2, 100
ALIKE = 0.37
"""Of single bins. At a half, two rooms sound just the same."""
SELDOM_SECONDS, FEWEST_GAPS = 5.0, 10


Kind = Literal["misplaced", "deaf", "loud", "door", "alike", "seldom"]


class Finding(TypedDict):
    kind: Kind
    receivers: list[str]
    rooms: list[str]
    text: str


def misplaced(written: Plan, found: Plan) -> Iterator[Finding]:
    listed, actual = written.receiver_rooms, found.receiver_rooms
    waiting = [name for name in listed if listed[name] != actual[name]]
    while waiting:
        name = waiting.pop(0)
        rooms = listed[name], actual[name]
        here, there = map(written.name_of, rooms)
        if partner := next((each for each in waiting if (actual[each], listed[each]) == rooms), None):
            waiting.remove(partner)
            text = (
                f"{name} and {partner} seem swapped: {name} hears {there}, and {partner} hears {here}. "
                "Exchange them, or their names in the plan. If both hang where they should, check the "
                "plan's doors of these two rooms: a wrong door looks the same."
            )
            yield _finding("misplaced", written, text, [name, partner], rooms)
        else:
            text = f"{name} seems to be in {there}, but the plan has it in {here}. Move it, or mend the plan."
            yield _finding("misplaced", written, text, [name], rooms)


def unheard(frames: Frames, plan: Plan, people_moved: bool) -> Iterator[Finding]:
    """Until people have moved about, a receiver may only be waiting for its first visitor."""
    names = [plan.receivers[at] for at in np.setdiff1d(np.arange(len(plan.receivers)), frames.receiver)]
    if people_moved:
        for name in names:
            text = f"{_placed(plan, name)} heard no beacon at all. Run `galleria-receiver doctor` on it."
            yield _finding("deaf", plan, text, [name])
    elif names:
        text = (
            f"{some_of(names)} heard no beacon at all. "
            "Run `galleria-receiver doctor` on any that a beacon has been near."
        )
        yield _finding("deaf", plan, text, names)


def stopped(frames: Frames, plan: Plan, silences: Sequence[Silence]) -> Iterator[Finding]:
    for silence in silences:
        name = plan.receivers[silence.receiver]
        start, end = (
            format_time(at * plan.bin_seconds, plan)[:16].replace("T", " ")
            for at in (silence.first, silence.last + 1)
        )
        until = "the end" if silence.last == frames.bin.max() else end
        text = (
            f"{_placed(plan, name)} heard nothing from {start} to {until}, though beacons were near it. "
            "Check its power and its network, and run `galleria-receiver doctor` on it."
        )
        yield _finding("deaf", plan, text, [name])


def unequal(
    traffic: Traffic, gains: Mapping[str, float | None], silent: Collection[str]
) -> Iterator[Finding]:
    """Receivers that are much louder or fainter than the rest, or that miss most of what they should hear."""
    plan, study = traffic.plan, traffic.study
    doors, states = study.layout.doors_away, traffic.guess.states
    heard = np.zeros(doors.shape)
    np.add.at(heard, (states[study.frames.frame], study.frames.receiver), 1)
    listened = np.bincount(states, minlength=len(doors))[:, None] * np.ones(doors.shape)
    usual = np.bincount(doors.ravel(), heard.ravel()) / np.bincount(doors.ravel(), listened.ravel()).clip(1)
    expected = (usual[doors] * listened).sum(axis=0)
    for name, room in plan.receiver_rooms.items():
        if name in silent:
            continue
        at = plan.receivers.index(name)
        gain = (gains[name] or 0.0) if traffic.judged[room] else 0.0
        share = heard[:, at].sum() / max(expected[at], 1)
        deaf = "Check its antenna and its power, and that no metal covers it."
        if 0 < share < DEAF_SHARE and expected[at] >= FEWEST_EXPECTED:
            often = f"{share:.0%}" if share >= 0.01 else "under 1%"
            text = f"{_placed(plan, name)} is nearly deaf: it hears {often} as often as the others. {deaf}"
            yield _finding("deaf", plan, text, [name])
        elif gain <= -LOUD_DB:
            text = f"{_placed(plan, name)} is nearly deaf: {-gain:.0f} dB fainter than the others. {deaf}"
            yield _finding("deaf", plan, text, [name])
        elif gain >= LOUD_DB:
            text = (
                f"{_placed(plan, name)} is {gain:.0f} dB louder than the others. Until that is learned, it "
                "draws people from the rooms around. Give it the same antenna as the rest."
            )
            yield _finding("loud", plan, text, [name])


def missing_doors(traffic: Traffic, silent: Collection[str]) -> Iterator[Finding]:
    """People who cross the room of a `silent` receiver seem to jump over it, which shows no door."""
    plan = traffic.plan
    unwatched = {room for name, room in plan.receiver_rooms.items() if name in silent}
    around = {other for room in unwatched for other in plan.neighbours[room]}
    for one, other in np.argwhere(np.triu(traffic.skips) >= traffic.notable).tolist():
        if {one, other} & unwatched or {one, other} <= around:
            continue
        text = (
            f"People went straight between {plan.name_of(one)} and {plan.name_of(other)} "
            f"{traffic.moves[one, other]:.0f} times, but the plan has no door there. If there is one, add "
            f'["{plan.id_of(one)}", "{plan.id_of(other)}"] to its doors.'
        )
        yield _finding("door", plan, text, rooms=(one, other))


def alike(traffic: Traffic) -> Iterator[Finding]:
    plan, groups = traffic.plan, twins(traffic.study)
    for rooms in groups:
        names = [plan.name_of(room) for room in rooms]
        text = (
            f"{some_of(names[:-1])} and {names[-1]} cannot be told apart: no receiver works there, "
            f"and they open off the same rooms. Add a receiver in {names[0]}"
            f"{' and in all but one of the rest' if rooms[2:] else ''}, or take a labelled walk."
        )
        yield _finding("alike", plan, text, rooms=rooms)
    confused = np.triu(traffic.confusion >= ALIKE) & traffic.judged & traffic.judged[:, None]
    for pair in np.argwhere(confused).tolist():
        if not any(set(pair) <= set(rooms) for rooms in groups):
            pair.sort(key=lambda room: (len(plan.rooms[room].receivers), -traffic.frames_in[room]))
            needy, other = map(plan.name_of, pair)
            text = f"{needy} and {other} sound almost alike. Add a receiver in {needy}, far from {other}."
            yield _finding("alike", plan, text, rooms=pair)


def slow_tags(frames: Frames, plan: Plan) -> dict[str, float]:
    """The tags that are heard too seldom, with the usual seconds between their sightings."""
    gap, slow = gaps(frames.beacon, frames.bin, plan.bin_seconds), {}
    starts = np.flatnonzero(changes(frames.beacon))
    for first, own in zip(starts, np.split(gap, starts[1:]), strict=True):
        if len(own) > FEWEST_GAPS and np.median(own) > max(SELDOM_SECONDS, plan.bin_seconds):
            slow[frames.names[frames.beacon[first]]] = float(np.median(own))
    return slow


def seldom(slow: Mapping[str, float], tags: int, plan: Plan) -> Iterator[Finding]:
    if slow:
        which = f"{len(slow):,} of {tags:,} tags are" if len(slow) > 1 else "One tag is"
        text = (
            f"{which} heard only every {np.median(list(slow.values())):.0f} s or so: "
            f"{some_of(sorted(slow))}. Moves show late, and short stays are missed. "
            f"Set {'them' if len(slow) > 1 else 'it'} to "
            "advertise every second."
        )
        yield _finding("seldom", plan, text)


def _placed(plan: Plan, name: str) -> str:
    room = plan.receiver_rooms.get(name)
    return f"{name} ({'outside' if room is None else plan.name_of(room)})"


def _finding(
    kind: Kind, plan: Plan, text: str, receivers: Sequence[str] = (), rooms: Sequence[int] = ()
) -> Finding:
    return {
        "kind": kind,
        "receivers": list(receivers),
        "rooms": [plan.id_of(room) for room in rooms],
        "text": text,
    }
