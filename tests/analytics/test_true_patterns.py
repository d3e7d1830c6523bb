"""Patterns of real visits: each claim in a sentence is read back and counted in the pattern's own visits."""

import json
import re
from dataclasses import replace
from functools import cache
from itertools import pairwise
from statistics import fmean as mean
from statistics import median

import numpy as np
import pytest

from galleria_analytics.anomalies.summary import summarise_anomalies
from galleria_analytics.patterns.habits import compare_habits
from galleria_analytics.patterns.saved import open_patterns
from galleria_analytics.patterns.summary import Method, Patterns, summarise_patterns
from tests.support.recordings import recorded_visits
from tests.support.walks import BORGHESE, NINE, ROUTES, crowd, visits_of

SITES = [
    ("seoul-store", "later"),
    ("grand-central", "earlier"),
    ("hecht-museum", ""),
    ("science-gallery", ""),
]


@cache
def found(data, site, part):
    """The patterns, each with its visits as lists of (room id, seconds); and all the visits."""
    visits, plan = recorded_visits(data, site, part)
    stays = [[] for _ in visits.ids]
    for visit, room, seconds in zip(
        visits.visit, visits.room, (visits.end - visits.start).tolist(), strict=True
    ):
        stays[visit].append((plan.rooms[room].id, seconds))
    patterns = Patterns(visits, plan, Method(sample_size=600))
    clusters = patterns.significant()
    portraits = patterns.portraits.of_patterns(clusters)
    return [(each, [stays[v] for v in own]) for each, own in zip(portraits, clusters, strict=True)], stays


def rooms_of(visit):
    return list(dict.fromkeys(room for room, _ in visit))


def jaccard(visit, route):
    return len({*rooms_of(visit)} & {*route}) / len({*rooms_of(visit), *route})


def time_in(room, visit):
    return sum(seconds for where, seconds in visit if where == room)


class Claims:
    def __init__(self, pattern, visits, everybody, plan):
        self.pattern, self.visits, self.everybody, self.plan = pattern, visits, everybody, plan
        self.places = {
            wing.lower(): {r.id for r in plan.rooms if r.wing == wing} for wing in plan.wings if wing
        }
        self.places |= {room.name.lower(): {room.id} for room in plan.rooms}
        self.routes = [rooms_of(visit) for visit in visits]

    def named(self, text):
        names = "|".join(map(re.escape, sorted(self.places, key=len, reverse=True)))
        return [self.places[name] for name in re.findall(rf"(?<![\w-])({names})(?![\w-])", text.lower())]

    def entering(self, place):
        return mean(not place.isdisjoint(route) for route in self.routes)

    def check_outline(self, outline):
        named, routes = self.named(outline), self.routes
        assert named
        assert all(self.entering(place) > 0.5 for place in named)
        if outline.endswith(" only"):
            assert mean({*route} <= set().union(*named) for route in routes) >= 0.75
        if not outline.startswith("Mostly"):
            assert mean(route[0] in named[0] for route in routes) > 0.5
            for (one,), (other,) in pairwise(place for place in named if len(place) == 1):
                assert mean(r.index(one) < r.index(other) for r in routes if one in r and other in r) > 0.5

    def check_detail(self, detail):
        named, visits = self.named(detail), self.visits
        if detail.startswith(("skips", "misses")):
            assert all(self.entering(place) <= 0.25 for place in named)
            if count := re.search(r"(\d+) rooms", detail):
                assert sum(self.entering({room.id}) <= 0.25 for room in self.plan.rooms) >= int(count[1])
        elif detail.startswith("lingers in"):
            ((room,),) = named
            usual = median(filter(None, (time_in(room, visit) for visit in self.everybody)))
            assert mean(time_in(room, visit) > 2 * usual for visit in visits) > 0.5
        elif detail.startswith("ends in"):
            assert mean(visit[-1][0] in named[0] for visit in visits) > 0.5
        elif detail.endswith("alike"):
            alike = 100 * mean(jaccard(visit, self.pattern["route"]) for visit in visits)
            assert int(detail.partition("%")[0]) == pytest.approx(alike, abs=0.6)
        elif length := re.fullmatch(r"(?:usually )?(\d+) (minute|second)s?", detail):
            seconds = median(sum(seconds for _, seconds in visit) for visit in visits)
            assert int(length[1]) == pytest.approx(seconds / (60 if length[2] == "minute" else 1), abs=0.51)
        else:
            assert re.search(r" after | first$|rooms from |^variant", detail), detail
            assert all(self.entering(place) > 0.5 for place in named)


@pytest.mark.parametrize(("site", "part"), SITES)
def test_every_claim_holds_for_the_patterns_visits(data, site, part):
    patterns, everybody = found(data, site, part)
    for pattern, visits in patterns:
        claims = Claims(pattern, visits, everybody, recorded_visits(data, site, part)[1])
        claims.check_outline(pattern["outline"])
        for detail in pattern["details"]:
            claims.check_detail(detail)


@pytest.mark.parametrize(("site", "part"), SITES[:2])
def test_routes_are_typical_of_most_visits(data, site, part):
    patterns, everybody = found(data, site, part)
    large = [(pattern, visits) for pattern, visits in patterns if len(visits) >= 0.02 * len(everybody)]
    overlaps = [jaccard(visit, pattern["route"]) for pattern, visits in large for visit in visits]
    assert mean(overlaps) >= 0.6
    assert len(overlaps) >= 0.7 * len(everybody)
    assert sum(len(pattern["route"]) > 1 for pattern, _ in large) > len(large) / 2


def test_the_same_visits_at_another_speed_give_the_same_findings():
    visits = visits_of(crowd(120))

    def findings(speed):
        quick = replace(visits, start=(visits.start - NINE) / speed, end=(visits.end - NINE) / speed)
        patterns, odd = summarise_patterns(quick, BORGHESE), summarise_anomalies(quick, BORGHESE)
        routes = [(each["route"], each["count"]) for each in patterns["clusters"]]
        return routes, patterns["companions"], [each["visit"] for each in odd["anomalies"]]

    slow, quick = findings(8), findings(256)
    assert slow == quick
    assert sorted(route for route, _ in quick[0]) == sorted(
        [f"r{room}" for room in route.split()] for route in ROUTES.values()
    )


def test_patterns_by_rooms_are_saved_and_notice_a_shift():
    patterns = Patterns(visits_of(crowd(120)), BORGHESE, Method("rooms"))
    saved = open_patterns(json.loads(json.dumps(patterns.saved())), "test")
    same = compare_habits(visits_of(crowd(80, seed=1)), BORGHESE, saved)
    assert (saved["format"], same["shifted"]) == (2, False)
    assert np.allclose([each["share_now"] - each["share_then"] for each in same["patterns"]], 0)
    assert compare_habits(visits_of(crowd(80, 2, ROUTES | {"new": "9"})), BORGHESE, saved)["shifted"]
