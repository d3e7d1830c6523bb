from dataclasses import replace

import pytest

from galleria_analytics.rooms import Model
from galleria_analytics.visits import Visits
from galleria_collector.features.calibration import models, staff
from galleria_collector.features.visits import rebuilding
from galleria_collector.features.visits.rebuilding import rebuild
from galleria_collector.store import Store
from tests.analytics.rooms.museum import PLAN, START, TOUR, record, routes
from tests.analytics.rooms.test_training import FORMAT_1, LOUD_B, load_model
from tests.support.collector import running_collector, until


@pytest.fixture
def store(tmp_path):
    with Store.open(tmp_path, write=True) as store:
        store.plans.adopt(PLAN, START - 10)
        yield store


def stored(h):
    return h.store.visits.read(h.plan)


def test_a_rebuild_with_a_better_model_keeps_the_ids(store):
    store.sightings.add(record({"x": [("out", 300), *TOUR, ("out", 600), *TOUR]}, gains=LOUD_B)[0])
    models.adopt(store, Model.untrained(PLAN))
    assert rebuild(store) == 2
    before = store.visits.read(PLAN)
    store.visits.delete(before.ids)
    store.visits.save(replace(before, ids=("first", "second")), PLAN)
    models.adopt(store, load_model(FORMAT_1))
    assert rebuild(store, START + 3000, START + 3010) == 1
    after = store.visits.read(PLAN)
    assert after.ids == ("first", "second")
    assert routes(after)[0] == routes(before)[0] != "abcdedcba" == routes(after)[1]


def test_a_rebuild_in_small_pieces_leaves_out_staff_and_visits_under_way(store, monkeypatch):
    monkeypatch.setattr(rebuilding, "ROWS_AT_ONCE", 500)
    store.sightings.add(record({"x": TOUR, "guard": TOUR, "slow": [*TOUR, ("a", 600)]})[0])
    store.visits.save(Visits.from_stays([("from a file", 1, START, START + 99)]), PLAN)
    assert rebuild(store, now=START + 2400) == 2
    staff.mark(store, "guard", "test", START)
    assert rebuild(store, now=START + 2400) == 1
    visits = store.visits.read(PLAN)
    assert dict(zip(visits.beacons, routes(visits), strict=True)) == {"x": "abcdedcba", "": "b"}


def test_a_visit_keeps_the_stays_whose_sightings_have_expired(store):
    store.sightings.add(record({"x": TOUR})[0])
    rebuild(store)
    before = store.visits.read(PLAN)
    with store.writing() as db:
        db.execute("DELETE FROM sightings WHERE time < ?", [(START + 700) * 1000])
    rebuild(store)
    after = store.visits.read(PLAN)
    assert (after.ids, after.end.tolist()) == (before.ids, before.end.tolist())


async def test_a_visit_is_stored_when_it_ends_and_grows_if_it_resumes(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.request("PUT", "/v1/calibration/staff", json={"beacon": "guard", "staff": True})
        for room in ("hall", "gallery", "hall"):
            await h.stand({"b1": room, "guard": room}, every=10)
        (under_way,) = (await h.collector.live.open_visits()).ids
        await h.stand({}, seconds=300, every=60)
        await until(lambda: stored(h).ids == (under_way,))
        await h.stand({"b1": "hall"}, every=10)
        await h.stand({}, seconds=300, every=60)
        await until(lambda: len(stored(h).room) == 4)
        assert stored(h).ids == (under_way,)


async def test_late_packets_mend_a_stored_visit(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({"b1": "hall"}, every=10)
        away = h.now
        await h.step(200)
        await h.stand({"b1": "hall"}, seconds=180, every=20)
        await h.stand({}, seconds=300, every=60)
        before = await until(lambda: stored(h))
        await h.post_packet("G", [["b1", -58, away + second] for second in range(10, 190, 5)])
        await until(lambda: stored(h).room.tolist() == [0, 1, 0])
        assert stored(h).ids == before.ids


async def test_visits_that_ended_while_the_collector_was_down_are_stored(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand({"b1": "hall"}, every=10)
        await until(lambda: h.store.documents.names("visit keeping"))
    async with running_collector(tmp_path, start=h.now + 86_400) as h:
        await until(lambda: stored(h).beacons == ("b1",))
