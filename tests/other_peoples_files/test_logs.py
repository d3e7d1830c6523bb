"""Scanners' logs, and the visits of audio guides and check-in systems."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from galleria_analytics.files import read_labels, read_sightings, read_visits
from galleria_analytics.records import Sightings
from galleria_collector.store import Store
from galleria_floorplans import GalleriaError, load_plan
from tests.other_peoples_files.museum import CASES, PLAN, TWO_DOORS, clock, read

UUID = "e2c56db5-dffb-48d2-b060-d0f5a71096e0"
TEN, LATER = "2026-06-02 10:00:00", "2026-06-02 10:01:00"
# In each, R1 hears -60 at 10:00, and R2 hears -71 at 10:01.
LOGS = [
    f"Zeitstempel;Empfänger;MAC-Adresse;Signalstärke\n{TEN};R1;C0:00:00:00:00:07;-60\n"
    f"{LATER};r2;c0-00-00-00-00-07;-71\n",
    "Data;Ora;Dispositivo;Ricevitore;Segnale (dBm)\n02.06.2026;10.00.00;b;R1;-60\n"
    "02.06.2026;10.01.00;b;R2;-71\n",
    f"Horodatage,Balise,Passerelle,Puissance du signal\n{TEN},b,R1,-60\n{LATER},b,R2,-71\n{LATER},b,R3,NaN\n",
    f"Fecha y hora,Baliza,Receptor,Intensidad\n{TEN},b,R1,60\n{LATER},b,R2,71\n{LATER},b,R3,0\n",
    f"ts,gateway_mac,tag_mac,tx_power,rssi\n{TEN},R1,b,-59,196\n{LATER},R2,b,-59,185\n",
    f"time,tag,R1,R2,R3\n{TEN},b,-60,-200,-200\n{LATER},b,100,-71,\n",
    f"location,date,rssi_R1,rssi_R2,rssi_R3\nhall,{TEN},-60,-110,-110\neast,{LATER},-110,-71,-110\n",
    f"time,beacon,RSSI (R1),RSSI (R2)\n{TEN},b,-60\n{LATER},b,n/a,-71\n",
    f"time,beacon,R1,R2\n{TEN},b,-60,-95\n{LATER},b,-95,-71\n2026-06-02 10:02,b,-95,-95\n",
    f"{TEN},R1,b,-60\n{LATER},R2,b,-71\n",
    "1780387200000\t-60\tc00000000007\tR1\n1780387260000\t-71\tc00000000007\tR2\n",
    f"{TEN} b R1 -60\n{LATER} b R2 -71\n",
    f"# scanner log\nczas,co,kto,moc\n{TEN},b,R1,-60\n# restarted\n{LATER},b,R2,-71\n",
    f"time,name,address,host,rssi\n{TEN},Tile,c00000000007,R1,-60\n{LATER},,c00000000007,R2,-71\n",
    '{"ts": 1780387200, "mac": "b", "gw": "R1", "rssi": -60}\n'
    '{"ts": 1780387230, "gw": "R1", "type": "alive"}\n'
    '\n{"rssi": -71.0, "gw": "R2", "mac": "b", "ts": 1780387260.0}\n',
    f'{{"time": "{TEN}", "gateway": {{"id": "R1"}}, "devices": [{{"mac": "b", "rssi": -60}}, '
    f'{{"mac": "b", "rssi": 127}}]}}\n'
    f'{{"time": "{LATER}", "gateway": {{"id": "R2"}}, "devices": [{{"mac": "b", "rssi": -71}}]}}\n',
    f'{{"time": "{TEN}", "tag": "b", "rssi": {{"R1": -60, "R2": null}}}}\n'
    f'{{"time": "{LATER}", "tag": "b", "rssi": {{"R2": -71}}}}\n',
    json.dumps([
        {"time": at, "id": "b", "node": by, "rssi": level}
        for at, by, level in ((TEN, "R1", -60), (LATER, "R2", -71))
    ], indent=2),
    "time,device,sensor,level\nTue Jun  2 10:00:00 2026,b,R1,-60\n"
    "Tue Jun 02 2026 08:01:00 GMT+0000 (UTC),b,R2,-71\n",
]  # fmt: skip


def heard(sightings):
    rows = zip(sightings.time, sightings.receiver, sightings.rssi, strict=True)
    return sorted((clock(at), sightings.receivers[by], level) for at, by, level in rows)


@pytest.mark.parametrize("text", LOGS, ids=lambda text: text[:30])
def test_a_scanners_log(text):
    sightings = read(read_sightings, text)
    assert heard(sightings) == [("02 10:00", "R1", -60), ("02 10:01", "R2", -71)]
    assert len(sightings.beacons) == 1


def test_a_log_of_one_receiver():
    text = f"time,mac,rssi\n{TEN},b,-60\n"
    with pytest.raises(GalleriaError, match="--column receiver=@NAME"):
        read(read_sightings, text)
    assert read(read_sightings, text, "receiver=@r2").receivers == ("R2",)


def test_every_spelling_of_an_ibeacon_and_of_a_receivers_address():
    names = (
        f"{UUID.upper()}:1:7",
        f"{UUID.replace('-', '')}_1_7",
        f"iBeacon:{UUID}-1-7",
        f"{{{UUID}}}/0001/7",
    )
    text = "time,beacon,receiver,rssi\n" + "".join(f"{TEN},{name},aabbcc000002,-60\n" for name in names)
    apart = "time,mac,ibeaconUuid,ibeaconMajor,ibeaconMinor,scanner,rssi\n"
    apart += f"{TEN},c00000000007,{UUID.upper()},1,7,aa-bb-cc-00-00-02,-60\n"
    sightings = read(read_sightings, [text, apart], plan=TWO_DOORS)
    assert (sightings.beacons, sightings.receivers) == ((f"{UUID}:1:7",), ("AA:BB:CC:00:00:02",))


def test_stored_beacons_keep_their_names(museum):
    names = ("C0:00:00:00:00:07", "c00000000007", "C0:00:00:00:00:08")
    with Store.open(museum.data, write=True) as store:
        store.sightings.add(Sightings.from_rows((1780380000, name, "R1", -60) for name in names))
    rows = "".join(f"{TEN},{name},R1,-60\n" for name in (*names[:2], "c0-00-00-00-00-08"))
    museum.load("sightings", f"time,beacon,receiver,rssi\n{rows}", "--no-visits")
    museum.load("handouts", f"time,beacon,people\n{TEN},c00000000008,2\n")
    assert sorted(row["beacon"] for row in museum.export("sightings")) == sorted(names * 2)
    assert museum.export("handouts")[0]["beacon"] == names[2]


def test_a_floor_is_found_among_weaker_readings_but_not_in_a_sound_log():
    levels = np.random.default_rng(0).normal(-88, 7, 3000).round().astype(int)
    text = "time,beacon,receiver,rssi\n" + "".join(f"{TEN},b,R1,{level}\n" for level in levels)
    assert len(read(read_sightings, text)) == len(levels)
    assert len(read(read_sightings, text + f"{TEN},b,R2,-100\n" * 2000)) == (levels != -100).sum()


def stays(content, *columns, **rules):
    visits = read(read_visits, content, *columns, **rules)
    rows = zip(visits.visit, visits.room, visits.start, visits.end, strict=True)
    return [
        f"{visits.ids[visit]} {PLAN.id_of(room)} {clock(start)}-{clock(end) if end < math.inf else ''}"
        for visit, room, start, end in rows
    ]


# In each, 7 is in the hall from 23:30 to 00:10.
VISIT_LOGS = [
    "Audioguida;Sala;Data;Ora ingresso;Ora uscita\n7;hall;02.06.2026;23.30;00.10\n",
    "Besucher-ID;Raum;Beginn;Ende\n7;hall;02.06.2026 23:30;03.06.2026 00:10\n",
    "Badge,Zone,Check-out,Check-in\n7,Hall,2026-06-03 00:10,2026-06-02 23:30\n",
    "Visiteur;Salle;Date de début;Heure de début;Date de fin;Heure de fin\n"
    "7;hall;2026-06-02;23h30;2026-06-03;0h10\n",
    "Dispositivo,Sala,Entrada,Duración (min)\n7,hall,2026-06-02 23:30,40\n",
    "Device ID,Gallery,Timestamp,Dwell time\n7,hall,2026-06-02 23:30,00:40:00\n",
    "visitor_id,location,entered_at_utc,left_at_utc\n7,hall,2026-06-02 21:30,2026-06-02 22:10\n",
    "7,hall,2026-06-02 23:30,2026-06-03 00:10\n",
]


@pytest.mark.parametrize("text", VISIT_LOGS, ids=lambda text: text[:20])
def test_a_log_of_visits(text):
    assert stays(text) == ["7 hall 02 23:30-03 00:10"]


def test_labels_under_other_names():
    labels = read(read_labels, f"Tag;Stanza;Inizio;Fine\nb;fuori;{TEN};{LATER}\n")
    assert (labels.beacon, labels.room[0], labels.end[0] - labels.start[0]) == (("b",), -1, 60)


def test_a_guide_never_handed_back_and_a_night_that_is_one_visit():
    top = "visit,room,start,end\n"
    text = (
        f"{top}g,hall,2026-06-02 19:00,\ng,east,2026-06-03 19:00,2026-06-03 23:50\ng,hall,2026-06-04 00:20,\n"
    )
    night = load_plan(CASES / "night-plan.toml")
    assert stays(text, plan=night) == [
        "g hall 02 19:00-03 02:00", "g #2 east 03 19:00-03 23:50", "g #2 hall 04 00:20-",
    ]  # fmt: skip


@given(
    st.lists(
        st.tuples(st.integers(0, 30), st.integers(1, 30), st.integers(0, 2)),
        min_size=1,
        max_size=6,
        unique_by=lambda stay: stay[0],
    )
)
def test_at_each_moment_a_visit_is_where_it_last_went_and_has_not_left(rows):
    text = "visit,room,start,end\n" + "".join(
        f"v,{PLAN.id_of(room)},{1780387200 + 60 * start},{1780387200 + 60 * (start + length)}\n"
        for start, length, room in rows
    )
    visits = read(read_visits, text)
    for minute in range(60):
        present = [room for start, length, room in sorted(rows) if start <= minute < start + length]
        moment = 1780387230 + 60 * minute
        assert visits.room[(visits.start <= moment) & (moment < visits.end)].tolist() == present[-1:]
