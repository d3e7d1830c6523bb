"""Where the visits show little, patterns and companions claim little."""

import pytest

from galleria_analytics.patterns.companions import find_companions
from galleria_analytics.patterns.summary import Method, Patterns
from tests.support.periods import HALL, MAY, open_days
from tests.support.walks import BORGHESE, NINE, visits_of, walk


@pytest.mark.parametrize(("keeping", "only"), [(13, False), (20, True)])
def test_only_is_not_said_of_a_bare_majority(keeping, only):
    walks = (walk(f"v{n}", NINE + n, "5:10" if n < keeping else "5:10 1:2") for n in range(25))
    patterns = Patterns(visits_of(*walks), BORGHESE, Method(clusters=1))
    assert patterns.summary()["clusters"][0]["outline"].endswith(" only") == only


@pytest.mark.parametrize(
    ("steps", "groups"), [("5:0.5", []), ("5:10", [[0, 1]]), ("5:0.25 1:0.25", [[0, 1]])]
)
def test_seconds_in_one_room_make_no_companions(steps, groups):
    assert find_companions(visits_of(walk("a", NINE, steps), walk("b", NINE, steps)), BORGHESE) == groups


def test_one_room_has_one_pattern_and_a_plain_sentence():
    visits = open_days(MAY, [40], 10)
    visits.end[20:] += 3000
    patterns = Patterns(visits, HALL)
    result = patterns.summary()
    assert [each["count"] for each in result["clusters"]] == [40]
    assert "no routes" in result["notes"][-1] and "from 10 minutes to 60 minutes" in result["notes"][-1]
    assert len(patterns.other_cuts()[0]["patterns"]) == 1
    assert len(Patterns(visits, HALL, Method("timed")).significant()) == 2
