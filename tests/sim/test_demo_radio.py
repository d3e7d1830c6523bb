from datetime import date, time

import numpy as np

from galleria_analytics.occupancy import occupancy
from galleria_floorplans import load_plan
from galleria_sim.demo_day import OPENS_AT, demo_day
from galleria_sim.radio import hear
from galleria_sim.twin import fit_twin

PLAN, DAY = load_plan("borghese"), date(2026, 6, 2)


def a_day(seed=0):
    return demo_day(fit_twin(None, PLAN), DAY, np.random.default_rng(seed)).tracked


def test_visitors_use_the_doors_and_no_beacon_is_in_two_hands():
    visits = a_day()
    moves = (visits.visit[1:] == visits.visit[:-1]) & (visits.room[1:] != visits.room[:-1])
    assert all(
        b in PLAN.neighbours[a] for a, b in zip(visits.room[:-1][moves], visits.room[1:][moves], strict=True)
    )
    assert set(visits.room[visits.offsets[1:] - 1]) <= set(PLAN.entrances)
    returned = {}
    for beacon, entered, left in zip(visits.beacons, visits.entered, visits.left, strict=True):
        assert returned.get(beacon, 0) < entered
        returned[beacon] = left


def test_the_demo_opens_busy_and_the_coach_crowds_caravaggio():
    times = np.array([PLAN.moment(DAY, OPENS_AT), PLAN.moment(DAY, time(11, 56))])
    for seed in range(3):
        people = occupancy(a_day(seed), len(PLAN.rooms), times) * PLAN.people_per_beacon
        assert people[0].sum() > 300
        assert people[1, PLAN.index["r8"]] > PLAN.rooms[PLAN.index["r8"]].capacity


def test_the_radio_is_telling_but_noisy():
    visits, start = a_day(), PLAN.moment(DAY, OPENS_AT)
    heard = hear(visits, PLAN, (start, start + 600), np.random.default_rng(1))
    assert start <= heard.time[0] and heard.time[-1] < start + 600 and (np.diff(heard.time) >= 0).all()
    loudest = {}
    for row in np.argsort(heard.rssi):
        loudest[heard.beacons[heard.beacon[row]], heard.time[row] // 10] = heard.receivers[
            heard.receiver[row]
        ]
    beacon_of_stay = np.array(visits.beacons)[visits.visit]
    right = [
        PLAN.receiver_rooms[receiver]
        in visits.room[(beacon_of_stay == beacon) & (visits.start <= 10 * bin) & (10 * bin < visits.end)]
        for (beacon, bin), receiver in loudest.items()
    ]
    assert 0.5 < np.mean(right) < 0.9
