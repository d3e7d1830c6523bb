"""Whatever happens, a true danger is on the screen and asking, or was acknowledged at its present level, or
the screen says that it cannot tell.

The collector is real but for its tracker and its server. What is true, and what the guard has seen, is
worked out here from the story alone.
"""

import asyncio
import json
import random
from collections import Counter, defaultdict, deque
from dataclasses import replace

import numpy as np
import pytest

from galleria_analytics.people.estimate import Estimate
from galleria_analytics.rooms.live import Positions
from galleria_collector.clock import SimulatedClock
from galleria_collector.collector import Collector
from galleria_collector.features import catalogue
from galleria_collector.features.alerts.board import AlertBoard
from galleria_collector.features.receivers import service as receiver_log
from galleria_collector.ingest.parsing import Packet
from galleria_collector.limits import Limits
from galleria_collector.live.picture import unheard_rooms
from galleria_collector.live.tracking import Reading
from galleria_collector.store import Store
from galleria_collector.store.erasure import Retention
from galleria_floorplans import parse_plan
from tests.support.collector import NOON

CAPACITY = {"hall": 20, "vault": 5}
PLAN = parse_plan("""
name = "Two rooms"
doors = [["hall", "vault"]]
outside = ["D1", "D2", "D3", "D4"]
rooms.hall = {receivers = ["H"], entrance = 1, capacity = 20}
rooms.vault = {receivers = ["V"], capacity = 5}
""")
TICK = 5
# The manual's figures, each with two ticks to spare. An outage waits again if it turns into one of several.
CROWD_COUNTS_AFTER, OUTAGE_COUNTS_AFTER = 15 + 2 * TICK, 90 + 2 * TICK
NEW_CROWD_AFTER, NEW_PEAK_AFTER = 30 + 2 * TICK, 120 + 2 * TICK
WORSE = 1.2


class Story:
    def __init__(self, folder, seed):
        self.folder, self.random, self.clock = folder, random.Random(seed), SimulatedClock(NOON, paused=True)
        self.people, self.dead, self.broken = dict.fromkeys(CAPACITY, 0), set(), set()
        self.checked = Counter()
        self.looked_at = []
        self.peak_shown = defaultdict(int)
        """By alert and level."""
        self.accepted_people = dict.fromkeys(CAPACITY, 0)
        self.accepted_dead, self.accepted_blackout = set(), False
        self.start()

    def start(self):
        store = Store.open(self.folder, write=True)
        self.collector = Collector(PLAN, store, self.clock, "live", Limits(), Retention(), [])
        asyncio.run(catalogue.prepare(self.collector))
        self.board = self.collector.state(AlertBoard)
        self.board.sources = {name: self.breakable(name, each) for name, each in self.board.sources.items()}
        self.lately = deque(maxlen=60)
        self.tick()

    def stop(self):
        receiver_log.save(self.collector)
        self.collector.store.close()

    def breakable(self, name, source):
        return lambda *given: 1 / 0 if name in self.broken else source(*given)

    def tick(self):
        live, clock = self.collector.live, self.clock
        clock.advance(TICK)
        for name in set(PLAN.receivers) - self.dead:
            packet = Packet(name, "", clock.now(), clock.now(), arrived=clock.monotonic())
            live.receivers.heard(packet, new=True, late=False)
        beacons, nobody = np.array(list(self.people.values())), np.zeros(0, dtype=bool)
        unheard = np.isin([0, 1], unheard_rooms(PLAN, live.receivers.down()))
        people = replace(Estimate.of_nobody(PLAN, clock.now()), people=beacons * 1.0, doubtful=unheard)
        live.reading = Reading(
            clock.now(), clock.offset(), Positions.from_rows([]), nobody, beacons, beacons * 0, {}, people, []
        )
        live.publish()
        self.lately.append((dict(self.people), set(self.dead), set(self.broken)))
        for alert in self.screen:
            key = alert["id"], alert["level"]
            self.peak_shown[key] = max(self.peak_shown[key], self.people.get(alert["room"], 0))
        self.check_crowds()
        self.check_outages()

    @property
    def screen(self):
        return json.loads(self.collector.live.feed.text)["alerts"]

    def last(self, seconds, source):
        """The people and the dead receivers at each tick, if the source was watching for all that time."""
        ticks = list(self.lately)[-seconds // TICK :]
        whole = len(ticks) == seconds // TICK and not any(source in broken for _, _, broken in ticks)
        return ticks if whole else []

    def says_it_cannot_tell(self, source):
        if source in self.broken:
            self.checked["cannot tell"] += 1
            assert any(each["urgent"] and source in each["text"] for each in self.screen)
        return source in self.broken

    def check_crowds(self):
        if self.says_it_cannot_tell("crowds"):
            return
        for room, capacity in CAPACITY.items():
            calm = self.last(NEW_CROWD_AFTER, "crowds")
            heard = not any(dead & {"H", "V"} for _, dead, _ in self.lately)
            if heard and calm and all(people[room] < 0.8 * capacity for people, _, _ in calm):
                self.accepted_people[room] = 0
            lower = self.last(NEW_PEAK_AFTER, "crowds")
            if heard and lower:
                peak = max(people[room] for people, _, _ in lower)
                self.accepted_people[room] = min(self.accepted_people[room], peak)
            lasting = min(
                (people[room] for people, _, _ in self.last(CROWD_COUNTS_AFTER, "crowds")), default=0
            )
            if lasting > capacity:
                (alert,) = (
                    each for each in self.screen if each["room"] == room and "capacity" in each["kind"]
                )
                assert alert["urgent"]
                self.checked["crowd acknowledged" if alert["acknowledged"] else "crowd asking"] += 1
                if alert["acknowledged"]:
                    assert lasting <= WORSE * self.accepted_people[room]

    def check_outages(self):
        if self.says_it_cannot_tell("receivers"):
            return
        if back := self.last(NEW_PEAK_AFTER + 30, "receivers"):
            self.accepted_dead &= set.union(*(dead for _, dead, _ in back))
        ticks = self.last(OUTAGE_COUNTS_AFTER, "receivers")
        lasting = set.intersection(*(dead for _, dead, _ in ticks)) if ticks else set()
        shown = [each for each in self.screen if each["kind"] == "receiver"]
        asking = any(not each["acknowledged"] for each in shown)
        if lasting:
            self.checked["outage asking" if asking else "outage acknowledged"] += 1
            assert shown and (asking or lasting <= self.accepted_dead)
        if len(lasting) >= 4:
            (urgent,) = (each for each in shown if each["urgent"])
            assert not urgent["acknowledged"] or self.accepted_blackout

    def look(self):
        down = set(self.collector.live.picture.receivers_down)
        self.looked_at = [(each, self.peak_shown[each["id"], each["level"]], down) for each in self.screen]

    def press(self):
        """Acknowledges what was on the screen at the last look, which may be long ago."""
        for seen, peak, down in self.looked_at:
            open_now = [alert for alert in self.board.active if alert.id == seen["id"]]
            if not open_now or open_now[0].acknowledged:
                continue
            self.board.acknowledge([(open_now[0], seen["level"])], "anna")
            if not open_now[0].acknowledged:
                self.checked["late answer"] += 1
            elif seen["kind"] == "receiver":
                self.accepted_dead |= down
                self.accepted_blackout |= seen["urgent"]
            elif seen["room"]:
                self.accepted_people[seen["room"]] = peak

    def happen(self):
        pick = self.random.choice
        match pick(
            ["crowd"] * 5
            + ["receivers"] * 2
            + ["answer"] * 3
            + ["look", "press", "restart", "clock", "source"]
        ):
            case "crowd":
                room = pick(list(CAPACITY))
                self.people[room] = round(CAPACITY[room] * pick([0, 0.5, 0.85, 1, 1.2, 1.3, 1.6, 2, 3]))
            case "receivers":
                one = {pick(PLAN.receivers)}
                self.dead = pick(
                    [self.dead | one, self.dead | one, self.dead - one, set(), set(PLAN.outside)]
                )
            case "answer":
                self.look()
                self.press()
            case "look":
                self.look()
            case "press":
                self.press()
            case "restart":
                self.stop()
                if (off_for := pick([5, 60, 3600])) == 3600:
                    self.accepted_people, self.accepted_dead = dict.fromkeys(CAPACITY, 0), set()
                self.clock.advance(off_for)
                self.start()
            case "clock":
                self.clock.step(pick([-86_400, -600, 600, 86_400]))
            case "source":
                self.broken = pick([set(), set(), {"crowds"}, {"receivers"}, {"the disk"}])
        for _ in range(pick([1, 2, 6, 10, 16, 30])):
            self.tick()


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 12), marks=pytest.mark.long)])
def test_a_true_danger_is_never_quiet(tmp_path, monkeypatch, caplog, seeds):
    caplog.set_level("CRITICAL")
    # No tracker runs, so the counts would go stale on a slow machine.
    monkeypatch.setattr("galleria_collector.live.state.STALE_SECONDS", float("inf"))
    checked = Counter()
    for seed in seeds:
        story = Story(tmp_path / str(seed), seed)
        try:
            for _ in range(150):
                story.happen()
        finally:
            story.stop()
        checked += story.checked
    assert len(checked) == 6, f"some cases never came up: {checked}"
