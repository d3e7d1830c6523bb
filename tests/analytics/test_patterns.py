import csv
import json
from collections import Counter
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

from galleria_analytics.anomalies.summary import summarise_anomalies
from galleria_analytics.files import read_visits
from galleria_analytics.patterns.companions import find_companions
from galleria_analytics.patterns.differences import told_apart
from galleria_analytics.patterns.evidence import Evidence
from galleria_analytics.patterns.habits import compare_habits
from galleria_analytics.patterns.itineraries import Itineraries
from galleria_analytics.patterns.phrases import route_words
from galleria_analytics.patterns.saved import open_patterns
from galleria_analytics.patterns.summary import Method, Patterns, largest_pattern, summarise_patterns
from galleria_analytics.stats.selection import TooFewVisits
from galleria_analytics.stats.summary import summarise_stats
from galleria_floorplans import GalleriaError, load_plan, parse_plan
from tests.support.walks import BORGHESE, NINE, ROUTES, crowd, kind_of, visits_of, walk

ONE_ROOM = parse_plan('name = "One"\n[rooms.hall]')
FORMAT_1 = Path(__file__).with_name("saved_patterns_1.json")


def agreement(result, truth):
    pairs = [
        (truth(visit), number) for number, each in enumerate(result["clusters"]) for visit in each["visits"]
    ]
    return adjusted_rand_score(*zip(*pairs, strict=True))


def pair_f1(found, groups):
    found, true = (
        {frozenset(pair) for group in some for pair in combinations(group, 2)} for some in (found, groups)
    )
    return 2 * len(found & true) / (len(found) + len(true))


def recorded(folder, truth):
    plan = load_plan(folder / "plan.toml")
    with (folder / truth).open() as stream:
        return (
            read_visits(folder / "visits.csv", plan),
            plan,
            {row["visit"]: row for row in csv.DictReader(stream)},
        )


@pytest.mark.parametrize("linkage", ["centroid", "complete", "single"])
def test_routes_are_found_at_any_pace_and_put_into_words(linkage):
    result = summarise_patterns(visits_of(crowd(120)), BORGHESE, Method(linkage=linkage))
    assert agreement(result, kind_of) == 1
    assert {kind_of(each["visits"][0]): each["sentence"] for each in result["clusters"]} == {
        "anticlockwise": "Main floor anticlockwise from Portico, then Upper floor",
        "upstairs first": "Upper floor, then Main floor anticlockwise from Ratto di Proserpina",
        "clockwise": "Main floor clockwise from Portico, then Upper floor",
        "downstairs only": "Main floor anticlockwise from Portico; skips Upper floor",
    }
    for each in result["clusters"]:
        assert each["route"] == [f"r{room}" for room in ROUTES[kind_of(each["visits"][0])].split()]


@pytest.mark.parametrize(
    ("route", "minutes", "sentences"),
    [
        ("5 1 3", 10, ["Round", "Round; misses David"]),
        ("5 1 2 3 2", 10, ["Round; ends in Apollo e Dafne", "Round; ends in David"]),
        ("5 2 1 3", 10, ["Round; Paolina after Portico", "Round; David after Portico"]),
        ("5 1 2 3", 30, ["Round; usually 10 minutes", "Round; usually 30 minutes"]),
        ("5 1 2 3", 10, ["Round; variant 1", "Round; variant 2"]),
    ],
)
def test_patterns_with_one_outline_are_told_apart(route, minutes, sentences):
    portraits = [
        {**route_words(words), "route": [f"r{room}" for room in rooms.split()], "median_seconds": 60 * length}
        for words, rooms, length in (("Round", "5 1 2 3", 10), ("Round", route, minutes), ("Other", "5", 1))
    ]
    walks = [[BORGHESE.index[room] for room in each["route"]] for each in portraits]
    evidence = [Evidence(Itineraries.of_routes([w], 9), None, np.array(w[-1:]), None, None) for w in walks]
    assert [each["sentence"] for each in told_apart(portraits, evidence, BORGHESE)] == [*sentences, "Other"]


def test_an_undrawn_museum_is_not_said_to_be_walked_clockwise():
    largest = largest_pattern(
        visits_of(crowd(20, routes={"only": ROUTES["clockwise"]})), replace(BORGHESE, drawing="")
    )
    assert largest["sentence"] == "Main floor from Portico via Caravaggio to Paolina, then Upper floor"


def test_a_museum_of_400_rooms_is_described_by_its_wings():
    rooms = "".join(f'[rooms.r{number}]\nwing = "Wing {number // 100}"\n' for number in range(400))
    doors = [[f"r{number}", f"r{number + 1}"] for number in range(399)]
    plan = parse_plan(f'name = "Large"\ndoors = {json.dumps(doors)}\n{rooms}')
    ways = {"up": range(81, 131), "down": range(320, 280, -1)}
    visits = visits_of(
        *(
            walk(
                f"{way} {number}", NINE + 60 * number, " ".join(f"{room}:{1 + number / 9}" for room in rooms)
            )
            for way, rooms in ways.items()
            for number in range(len(rooms) // 5)
        )
    )
    assert [each["sentence"] for each in summarise_patterns(visits, plan)["clusters"]] == [
        "Wing 0, then Wing 1; 50 rooms from r80 to r129",
        "Wing 3, then Wing 2; 40 rooms from r319 to r280",
    ]


def test_a_sample_is_clustered_and_the_rest_assigned():
    result = summarise_patterns(visits_of(crowd(400)), BORGHESE, Method(sample_size=60))
    assert agreement(result, kind_of) == 1
    assert sum(each["count"] for each in result["clusters"]) == 400
    assert result["notes"] == ["Clustered a sample of 60 visits and assigned the other 340."]


def test_the_cut_can_be_moved():
    patterns = Patterns(visits_of(crowd(80)), BORGHESE, Method(clusters=2))
    assert len(patterns.summary()["clusters"]) == 2
    assert [len(cut["patterns"]) for cut in patterns.other_cuts()] == [1, 2, 3, 4]


def test_planted_routes_and_companions(data):
    visits, plan, planted = recorded(data / "borghese-synthetic", "planted.csv")
    result = summarise_patterns(visits, plan)
    assert agreement(result, lambda visit: planted[visit]["kind"]) >= 0.95
    pairs = [(visit, row["companion_of"]) for visit, row in planted.items() if row["companion_of"]]
    assert pair_f1(result["companions"], pairs) >= 0.9
    timed = summarise_patterns(visits, plan, Method("timed"))["clusters"]
    tallies = [
        Counter(planted[visit]["kind"] for visit in each["visits"]) for each in timed if each["count"] > 15
    ]
    assert sum(max(tally.values()) >= 0.6 * tally.total() for tally in tallies) >= 5


def test_real_companions(data):
    visits, plan, rows = recorded(data / "hecht-museum", "groups.csv")
    groups = [
        [visit for visit in rows if rows[visit]["group"] == group]
        for group in {r["group"] for r in rows.values()}
    ]
    assert pair_f1(summarise_patterns(visits, plan)["companions"], groups) >= 0.5


@pytest.mark.parametrize("others", [0, 150])
def test_companions_share_real_time_and_not_just_a_route(others):
    steps = "5:8 1:3 2:9 3:2 4:6 9:25"
    together = [walk(f"friend {number}", NINE + 60 + 5 * number, steps) for number in range(3)]
    visits = visits_of(*together, walk("next slot", NINE + 7260, steps), crowd(others))
    groups = [[visits.ids[visit] for visit in group] for group in find_companions(visits, BORGHESE)]
    assert ["friend 0", "friend 1", "friend 2"] in groups
    assert len(groups) <= (2 if others else 1), "in a crowd, one pair of strangers may keep step by chance"


def test_saved_patterns_classify_new_visits_and_notice_a_shift():
    saved = open_patterns(json.loads(json.dumps(Patterns(visits_of(crowd(120)), BORGHESE).saved())), "test")
    same = compare_habits(visits_of(crowd(80, seed=1)), BORGHESE, saved)
    assert not same["shifted"]
    assert [len({kind_of(visit) for visit in each["visits"]}) for each in same["patterns"]] == [1, 1, 1, 1, 0]
    later = compare_habits(visits_of(crowd(80, 2, ROUTES | {"new": "9 4 3"})), BORGHESE, saved)
    assert later["sentence"] == 'Habits have shifted: "Like no saved pattern" went from 0% to 20%.'
    assert "takes 20" in compare_habits(visits_of(crowd(5)), BORGHESE, saved)["sentence"]


def test_format_1_opens_also_after_a_room_is_renamed():
    saved = open_patterns(json.loads(FORMAT_1.read_text()), FORMAT_1.name)
    renamed = replace(
        BORGHESE, rooms=(*BORGHESE.rooms[:8], replace(BORGHESE.rooms[8], id="up", formerly=("r9",)))
    )
    renamed = replace(
        renamed, doors=tuple(tuple("up" if r == "r9" else r for r in door) for door in renamed.doors)
    )
    for plan in (BORGHESE, renamed):
        habits = compare_habits(visits_of(crowd(40, seed=5)), plan, saved)
        assert [each["share_now"] for each in habits["patterns"]] == [0.25, 0.25, 0.25, 0.25, 0]
    assert (
        "share no room"
        in compare_habits(visits_of(crowd(20, routes={"x": "1"})), ONE_ROOM, saved)["sentence"]
    )


@pytest.mark.parametrize(
    ("body", "told"), [({"format": 3}, "newer Galleria"), ([], "not a set"), ({"format": 1}, "at metric")]
)
def test_other_files_are_refused(body, told):
    with pytest.raises(GalleriaError, match=f"june.json: .*{told}"):
        open_patterns(body, "june.json")


def test_too_few_visits():
    with pytest.raises(
        TooFewVisits, match=r"at least 2 finished visits \(50 to be reliable\), and there is 1"
    ):
        summarise_patterns(visits_of(crowd(1)), BORGHESE)
    assert largest_pattern(visits_of(crowd(1)), BORGHESE) is None


stay = st.tuples(st.integers(0, 8), st.sampled_from([0, 0, 700]), st.sampled_from([0, 1, 60, 900, 90_000]))
visit = st.tuples(
    st.sampled_from([0, 30, 7000, 50_000]), st.lists(stay, min_size=1, max_size=4), st.booleans()
)


@settings(max_examples=20)
@given(
    st.lists(visit, min_size=10, max_size=14),
    st.sampled_from([BORGHESE, ONE_ROOM]),
    st.sampled_from(["route", "timed", "rooms"]),
)
def test_any_visits_give_plain_json(drawn, plan, metric):
    stays = []
    for number, (moment, steps, still_inside) in enumerate(drawn):
        for room, gap, seconds in steps:
            stays.append(
                (f"v{number}", room % len(plan.rooms), NINE + moment + gap, NINE + moment + gap + seconds)
            )
            moment += gap + seconds
        if still_inside and number >= 10:
            stays[-1] = (*stays[-1][:3], np.inf)
    visits = visits_of(stays)
    patterns = Patterns(visits, plan, Method(metric))
    summary = patterns.summary(open_patterns(patterns.saved(), "test"))
    json.dumps([summary, summarise_stats(visits, plan), summarise_anomalies(visits, plan)], allow_nan=False)
    assert sorted(visit for each in summary["clusters"] for visit in each["visits"]) == sorted(
        visits.finished().ids
    )
