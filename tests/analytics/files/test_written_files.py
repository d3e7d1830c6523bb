import csv
import io
import math
import re
from datetime import datetime

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from galleria_analytics import files
from galleria_analytics.files.times import format_times
from galleria_analytics.records import Sightings
from galleria_analytics.visits import Visits
from tests.analytics.files.samples import PLAN, at, stays_of, upload

names = st.text(st.sampled_from("=+-@'\";,\t\r\n a1[<é＝"), min_size=1, max_size=6)
moments = st.integers(10**12, 2 * 10**12).map(lambda milliseconds: milliseconds / 1000)


def written(write, records, **options):
    stream = io.StringIO(newline="")
    write(records, PLAN, stream, **options)
    return stream.getvalue()


@settings(max_examples=300)
@given(names, moments)
@example('=HYPERLINK("x")', 1.78e9)
@example("[bold]<script>", 1.78e9)
def test_any_name_reads_back_as_typed_and_is_never_a_formula(name, moment):
    text = written(files.write_sightings, Sightings.from_rows([(moment, name, "A1", -72.5)]))
    back = files.read_sightings(upload(text), PLAN)
    assert (back.beacons, back.rssi[0], round(back.time[0], 3)) == ((name,), -72.5, moment)
    _, (_, cell, _, rssi) = csv.reader(io.StringIO(text, newline=""))
    assert rssi == "-72.5"
    assert not any(part.lstrip(' "').startswith(tuple("=+-@＝")) for part in re.split("[;\t\r\n]", cell))


@given(st.lists(moments, max_size=5))
@example([at(2026, 10, 25, 2, 30).timestamp(), at(2026, 10, 25, 2, 30).timestamp() + 3600])
def test_times_carry_their_offset_and_milliseconds(times):
    texts = format_times(np.array(times), PLAN)
    assert texts == [files.format_time(moment, PLAN) for moment in times]
    assert [round(datetime.fromisoformat(text).timestamp(), 3) for text in texts] == times
    assert all(text.endswith(("+01:00", "+02:00")) for text in texts)


def test_visits_keep_their_beacons_flags_and_open_ends():
    stays = [
        ("v1", 0, 1.78e9, 1.78e9 + 5),
        ("v1", 1, 1.78e9 + 5, math.inf),
        ("-2", 2, 1.78e9 + 9, 1.78e9 + 9),
    ]
    visits = Visits.from_stays(stays, {"v1": "b1"}, {"-2": "short; odd"})
    back = files.read_visits(upload(written(files.write_visits, visits)), PLAN)
    assert (stays_of(back), back.beacons, back.flags) == (stays_of(visits), ("b1", ""), ("", "short; odd"))
    assert written(files.write_visits, Visits.from_stays(stays)).startswith("visit,room,start,end\n")
    assert written(files.write_visits, visits, header=False).startswith("v1,hall,")


def test_labels_and_arrivals_are_written_as_they_were_read():
    nine, ten = "2026-06-02T09:00:00+02:00", "2026-06-02T10:00:00.250+02:00"
    labels = f"beacon,start,end,room\nb1,{nine},{ten},out\nb2,{nine},{ten},café\n"
    assert written(files.write_labels, files.read_labels(upload(labels), PLAN)) == labels
    arrivals = f"time,entrance,visitors\n{nine},hall,30\n"
    assert written(files.write_arrivals, files.read_arrivals(upload(arrivals), PLAN)) == arrivals


def test_numbers_stay_numbers():
    stream = io.StringIO()
    files.write_rows(["=a"], [[-1, np.float32(-2.5), np.int64(-3), math.nan, None, "-4"]], stream)
    assert stream.getvalue() == "'=a\n-1,-2.5,-3,,,'-4\n"
