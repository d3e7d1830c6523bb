"""What every import promises, and what `export` and `simulate` do."""

import sqlite3

import pytest

from galleria_analytics.files import count_simulated, read_visits
from galleria_analytics.records import Sightings
from galleria_collector.store import Store
from galleria_collector.store import sightings as stored_sightings
from galleria_console.cli.options import column_memory
from tests.other_peoples_files.museum import CASES, PLAN

AT, LATER = "2026-12-21T11:00:00+01:00", "2026-12-22T11:00:00+01:00"
OURS = {
    "counts": f"time,entrance,visitors\n{AT},hall,30\n{LATER},hall,0\n",
    "bookings": f"time,entrance,visitors\n{AT},hall,30\n{LATER},hall,4\n",
    "doors": f"time,from,to,people\n{AT},hall,east,3\n{AT},out,hall,30\n{LATER},out,hall,0\n",
    "handouts": f"time,beacon,people\n{AT},'=b1,3\n{LATER},b2,1\n",
    "sightings": f"time,beacon,receiver,rssi\n{AT[:19]}.000+01:00,b,R1,-60\n"
    f"{LATER[:19]}.000+01:00,b,R1,-61\n",
}
POLISH = "Czas,Wejscia,Wyjscia\n2026-12-21 11:00,30,4\n"


@pytest.mark.parametrize("kind", OURS)
def test_a_dry_run_stores_nothing_and_export_gives_back_what_was_imported(museum, kind):
    said = museum.load(kind, OURS[kind], "--dry-run")
    assert "dry run" in said and "2026-12-22 11:00" in said and not museum.data.exists()
    museum.load(kind, OURS[kind].replace("2026-12-2", "2026-12-1"))
    before = museum.export(kind)
    museum.load(kind, OURS[kind], "--dry-run")
    assert museum.export(kind) == before
    for _ in range(2):
        museum.run("import", kind, museum.file(OURS[kind]), "--data", museum.data)
    assert museum.run("export", kind, "--data", museum.data, "--from", "2026-12-21").stdout == OURS[kind]
    assert len(museum.export(kind, "--from", "2026-12-22", "--to", "2026-12-22")) == 1


@pytest.mark.parametrize(
    ("kind", "row", "words"),
    [
        ("doors", f"{AT},hall,far,3", "no door joins 'hall' and 'far'"),
        ("doors", f"{AT},hall,attic,3", 'to "attic" is not a room'),
        ("doors", f"{AT},east,hall,-3", "not a number of people"),
        ("handouts", f"{LATER},b2,5", "handed out twice at once"),
        ("handouts", f"{AT},b3,0", "from 1 to 500"),
        ("counts", f"{AT},hall,", "visitors is empty"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(museum, kind, row, words):
    text = OURS[kind] + row + "\n"
    said = museum.load(kind, OURS[kind].replace("2026-12", "2026-11"), text, fails=True)
    assert words in said and f"{len(text.splitlines())}: " in said and "f1.csv, line" in said
    assert not museum.data.exists()


def test_a_handout_may_not_contradict_the_store(museum):
    museum.load("handouts", OURS["handouts"])
    said = museum.load("handouts", OURS["handouts"].replace("b2,1", "b2,4"), fails=True)
    assert "line 3: the same beacon is handed out twice at once, as another party is stored" in said


@pytest.mark.parametrize("kind", ["counts", "bookings", "doors", "handouts"])
def test_a_store_that_fails_half_way_keeps_nothing(museum, kind):
    museum.load("bookings", "time,visitors\n2026-01-01 10:00,1\n")
    with Store.open(museum.data, write=True) as store, store.writing() as db:
        db.execute(
            "CREATE TRIGGER full BEFORE INSERT ON documents WHEN (SELECT count(*) FROM documents) > 1 "
            "BEGIN SELECT RAISE(FAIL, 'full'); END"
        )
    with pytest.raises(sqlite3.IntegrityError):
        museum.load(kind, OURS[kind])
    assert museum.export(kind, "--from", "2026-12-01") == []


def test_interrupted_sightings_are_taken_out_again(tmp_path, monkeypatch):
    monkeypatch.setattr(stored_sightings, "ROWS_A_TRANSACTION", 4)
    rows = [(1.78e9 + second, "b", "R1", -60) for second in range(16)]

    def interrupt(share):
        if share > 0.6:
            raise KeyboardInterrupt

    with Store.open(tmp_path, write=True) as store:
        store.sightings.add(Sightings.from_rows(rows[:6]))
        with pytest.raises(KeyboardInterrupt):
            store.sightings.add(Sightings.from_rows(rows), interrupt)
        assert store.sightings.read().time.tolist() == [row[0] for row in rows[:6]]
        assert store.sightings.add(Sightings.from_rows(rows)) == 10


def test_a_column_is_remembered_for_the_next_file_with_that_header(museum):
    assert "--column visitors=Wejscia" in museum.load("counts", POLISH, fails=True)
    museum.load("counts", POLISH, "--column", "visitors=wejscia", "--dry-run")
    museum.load("counts", POLISH, fails=True)
    museum.load("counts", POLISH, "--column", "visitors=wejscia")
    assert "as for an earlier file" in museum.load("counts", POLISH.replace("-21", "-22"))
    museum.load("counts", POLISH.replace("Czas", "Kiedy"), fails=True)
    museum.load("counts", POLISH.replace("-21", "-23"), "--column", "visitors=3")
    assert museum.people("counts") == {"21 11:00": 30, "22 11:00": 30, "23 11:00": 4}


def test_every_command_that_reads_a_file_takes_and_remembers_it(museum):
    visits = museum.file("kto,co,sala,a,b\nx,y,hall,2026-06-02 10:00,2026-06-02 10:30\n")
    command = ("simulate", visits, "--plan", museum.plan, "--visits", 1, "--out", "-")
    assert "--column visit=kto" in museum.run(*command, fails=True).stderr
    museum.run(*command, "--column", "visit=kto")
    assert "as for an earlier file with this header, --column visit=kto" in museum.run(*command).stderr


@pytest.mark.parametrize(
    ("choice", "words"),
    [("visitors", "OURS=THEIRS"), ("Wejscia=visitors", "Ours comes first"), ("visitors=Ile", "does not fit")],
)
def test_a_mistyped_column_is_refused(museum, choice, words):
    assert words in museum.load("counts", OURS["counts"], "--column", choice, fails=True)
    assert not museum.data.exists()


@pytest.mark.parametrize(("text", "words"), [("{", "damaged"), ('{"format": 2}', "newer Galleria")])
def test_a_memory_that_cannot_be_read_is_named(museum, text, words):
    column_memory().parent.mkdir(parents=True)
    column_memory().write_text(text)
    assert words in museum.load("counts", OURS["counts"], fails=True)


def test_gate_counts_of_format_1_are_read_and_replaced(museum):
    with Store.open(museum.data, write=True) as store:
        store.documents.put("gate counts", "1797847200", [[1797847200.0, "", 8]], "import", 1797847200)
    museum.load("counts", OURS["counts"].replace("-21", "-23"))
    assert museum.people("counts")["21 11:00"] == 8
    museum.load("counts", CASES / "counts-north.csv")
    assert museum.people("counts")["21 11:00"] == 8


def test_simulate_keeps_a_copy_of_what_it_did_not_write(museum):
    measured = (CASES / "visits-nested.csv").read_text()
    out = museum.file(measured, "visits.csv")
    command = ("simulate", "--plan", museum.plan, "--visits", 12, "--out", out)
    assert "visits.before-simulate.csv" in museum.run(*command).stderr
    assert "copy" not in museum.run(*command).stderr
    assert count_simulated(read_visits(out, PLAN)) == 12
    mixed = out.read_text() + measured.partition("\n")[2]
    out.write_text(mixed)
    museum.run(*command)
    kept = sorted(path.read_text() for path in museum.folder.glob("visits.before*"))
    assert kept == sorted([measured, mixed])


def test_a_report_from_simulated_visits_says_so(museum):
    out = museum.folder / "visits.csv"
    museum.run("simulate", "--plan", museum.plan, "--visits", 3, "--out", out)
    page = museum.run("report", out, "--plan", museum.plan, "--no-advice", "--out", "-").stdout
    assert "simulated visits" in page
