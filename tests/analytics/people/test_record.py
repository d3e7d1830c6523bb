"""Which stays of a record count as people."""

import pytest

from galleria_analytics.people.record import Record
from galleria_analytics.rooms.cutting import STILL_SECONDS, Cutter
from galleria_analytics.rooms.runs import Run
from galleria_analytics.visits import Visits
from tests.support.crowds import VILLA

HOUR = 3600


def counted_seconds(stays, flag):
    visits = Visits.from_stays((("v", *stay) for stay in stays), flags={"v": flag})
    counted = Record(visits).counted_visits
    return counted.end[-1] - counted.start[-1]


@pytest.mark.parametrize("unheard", [0, HOUR / 2])
def test_a_beacon_that_lay_still_stops_counting(unheard):
    stays = [Run(0, -100.0 - unheard, -unheard), Run(1, 0.0, 5.0 * HOUR)]
    assert counted_seconds(stays, Cutter(VILLA).flag(stays)) == STILL_SECONDS


@pytest.mark.parametrize("flag", ["", "still life class", "distillery tour"])
def test_a_flag_from_a_users_file_cuts_no_stay_short(flag):
    assert counted_seconds([(1, 0.0, 5.0 * HOUR)], flag) == 5 * HOUR
