"""The rules of alerts, on made-up counts and with no collector."""

from dataclasses import replace
from functools import partial
from itertools import count, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from galleria_collector.features.alerts.lifecycle import MOST_STEPS, Lifecycle
from galleria_collector.features.alerts.replies import in_brief, in_detail
from galleria_collector.features.alerts.troubles.crowds import Crowd
from galleria_collector.features.clearing.alerts import is_after_closing
from galleria_collector.features.crowding.alerts import CLEAR_SECONDS, crowding
from galleria_collector.features.forecasts.service import RoomWarning
from galleria_collector.features.receivers.alerts import receivers_down
from galleria_collector.features.standouts.alerts import standing_out
from galleria_collector.features.storage.disk import Disk
from galleria_collector.live.picture import room_counts, unheard_rooms
from galleria_floorplans import load_plan, parse_plan
from galleria_sim.forecast.crowding import Crowding
from tests.support.collector import NOON, SMALL_PLAN, SMALL_PLAN_TEXT
from tests.support.crowds import first_estimate

BORGHESE = load_plan("borghese")


class Watch:
    def __init__(self, plan=SMALL_PLAN, people_per_beacon=1):
        self.plan, self.now, self.events = replace(plan, people_per_beacon=people_per_beacon), NOON, []
        self.alerts = Lifecycle(partial(next, map(str, count())))

    def find(self, findings):
        changes = self.alerts.update({"a source": findings}, self.now, self.now)
        self.events += [(event, self.now) for _, event in changes if event]

    def hold(self, findings, seconds):
        for _ in range(round(seconds / 5)):
            self.now += 5
            self.find(findings())

    def first_room_holds(self, beacons, seconds, forecast=(), down=()):
        counts = np.array([beacons] + [0] * (len(self.plan.rooms) - 1))
        rooms = room_counts(
            self.plan, counts, counts * 0, first_estimate(self.plan, counts, unheard_rooms(self.plan, down))
        )
        self.hold(lambda: crowding(self.plan, rooms, forecast, self.now, self.alerts.open), seconds)

    def forecast(self, chance, minutes=10, rooms=("hall",)):
        start, percent = self.now + 60 * minutes, Crowding(0, chance, 0, 0, False, 0).percent
        return [RoomWarning(self.plan.index[room], chance, percent, start, start + 1800) for room in rooms]

    def acknowledge(self):
        changes = self.alerts.acknowledge(self.alerts.worst_first()[0], None, "anna", self.now)
        self.events += [(event, self.now) for _, event in changes]

    @property
    def shown(self):
        return [in_brief(alert, self.plan) for alert in self.alerts.worst_first()]

    @property
    def happened(self):
        return [event for event, _ in self.events]


def test_a_passing_crowd_raises_nothing():
    watch = Watch()
    watch.first_room_holds(14, 10)
    watch.first_room_holds(3, 600)
    watch.first_room_holds(14, 10)
    assert watch.events == []


def test_a_count_that_hovers_at_capacity_is_one_alert():
    watch = Watch()
    for _ in range(60):
        for beacons in (11, 7, 11, 12, 9):
            watch.first_room_holds(beacons, 10)
    assert watch.happened == ["raised"]
    assert (
        watch.alerts.worst_first()[0].worst.trouble.words(SMALL_PLAN).now == "Hall is over capacity: 12 of 10"
    )


@given(st.lists(st.tuples(st.integers(0, 14), st.sampled_from([5, 20, 90, 610])), max_size=25))
def test_no_counts_make_it_flap_and_it_always_clears(counts):
    watch = Watch()
    for beacons, seconds in [*counts, (0, CLEAR_SECONDS + 10)]:
        watch.first_room_holds(beacons, seconds)
    raised = [at for event, at in watch.events if event == "raised"]
    assert all(later - earlier >= CLEAR_SECONDS for earlier, later in pairwise(raised))
    assert watch.happened.count("cleared") == len(raised)
    assert raised or not any(beacons > 10 and seconds >= 20 for beacons, seconds in counts)


def test_one_alert_goes_from_forecast_to_over_and_asks_again_each_time():
    watch = Watch()
    watch.first_room_holds(5, 5, watch.forecast(0.9))
    assert watch.shown[0]["text"] == "Hall may pass 10 from 12:10 (90% chance)"
    watch.acknowledge()
    watch.first_room_holds(9, 60)
    assert [(each["kind"], each["acknowledged"]) for each in watch.shown] == [("near capacity", False)]
    watch.first_room_holds(13, 30)
    assert [(each["urgent"], each["acknowledged"]) for each in watch.shown] == [(True, False)]
    watch.first_room_holds(2, 30)
    assert [(each["text"], each["urgent"]) for each in watch.shown] == [("Hall is no longer crowded", False)]
    watch.first_room_holds(2, CLEAR_SECONDS)
    assert watch.happened == ["raised", "acknowledged", "worsened", "worsened", "cleared"]


def test_a_forecast_alert_gives_the_chance_that_the_forecast_screen_does():
    watch = Watch()
    watch.first_room_holds(0, 5, watch.forecast(0.98))
    assert watch.shown[0]["text"].endswith("(95% chance)")


def test_a_count_over_capacity_is_called_so_even_before_it_is_urgent():
    watch = Watch()
    watch.first_room_holds(9, 60)
    watch.first_room_holds(60, 5)
    assert [(each["text"], each["urgent"]) for each in watch.shown] == [
        ("Hall is over capacity: 60 of 10", False)
    ]


def test_a_cleared_alert_says_when_it_was_at_its_worst():
    watch = Watch()
    watch.first_room_holds(11, 600)
    (alert,) = watch.alerts.worst_first()
    for beacons, seconds in ((20, 120), (12, 120), (0, CLEAR_SECONDS + 10)):
        watch.first_room_holds(beacons, seconds)
    assert in_detail(alert, SMALL_PLAN)["text"] == "Hall was over capacity: 20 of 10 at 12:10"


def test_forecasts_do_not_hold_a_crowds_alert_open_for_the_next_crowd():
    watch = Watch()
    watch.first_room_holds(13, 30)
    watch.acknowledge()
    watch.first_room_holds(2, CLEAR_SECONDS + 60, watch.forecast(0.9))
    watch.first_room_holds(13, 30)
    assert [(each["urgent"], each["acknowledged"]) for each in watch.shown] == [(True, False)]


@pytest.mark.parametrize(("chance", "minutes"), [(0.5, 10), (0.95, 50)])
def test_an_unlikely_or_distant_forecast_is_no_alert(chance, minutes):
    watch = Watch()
    watch.first_room_holds(0, 60, watch.forecast(chance, minutes))
    assert watch.shown == []


def test_a_forecast_of_many_full_rooms_is_one_alert():
    watch = Watch(BORGHESE)
    watch.first_room_holds(0, 60, watch.forecast(0.9, rooms=("r1", "r2", "r3", "r4", "r5")))
    assert [each["text"] for each in watch.shown] == ["5 rooms are likely to pass capacity soon"]


def test_a_doubtful_count_must_last_longer_than_a_sure_one():
    doubtful, sure = Watch(BORGHESE, 6), Watch(BORGHESE, 6)
    doubtful.first_room_holds(9, 30)
    sure.first_room_holds(30, 30)
    assert (len(doubtful.shown), len(sure.shown)) == (0, 1)


def test_a_room_that_may_well_be_over_turns_urgent_if_that_lasts():
    watch = Watch(BORGHESE, 6)
    watch.first_room_holds(8, 100)
    assert watch.shown == []
    watch.first_room_holds(8, 30)
    assert [(each["text"], each["urgent"]) for each in watch.shown] == [
        ("Paolina may be over capacity: about 48 of 50", True)
    ]


@pytest.mark.parametrize(("low", "now", "afterwards"), [(4, "may be", "may have been"), (25, "is", "was")])
def test_a_crowd_is_not_asserted_if_the_room_may_be_half_empty(low, now, afterwards):
    words = Crowd("Hall", 45, 30, low, 80).words(SMALL_PLAN)
    assert words.now == f"Hall {now} over capacity: about 45 of 30"
    assert words.afterwards == f"Hall {afterwards} over capacity: about 45 of 30"


def test_a_steady_crowd_asks_once_however_doubtful_its_size():
    watch = Watch(BORGHESE, 6)
    watch.first_room_holds(16, 90)
    watch.acknowledge()
    watch.first_room_holds(16, 3600)
    watch.first_room_holds(14, 60)
    watch.first_room_holds(16, 3600)
    assert watch.happened == ["raised", "acknowledged"]


def test_an_acknowledgement_covers_what_is_shown_and_not_an_earlier_peak():
    watch = Watch()
    watch.first_room_holds(20, 30)
    watch.first_room_holds(11, 30)
    watch.acknowledge()
    watch.first_room_holds(20, 30)
    assert not watch.shown[0]["acknowledged"]


def test_a_source_that_cannot_tell_clears_nothing():
    watch = Watch()
    watch.first_room_holds(13, 30)
    watch.hold(lambda: None, 3 * CLEAR_SECONDS)
    assert [(each["urgent"], each["easing"]) for each in watch.shown] == [(True, False)]


def test_an_alert_that_never_clears_keeps_its_first_and_latest_steps():
    watch = Watch()
    for _ in range(150):
        watch.first_room_holds(13, 30)
        watch.first_room_holds(0, 60)
    (alert,) = watch.alerts.worst_first()
    assert (len(alert.steps), alert.steps[0].event, alert.steps[-1].number) == (MOST_STEPS, "raised", 150)


def test_a_stall_clears_nothing():
    watch = Watch()
    watch.first_room_holds(13, 30)
    watch.now += 3600
    watch.first_room_holds(0, 5)
    watch.first_room_holds(13, 30)
    assert watch.happened == ["raised"]


def test_a_dead_receiver_does_not_clear_a_crowd():
    watch = Watch()
    watch.first_room_holds(13, 30)
    watch.first_room_holds(0, 900, down={"H"})
    assert [each["text"] for each in watch.shown] == ["Hall was crowded, and is now unheard"]


@pytest.mark.parametrize(("gone_for", "easing"), [(120, False), (300, True)])
def test_a_dead_receiver_brings_back_only_a_crowd_that_it_may_have_lost(gone_for, easing):
    watch = Watch()
    watch.first_room_holds(13, 30)
    watch.first_room_holds(0, gone_for)
    watch.first_room_holds(0, 240, down={"H"})
    assert [each["easing"] for each in watch.shown] == [easing]


@pytest.mark.parametrize("between", [13, 0])
def test_a_crowd_that_grows_or_returns_does_not_pass_for_seen_while_it_waits(between):
    watch = Watch()
    watch.first_room_holds(13, 30)
    watch.acknowledge()
    watch.first_room_holds(between, 90)
    assert not watch.shown[0]["outgrown"]
    watch.first_room_holds(18 if between else 13, 5)
    assert (watch.shown[0]["acknowledged"], watch.shown[0]["outgrown"]) == (True, True)
    watch.first_room_holds(18 if between else 13, 20)
    assert (watch.shown[0]["acknowledged"], watch.shown[0]["outgrown"]) == (False, False)


def test_a_figure_that_was_shown_when_acknowledged_is_not_called_worse():
    watch = Watch()
    watch.first_room_holds(13, 30)
    watch.first_room_holds(18, 5)
    watch.acknowledge()
    watch.first_room_holds(18, 5)
    assert (watch.shown[0]["acknowledged"], watch.shown[0]["outgrown"]) == (True, False)


def test_a_crowd_that_is_still_counted_with_its_receivers_down_is_told_with_doubt():
    watch = Watch()
    watch.first_room_holds(13, 30)
    watch.first_room_holds(13, 600, down={"H"})
    (alert,) = watch.shown
    assert (alert["text"], alert["urgent"]) == (
        "Hall may be over capacity: about 13 of 10, receivers down",
        True,
    )


def test_a_forecast_comes_after_what_is_wrong_now():
    watch = Watch()
    watch.first_room_holds(0, 10, watch.forecast(0.9))
    (forecast,) = (alert.shown for alert in watch.alerts.open.values())
    states = dict.fromkeys(watch.plan.receivers, "ok") | {"V": "silent"}
    watch.hold(lambda: [forecast, *receivers_down(watch.plan, states, watch.alerts.open)], 60)
    assert [each["kind"] for each in watch.shown] == ["receiver", "forecast"]


def test_a_power_cut_is_one_alert_that_asks_again_as_it_spreads():
    watch = Watch(BORGHESE)

    def silence(many):
        states = {name: "silent" if at < many else "ok" for at, name in enumerate(BORGHESE.receivers)}
        watch.hold(lambda: receivers_down(BORGHESE, states, watch.alerts.open), 60)
        return [(each["text"], each["urgent"], each["acknowledged"]) for each in watch.shown]

    assert silence(4) == [("4 of 14 receivers are down", False, False)]
    watch.acknowledge()
    assert silence(5) == [("5 of 14 receivers are down", False, False)]
    watch.acknowledge()
    assert silence(4) == [("4 of 14 receivers are down", False, True)]
    assert silence(14) == [("14 of 14 receivers are down", True, False)]


def test_the_disk_is_judged_by_its_space_and_by_the_stores_growth():
    disk = Disk(None)
    disk.measure(NOON, 50e9, 1e9)
    assert disk.findings({}) == []
    disk.measure(NOON + 7200, 48e9, 3e9)
    assert "about 2 days" in disk.findings({})[0].trouble.words(SMALL_PLAN).advice
    disk.measure(NOON + 7300, 1e8, 3e9)
    (last,) = disk.findings({})
    assert last.urgent and last.trouble.words(SMALL_PLAN).now.endswith("100 MB left")


@pytest.mark.parametrize(
    ("hours", "closed"), [(0, False), (7.1, False), (7.3, True), (15, True), (20.5, False)]
)
def test_closing_follows_the_last_slot_and_lasts_the_night(hours, closed):
    assert is_after_closing(BORGHESE, NOON + hours * 3600) is closed


def test_a_plan_without_hours_never_closes():
    assert not is_after_closing(parse_plan(SMALL_PLAN_TEXT), NOON + 15 * 3600)


def test_few_standouts_are_followed_at_once_and_none_twice():
    found = [
        {"visit": name, "beacon": name, "room": "hall", "room_name": "Hall", "score": 4, "reason_records": []}
        | {"fault": name in "bf"}
        for name in "abcdef"
    ]
    assert [each.beacon for each in standing_out(found, {"visit f"}, {"visit a"})] == ["f", "c", "d"]
