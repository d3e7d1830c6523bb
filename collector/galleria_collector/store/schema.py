"""The tables. A change is a new entry in MIGRATIONS: an entry that was released is never edited."""

import sqlite3

APPLICATION_ID = 0x47414C4C  # "GALL"

_FORMAT_1 = """
CREATE TABLE plans (since REAL NOT NULL, source TEXT NOT NULL);
CREATE TABLE renamed_rooms (old TEXT PRIMARY KEY, new TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE receivers (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
CREATE TABLE beacons (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);

-- Kept for ever, so that a retry is recognised after its sightings are gone.
-- `sent` is on the receiver's clock and `received` on the collector's, both in Unix milliseconds.
CREATE TABLE packets (
    receiver INTEGER NOT NULL, id TEXT NOT NULL, sent INTEGER NOT NULL, received INTEGER NOT NULL,
    PRIMARY KEY (receiver, id)
) WITHOUT ROWID;

-- `time` is in Unix milliseconds, corrected for the receiver's clock; `rssi` in hundredths of a dBm.
-- It was received at time + delay, or imported if `delay` is null.
CREATE TABLE sightings (
    time INTEGER NOT NULL, beacon INTEGER NOT NULL, receiver INTEGER NOT NULL, rssi INTEGER NOT NULL,
    delay INTEGER,
    PRIMARY KEY (time, beacon, receiver, rssi)
) WITHOUT ROWID;

-- The same for sightings whose `time` a reboot made unknowable.
CREATE TABLE untimed_sightings (
    time INTEGER NOT NULL, beacon INTEGER NOT NULL, receiver INTEGER NOT NULL, rssi INTEGER NOT NULL,
    delay INTEGER NOT NULL
);

-- From here on, times are Unix seconds.
CREATE TABLE visits (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, beacon TEXT NOT NULL, flag TEXT NOT NULL,
    entered REAL NOT NULL, ended REAL NOT NULL
);
CREATE INDEX visits_by_entry ON visits (entered);
CREATE INDEX visits_by_end ON visits (ended, entered);
CREATE INDEX visits_by_beacon ON visits (beacon, entered);
CREATE TABLE stays (
    visit INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE, position INTEGER NOT NULL,
    room TEXT NOT NULL, began REAL NOT NULL, ended REAL NOT NULL,
    PRIMARY KEY (visit, position)
) WITHOUT ROWID;
CREATE TABLE visits_revision (number INTEGER NOT NULL);
INSERT INTO visits_revision VALUES (0);

CREATE TABLE faults (key TEXT PRIMARY KEY, beacon TEXT NOT NULL, began REAL NOT NULL, ended REAL NOT NULL);
CREATE INDEX faults_by_beacon ON faults (beacon);
CREATE TABLE erasures (beacon TEXT NOT NULL, began REAL NOT NULL, ended REAL NOT NULL);
CREATE INDEX erasures_by_end ON erasures (ended);
CREATE INDEX erasures_by_beacon ON erasures (beacon);

CREATE TABLE documents (
    kind TEXT NOT NULL, name TEXT NOT NULL, version INTEGER NOT NULL, who TEXT NOT NULL, at REAL NOT NULL,
    about_beacon TEXT, about_moment REAL, body TEXT NOT NULL,
    PRIMARY KEY (kind, name)
);
CREATE INDEX documents_by_time ON documents (kind, at);
CREATE INDEX documents_by_subject ON documents (about_moment) WHERE about_moment IS NOT NULL;
"""

_FORMAT_2 = """
-- The files of the archive. `first` and `last` are the times of their sightings, in Unix milliseconds.
-- `crc` is of the file's bytes, and `fingerprint` of its rows.
CREATE TABLE archived_days (
    name TEXT PRIMARY KEY, first INTEGER NOT NULL, last INTEGER NOT NULL, sightings INTEGER NOT NULL,
    bytes INTEGER NOT NULL, crc INTEGER NOT NULL, fingerprint INTEGER NOT NULL
) WITHOUT ROWID;

-- Rows of `packets` whose ids are `prefix` and each number from `first` to `last`.
-- `earliest` and `latest` bound when they were received; store/packets.py describes `times`.
CREATE TABLE packet_runs (
    receiver INTEGER NOT NULL, prefix TEXT NOT NULL, first INTEGER NOT NULL, last INTEGER NOT NULL,
    earliest INTEGER NOT NULL, latest INTEGER NOT NULL, times BLOB NOT NULL
);
CREATE UNIQUE INDEX packet_runs_by_id ON packet_runs (receiver, prefix, first);

CREATE TABLE unfinished_erasures (beacon TEXT NOT NULL, began REAL NOT NULL, ended REAL NOT NULL);

-- `deletions` counts erasures and expiries. `erased` is that count at the last erasure, and `wiped` when the
-- file was last written anew. Packets received before `packed` have been made into runs where they can be.
CREATE TABLE upkeep (
    deletions INTEGER NOT NULL, erased INTEGER NOT NULL, wiped INTEGER NOT NULL, packed INTEGER NOT NULL
);
INSERT INTO upkeep SELECT count(*), count(*), 0, 0 FROM erasures;

CREATE INDEX uncleared_alerts ON documents (kind, at)
    WHERE kind = 'alert' AND json_extract(body, '$.cleared') IS NULL;
"""

MIGRATIONS = (_FORMAT_1, _FORMAT_2)
FORMAT = len(MIGRATIONS)


def has_archive(db: sqlite3.Connection) -> bool:
    """False for a database of format 1, which a reader may open without upgrading it."""
    return bool(db.execute("PRAGMA user_version").fetchone()[0] >= 2)
