"""What cannot be read for certain is refused, with its line and its remedy."""

import gzip
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from galleria_analytics.files import (
    DateRules,
    parse_time,
    read_arrivals,
    read_sightings,
    read_visits,
    reading,
)
from galleria_analytics.files.account import Account
from galleria_floorplans import GalleriaError
from tests.analytics.files.samples import PLAN, as_csv, at, rows, upload

TOP = "time,beacon,receiver,rssi\n"
GOOD = "2026-06-02T09:00:00+02:00,b1,A1,-70\n"


def refusal(content, read=read_sightings, **rules):
    with pytest.raises(GalleriaError) as caught:
        read(upload(content), PLAN, DateRules(**rules))
    return str(caught.value)


def times_of(*texts, **rules):
    content = TOP + "".join(f"{text},b1,A1,-70\n" for text in texts)
    return read_sightings(upload(content), PLAN, DateRules(**rules)).time.tolist()


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("soon,b1,A1,-70", 'time "soon" is not a time'),
        ("nan,b1,A1,-70", "is not a time"),
        (",b1,A1,-70", "time is empty"),
        ("2026-02-30 09:00,b1,A1,-70", "not a day in the calendar"),
        ("0026-06-02T09:00:00+02:00,b1,A1,-70", "not a day in the calendar"),
        ("2026-06-02 25:00,b1,A1,-70", "not a time of day"),
        ("2026-06-02 09:00 EST,b1,A1,-70", "Write its offset"),
        ("26-06-02 09:00,b1,A1,-70", "begin or end with the year"),
        ("2026-03-29 02:30,b1,A1,-70", "clocks go forward"),
        ("07:57.0,b1,A1,-70", "has no date"),
        ("1.78038E+09,b1,A1,-70", "lost its last digits"),
        ("1780383605,,A1,-70", "beacon is empty"),
        ("1780383605,b1,A1,loud", 'rssi "loud" is not a number'),
        ("1780383605,b1,A1,inf", "is not a number"),
        ("1780383605,b1,A1,-700", "dBm"),
        ("1780383605,b1,A1", "rssi is empty"),
        ("1780383605,b1,A1,-70,5", "more cells than the 4"),
        ('1780383605,"b1,A1,-70', "quotation mark"),
        (f"1780383605,{'b' * 1001},A1,-70", "limit of 1,000 characters"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_row_is_named_by_its_line(row, words):
    message = refusal(f'Title\n\n{TOP}{GOOD * 1200}1780383605,"two\nlines",A1,-70\n\n{row}\n{GOOD}')
    assert message.startswith("f.csv, line 1207: ")
    assert words in message


def test_the_wrong_plan_is_one_mistake():
    stays = "".join(f"v{number},wing{number},1780383605,1780383665\n" for number in range(9))
    message = refusal(f"visit,room,start,end\n{stays}", read_visits)
    assert "\n" not in message
    assert 'and 1 more: "wing0", "wing1", "wing2" and others are not rooms of' in message


def test_bad_rows_are_reported_together_and_briefly():
    message = refusal(TOP + "soon,b1,A1,-70\n" + GOOD.replace("-70", "x") * 30)
    assert message.split("\n")[0].startswith("f.csv, line 2: time")
    assert message.split("\n")[1].startswith("f.csv, lines 3, 4, 5, 6, 7, 8, 9, 10 and 22 more: rssi")
    assert len(refusal(TOP + "".join(f"x{n},b1,A1,-70\n" for n in range(5000))).split("\n")) == 11


def test_mistakes_in_visits_and_arrivals():
    header, first, *_ = rows()
    assert "it has hall, café, 07" in refusal(as_csv([header, ["v", "attic", *first[2:]]]), read_visits)
    assert "line 2: end is before" in refusal(
        as_csv([header, ["v", "hall", first[3], first[2]]]), read_visits
    )
    assert "no time of day" in refusal("time,entrance,visitors\n2026-06-02,hall,3", read_arrivals)
    for count, words in (("-1", "whole number"), ("2.5", "whole number"), ("1.000", "1 or 1000")):
        assert words in refusal(f"time,entrance,visitors\n1780383605,hall,{count}", read_arrivals)


def test_a_date_that_could_go_either_way_names_the_flags():
    with pytest.raises(
        GalleriaError, match=r"line 2: .*3 April or 4 March. Give --day-first or --month-first"
    ):
        times_of("03/04/2026 10:00")
    april, march = at(2026, 4, 3, 10).timestamp(), at(2026, 3, 4, 10).timestamp()
    assert times_of("03/04/2026 10:00", order="day-first") == times_of("03.04.2026 10:00") == [april]
    assert times_of("03/04/2026 10:00", order="month-first") == [march]
    assert times_of(*["03/04/2026 10:00"] * 1500, "13/04/2026 10:00")[0] == april
    assert times_of("03/04/2026 10:00", "03/14/2026 10:00")[0] == march
    assert times_of("04/04/2026 10:00") == [at(2026, 4, 4, 10).timestamp()]


def test_dates_that_contradict_each_other_or_the_flag():
    with pytest.raises(GalleriaError, match=r"line 3: .*but line 2 is day-first"):
        times_of("13/04/2026 10:00", "04/14/2026 10:00")
    with pytest.raises(GalleriaError, match="--month-first was given"):
        times_of("13/04/2026 10:00", order="month-first")


def test_the_repeated_hour_names_its_flag():
    with pytest.raises(GalleriaError, match=r"line 3: .*--repeated-hour"):
        times_of("2026-10-25 01:59", "2026-10-25 02:30", "2026-10-25 03:00")
    assert times_of("2026-10-25 02:30", repeated_hour="first") == times_of("2026-10-25T02:30+02:00")
    assert times_of("2026-10-25 02:30", repeated_hour="second") == times_of("2026-10-25T02:30+01:00")


def test_a_typed_time_follows_the_same_rules():
    assert parse_time("2026-06-02", PLAN) == at(2026, 6, 2).timestamp()
    assert parse_time("2 giugno 2026 9:30", PLAN) == at(2026, 6, 2, 9, 30).timestamp()
    second = parse_time("2026-10-25 02:30", PLAN, DateRules(repeated_hour="second"))
    assert second == parse_time("2026-10-25T01:30Z", PLAN)
    for text, words in (("03/04/2026", "--day-first"), ("2026-10-25 02:30", "twice"), ("noon", "not a time")):
        with pytest.raises(GalleriaError, match=words):
            parse_time(text, PLAN)


def zipped(size):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", b"0" * size)
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: "", "is empty"),
        (lambda: GOOD.replace("A1", "stray"), "beacon could be"),
        (lambda: GOOD.replace("b1,", ""), "row above the data"),
        (lambda: "time;beacon;reciever;rssi\n", 'no column "receiver"'),
        (lambda: as_csv(rows()), "This is a file of visits"),
        (lambda: "time,beacon,receiver,rssi,RSSI\n", "two columns"),
        (lambda: gzip.compress((TOP + GOOD).encode())[:-9], "cut short"),
        (lambda: gzip.compress(b"x" * 10**6), "limit of 100,000 bytes"),
        (lambda: b"\xd0\xcf\x11\xe0", "old Excel"),
        (lambda: b"\xef\xbb\xbf" + TOP.encode() + b"\xff", "line 2: this is not utf-8"),
        (lambda: (TOP + GOOD.replace("b1", "éèàò")).encode() + b"\xe9", "line 3: this is not utf-8"),
        (lambda: "x" * 131_073 + "\n" + TOP, "line 1: longer than the limit"),
        (lambda: zipped(10), "unpack it"),
        (lambda: zipped(50_000_001), "limit of 50 MB"),
    ],
)
def test_a_file_that_is_not_the_table(make, words):
    assert words in refusal(make())


def test_an_unknown_encoding_and_a_missing_file(tmp_path):
    assert "not an encoding" in refusal(TOP, encoding="hex")
    with pytest.raises(GalleriaError, match=r"absent\.csv"):
        read_sightings(tmp_path / "absent.csv", PLAN)


def test_the_limit_on_rows(monkeypatch):
    monkeypatch.setattr(reading, "MOST_ROWS", 10)
    assert len(read_sightings(upload(TOP + GOOD * 10), PLAN)) == 10
    assert "limit of 10 rows" in refusal(TOP + GOOD * 11)


@settings(max_examples=200)
@given(st.sampled_from([b"", TOP.encode(), b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04"]), st.binary(max_size=80))
def test_any_bytes_are_read_or_refused(start, rest):
    try:
        sightings = read_sightings(upload(start + rest), PLAN)
    except GalleriaError as error:
        assert str(error).startswith("f.csv")
    else:
        assert len(sightings) == 0


@settings(max_examples=300)
@given(st.integers(0, len(GOOD) - 2), st.integers(0, 3), st.text('0123456789-+:.,/ TZe"x٣', max_size=3))
def test_a_damaged_row_is_kept_or_reported_but_never_dropped(position, deleted, typed):
    row = GOOD[:position] + typed + GOOD[position + deleted : -1]
    account = Account.under(DateRules())
    try:
        sightings = read_sightings(upload(f"{TOP}{GOOD}{row}\n{GOOD}"), PLAN, account=account)
    except GalleriaError as error:
        assert str(error).startswith("f.csv, line 3: ")
    else:
        assert len(sightings) + account.left_out["not heard"] == 3
        assert sightings.time.min() > 0
