import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from galleria_receiver import packet

texts = st.text(st.characters(codec="utf-8"))
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts,
    lambda inner: st.lists(inner) | st.dictionaries(texts, inner),
    max_leaves=5,
)


def test_signature_matches_the_rfc_4231_vector():
    expected = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"
    assert packet.sign("Jefe", b"what do ya want for nothing?") == expected


@given(texts, st.binary(), st.none() | st.text())
def test_only_the_true_signature_verifies(key, body, other):
    assert packet.verify(key, body, packet.sign(key, body))
    assert not packet.verify(key, body + b" ", packet.sign(key, body))
    assert not packet.verify(key, body, other)


@given(texts, st.lists(st.tuples(texts, st.integers(-126, -1), st.floats(0, 4e9))))
def test_a_body_is_plain_json_that_keeps_milliseconds(packet_id, sightings):
    rows = [[beacon, rssi, pytest.approx(moment, abs=6e-4)] for beacon, rssi, moment in sightings]
    assert json.loads(packet.build_body(packet_id, 5.0, sightings)) == {
        "id": packet_id,
        "sent": 5,
        "sightings": rows,
    }


def checked(body, packet_id="p-1", key="key"):
    return packet.check_reply("key", packet_id, body, packet.sign(key, body))


def test_only_a_signed_reply_naming_the_packet_acknowledges_it():
    body = packet.build_reply("p-1", ["u"], 12.5)
    assert checked(body) == packet.Reply(("u",), 12.5)
    assert checked(b'{"stored": "p-1"}') == packet.Reply(None, None)
    assert checked(body, packet_id="p-2") is None
    assert checked(body, key="another") is None
    assert checked(packet.build_body("p-1", 0)) is None
    assert checked(b"[" * 50_000) is None


@given(st.binary() | values.map(lambda value: json.dumps(value).encode()))
def test_signed_nonsense_acknowledges_nothing(body):
    assert checked(body) is None


@given(values, values)
def test_nonsense_beside_an_acknowledgement_is_ignored(uuids, time):
    reply = checked(json.dumps({"stored": "p-1", "beacon_uuids": uuids, "time": time}).encode())
    assert all(isinstance(uuid, str) for uuid in reply.beacon_uuids or ())
    assert reply.time is None or abs(reply.time) < float("inf")


def test_ids_differ_between_starts():
    first, second = packet.packet_ids(), packet.packet_ids()
    assert len({next(ids) for ids in (first, second) for _ in range(100)}) == 200


def test_whose_beacon_it_is():
    families = packet.beacon_families(["E2C56DB5-DFFB-48D2-B060-D0F5A71096E0", "00112233445566778899"])
    assert packet.is_ours("e2c56db5-dffb-48d2-b060-d0f5a71096e0:1:2", families)
    assert packet.is_ours("e2c56db5d0f5a71096e0:000000000001", families)
    assert packet.is_ours("00112233445566778899:000000000001", families)
    assert not packet.is_ours("f7826da6-4fa2-4e98-8024-bc5b71e0893e:1:2", families)
    assert packet.is_ours("anything", packet.beacon_families([]))


def test_the_packet_and_the_help_load_no_heavy_library():
    code = "import sys, galleria_receiver.packet, galleria_receiver.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "click" in loaded and not {"aiohttp", "bleak", "textual", "numpy"} & set(loaded)
