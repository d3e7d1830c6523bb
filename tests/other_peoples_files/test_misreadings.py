"""Files that are easy to read wrongly: each is read rightly, or refused with the flag that settles it."""

import json
import shlex

import pytest

from galleria_analytics.files import read_gate_counts, read_sightings, read_visits
from galleria_floorplans import GalleriaError, parse_plan
from tests.other_peoples_files.museum import clock, read
from tests.other_peoples_files.test_bookings import booked

AT = "2026-12-22 10:00"
PLAN = parse_plan("""
name = "Civic Museum"
timezone = "Europe/Rome"
doors = [["hall", "east"]]
rooms.hall = { receivers = ["R1"], entrance = 100 }
rooms.east = { name = "Paintings", receivers = ["AA:BB:CC:00:00:02"] }
""")


def admitted(text, *columns, **rules):
    return sum(count[2] for count in counts(text, *columns, **rules))


def counts(text, *columns, **rules):
    return [
        (clock(count.time), count.entrance, count.visitors)
        for count in read(read_gate_counts, text, *columns, plan=PLAN, **rules)
    ]


def refusal(reader, *arguments):
    with pytest.raises(GalleriaError) as caught:
        reader(*arguments)
    return str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        f"Data visita;Interi;Ridotti;Omaggi\n{AT};2;1;2\n",
        f"Bestellung;Termin;Vollzahler;Ermäßigt\n1;{AT};4;1\n",
        f"Nom;Séance;Plein tarif;Tarif réduit;Gratuit;Montant\nA;{AT};2;1;2;31\n",
        f"Slot,Capacity,Sold,Available\n{AT},100,5,95\n",
        f"Fascia;Capienza;Venduti\n{AT};100;5\n",
        f"Order ID,Type,Visit date,Qty\n1,Sale,{AT},4\n2,Sale,{AT},5\n1,Refund,{AT},4\n",
        f"Order ID,Visit date,Qty\n1,{AT},6\n1,{AT},-1\n",
        f"Order,Visit date,Adults,Children\n1,{AT},4,3\n1,{AT},-1,-1\n",
        "Ticket,Visit date,Amount\n" + "".join(f"T{n},{AT},12\n" for n in range(6)) + f"T1,{AT},-12\n",
        [f"Order ID,Visit date,Qty\n1,{AT},6\n", f"Order ID,Visit date,Qty\n1,{AT},-1\n"],
        f"Order,Visit date,Item,Qty,Price\n1,{AT},Ticket + audio guide,5,9\n1,{AT},Audio guide,2,4\n"
        f"1,{AT},Discount,1,-2\n",
        f"Order code,Order time,Visit date,Qty\nA,09:00,{AT},7\nA,09:30,{AT},-2\n",
        "Datum;Zeitfenster;Kunde;Anzahl\n22.12.2026;10:00;A;2\n;;B;2\n;10:00;C;1\n",
    ],
)
def test_ticket_types_slots_refunds_and_extras(text):
    assert booked(text) == {"22 10:00": 5}


@pytest.mark.parametrize("names", ["Adults,Scouts", "Normalny,Ulgowy", "Adults,No. of scouts"])
def test_ticket_types_in_doubt_are_refused_with_their_sum(names):
    text, choice = f"Order,Visit date,{names}\n1,{AT},2,3\n", "visitors=" + names.replace(",", "+")
    assert shlex.quote(choice) in refusal(booked, text)
    assert booked(text, choice) == {"22 10:00": 5}
    assert "visitors=A+B" in refusal(booked, text, "visitors=3", "visitors=4")
    assert "only numbers of people" in refusal(booked, text, "time=1+2", choice)


@pytest.mark.parametrize("last", ["Refund,1,9", "Sale,-1,9", "Sale,1,-9"])
def test_the_first_refund_may_come_far_down_the_file(last):
    sales = "".join(f"{order},{AT},Sale,2,9\n" for order in range(1100))
    assert booked(f"Order ID,Visit date,Type,Qty,Amount\n{sales}7,{AT},{last}\n") == {"22 10:00": 2199}


def test_a_refund_with_no_sale_is_warned_of(caplog):
    assert booked(f"Visit date,Type,Qty\n{AT},Sale,4\n{AT},Refund,1\n") == {"22 10:00": 4}
    assert "line 3: a refund was left out, but no sale" in caplog.text


def test_a_status_of_several_words_is_not_quoted():
    text = f"Visit date,Qty,Status\n{AT},2,paid\n{AT},4,moved by Maria Secret\n"
    assert "Secret" not in refusal(booked, text)
    assert booked(text, "drop=moved") == {"22 10:00": 2}


def test_a_night_under_one_date_runs_into_the_next_day():
    night = "Data;Fascia;Ingressi\n20/06/2026;23:00-00:00;30\n20/06/2026;00:00-01:00;10\n"
    assert [time for time, _, _ in counts(night)] == ["21 00:00", "21 01:00"]
    rows = (f"2026-06-20,{hour},{name},3\n" for name in "AB" for hour in ("01:00", "23:00"))
    assert {time[:2] for time, _, _ in counts("Date,Time,Sensor,In\n" + "".join(rows))} == {"20"}
    stays = "Ticket,Date,Room,Start,End\nT,2026-06-20,hall,23:40,00:10\nT,2026-06-20,east,00:10,00:20\n"
    visits = read(read_visits, stays, plan=PLAN)
    assert visits.end.max() - visits.start.min() == 40 * 60


def test_a_guide_that_comes_back_hours_later_is_warned_of(caplog):
    read(read_visits, f"Guide,Room,Start,Minutes\nG,hall,{AT},5\nG,hall,2026-12-22 15:00,5\n", plan=PLAN)
    assert "line 3: the id comes back" in caplog.text


@pytest.mark.parametrize(
    ("name", "days", "people"),
    [
        ("In", [(12, 40, 75), (9, 30, 66)], 141),
        ("In today", [(12, 40)], 40),
        ("Index entrées", [(15000, 15040)], 40),
    ],
)
def test_meters(name, days, people):
    rows = (f"2026-06-2{d} 1{h}:00,{n}\n" for d, day in enumerate(days) for h, n in enumerate(day))
    text = f"Time,{name}\n" + "".join(rows)
    assert "--running-total" in refusal(admitted, text)
    assert admitted(text, running_total=True) == people


@pytest.mark.parametrize(("column", "name"), [("Location", "Paintings"), ("Sensor", "Civic Museum")])
def test_a_source_that_may_count_people_again_is_asked_about(column, name):
    text = f"Time,{column},In\n{AT},North,10\n{AT},South,5\n{AT},{name},15\n"
    assert f"drop={name}" in refusal(admitted, text)
    assert (admitted(text, f"drop={name}"), admitted(text, f"keep={name}")) == (15, 30)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (",,North door,,South door,\nDate,Time,In,Out,In,Out\n2026-12-22,10:00,10,2,5,1\n", ()),
        (f"Ora;Direzione;Persone\n{AT};E;15\n{AT};U;4\n", ()),
        (f"Time,Direction,Count\n{AT},up,15\n{AT},down,4\n", ("keep=up", "drop=down")),
        (f"Time,In\n{AT},15\n2026-12-22 11:00,-1\nAverage,15\n", ()),
        (f"Time,Polnoc,Poludnie\n{AT},10,5\n", ("visitors=Polnoc+Poludnie",)),
    ],
)
def test_counters_headers_directions_and_closing_rows(text, columns):
    assert admitted(text, *columns) == 15


@pytest.mark.parametrize("columns", [(), ("rssi=Señal (%)",)])
def test_a_signal_in_percent_is_refused(columns):
    text = f"Hora;Baliza;Receptor;Señal (%)\n{AT};b;R1;90\n"
    assert "in percent" in refusal(read, read_sightings, text, *columns)


def test_a_gateway_that_lists_itself_is_the_receiver():
    items = [
        {"type": "Gateway", "mac": "AABBCC000002"},
        {"type": "iBeacon", "mac": "AC233FA1B2C3", "rssi": -60},
    ]
    heard = read(read_sightings, json.dumps([{"timestamp": AT, **item} for item in items]), plan=PLAN)
    assert (heard.receivers, heard.rssi.tolist()) == (("AA:BB:CC:00:00:02",), [-60])
