-- The first format. docs/store.md describes it. A later format is a further file, bench-2.sql,
-- that changes this one's tables; a released file is never edited.

CREATE TABLE models (
    digest   TEXT PRIMARY KEY,
    name     TEXT NOT NULL,
    revision TEXT NOT NULL,
    text     TEXT NOT NULL
);

CREATE TABLE runs (
    seq          INTEGER PRIMARY KEY,
    id           TEXT NOT NULL UNIQUE,
    tick         INTEGER NOT NULL,
    serial       TEXT NOT NULL,
    lot          TEXT,
    operator     TEXT,
    station      TEXT,
    model        TEXT NOT NULL COLLATE NOCASE,
    revision     TEXT NOT NULL,
    model_digest TEXT NOT NULL REFERENCES models,
    plan         TEXT NOT NULL,
    procedures   INTEGER NOT NULL,
    partial      INTEGER NOT NULL,
    simulated    INTEGER NOT NULL,
    purpose      TEXT NOT NULL,
    attempt      INTEGER NOT NULL,
    started      TEXT NOT NULL,
    version      TEXT NOT NULL,
    owner        TEXT,
    finished     TEXT,
    verdict      TEXT CHECK (verdict IN ('PASS', 'FAIL', 'ERROR', 'INCOMPLETE')),
    error        TEXT,
    warnings     TEXT,
    details      TEXT
);
CREATE INDEX runs_by_serial ON runs (serial);
CREATE INDEX runs_in_order ON runs (tick, id);
CREATE INDEX runs_by_lot ON runs (lot, tick);
CREATE INDEX runs_by_time ON runs (started);
CREATE INDEX open_runs ON runs (seq) WHERE verdict IS NULL;

CREATE TABLE items (
    run        INTEGER NOT NULL REFERENCES runs,
    number     INTEGER NOT NULL,
    name       TEXT NOT NULL,
    value      REAL,
    verdict    TEXT NOT NULL,
    decimals   INTEGER NOT NULL,
    unit       TEXT NOT NULL,
    min        REAL,
    typ        REAL,
    max        REAL,
    guard_band REAL NOT NULL,
    estimate   INTEGER NOT NULL,
    at_least   INTEGER NOT NULL,
    method     TEXT,
    remark     TEXT,
    note       TEXT,
    PRIMARY KEY (run, number)
) WITHOUT ROWID;

CREATE TABLE readings (
    run        INTEGER NOT NULL REFERENCES runs,
    number     INTEGER NOT NULL,
    kind       TEXT NOT NULL,
    pattern    TEXT NOT NULL,
    picture    TEXT NOT NULL,
    refresh_hz REAL NOT NULL,
    position   TEXT NOT NULL,
    position_x REAL NOT NULL,
    position_y REAL NOT NULL,
    theta_deg  REAL NOT NULL,
    phi_deg    REAL NOT NULL,
    procedures INTEGER NOT NULL,
    instrument TEXT,
    state      TEXT NOT NULL,
    remark     TEXT,
    lv         REAL,
    x          REAL,
    y          REAL,
    raw_lv     REAL,
    raw_x      REAL,
    raw_y      REAL,
    value      REAL,
    PRIMARY KEY (run, number)
) WITHOUT ROWID;

CREATE TABLE traces (
    run      INTEGER NOT NULL REFERENCES runs,
    number   INTEGER NOT NULL,
    kind     TEXT NOT NULL CHECK (kind IN ('waveform', 'spectrum')),
    rate_hz  REAL,
    dark     REAL,
    inverted INTEGER NOT NULL,
    reduced  INTEGER NOT NULL,
    count    INTEGER NOT NULL,
    data     BLOB NOT NULL,
    PRIMARY KEY (run, number)
);

CREATE TABLE corrections (
    seq        INTEGER PRIMARY KEY,
    model      TEXT NOT NULL COLLATE NOCASE,
    meter      TEXT NOT NULL,
    correction TEXT NOT NULL
);

CREATE TABLE golden (
    station  TEXT NOT NULL,
    model    TEXT NOT NULL COLLATE NOCASE,
    serial   TEXT NOT NULL,
    baseline TEXT NOT NULL REFERENCES runs (id),
    PRIMARY KEY (station, model, serial)
) WITHOUT ROWID;

CREATE TABLE rack (
    serial     TEXT PRIMARY KEY,
    model      TEXT NOT NULL,
    lit        TEXT NOT NULL,
    warmup_min REAL NOT NULL
) WITHOUT ROWID;

CREATE TABLE outbox (run INTEGER PRIMARY KEY REFERENCES runs);

CREATE TABLE synced (
    plant TEXT PRIMARY KEY,
    run   INTEGER NOT NULL,
    tried TEXT NOT NULL,
    error TEXT
) WITHOUT ROWID;

CREATE TRIGGER runs_are_final BEFORE UPDATE ON runs WHEN OLD.verdict IS NOT NULL
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER runs_are_kept BEFORE DELETE ON runs
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER models_are_final BEFORE UPDATE ON models
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER models_are_kept BEFORE DELETE ON models
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER items_are_final BEFORE UPDATE ON items
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER items_are_kept BEFORE DELETE ON items
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER readings_are_final BEFORE UPDATE ON readings
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER readings_are_kept BEFORE DELETE ON readings
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER traces_are_final BEFORE UPDATE ON traces
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
CREATE TRIGGER traces_are_kept BEFORE DELETE ON traces
BEGIN SELECT RAISE(ABORT, 'a stored run never changes'); END;
