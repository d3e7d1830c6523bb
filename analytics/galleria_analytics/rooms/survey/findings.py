"""What to mend, each in a sentence for the technician."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import OUT
from galleria_analytics.files import format_time
from galleria_analytics.rooms.decoder import gaps
from galleria_analytics.rooms.frames import Frames, changes
from galleria_analytics.rooms.survey.silences import Silence
from galleria_analytics.rooms.survey.traffic import Traffic
from galleria_analytics.rooms.trust import twins
from galleria_floorplans import Plan
from galleria_floorplans.language import to_tr, tr, tr_n
from galleria_floorplans.naming import some_of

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
        here, there = (_name(written, room) for room in rooms)
        if partner := next((each for each in waiting if (actual[each], listed[each]) == rooms), None):
            waiting.remove(partner)
            text = tr(
                "{name} and {partner} seem swapped: {name} hears {there}, and {partner} hears {here}. "
                "Exchange them, or their names in the plan. If both hang where they should, check the "
                "plan's doors of these two rooms: a wrong door looks the same.",
                name=name,
                partner=partner,
                there=there,
                here=here,
            )
            yield _finding("misplaced", written, text, [name, partner], rooms)
        else:
            text = tr(
                "{name} seems to be in {there}, but the plan has it in {here}. Move it, or mend the plan.",
                name=name,
                there=there,
                here=here,
            )
            yield _finding("misplaced", written, text, [name], rooms)


def unheard(frames: Frames, plan: Plan, people_moved: bool) -> Iterator[Finding]:
    """Until people have moved about, a receiver may only be waiting for its first visitor."""
    names = [plan.receivers[at] for at in np.setdiff1d(np.arange(len(plan.receivers)), frames.receiver)]
    if people_moved:
        for name in names:
            text = tr(
                "{receiver} heard no beacon at all. Run `galleria-receiver doctor` on it.",
                receiver=_placed(plan, name),
            )
            yield _finding("deaf", plan, text, [name])
    elif names:
        text = tr(
            "{names} heard no beacon at all. Run `galleria-receiver doctor` on any that a beacon has been "
            "near.",
            names=some_of(names),
        )
        yield _finding("deaf", plan, text, names)


def stopped(frames: Frames, plan: Plan, silences: Sequence[Silence]) -> Iterator[Finding]:
    for silence in silences:
        name = plan.receivers[silence.receiver]
        start, end = (
            format_time(at * plan.bin_seconds, plan)[:16].replace("T", " ")
            for at in (silence.first, silence.last + 1)
        )
        if silence.last == frames.bin.max():
            message = to_tr("{receiver} heard nothing from {start} to the end, though beacons were near it.")
        else:
            message = to_tr("{receiver} heard nothing from {start} to {end}, though beacons were near it.")
        remedy = tr("Check its power and its network, and run `galleria-receiver doctor` on it.")
        text = tr(message, receiver=_placed(plan, name), start=start, end=end) + f" {remedy}"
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
        deaf = tr("Check its antenna and its power, and that no metal covers it.")
        if 0 < share < DEAF_SHARE and expected[at] >= FEWEST_EXPECTED:
            often = f"{share:.0%}" if share >= 0.01 else tr("under 1%")
            text = (
                tr(
                    "{receiver} is nearly deaf: it hears {often} as often as the others.",
                    receiver=_placed(plan, name),
                    often=often,
                )
                + f" {deaf}"
            )
            yield _finding("deaf", plan, text, [name])
        elif gain <= -LOUD_DB:
            text = (
                tr(
                    "{receiver} is nearly deaf: {gain:.0f} dB fainter than the others.",
                    receiver=_placed(plan, name),
                    gain=-gain,
                )
                + f" {deaf}"
            )
            yield _finding("deaf", plan, text, [name])
        elif gain >= LOUD_DB:
            text = tr(
                "{receiver} is {gain:.0f} dB louder than the others. Until that is learned, it draws "
                "people from the rooms around. Give it the same antenna as the rest.",
                receiver=_placed(plan, name),
                gain=gain,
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
        door = f'["{plan.id_of(one)}", "{plan.id_of(other)}"]'
        text = tr(
            "People went straight between {one} and {other} {times:.0f} times, but the plan has no door "
            "there. If there is one, add {door} to its doors.",
            one=_name(plan, one),
            other=_name(plan, other),
            times=traffic.moves[one, other],
            door=door,
        )
        yield _finding("door", plan, text, rooms=(one, other))


def alike(traffic: Traffic) -> Iterator[Finding]:
    plan, groups = traffic.plan, twins(traffic.study)
    for rooms in groups:
        names = [plan.name_of(room) for room in rooms]
        fault = tr(
            "{rooms} and {last} cannot be told apart: no receiver works there, and they open off the same "
            "rooms.",
            rooms=some_of(names[:-1]),
            last=names[-1],
        )
        if rooms[2:]:
            remedy = to_tr(
                "Add a receiver in {room} and in all but one of the rest, or take a labelled walk."
            )
        else:
            remedy = to_tr("Add a receiver in {room}, or take a labelled walk.")
        text = f"{fault} {tr(remedy, room=names[0])}"
        yield _finding("alike", plan, text, rooms=rooms)
    confused = np.triu(traffic.confusion >= ALIKE) & traffic.judged & traffic.judged[:, None]
    for pair in np.argwhere(confused).tolist():
        if not any(set(pair) <= set(rooms) for rooms in groups):
            pair.sort(key=lambda room: (len(plan.rooms[room].receivers), -traffic.frames_in[room]))
            needy, other = map(plan.name_of, pair)
            text = tr(
                "{needy} and {other} sound almost alike. Add a receiver in {needy}, far from {other}.",
                needy=needy,
                other=other,
            )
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
        text = tr_n(
            "One tag is heard only every {seconds:.0f} s or so: {names}. Moves show late, and short stays "
            "are missed. Set it to advertise every second.",
            "{n:,} of {tags:,} tags are heard only every {seconds:.0f} s or so: {names}. Moves show late, "
            "and short stays are missed. Set them to advertise every second.",
            len(slow),
            tags=tags,
            seconds=np.median(list(slow.values())),
            names=some_of(sorted(slow)),
        )
        yield _finding("seldom", plan, text)


def _placed(plan: Plan, name: str) -> str:
    return f"{name} ({_name(plan, plan.receiver_rooms.get(name, OUT))})"


def _name(plan: Plan, room: int) -> str:
    return tr("outside") if room == OUT else plan.name_of(room)


def _finding(
    kind: Kind, plan: Plan, text: str, receivers: Sequence[str] = (), rooms: Sequence[int] = ()
) -> Finding:
    return {
        "kind": kind,
        "receivers": list(receivers),
        "rooms": [plan.id_of(room) for room in rooms],
        "text": text,
    }
