"""Reversals, fees and rejected scans, and the columns and labels that hide or repeat people."""

import pytest

from galleria_analytics.files import read_visits
from tests.other_peoples_files.museum import Museum, read
from tests.other_peoples_files.test_bookings import booked
from tests.other_peoples_files.test_misreadings import AT, PLAN, admitted, counts, refusal

FEES = ("Servicegebühr", "Diritti di prenotazione", "Radioguida", "Gastos de gestión", "Handling charge")


@pytest.mark.parametrize(
    "text",
    [
        f"Order ID,Type,Visit date,Qty\n1,Vente,{AT},5\n2,Vente,{AT},2\n2,Annulation,{AT},2\n",
        f"Order ID,Status,Visit date,Qty,Amount\n1,Paid,{AT},7,70\n1,Cancelled,{AT},2,-20\n",
        f"Order,Termin,Artikel,Menge\n1,{AT},Eintrittsgebühr,5\n" + "".join(f"1,{AT},{x},1\n" for x in FEES),
        f"Order,Visit date,Adult,Under 5s,65+,Carer\n1,{AT},2,1,1,1\n",
        f"Visit date,General,Reducida,Total\n{AT},3,2,5\n",
        f"Créneau,Jauge,Places vendues,Places restantes\n{AT},50,5,45\n",
        f"Order ID,Visit date,Quantity,Quantity refunded\n1,{AT},6,1\n2,{AT},3,3\n",
        f"Ordine;Data evento;Q.tà\n1;{AT};5\n",
    ],
)
def test_people_booked(text):
    assert booked(text) == {"22 10:00": 5}


def test_a_quantity_that_may_be_net_of_refunds_is_asked_about():
    text = f"Order ID,Visit date,Quantity,Quantity refunded\n1,{AT},5,1\n2,{AT},0,3\n"
    assert "--column status=," in refusal(booked, text)
    assert booked(text, "status=") == {"22 10:00": 5}


def test_the_items_counted_are_listed_and_can_be_dropped(tmp_path):
    text = f"Order,Visit date,Item,Qty\n1,{AT},Adult,5\n1,{AT},Poster,2\n"
    assert 'Counted as people: 5 "Adult", 2 "Poster".' in Museum(tmp_path).load("bookings", text)
    assert booked(text, "drop=Poster") == {"22 10:00": 5}
    text = f"Order,Visit date,Description,Qty\n1,{AT},For Maria Secret,5\n"
    assert "Secret" not in Museum(tmp_path).load("bookings", text)


@pytest.mark.parametrize(
    "words", ["Result,Accepted,Rejected", "Esito,Consentito,Non valido", "Valid,1,0", "Xyz,OK,Denied"]
)
def test_scans_turned_away_are_nobody(words):
    title, yes, no = words.split(",")
    assert admitted(f"Time,Direction,{title}\n{AT}:01,In,{yes}\n{AT}:05,In,{no}\n{AT}:09,In,{yes}\n") == 2


def test_an_unknown_result_is_asked_about():
    text = f"Time,Direction,Result\n{AT}:01,In,OK\n{AT}:05,In,Passback\n"
    assert "drop=Passback" in refusal(admitted, text)
    assert (admitted(text, "drop=Passback"), admitted(text, "keep=Passback")) == (1, 2)


def test_a_weeks_sum_and_a_closed_day():
    assert admitted("Datum;Besucher\n19.12.2026;9\n20.12.2026;4\nKW 51;13\n21.12.2026;geschlossen\n") == 13


@pytest.mark.parametrize("hour", ["10 AM", "10h", "10 Uhr"])
def test_an_hour_in_words_is_the_hour_from_then(hour):
    assert counts(f"Date,Hour,In\n2026-12-22,{hour},3\n")[0][0] == "22 11:00"


@pytest.mark.parametrize(("cell", "unit", "seconds"), [("05:30", "minutes", 330), ("01:30", "hours", 5400)])
def test_a_flag_gives_a_durations_unit(cell, unit, seconds):
    text = f"Guide,Room,Start,Dauer\nG,hall,{AT},{cell}\n"
    assert f"unit=@{unit}" in refusal(read, read_visits, text)
    visits = read(read_visits, text, f"unit=@{unit}", plan=PLAN)
    assert visits.end[0] - visits.start[0] == seconds
