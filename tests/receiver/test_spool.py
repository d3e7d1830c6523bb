import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from random import Random

import pytest

from galleria_receiver.clock import Boot
from galleria_receiver.config import Config, Learnt, load_config
from galleria_receiver.delivery.backlog import Backlog
from galleria_receiver.delivery.batch import Batch
from galleria_receiver.errors import ReceiverError
from galleria_receiver.settings import Settings
from tests.receiver.air import MUSEUM, name

FORMAT_1 = Path(__file__).with_name("formats") / "1"
BOOT = Boot("boot", 1e9, checked=True)


def batch(number):
    random = Random(number)
    return Batch(
        f"p-{number}", BOOT, [(random.randbytes(16).hex(), -70, 1.5) for _ in range(40)], {"b": 3000}
    )


def filled(state, count, **bounds):
    backlog = Backlog(state, Settings(**bounds))
    for number in range(count):
        backlog.hold(batch(number))
    return backlog


def alter(state, statement):
    with closing(sqlite3.connect(state / "spool.sqlite")) as database, database:
        database.execute(statement)


async def test_a_state_folder_of_format_1_opens_and_drains(rig):
    """The committed files stand for Pis in the field, and must never be made anew."""
    shutil.copytree(FORMAT_1, rig.state)
    assert load_config(rig.state) == Config("http://desk.example:8470", "H", "not-a-real-key", "", "hci0")
    assert Learnt(rig.state).beacon_uuids == (MUSEUM,)
    async with rig.receiver():
        assert (await rig.health(lambda health: health["backlog"] == 0))["dropped"] == 3
    assert rig.stored() == [
        (name(1), -71, pytest.approx(1780380100.25, abs=2)),
        (name(2), -80, pytest.approx(1780380101.5, abs=2)),
    ]
    sent = {packet["id"]: packet for packet in rig.network.delivered}
    assert sent["aa-0"]["batteries"] == {name(1): 2950}
    assert sent["bb-0"]["times_unknown"] and sent["bb-0"]["sightings"][0][:2] == [name(3), -65]


def test_the_spool_is_bounded_keeps_the_newest_and_remembers_its_losses(tmp_path):
    filled(tmp_path, 200, spool_bytes=64_000).persist(BOOT, ())
    reopened = Backlog(tmp_path, Settings())
    assert (tmp_path / "spool.sqlite").stat().st_size <= 64_000
    assert 0 < reopened.dropped == 200 - reopened.waiting < 190
    assert reopened.oldest(200) == [batch(number) for number in range(reopened.dropped, 200)]
    assert (tmp_path / "spool.sqlite").stat().st_mode & 0o077 == 0


def test_memory_is_bounded_too(tmp_path):
    backlog = filled(tmp_path, 200, memory_bytes=20_000)
    assert 0 < backlog.waiting == 200 - backlog.dropped < 30
    assert backlog.oldest(200)[-1] == batch(199)


def test_other_peoples_beacons_never_reach_the_card(tmp_path):
    backlog = filled(tmp_path, 3)
    backlog.hold(Batch("mixed", BOOT, [(name(1), -70, 1.0), ("other:1:1", -70, 1.0)], {"other:1:1": 3000}))
    backlog.persist(BOOT, {MUSEUM})
    assert Backlog(tmp_path, Settings()).oldest(9) == [Batch("mixed", BOOT, [(name(1), -70, 1.0)])]


def test_a_garbled_packet_is_counted_and_the_rest_go_on(tmp_path):
    filled(tmp_path, 3).persist(BOOT, ())
    alter(tmp_path, "UPDATE packets SET body = substr(body, 1, 50) WHERE id = 'p-1'")
    backlog = Backlog(tmp_path, Settings())
    assert backlog.oldest(9) == [batch(0), batch(2)]
    assert (backlog.waiting, backlog.dropped) == (2, 1)


def test_a_damaged_spool_is_set_aside_and_a_deleted_one_made_anew(tmp_path):
    (tmp_path / "spool.sqlite").write_bytes(b"rubbish" * 1000)
    backlog = filled(tmp_path, 2)
    backlog.persist(BOOT, ())
    assert (tmp_path / "spool.damaged").read_bytes() == b"rubbish" * 1000
    (tmp_path / "spool.sqlite").unlink()
    backlog.hold(batch(5))
    backlog.persist(BOOT, ())
    assert backlog.waiting == 1 and Backlog(tmp_path, Settings()).oldest(9) == [batch(5)]


def test_files_from_a_newer_version_are_refused_untouched(tmp_path):
    filled(tmp_path, 1).persist(BOOT, ())
    alter(tmp_path, "PRAGMA user_version = 2")
    before = (tmp_path / "spool.sqlite").read_bytes()
    with pytest.raises(ReceiverError, match=r"spool\.sqlite was written by a newer"):
        Backlog(tmp_path, Settings())
    assert (tmp_path / "spool.sqlite").read_bytes() == before
    (tmp_path / "config.json").write_text('{"format": 2}')
    with pytest.raises(ReceiverError, match=r"config\.json was written by a newer"):
        load_config(tmp_path)
