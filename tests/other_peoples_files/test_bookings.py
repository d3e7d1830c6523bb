"""Ticket shops' exports, made up in the shapes of real ones."""

from collections import Counter

import pytest

from galleria_analytics.files import read_arrivals
from galleria_floorplans import GalleriaError
from tests.other_peoples_files.museum import TWO_DOORS, clock, read

# Each books 3 people on the 22nd at 10:00 and 2 at 14:30.
SHOPS = [
    "N. ordine;Data ordine;Cliente;Data visita;Fascia oraria;Quantità;Importo;Stato\n"
    "1;01/12/2026 09:12;Rossi;22/12/2026;10:00 - 11:00;3;30,00;Pagato\n"
    "2;02/12/2026 09:12;Neri;22/12/2026;14:30 - 15:30;2;20,00;Confermata\n"
    "3;02/12/2026 19:12;Bruni;22/12/2026;14:30 - 15:30;7;70,00;In attesa di pagamento\n"
    "4;03/12/2026 19:12;Bruni;;;-7;70,00;Rimborsato\nTotale;;;;;19;190,00;\n",
    "Bestellnummer;Bestelldatum;Veranstaltungsdatum;Uhrzeit;Anzahl;Gesamtbetrag;Zahlungsstatus\n"
    "A1;01.12.2026;22.12.2026;10:00 Uhr;3;30;bezahlt\nA2;01.12.2026;22.12.2026;14.30;2;20;bezahlt\n"
    "A3;01.12.2026;22.12.2026;14.30;4;20;nicht bezahlt\nA4;01.12.2026;22.12.2026;14.30;4;20;storniert\n",
    "N° de commande;Date de commande;Date de la séance;Créneau;Nombre de billets;Montant;Statut\n"
    "7;01/12/2026;22 décembre 2026;10h-11h;3;30;Payée\n"
    "8;01/12/2026;22 décembre 2026;14h30 à 15h30;2;30;Validée\n"
    "9;01/12/2026;22 décembre 2026;14h30 à 15h30;2;30;Annulée\n;;;Total;7;90;\n",
    "Localizador,Fecha de compra,Nombre,Fecha de la visita,Hora,Nº de entradas,Estado\n"
    "X1,2026-12-01 08:00,Ana,2026-12-22,10:00,3,Pagado\n"
    "X2,2026-12-01 08:00,Eva,2026-12-22,14:30,2,Confirmada\n"
    "X3,2026-12-01 08:00,Eva,2026-12-22,14:30,2,Pendiente de pago\n",
    "Order #,Order Date,First Name,Email,Quantity,Attendee #,Attendee Status,Event start date,"
    "Event start time,Event timezone,Billing State\n"
    + "1,2026-12-01,A,a@example.org,1,9,Checked In,2026-12-22,09:00:00,UTC,CA\n" * 3
    + "2,2026-12-01,A,a@example.org,1,9,Attending,2026-12-22,13:30:00,UTC,NY\n" * 2
    + "3,2026-12-01,A,a@example.org,1,9,Not Attending,2026-12-22,13:30:00,UTC,OK\n",
    "Order code,Position ID,Status,Email,Order date,Order time,Date,Start date,End date,Product,Price\n"
    + "Q,1,p,a@example.org,2026-12-01,09:00:00,Entry,2026-12-22 10:00,2026-12-22 11:00,Adult,12\n" * 3
    + "R,2,p,a@example.org,2026-12-01,09:00:00,Entry,2026-12-22 14:30,2026-12-22 15:30,Adult,12\n" * 2
    + "S,1,c,a@example.org,2026-12-01,09:00:00,Entry,2026-12-22 14:30,2026-12-22 15:30,Adult,12\n",
    "Booking ref,Time,Visit date,Slot,Adults,Children,Cancelled,Paid\n"
    "B1,2026-12-01 09:00,12/22/2026,10:00 AM - 11:00 AM,2,1,No,Yes\n"
    "B2,2026-12-01 09:00,12/22/2026,2:30-3:30 PM,2,,No,Yes\n"
    "B3,2026-12-01 09:00,12/22/2026,2:30-3:30 PM,5,0,Yes,Yes\n"
    "B4,2026-12-01 09:00,12/22/2026,2:30-3:30 PM,5,0,No,No\n",
    "bookingId,createdAt,startsAt,partySize,cancelledAt\n1,1796100000,2026-12-22T09:00:00Z,3,\n"
    "2,1796100000,2026-12-22T13:30:00Z,2,\n3,1796100000,2026-12-22T13:30:00Z,6,2026-12-02 10:00\n",
    "Prenotazioni del 22/12/2026\n\nGiorno;Ora;Persone\n22/12/2026;10.00;3\n22/12/2026;14.30;2\n;;5\n"
    "Stampato il 21/12/2026\n",
    "Slot,Capacity,Tickets sold,Available\n2026-12-22 10:00-11:00,50,3,47\n2026-12-22 14:30-15:30,50,2,48\n",
    "Termin;Name;Ticketnummer;Kategorie\n"
    + "Di, 22.12.2026 10:00;Muster;4711;Voll\n" * 3
    + "Di, 22.12.2026 14:30;Muster;4712;Voll\n" * 2,
    "Codice biglietto;Nominativo;Data acquisto;Data evento;Ora evento;Prezzo;"
    "Stato pagamento;Stato biglietto\n"
    + "T1;Rossi;01/12/2026;22/12/2026;10:00;12;Pagato;Valido\n" * 3
    + "T2;Rossi;01/12/2026;22/12/2026;14:30;12;Pagato;Non utilizzato\n" * 2
    + "T3;Rossi;01/12/2026;22/12/2026;14:30;12;Pagato;Annullato\n",
    "Datum;Von;Bis;Personen;Summe\n22.12.2026;10:00;11:00;3;36,00\n22.12.2026;14:30;15:30;2;24,00\n"
    "22.12.2026;Zwischensumme;;5;60,00\n",
    "Réservation;Réservé le;Date;Heure;Places;État\nR1;01/12/2026 08:00;22/12/2026;10:00;3;Confirmé\n"
    "R2;01/12/2026 08:00;22/12/2026;14:30;2;Confirmé\nR3;01/12/2026 08:00;22/12/2026;14:30;2;Non payé\n",
    "Pedido;Fecha del pedido;Fecha del evento;Cantidad;Total;Estado del pedido\n"
    "1;01/12/2026 10:00;22/12/2026 10:00;3;30;Completado\n"
    "2;01/12/2026 10:00;22/12/2026 14:30;2;20;Completado\n"
    "3;01/12/2026 10:00;22/12/2026 14:30;2;20;Reembolsado\n",
    "Ordine;Data;Data ingresso;Orario ingresso;N. biglietti\n1;01/12/2026 08:00;22/12/2026;10:00;3\n"
    "2;01/12/2026 08:00;22/12/2026;14:30;2\n",
    "2026-12-22 10:00,hall,3\n2026-12-22 14:30,hall,2\n",
    "First name,Visit time,Guests\nSuma,2026-12-22 10:00,3\nTotal Care Ltd,2026-12-22 14:30,2\nSum,,5\n",
    "Event date,Qty,Type,Valid\n2026-12-22 10:00,3,Sale,true\n2026-12-22 14:30,2,Sale,true\n"
    "2026-12-22 14:30,4,Refund,true\n2026-12-22 14:30,4,Sale,false\n",
    "Kiedy,Ile\n2026-12-22 10:00,3\n2026-12-22 14:30,2\n",
    '{"order": {"id": 1, "status": "paid"}, "event": {"start": "2026-12-22T10:00"}, "quantity": 3}\n'
    '{"order": {"id": 2, "status": "paid"}, "event": {"start": "2026-12-22T14:30"}, "quantity": 2}\n',
]


def booked(content, *columns, **rules):
    arrivals, people = read(read_arrivals, content, *columns, **rules), Counter()
    for moment, visitors in zip(arrivals.time, arrivals.visitors, strict=True):
        people[clock(moment)] += int(visitors)
    return dict(people)


@pytest.mark.parametrize("text", SHOPS, ids=lambda text: text[:25])
def test_a_shops_export(text):
    assert booked(text) == {"22 10:00": 3, "22 14:30": 2}


@pytest.mark.parametrize(
    ("text", "choice", "people"),
    [
        ("Order,Order date,Qty\n1,2026-12-22 10:00,3\n", "time=Order date", 3),
        ("Event date,Visit date,Qty\n2026-12-22 10:00,2026-12-23 10:00,3\n", "time=Event date", 3),
        ("Order,Date,Qty\n1,2026-12-22 10:00:41,3\n", "time=Date", 3),
        ("Data,Data prenotata,Persone\n2026-12-01 10:00,2026-12-22 10:00,3\n", "time=Data prenotata", 3),
        ("Data;Ora;Data evento;Quantità\n01.12.2026;09:12;22.12.2026;3\n", "time=@10:00", 3),
        ("Order,Event date,Amount\nA,2026-12-22 10:00,3\n", "visitors=Amount", 3),
        ("Order,Visit date,Qty\n1,2026-12-22,3\n", "time=@10:00", 3),
        ("Order date,Time,Visit date,Qty\n2026-12-01,10:00,2026-12-22,3\n", "time=Time", 3),
        ("Event date,Qty,Status\n2026-12-22 10:00,3,Oplacone\n", "keep=Oplacone", 3),
        ("Event date,Qty,Status\n2026-12-22 10:00,3,paid\n2026-12-22 10:00,4,Zwrot\n", "drop=Zwrot", 3),
        ("Order,Event date,Ile\nA,2026-12-22 10:00,3\n", "visitors=Ile", 3),
        ("Order,Event date,Total\nA,2026-12-22 10:00,30\n", "visitors=@1", 1),
        ("Event date,Tickets,Quantity\n2026-12-22 10:00,3,1\n", "visitors=Tickets", 3),
        (
            "Order,Ticket ID,Event date,Qty\nA,1,2026-12-22 10:00,2\nA,2,2026-12-22 10:00,2\n",
            "visitors=@1",
            2,
        ),
        ("Event date,Qty,Refunded\n2026-12-22 10:00,3,0\n2026-12-22 10:00,4,12.50\n", "status=Refunded", 3),
    ],
)
def test_a_doubt_is_refused_with_the_flag_that_settles_it(text, choice, people):
    with pytest.raises(GalleriaError) as caught:
        booked(text)
    assert choice in str(caught.value)
    assert booked(text, choice) == {"22 10:00": people}


@pytest.mark.parametrize("choice", ["time=Dzien", "date=Dzien"])
def test_a_date_that_is_given_finds_its_time_of_day(choice):
    text = "Data,Dzien,Ora,Persone\n2026-12-01 09:00,2026-12-22,10:00,3\n"
    assert booked(text, choice) == {"22 10:00": 3}


def test_overlapping_exports_count_once_and_two_shops_add_up():
    top = "Order #,Event date,Qty,Status\n"
    monday = f"{top}1,2026-12-22 10:00,3,paid\n2,2026-12-22 10:00,4,paid\n"
    tuesday = f"{top}2,2026-12-22 10:00,4,refunded\n3,2026-12-22 10:00,5,paid\n"
    assert booked([monday, tuesday]) == {"22 10:00": 8}
    ours = "time,entrance,visitors\n2026-12-22 10:00,hall,{}\n"
    assert booked([ours.format(3)] * 2) == {"22 10:00": 3}
    assert booked([ours.format(3), ours.format(4), monday]) == {"22 10:00": 14}


def test_with_no_entrance_the_plans_shares_keep_the_total():
    text = "Event date,Qty\n" + "2026-12-22 10:00,1\n" * 9
    assert read(read_arrivals, text, plan=TWO_DOORS).visitors.tolist() == [7, 2]
    assert set(read(read_arrivals, text, "entrance=@East wing", plan=TWO_DOORS).entrance) == {1}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Event date,Qty\nA,2026-12-22 10:00,1\nA,2026-12-22 10:00,1\nA,Maria Secret,1\n",
        "Name,time,entrance,visitors\nA,2026-12-22 10:00,Maria Secret,1\n",
        "Name,time,visitors\nA,2026-12-22 10:00,secret@example.org\n",
        "Maria Secret,secret@example.org,Adult\nB,b@example.org,Child\n",
        "Maria Secret,secret@example.org,2026-12-22 10:00\n",
        "Maria Secret,secret@example.org,soon,1,2\nB,b@example.org,2026-12-22 10:00,3,4\n",
        "Name,Event date,Qty\nMaria Secretà,2026-12-22 10:00,-1\n".encode("cp1252"),
    ],
)
def test_no_refusal_quotes_a_person(text, caplog):
    with pytest.raises(GalleriaError) as caught:
        booked(text)
    assert "secret" not in (str(caught.value) + caplog.text).lower()


def test_the_summary_counts_what_was_left_out_and_a_cancellation_reaches_the_store(museum):
    assert museum.summary("bookings", SHOPS[0])["understood"]["left_out"] == {
        "unpaid": 1, "refunded": 1, "totals": 1,
    }  # fmt: skip
    said = museum.load("bookings", "Event date,Qty,Status\n2026-12-22 10:00,3,cancelled\n")
    assert "1 cancelled" in said and "replaced stored bookings for 3 people" in said
    assert museum.people("bookings") == {"22 14:30": 2}
