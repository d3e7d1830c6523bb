import uuid

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import trim_mean

from galleria_receiver.radio.adverts import APPLE, EDDYSTONE, parse_advert
from galleria_receiver.radio.tracks import Track, low_rate, robust_mean

IBEACON = bytes.fromhex("0215e2c56db5dffb48d2b060d0f5a71096e00102fffec5")
TELEMETRY = bytes.fromhex("20000bb81580000003e800002710")
UID = bytes.fromhex("00ee00112233445566778899aabbccddeeff")
numbers = st.integers(0, 0xFFFF)
prefixes = st.sampled_from([b"", b"\x02\x15", b"\xbe\xac", b"\x00", b"\x20\x00"])
payloads = st.builds(bytes.__add__, prefixes, st.binary(max_size=30))


def test_known_payloads():
    assert parse_advert({APPLE: IBEACON}, {}).beacons == ("e2c56db5-dffb-48d2-b060-d0f5a71096e0:258:65534",)
    assert parse_advert({}, {EDDYSTONE: TELEMETRY}).battery == 3000
    assert parse_advert({}, {EDDYSTONE: b"\x20\x00\x00\x00" + TELEMETRY[4:]}).battery is None
    for payload in (UID, UID + b"\0\0"):
        assert parse_advert({}, {EDDYSTONE: payload}).beacons == ("00112233445566778899:aabbccddeeff",)


@pytest.mark.parametrize(("byte", "percent"), [(0x4E, 78), (1, 1), (100, 100), (0, None), (255, None)])
def test_an_ibeacon_with_a_battery_byte(byte, percent):
    plain = parse_advert({APPLE: IBEACON}, {})
    assert parse_advert({APPLE: IBEACON + bytes([byte])}, {}) == (True, plain.beacons, percent)


@given(st.uuids(), numbers, numbers, numbers)
def test_ibeacon_and_altbeacon_are_named_as_the_standard_library_writes_uuids(family, major, minor, company):
    identity = family.bytes + major.to_bytes(2) + minor.to_bytes(2)
    expected = (f"{family}:{major}:{minor}",)
    assert parse_advert({APPLE: b"\x02\x15" + identity + b"\xc5"}, {}).beacons == expected
    assert parse_advert({company: b"\xbe\xac" + identity + b"\xc5\x00"}, {}).beacons == expected


@given(
    st.dictionaries(st.just(APPLE) | numbers, payloads),
    st.dictionaries(st.just(EDDYSTONE) | st.text(), payloads),
)
def test_any_bytes_give_well_formed_names_or_none(manufacturer_data, service_data):
    advert = parse_advert(manufacturer_data, service_data)
    assert advert.whole or not (advert.beacons or advert.battery)
    for beacon in advert.beacons:
        family, *rest = beacon.split(":")
        assert (
            str(uuid.UUID(family)) == family if len(rest) == 2 else len(bytes.fromhex(family + rest[0])) == 16
        )


def test_every_truncation_is_broken():
    cut = [parse_advert({APPLE: IBEACON[:length]}, {}) for length in range(len(IBEACON))]
    cut += [
        parse_advert({}, {EDDYSTONE: whole[:length]})
        for whole in (UID, TELEMETRY)
        for length in range(len(whole))
    ]
    assert not any(advert.whole for advert in [*cut, parse_advert({}, {})])


@pytest.mark.parametrize("data", [{APPLE: b"\x10\x05\x03\x1c"}, {6: IBEACON}, {APPLE: IBEACON + b"\0\0"}])
def test_other_devices_count_as_heard_but_are_no_beacons(data):
    assert parse_advert(data, {}) == (True, (), None)


@given(st.lists(st.integers(-126, -1), min_size=1, max_size=12))
def test_robust_mean_is_the_interquartile_mean(readings):
    assert robust_mean(readings * 4) == pytest.approx(trim_mean(readings * 4, 0.25), abs=0.5)


def test_one_wild_reading_does_not_move_the_mean():
    assert robust_mean([-70, -20, -70]) == robust_mean([-70, -71, -110, -69, -70]) == -70


def view(moments, rssi=-70):
    track = Track()
    for moment in moments:
        track.add(moment, rssi)
    return track.view("b", moments[-1])


def test_a_low_rate_is_told_from_distance_and_absence():
    quick, slow, far = view([0, 1, 2, 3]), view([0, 30, 60]), view([0, 30, 60], rssi=-95)
    assert view([0, 1, 2, 100, 101])["rate"] == 1
    assert low_rate([slow]) and low_rate([quick, slow]) and low_rate([far])
    assert not low_rate([quick, far]) and not low_rate([view([0])])
