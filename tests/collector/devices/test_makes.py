"""The parsers alone."""

import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from galleria_collector.features.devices.makes.reading import ANY_MAKE, read_message
from galleria_collector.features.devices.makes.report import Unreadable
from galleria_collector.features.devices.mqtt.topics import TOPICS, sender_of
from tests.collector.devices import samples
from tests.collector.devices.samples import COUNTERS, IRK, PHONE, TIMED, UNTIMED, UUID, tag
from tests.support.collector import NOON

WORDS = st.integers(0, 65_535)
TIMES = st.integers(946_684_800, 4_000_000_000)
JUNK = [
    None,
    True,
    -1,
    0.5,
    1e308,
    10**400,
    float("nan"),
    "",
    "\ud800",
    "9" * 30,
    "0001-01-01T00:00+23:00",
    [],
    {},
    [[{}]],
]
ALL_READERS = [*ANY_MAKE, *(reader for topic in TOPICS for reader in topic.readers)]


def read(said):
    return read_message((said if isinstance(said, str) else json.dumps(said)).encode())


@given(st.uuids(), WORDS, WORDS, st.integers(-126, -1), TIMES)
def test_every_gateway_gives_back_what_it_heard(uuid, major, minor, rssi, time):
    beacon = tag(minor, major, uuid)
    for make in UNTIMED + TIMED:
        assert read(make(beacon, rssi, time)).sightings == [
            (beacon, rssi, time if make in TIMED else None, None)
        ]


@given(TIMES, WORDS, WORDS)
def test_every_counter_gives_back_what_it_counted(end, went_in, went_out):
    for make in COUNTERS:
        (interval,) = read(make(end, went_in, went_out)).intervals
        assert interval[1:4] == (end, went_in, went_out)


def spoilt(value):
    """Every way to put junk in one place of it, or to leave one key out."""
    yield from JUNK
    if isinstance(value, dict):
        for key, inner in value.items():
            yield {other: value[other] for other in value if other != key}
            yield from (value | {key: each} for each in spoilt(inner))
    elif isinstance(value, list):
        for place, inner in enumerate(value):
            yield from ([*value[:place], each, *value[place + 1 :]] for each in spoilt(inner))


def test_junk_in_any_place_is_refused_without_being_quoted_or_is_left_out():
    whole = [make(tag(7), -71, NOON) for make in UNTIMED + TIMED if make is not samples.ingics]
    for body in [*whole, *(make(NOON, 7, 2) for make in COUNTERS)]:
        for said in spoilt(json.loads(body)):
            try:
                report = read(json.dumps(said))
            except Unreadable as error:
                assert PHONE not in str(error) and "999" not in str(error)
            else:
                assert all(
                    -127 < each.rssi < 0 and each.beacon == tag(7)
                    for each in getattr(report, "sightings", ())
                )
                assert all(each.went_in in (0, 7) for each in getattr(report, "intervals", ()))


@settings(max_examples=150)
@given(st.sampled_from(UNTIMED + TIMED), st.integers(0, 400), st.integers(0, 400), st.binary(max_size=8))
def test_damaged_bytes_never_crash_a_reader(make, cut, dropped, noise):
    body = make(tag(7), -71, NOON).encode()
    for reader in ALL_READERS:
        with contextlib.suppress(Unreadable):
            assert read_message(body[:cut] + noise + body[cut + dropped :], [reader]).make


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_body_may_be_saved_in_any_way(encoding):
    assert read_message(f" {samples.plain(NOON, 7, 2)}\r\n".encode(encoding)).intervals[0].went_in == 7
    assert read_message(samples.ingics(tag(7), -71).encode(encoding)).sightings[0].beacon == tag(7)


def test_eddystone_and_altbeacon_have_the_receivers_names_from_every_make():
    frame, name = "00e700112233445566778899aabbccddeeff", "00112233445566778899:aabbccddeeff"
    line = "$GPRP,C00000000007,AABBCC000001,-71,{}".format
    bodies = [
        line(f"0201060303aafe1516aafe{frame}"),
        {"id": "eddy:00112233445566778899-aabbccddeeff", "rssi": -71},
        # As the firmware prints it, with a byte doubled.
        {"id": "eddy:0011223344445566778899-aabbccddeeff", "rssi": -71},
        {"id": "C0:00:00:00:00:07", "rssi": -71, "servicedatauuid": "0xfeaa", "servicedata": frame},
    ]
    assert [read(body).sightings[0].beacon for body in bodies] == [name] * 4
    for body in (
        line(f"1bff1801beac{UUID.replace('-', '')}00010007c500"),
        {"id": f"altBeacon:{UUID}-1-7", "rssi": -71},
    ):
        assert read(body).sightings[0].beacon == tag(7)


def test_phones_aliases_and_nodes_leave_only_a_number():
    node = "iBeacon:e5ca1ade-f007-ba11-0000-000000000000-1-2"
    for name in (f"irk:{IRK}", "apple:1005:9-26", "annas_phone", PHONE, node):
        report = read({"mac": PHONE, "id": name, "rssi": -60, "irk": IRK})
        assert (report.adverts, report.sightings) == (1, [])
        assert IRK not in repr(report) and PHONE not in repr(report)


def test_only_a_strangers_message_is_passed_over_unread():
    frame = "00e700112233445566778899aabbccddeeff"
    device = {"id": "C0:00:00:00:00:07", "rssi": -71}
    beacons = {
        "espresense/devices/x/h": [
            samples.espresense(tag(7), -71),
            json.dumps(device | {"id": f"altBeacon:{UUID}-1-7"}),
            json.dumps(device | {"id": "eddy:00112233445566778899-aabbccddeeff"}),
        ],
        "home/h/BTtoMQTT/x": [
            samples.openmqtt(tag(7), -71),
            samples.openmqtt_raw(tag(7), -71).replace("4c00", "4C00"),
            json.dumps(device | {"manufacturerdata": f"1801beac{UUID.replace('-', '')}00010007c500"}),
            json.dumps(device | {"servicedatauuid": "0xFEAA", "servicedata": frame}),
        ],
    }
    for name, bodies in beacons.items():
        _, topic = sender_of(name)
        assert topic.make_of_stranger(json.dumps(device).encode())
        for body in map(str.encode, bodies):
            assert read_message(body, topic.readers).sightings and not topic.make_of_stranger(body)


def test_batteries_are_read_in_each_makes_unit():
    with_volts = json.loads(samples.openmqtt(tag(7), -71)) | {"volt": 2.4}
    with_millivolts = json.loads(samples.espresense(tag(7), -71)) | {"mV": 2950}
    with_percent = samples.minew(tag(7), -71, NOON).replace('"battery": 0', '"battery": 15')
    assert [read(each).sightings[0].battery for each in (with_volts, with_millivolts, with_percent)] == [
        2400,
        2950,
        15,
    ]


def test_test_messages_and_heartbeats_are_taken():
    assert read({"connection_test": {}}).intervals == []
    assert read({"apiName": "Axis Retail Data", "data": {}}).intervals == []
    assert read("$HBRP,AABBCC000001,AABBCC000001,-127,00000000").adverts == 0


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("", "empty"),
        ('{"data": ', "line 1, column 9"),
        ("[" * 100_000, "too deep"),
        ("<xml/>", "no format"),
        ('{"live_data": {}}', "Logics"),
        ('{"in": 1, "out": 0}', 'no time in "time"'),
        ('{"time": "2026-06-02T11:00:00", "in": 1, "out": 0}', "offset"),
        ('{"time": 1780390800, "in": -1, "out": 0}', '"in" must be a whole number'),
        (samples.ingics(tag(7), -71).split()[0].join([" "] * 10_002), "at most 10,000"),
    ],
    ids=range(9),
)
def test_a_body_that_cannot_be_read_says_why(body, reason):
    with pytest.raises(Unreadable, match=reason):
        read(body)
