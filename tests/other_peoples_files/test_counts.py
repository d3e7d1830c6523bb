"""Door counters' exports, made up in the shapes of real ones."""

import gzip
from collections import Counter
from datetime import datetime, timedelta
from itertools import accumulate

import numpy as np
import pytest

from galleria_analytics.files import read_doors, read_gate_counts
from galleria_analytics.files.kinds.meters import looks_like_meter
from galleria_floorplans import GalleriaError, load_plan
from tests.other_peoples_files.museum import TWO_DOORS, clock, read

ELEVEN = datetime.fromisoformat("2026-12-21 11:00")
# Each admits 30 people up to 11:00 on the 21st, and 12 up to 12:00.
COUNTERS = [
    "Data;Ora;Ingressi;Uscite;Presenti\n21/12/2026;11:00;30;4;26\n21/12/2026;12:00;12;9;29\nTotale;;42;13;\n",
    "Datum;Von;Bis;Zähler;Ein;Aus\n21.12.2026;10:00;11:00;Nord;30;4\n21.12.2026;11:00;12:00;Nord;12;9\n",
    "Zeitstempel;Ausgang;Eingang\n21.12.2026 11:00;4;30\n21.12.2026 12:00;9;12\n",
    "Zeit;Eingang;Besucher\n21.12.2026 11:00;1;20\n21.12.2026 11:00;2;10\n21.12.2026 12:00;1;12\n",
    "Date;Tranche horaire;Capteur;Sorties;Entrées\n21/12/2026;10h-11h;A;1;20\n21/12/2026;10h-11h;B;1;10\n"
    "21/12/2026;11h-12h;A;1;6\n21/12/2026;11h-12h;B;1;6\n21/12/2026;11h-12h;Total;2;12\n",
    "Fecha,Hora inicio,Puerta,Entradas,Salidas,Aforo\n21/12/2026,10:00,Norte,30,4,26\n"
    "21/12/2026,11:00,Norte,12,9,29\n",
    "Date,Hour,Footfall\n2026-12-21,10,30\n2026-12-21,11,12\n",
    "Year,Month,Day,Hour,In,Out\n2026,12,21,10,30,1\n2026,12,21,11,12,2\n",
    "timestamp,count\n2026122110,30\n2026122111,12\n",
    "time,device,direction,count\n2026-12-21 11:00,a,in,30\n2026-12-21 11:00,a,out,4\n"
    "2026-12-21 12:00,a,IN,12\n",
    "Orario;Tipo;Conteggio\n21/12/2026 11:00;Entrata;30\n21/12/2026 11:00;Uscita;4\n"
    "21/12/2026 12:00;Entrata;12\n",
    "Time,North In,North Out,South In,South Out\n2026-12-21 11:00,20,1,10,1\n2026-12-21 12:00,6,1,6,1\n",
    "Time,North In,South In,Total In,Total Out\n2026-12-21 11:00,20,10,30,1\n2026-12-21 12:00,6,6,12,1\n",
    "Time,Door A,Door B\n2026-12-21 11:00,20,10\n2026-12-21 12:00,6,6\n",
    "Time,Door 1,Door 2,Total\n2026-12-21 11:00,20,10,30\n2026-12-21 12:00,6,6,12\n",
    "Time,Adults in,Children in,Adults out,Children out\n2026-12-21 11:00,20,10,1,1\n"
    "2026-12-21 12:00,6,6,1,1\n",
    "Time,Visitors (out),Visitors (in)\n2026-12-21 11:00,4,30\n2026-12-21 12:00,9,12\n",
    "Time,In,Out,Total\n2026-12-21 11:00,30,4,34\n2026-12-21 12:00,12,9,21\n",
    "Time,In,Cumulative in\n2026-12-21 11:00,30,30\n2026-12-21 12:00,12,42\n",
    "utcFrom,utcTo,fw,bw\n2026-12-21 09:00,2026-12-21 10:00,30,4\n2026-12-21 10:00,2026-12-21 11:00,12,9\n",
    "Zeit (UTC+2);Personen\n21.12.2026 12:00;30\n21.12.2026 13:00;12\n",
    "Time [America/New_York],Entries\n2026-12-21 05:00,30\n2026-12-21 06:00,12\n",
    "time,visitors\n2026-12-21 05:00-05:00,30\n2026-12-21 14:00+03:00,12\n",
    "Site:,Museum\nFrom:,2026-12-21\nTime zone:,UTC\n\nTime,In,Out\n2026-12-21 10:00,30,1\n"
    "2026-12-21 11:00,12,1\n",
    "Exported at time 2026-12-22 08:00 UTC\nTime,In\n2026-12-21 11:00,30\n2026-12-21 12:00,12\n"
    "2026-12-21 13:00,\n",
    "time,visitors\n2026-12-21 11:00,30\n2026-12-21 12:00,12\ntime,visitors\n2026-12-21 12:00,12\n",
    "time,kind,visitors\n2026-12-21 11:00,adult,15\n2026-12-21 11:00,child,15\n2026-12-21 12:00,adult,12\n",
    "id,time,sensor,in\n1,2026-12-21 11:00,a,30\n2,2026-12-21 12:00,a,12\n3,2026-12-21 12:00,a,12\n",
    "Start,End,In\n2026-12-21 10:00,2026-12-21 11:00,30\n2026-12-21 11:00,2026-12-21 12:00,12\n"
    "2026-12-21 00:00,2026-12-22 00:00,42\n",
    "Time,Turnstile,Direction\n" + "2026-12-21 11:00,1,In\n" * 30 + "2026-12-21 12:00,1,In\n" * 12
    + "2026-12-21 12:00,1,Out\n",
    "Time,In,Out\n2026-12-21 11:00,30,n/a\n2026-12-21 12:00,12,9\n2026-12-21 13:00,NaN,-\n",
    "Date,Hour ending,InCount,OutCount\n2026-12-21,11,30,1\n2026-12-21,12,12,1\n",
    "Data;Dalle;Alle;Pedoni in uscita;Pedoni in entrata\n21/12/2026;10;11;4;30\n21/12/2026;11;12;9;12\n",
    "date;time;Austretende Personen;Eintretende Personen\n21.12.2026;1100;4;30\n21.12.2026;1200;9;12\n",
    "Time,Entrance,Exit\n2026-12-21 11:00,30,4\n2026-12-21 12:00,12,9\n",
    "Time,End time,Entries\n2026-12-21 10:00,2026-12-21 11:00,30\n2026-12-21 11:00,2026-12-21 12:00,12\n",
    "time,entrance,visitors\n2026-12-21 11:00,total,30\n2026-12-21 12:00,total,12\n",
    "time,kind,visitors\n2026-12-21 11:00,adult,30\n2026-12-21 11:00,Total,30\n2026-12-21 12:00,adult,12\n",
    "2026-12-21 11:00;30\n2026-12-21 12:00;12\n",
    "21/12/2026\t11:00\thall\t30\n21/12/2026\t12:00\thall\t12\n",
]  # fmt: skip


def counted(content, *columns, **rules):
    people = Counter()
    for count in read(read_gate_counts, content, *columns, **rules):
        people[clock(count.time)] += count.visitors
    return dict(people)


def hourly(values, first=ELEVEN, minutes=60):
    rows = (f"{first + timedelta(minutes=minutes * n)},{value}\n" for n, value in enumerate(values))
    return "time,visitors\n" + "".join(rows)


@pytest.mark.parametrize("text", COUNTERS, ids=lambda text: text[:30])
def test_a_counters_export(text):
    assert counted(text) == {"21 11:00": 30, "21 12:00": 12}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Time,A,B\n2026-12-21 11:00,30,4\n", "--column visitors="),
        ("Czas,Wejscia,Wyjscia\n2026-12-21 11:00,30,4\n", "--column visitors=Wejscia"),
        ("2026-12-21 11:00,30,4\n", "--column visitors=2 or --column visitors=3"),
        ("Time,Left,Right\n2026-12-21 11:00,30,4\n", "--column visitors=NAME"),
        ("Time,Visitors 2025,Visitors 2026\n2026-12-21 11:00,30,4\n", "visitors=Visitors 2026"),
        ("Time,In,Total in\n2026-12-21 11:00,30,4000\n", "--column visitors=In"),
        ("Time,People zigging,People zagging\n2026-12-21 11:00,30,4\n", "visitors=People zigging"),
        ("time,from,to,people\n2026-12-21 11:00,hall,east,4\n", "a file of doors"),
        ("Time,Occupancy\n2026-12-21 11:00,30\n", "--column visitors=NAME"),
        ("Time,Out\n2026-12-21 11:00,30\n", "--column visitors=NAME"),
        ("Interval start,In\n2026-12-21 11:00,30\n", "--period"),
        ("Time,Direction,Count\n2026-12-21 11:00,up,30\n", "--column direction="),
        ("Time,Zählerstand\n2026-12-21 11:00,30\n", "--running-total"),
        ("Time,Sensor,In\n2026-12-21 11:00,a,30\n2026-12-21 11:00,a,31\n", "lines 2, 3: one sensor has two"),
        ("Time (CST),In\n2026-12-21 11:00,30\n", "UTC+01:00"),
        ("2026-13-45 11:00,30\n2026-12-21 12:00,12\n", "line 1: time"),
        ([hourly([8, 8]), hourly([2, 3])], "--column sensor=@file"),
    ],
)
def test_a_doubt_is_refused(text, words):
    with pytest.raises(GalleriaError) as caught:
        counted(text)
    assert words in str(caught.value)


def test_files_of_two_sensors_and_an_export_cut_in_mid_period():
    assert counted([hourly([8, 8]), hourly([2, 3])], "sensor=@file") == {"21 11:00": 10, "21 12:00": 11}
    assert sum(counted([hourly([9, 7, 5]), hourly([9, 2])]).values()) == 21


@pytest.mark.parametrize(
    ("readings", "people"),
    [
        ([9010, 9020, 9030, 5, 15], [10, 10, 5, 10]),
        ([9010, 9020, 0, 12, 30], [10, 0, 12, 18]),
        ([0, 12, 40, 90, 90, 130], [12, 28, 50, 0, 40]),
        ([9010, 9020, 0, 9040, 9050], [10, 20, 10]),
        ([3, 20, 45, 80, 99, 4, 30, 61, 75], [17, 25, 35, 19, 4, 26, 31, 14]),
        ([210, 220, 232, 240], [10, 12, 8]),
        ([12_000_100, 12_000_130], [30]),
    ],
)
def test_a_meter(readings, people):
    with pytest.raises(GalleriaError, match="running total"):
        counted(hourly(readings))
    assert list(counted(hourly(readings), running_total=True).values()) == people


def test_each_meter_has_its_own_differences_and_a_small_fall_is_no_restart():
    text = "Time,Sensor,Total in\n" + "".join(
        f"2026-12-21 {hour}:00,{name},{base + hour * step}\n"
        for hour in (13, 11, 12)
        for name, base, step in (("a", 9000, 10), ("b", 700, 1))
    )
    assert counted(text, running_total=True) == {"21 12:00": 11, "21 13:00": 11}
    with pytest.raises(GalleriaError, match="line 4: the running total falls"):
        counted(hourly([9010, 9020, 9019, 9030]), running_total=True)
    assert sum(counted(hourly([1, 2, 3, 4, 5]), running_total=False).values()) == 15


def test_simulated_days_are_told_from_their_running_totals():
    chance = np.random.default_rng(0)
    for _ in range(300):
        curve = np.sin(np.linspace(0.3, 2.9, chance.integers(8, 40))) * chance.uniform(10, 900)
        days = [chance.poisson(curve).tolist() for _ in range(chance.integers(1, 4))]
        counts = [count for day in days for count in day]
        assert not looks_like_meter(counts)
        assert looks_like_meter(list(accumulate(counts, initial=int(chance.integers(0, 10**5)))))
        assert looks_like_meter([total for day in days for total in accumulate(day)])


@pytest.mark.parametrize(
    "text",
    [
        "Giorno;Visitatori\n01.12.2026;310\n02.12.2026;295\n",
        "Date (UTC),In,Out\n20261201,310,300\n20261202,295,290\n",
        "time,visitors\n2026-12-01 00:00:00,310\n2026-12-02 00:00:00,295\n",
        "Interval start,Interval stop,In\n2026-12-01 00:00,2026-12-02 00:00,310\n"
        "2026-12-02 00:00,2026-12-03 00:00,295\n",
        "From,To,In\n2026-12-01,2026-12-01,310\n2026-12-02,2026-12-02,295\n",
    ],
)
def test_whole_days(text):
    assert counted(text) == {"01 23:59": 310, "02 23:59": 295}


def test_periods_past_midnight_and_over_the_change_of_the_clocks():
    assert counted("Date,Slot,In\n2026-12-21,23:00-00:00,5\n2026-12-22,00:00-01:00,3\n") == {
        "22 00:00": 5, "22 01:00": 3,
    }  # fmt: skip
    spring = "Time,Sensor,In\n" + "".join(f"2026-03-29 0{hour}:00,a,{hour % 2 + 1}\n" for hour in range(1, 5))
    assert sum(counted(spring).values()) == 6


def test_an_import_replaces_only_what_it_covers(museum):
    nine = datetime.fromisoformat("2026-12-21 09:15")
    museum.load("counts", hourly([1] * 16, nine, 15))
    assert "replaced 8 other counts" in museum.load("counts", hourly([10, 20]))
    assert sum(museum.people("counts").values()) == 4 + 30 + 4
    museum.load("counts", "Day,In\n2026-12-20,100\n2026-12-21,50\n")
    assert museum.people("counts") == {"20 23:59": 100, "21 23:59": 50}
    museum.load("counts", hourly([10, 20]))
    assert museum.people("counts") == {"20 23:59": 100, "21 11:00": 10, "21 12:00": 20}


def test_an_export_imported_again_adds_nothing(museum):
    museum.load("counts", COUNTERS[4])
    for kind in ("counts", "doors"):
        before = museum.run("export", kind, "--data", museum.data).stdout
        museum.load(kind, before)
        assert museum.run("export", kind, "--data", museum.data).stdout == before


def test_the_plan_says_which_door_a_counter_watches(museum):
    text = "Time,Counter,In,Out\n" + "".join(
        f"2026-12-21 11:00,{row}\n" for row in ("Front,30,4", "backwards,2,7", "arch,9,5", "stray,1,1")
    )
    museum.plan = museum.file(TWO_DOORS.source, "plan.toml")
    assert "[counters.NAME]" in museum.load("counts", text)
    assert {row["entrance"]: row["visitors"] for row in museum.export("counts")} == {
        "": "1", "east": "7", "hall": "30",
    }  # fmt: skip
    ways = {f"{row['from']}>{row['to']}": int(row["people"]) for row in museum.export("doors")}
    assert ways == {
        "out>hall": 30,
        "hall>out": 4,
        "east>out": 2,
        "out>east": 7,
        "hall>east": 9,
        "east>hall": 5,
    }
    assert read(read_doors, text, plan=TWO_DOORS).people.sum() == sum(ways.values())


def test_real_counters_are_not_taken_for_meters_and_keep_their_zeros(data):
    folder = data / "dtu-library"
    lines = gzip.decompress((folder / "doors.csv.gz").read_bytes()).decode().splitlines()[1:]
    doors = read_doors(folder / "doors.csv.gz", load_plan(folder / "plan.toml"))
    assert (len(doors), doors.people.sum()) == (len(lines), sum(int(line.split(",")[3]) for line in lines))
