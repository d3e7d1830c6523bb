"""When the collector reads the day again, and that it comes to the same however often it does."""

import asyncio

import numpy as np
import pytest

from galleria_analytics.people.timeline import estimate_people
from galleria_collector.features.people import service
from galleria_collector.features.people.evidence import stored_record
from galleria_collector.features.people.service import People
from tests.collector.desk.test_people import PARTIES, settle
from tests.support.collector import NOON, running_collector, until
from tests.support.walks import BORGHESE, NINE, crowd, visits_of, walk

DAY = 86_400
YESTERDAY = [(f"earlier {name}", *stay) for name, *stay in crowd(40, seed=1, start=NINE - DAY, slots=1)]
THIS_MORNING = crowd(40, slots=1)
MINUTES = (NINE + 60 * np.arange(5, 100)).tolist()


async def morning(h):
    await settle(h)
    found = await h.collector.state(People).estimates(MINUTES)
    return np.array([(each.people, each.variance) for each in found])


async def test_however_the_day_comes_to_be_read_again_the_figures_are_those_of_one_reading(tmp_path):
    async with running_collector(tmp_path, BORGHESE, NOON) as h:
        people = h.collector.state(People)
        h.store.visits.save(visits_of(YESTERDAY, THIS_MORNING), BORGHESE)
        await people.learn()
        first = await morning(h)
        once = estimate_people(stored_record(h.store, BORGHESE, NINE - 2 * DAY, NOON), BORGHESE)
        assert first[:, 0].max() > 20
        assert first[:, 0] == pytest.approx(np.array([once.at(each).people for each in MINUTES]))
        for clock_set_by in (0, -600, 600, -DAY - 4 * 3600, DAY + 4 * 3600, 0):
            h.collector.live.people.behind = True
            h.clock.step(clock_set_by)
            await h.step()
            await people.supply()
            await people.learn()
            if h.now > NINE:
                assert np.array_equal(await morning(h), first), clock_set_by


async def test_visits_imported_for_the_last_hour_show_as_people(tmp_path):
    async with running_collector(tmp_path, PARTIES) as h:
        await settle(h, 900)
        await settle(h)
        h.store.visits.save(visits_of(walk("one", NOON + 30, "1:10")), PARTIES)
        await settle(h)
        history = (await h.get("/v1/rooms/hall"))["history"]
        assert history["beacons"][-10] == 1
        assert history["people"][-10] == pytest.approx(3, abs=0.5)


async def test_a_visit_that_the_tracker_saw_end_is_no_reason_to_read_the_day_again(tmp_path):
    async with running_collector(tmp_path, PARTIES) as h:
        await settle(h)
        followed = h.collector.live.people
        await h.stand({"b1": "hall"}, 120, every=20)
        await h.stand({"b1": "D"}, 600, every=30)
        await until(h.store.visits.count)
        await settle(h)
        assert h.collector.live.people is followed


async def test_a_visit_that_ended_unstored_before_a_restart_shows_as_people(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("galleria_collector.features.visits.service.EVERY_SECONDS", 3600)
        async with running_collector(tmp_path, PARTIES) as h:
            await h.stand({"b1": "hall"}, 180, every=20)
            await h.stand({"b1": "D"}, 600, every=30)
            assert not h.store.visits.count()
    async with running_collector(tmp_path, PARTIES, start=h.now) as h:
        await until(h.store.visits.count)
        (estimate,) = await h.collector.state(People).estimates([NOON + 120])
        assert estimate.people[0] == pytest.approx(3, abs=0.5)


async def test_polling_a_room_does_not_read_the_counts_again(tmp_path, monkeypatch):
    async with running_collector(tmp_path, PARTIES) as h:
        await settle(h)
        await asyncio.sleep(0.1)
        h.clock.set(paused=False, speed=0.001)
        monkeypatch.setattr(service, "stored_counts", lambda *_: pytest.fail("The counts were read."))
        assert len((await h.get("/v1/rooms/hall"))["history"]["people"]) == 61
