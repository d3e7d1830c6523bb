"""Learning a site with no labels, in synthetic buildings."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from galleria_analytics.rooms import LiveTracker, Model, learning, reconstruct
from galleria_analytics.rooms.frames import resample
from galleria_analytics.rooms.learning import learn_site
from galleria_analytics.rooms.lessons import lesson
from galleria_analytics.rooms.scoring import score_visits
from galleria_analytics.rooms.sound import SHADOW_DB, Sound
from tests.analytics.rooms.museum import PLAN, record, routes
from tests.analytics.rooms.sites import FLAT, GALLERY, START

GAINS = (7, -6, 0, 3, -8, 5, -2, 1, 0)
UNEQUAL = replace(GALLERY, gains=GAINS)
GRID = GALLERY.plan()


@pytest.fixture(scope="module")
def day():
    return UNEQUAL.record(12, 2400, apart=60)


@pytest.fixture(scope="module")
def site(day):
    return learn_site(resample(day[0], GRID), GRID)


def accuracy(sightings, labels, plan=GRID, *arguments, **settings):
    return score_visits(reconstruct(sightings, plan, *arguments, **settings), labels, plan).accuracy


def test_the_likelihood_is_that_of_scipy():
    rng = np.random.default_rng(0)
    frames = resample(GALLERY.record(1, 50)[0], GRID)
    frames = frames.keep_readings(rng.random(len(frames.level)) < 0.7)
    sound = Sound(*(rng.uniform(*span, (3, 9)) for span in ((0.1, 0.9), (-90, -60), (2, 8))))
    ours, theirs = sound.evidence(frames, np.full(len(frames), 2.0)), np.zeros((len(frames), 3))
    for frame, state in np.ndindex(theirs.shape):
        by, levels = frames.receiver[frames.frame == frame], frames.level[frames.frame == frame]
        covariance = np.diag(sound.spread[state, by] ** 2) + SHADOW_DB**2
        theirs[frame, state] = stats.multivariate_normal.logpdf(
            levels, sound.level[state, by] + 2, covariance
        )
        theirs[frame, state] += stats.bernoulli.logpmf(np.isin(range(9), by), sound.heard[state]).sum()
    assert ours - ours[:, :1] == pytest.approx(theirs - theirs[:, :1], abs=0.01)


def test_gains_and_pace_are_found(day, site):
    assert list(site.gains.values()) == pytest.approx(GAINS, abs=2.5)
    assert site.stay_seconds == pytest.approx((day[1].end - day[1].start).mean(), rel=0.2)
    assert site.trust == pytest.approx(accuracy(*day), abs=0.03)
    assert site.sleep_seconds == 0


def test_a_weak_beacon_is_found(day, site):
    weakened = replace(day[0], rssi=day[0].rssi - 6 * (day[0].beacon == 3))
    powers = learn_site(resample(weakened, GRID), GRID).powers
    change = {name: powers[name] - site.powers[name] for name in powers}
    assert change["b3"] - change["b0"] == pytest.approx(-6, abs=1)


@pytest.mark.parametrize("seed", range(2))
def test_a_small_flat_with_a_quick_walker(seed):
    flat = replace(FLAT, gains=tuple(np.random.default_rng(seed).normal(0, 5, 6)))
    runs = *flat.record(4, 240, seed, apart=3600), flat.plan()
    assert accuracy(*runs) > max(0.85, accuracy(*runs, Model.untrained(runs[2])) + 0.05)


def test_live_it_learns_from_the_past_alone_and_does_not_flicker(day):
    sightings, labels = day
    whole = reconstruct(sightings, GRID, live=True)
    score = score_visits(whole, labels, GRID)
    assert score.accuracy > accuracy(*day, GRID, Model.untrained(GRID), live=True) + 0.05
    assert score.changes <= 1.5 * score.true_changes
    part = reconstruct(sightings.select(sightings.time < START + 900), GRID, live=True)
    known = whole.as_of(START + 899)
    assert (routes(part, GRID), part.start.tolist()) == (routes(known, GRID), known.start.tolist())


def test_a_round_that_does_harm_is_not_kept(day, site, monkeypatch):
    scrambled = np.array([4, 8, 6, 2, 0, 7, 1, 3, 5, 9])
    monkeypatch.setattr(learning, "fit_sound", lambda *_: site.sound.take(scrambled, np.arange(9)))
    harmed = learn_site(resample(day[0], GRID), GRID)
    assert harmed.sound is None
    assert accuracy(*day, GRID, Model.of_site(GRID, harmed)) >= accuracy(*day, GRID, Model.untrained(GRID))


def test_it_follows_a_replaced_receiver(site):
    replaced = replace(UNEQUAL, gains=(*GAINS[:4], 6, *GAINS[5:]))
    before, after = UNEQUAL.record(4, 7200)[0], replaced.record(4, 7200, start=START + 7200)[0]
    columns = ("time", "beacon", "receiver", "rssi")
    both = replace(
        before, **{name: np.append(getattr(before, name), getattr(after, name)) for name in columns}
    )
    gains = lesson(resample(both, GRID), GRID, site).gains
    assert gains["A4"] - gains["A2"] == pytest.approx(6, abs=3)


def test_a_receiver_that_the_plan_has_moved_is_not_believed_in_its_old_room(site):
    moved = replace(UNEQUAL, homes=(0, 1, 2, 3, 4, 5, 6, 7, 0))
    plan = moved.plan()
    assert accuracy(*moved.record(12, 900), plan, Model.of_site(plan, site)) > 0.9


def test_a_quiet_night_does_not_undo_the_day(site):
    night = resample(replace(UNEQUAL, stay_seconds=3000).record(1, 7200)[0], GRID)
    assert lesson(night, GRID, site) is site
    assert learn_site(resample(record({"x": [("out", 3600)]})[0], PLAN), PLAN) is None


@pytest.mark.parametrize(("wakes", "state"), [(True, "inside"), (False, "lost")])
def test_live_a_silent_tag_stays_counted_only_where_tags_are_known_to_wake(wakes, state):
    walk = [("a", 200), ("b", 200), ("c", 100), (None, 900), *([("c", 100), ("b", 100)] if wakes else [])]
    sightings, _ = record({**dict.fromkeys("wxyz", walk), "guard": [("a", 1700)]})
    tracker = LiveTracker(PLAN, Model.of_site(PLAN, learn_site(resample(sightings, PLAN), PLAN)))
    tracker.hear(record({"sleeper": [("c", 100)], "leaver": [("a", 100)]})[0])
    tracker.advance(START + 800)
    assert {each.beacon: each.state for each in tracker.positions()} == {"sleeper": state, "leaver": "left"}
    tracker.advance(START + 2000)
    assert "inside" not in tracker.positions().state
