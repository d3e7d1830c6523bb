"""The tables. A change is a new entry in MIGRATIONS: an entry that was released is never edited."""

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

MIGRATIONS = (_FORMAT_1,)
FORMAT = len(MIGRATIONS)
