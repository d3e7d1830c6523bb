import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from galleria_analytics.rooms import LiveTracker, live, reconstruct
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.open_frames import OpenFrames
from tests.analytics.rooms.museum import PLAN, START, TOUR, record, routes


def play(sightings, seconds, tracker=None, step=10, since=0):
    """Yields the tracker after each step."""
    tracker = tracker or LiveTracker(PLAN)
    for now in START + np.arange(since + step, seconds + 1, step):
        tracker.hear(sightings.select((sightings.time >= now - step) & (sightings.time < now)))
        tracker.advance(now)
        yield tracker


def seen(tracker):
    return {p.beacon: (p.state, PLAN.rooms[p.room].id if p.room >= 0 else None) for p in tracker.positions()}


def test_it_shows_what_reconstruct_live_writes():
    sightings, _ = record({"x": [("b", 300), ("c", 300), ("d", 300)]}, noise=8)
    visits = reconstruct(sightings, PLAN, live=True)
    tracker, written, shown = LiveTracker(PLAN), [], []
    for now in START + np.arange(10, 901, 10):
        tracker.hear(sightings.select((sightings.time >= now - 10) & (sightings.time < now)))
        heard = {sightings.receivers[each] for each in sightings.receiver[sightings.time < now]}
        tracker.advance(now, set(PLAN.receivers) - heard)
        shown.append(tracker.positions().room[0])
        written.append(visits.room[np.searchsorted(visits.start, now - 5) - 1])
    assert shown == written


def test_states():
    walks = {
        "inside": [("b", 600)], "waiting": [("out", 600)], "gone": [("b", 100), ("a", 100)],
        "handed back": [("a", 300), ("out", 300)], "lost": [("c", 200)], "blind": [("e", 200)],
    }  # fmt: skip
    *_, tracker = play(record(walks)[0], 600)
    assert seen(tracker) == {
        "inside": ("inside", "b"), "waiting": ("waiting", None), "gone": ("left", None),
        "handed back": ("left", None), "lost": ("lost", "c"), "blind": ("inside", "e"),
    }  # fmt: skip
    assert set(tracker.open_visits().beacons) == {"inside", "blind"}
    assert [tracker.latest_visit(name).left.tolist() for name in ("inside", "lost", "waiting", "nobody")] == [
        [np.inf],
        [START + 200],
        [],
        [],
    ]
    assert np.isinf(tracker.open_visits().left).all()
    assert set(tracker.take_finished().beacons) == {"gone", "handed back", "lost"}
    assert not len(tracker.take_finished())


def test_a_beacon_shows_at_once_and_follows_within_two_bins():
    sightings, _ = record({"x": [("e", 60), ("d", 60), ("a", 60)]}, noise=1, every=1)
    rooms = [seen(tracker)["x"][1] for tracker in play(sightings, 180)]
    assert (rooms[0], rooms[7], rooms[13]) == ("e", "d", "a")


def test_a_tag_heard_every_30_seconds_neither_leaves_nor_hops():
    shown = {seen(tracker)["x"] for tracker in play(record({"x": [("a", 3600)]}, every=30)[0], 3600, step=20)}
    assert shown == {("inside", "a")}


def test_a_dead_receiver_does_not_empty_its_room():
    *_, tracker = play(record({"x": [("a", 100)]})[0], 100)
    tracker.advance(START + 600, {"A"})
    assert seen(tracker) == {"x": ("inside", "a")}
    tracker.advance(START + 1200, {"A"})
    assert seen(tracker) == {"x": ("lost", "a")}


def test_late_packets_revise_the_history():
    sightings, _ = record({"x": [("b", 200), ("c", 60), ("b", 30)]})
    late = (sightings.time > START + 200) & (sightings.time < START + 260)
    *_, tracker = play(sightings.select(~late), 290)
    assert routes(tracker.open_visits()) == ["b"]
    tracker.hear(sightings.select(late))
    tracker.advance(START + 291)
    assert routes(tracker.open_visits()) == ["bcb"]


@pytest.mark.parametrize("step", [10, 700, 4200])
def test_any_pace_of_feeding_gives_the_visits_of_reconstruction(step):
    sightings, _ = record({"x": [*TOUR, ("out", 600), *TOUR]})
    finished = {}
    for tracker in play(sightings, 4200, step=step):
        visits = tracker.take_finished()
        finished |= dict(zip(visits.ids, routes(visits), strict=True))
    whole = reconstruct(sightings, PLAN)
    assert finished == {whole.ids[0]: "abcdedcba"}
    assert tracker.open_visits().ids == whole.ids[1:]
    assert tracker.open_visits().start.tolist() == whole.start[9:].tolist()


def test_a_dropped_beacon_stops_counting_and_memory_stays_flat():
    sightings, _ = record({"x": [("a", 60), ("b", 60), ("c", 6 * 3600)]})
    states, sizes = [], []
    for tracker in play(sightings, 6 * 3600, step=600):
        states.append(seen(tracker)["x"][0])
        sizes.append(len(pickle.dumps(tracker)))
    assert (states[11], states[17], states[-1]) == ("inside", "still", "still")
    assert sizes[-1] < sizes[2] + 1000
    assert tracker.take_finished().flags == ("lay still for hours",)
    tracker.advance(START + 10 * 3600)
    assert not seen(tracker)


def test_beacons_take_turns_in_a_large_museum(monkeypatch):
    monkeypatch.setattr(live, "CELLS_PER_ADVANCE", 1)
    tracker = LiveTracker(PLAN)
    tracker.advance(START + 10)
    tracker.hear(record({f"b{number}": [("c", 10)] for number in range(9)})[0])
    counts = []
    for second in (11, 12, 13):
        tracker.advance(START + second)
        counts.append(len(tracker.positions()))
    assert counts == [3, 6, 9]


@pytest.mark.parametrize("bin_seconds", [10, 0.3])
def test_what_is_remembered_of_open_frames_changes_no_result(bin_seconds, monkeypatch):
    plan = replace(PLAN, bin_seconds=bin_seconds)
    walks = {name: [(room, 70) for room in name] for name in ("abcdcba", "bbcbbab", "edcdeed")}
    sightings, _ = record(walks, noise=12)

    def followed():
        rng, tracker, down, shown = np.random.default_rng(0), LiveTracker(plan), set(), []
        arrival = sightings.time + rng.choice([1, 1, 1, 4, 45], len(sightings))
        for now in START + np.arange(4, 500, 4):
            tracker.hear(sightings.select((arrival >= now - 4) & (arrival < now)))
            match rng.integers(30):
                case 0:
                    down = down ^ {"B"}
                case 1:
                    tracker.forget(["bbcbbab"])
                case 2:
                    tracker.adopt(replace(Model.untrained(plan), stay_seconds=rng.uniform(10, 400)))
            tracker.advance(now, down)
            positions, visits = tracker.positions(), tracker.open_visits()
            doubts = tracker.doubts(positions.beacon)
            shown += [*positions.room, *doubts.chance, *visits.room, *(visits.start - START)]
        return shown

    remembering = followed()
    monkeypatch.setattr(OpenFrames, "keep", lambda *_: None)
    assert remembering == pytest.approx(followed(), abs=1e-3)


def test_tracking_does_not_import_scikit_learn():
    check = "import sys, galleria_analytics.rooms; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
