import json
import math

from hypothesis import given
from hypothesis import strategies as st

from galleria_collector.encoding import to_json
from galleria_collector.errors import ApiError
from galleria_collector.ingest.parsing import as_sightings, parse_packet
from galleria_receiver.packet import build_body
from tests.collector.core.records import rows_of
from tests.support.collector import NOON

scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=8)
anything = st.recursive(
    scalars, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=8
)
names = st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1, max_size=20)
good = st.tuples(names, st.integers(-126, -1), st.integers(-7200, 0))


@given(st.binary(max_size=200) | anything.map(lambda value: json.dumps(value).encode()))
def test_any_body_is_parsed_or_refused(body):
    try:
        assert parse_packet(body, "H", NOON).id
    except ApiError as error:
        assert error.status in (400, 413)


@given(st.lists(anything | st.tuples(scalars, scalars, scalars), max_size=6), anything, anything)
def test_junk_never_sinks_a_good_sighting_or_passes_for_one(junk, health, batteries):
    said = {
        "id": "p",
        "sent": NOON,
        "sightings": [*junk, ["b", -60, NOON]],
        "health": health,
        "batteries": batteries,
    }
    try:
        packet = parse_packet(json.dumps(said).encode(), "H", NOON)
    except ApiError as error:
        assert "nested" in str(error)
        return
    assert packet.beacons[-1] == "b" and len(packet) + packet.rejected == len(junk) + 1
    assert all(map(math.isfinite, [*packet.times, *packet.rssi]))
    assert json.loads(to_json(packet.health)) == packet.health


odd_rssi = st.sampled_from([-60, -60.5, 0, -127, float("nan"), float("-inf"), True])
odd_time = st.sampled_from([NOON, NOON - 5, NOON + 61, 0, float("nan"), "now"])


@given(
    st.lists(
        st.tuples(st.sampled_from(["a", "b", "", []]), odd_rssi, odd_time) | st.just(("a", -70, NOON)),
        max_size=3,
    )
)
def test_the_quick_way_and_the_lenient_way_agree(rows):
    said = {
        "id": "p",
        "sent": NOON,
        "sightings": rows,
        "health": {"deaf": True, "backlog": 2},
        "batteries": {"a": 9},
    }
    quick = parse_packet(json.dumps(said).encode(), "H", NOON + 9, known={"a"})
    assert quick == parse_packet(json.dumps(said | {"unknown key": 1}).encode(), "H", NOON + 9)


@given(st.lists(good, max_size=20), st.integers(3, 10**9), st.sampled_from([-1, 0, 1]))
def test_what_a_receiver_builds_lands_at_the_true_time_whatever_its_clock(heard, offset, sign):
    sent = NOON + sign * offset
    body = build_body("p", sent, [(name, rssi, sent + ago) for name, rssi, ago in heard])
    expected = sorted((NOON + ago, name, "H", rssi) for name, rssi, ago in heard)
    assert rows_of(as_sightings([parse_packet(body, "H", NOON)])) == expected
