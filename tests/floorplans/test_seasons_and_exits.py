from datetime import date, time

import pytest

from galleria_analytics.stats.summary import summarise_stats
from galleria_analytics.visits import Visits
from galleria_floorplans import GalleriaError, parse_plan
from galleria_floorplans.description import describe_admission, describe_plan

TOP = 'name = "Small"\ntimezone = "Europe/Rome"\nrooms.hall.entrance = 1\n'
YEAR = parse_plan(f"""{TOP}
opening_hours = [["09:00", "13:00"], ["15:00", "19:00"]]
closed = ["monday", "01-10..01-31"]
timetables = [
  {{ days = "04-01..09-30", opening_hours = ["08:00", "20:00"] }},
  {{ days = "08-10..08-20", opening_hours = ["10:00", "12:00"] }},
  {{ days = "12-20..01-06", opening_hours = [["20:00", "23:30"], ["00:30", "02:00"]] }},
  {{ days = ["sunday", "01-20"], opening_hours = ["11:00", "16:00"] }},
]""")


@pytest.mark.parametrize(
    ("day", "hours"),
    [
        ("2026-03-31", "09:00-13:00 15:00-19:00"),
        ("2026-04-01", "08:00-20:00"),
        ("2026-09-30", "08:00-20:00"),
        ("2026-06-01", ""),
        ("2026-06-07", "11:00-16:00"),
        ("2026-08-12", "10:00-12:00"),
        ("2026-01-02", "20:00-23:30 00:30-02:00"),
        ("2026-01-11", ""),
        ("2026-01-20", "11:00-16:00"),
    ],
)
def test_the_hours_of_a_day(day, hours):
    periods = YEAR.open_periods_on(date.fromisoformat(day))
    assert " ".join(f"{YEAR.local(a):%H:%M}-{YEAR.local(b):%H:%M}" for a, b in periods) == hours
    assert YEAR.hours_on(date.fromisoformat(day)) == ((periods[0][0], periods[-1][1]) if hours else None)
    assert sorted(edges := [edge for period in periods for edge in period]) == edges


def test_breaks_and_seasons_are_described():
    assert describe_plan(YEAR)["opening_hours"] == [["09:00", "13:00"], ["15:00", "19:00"]]
    assert describe_admission(YEAR)[:2] == [
        "Open admission from 09:00 to 13:00 and 15:00 to 19:00.",
        "On 04-01 to 09-30: Open admission from 08:00 to 20:00.",
    ]


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ('opening_hours = [["09:00", "14:00"], ["13:00", "19:00"]]', "overlap"),
        ('opening_hours = [["09:00", "13:00"], "15:00"]', "with a break"),
        ('closed = "04-31..09-30"', "not a season"),
        ('closed = "2026-09-01..2026-04-01"', "not a season"),
        ('rooms.hall.exit = "yes"', "true or false"),
    ],
)
def test_mistakes_are_told(line, told):
    with pytest.raises(GalleriaError, match=told):
        parse_plan(TOP + line)


def test_an_exit_is_a_way_out_and_no_way_in():
    plan = parse_plan(TOP + 'one_way = [["hall", "shop"]]\nrooms.shop.exit = true')
    assert (plan.entrances, plan.exits, plan.entrance_shares) == ((0,), (0, 1), (1, 0))
    assert plan.why_no_door(1, -1) is None


def test_the_peak_counts_all_the_slots_that_overlap():
    plan = parse_plan(TOP + 'tickets = { slots = ["10:00", "10:15", "10:30"], minutes = 90, visitors = 20 }')
    starts = [plan.moment(date(2026, 6, 2), time(10, minute)) for minute in (0, 15, 30)]
    visits = Visits.from_stays((f"{at} {n}", 0, at + n, at + 25 * 60) for at in starts for n in range(20))
    assert max(summarise_stats(visits, plan)["people"]["rooms"]["hall"]["mean"]) == 40
